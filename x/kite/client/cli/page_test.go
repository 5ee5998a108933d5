package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

// The chain refuses such text, but a node or a record might still hold it.
func TestTerminalEscapesStayText(t *testing.T) {
	const hostile = "a\x1b[2J\u009b\u202e\r\xff\tb"
	var out strings.Builder
	s := &session{cmd: new(cobra.Command), fetched: true}
	s.cmd.SetOut(&out)
	election := types.Election{
		Title: hostile, Options: []string{hostile, "b"},
		Result: &types.Result{Outcome: types.OUTCOME_WINNER, Winner: hostile, BasisPoints: []uint32{10000, 0}},
	}
	require.NoError(t, showResult(s, election))
	require.NoError(t, s.show(nil, func(p *page) { p.block(hostile+"\nforged", "| ") }))
	require.Equal(t, 4, strings.Count(out.String(), `a\x1b[2J\u009b\u202e\r\xff`), out.String())
	require.Contains(t, out.String(), "\n| forged")
	require.False(t, strings.ContainsAny(out.String(), "\x1b\u009b\u202e\r"))
}
