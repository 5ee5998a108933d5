package blind

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/tally"
)

func TestAPlanIsWhatTheTallyTakes(t *testing.T) {
	for _, test := range []struct {
		rules  tally.Rules
		totals []uint64
	}{
		{tally.Rules{Kind: tally.Approval, Options: 3, Quorum: 1}, []uint64{2, 1, 0}},
		{tally.Rules{Kind: tally.Plurality, Options: 5}, []uint64{0, 1, 2, 0, 0}},
		{tally.Rules{Kind: tally.Ranked, Options: 3, Ranks: 2, Quorum: 1}, []uint64{2, 1, 0, 0, 2, 1}},
	} {
		g := newGame(t, 2, test.rules, 3, test.totals...)
		plan := g.Plan(2)
		for _, step := range plan {
			for range step.Moves {
				require.Equal(t, step, g.Effort())
				g.plain(nil, nil)
			}
		}
		require.True(t, g.Done())
	}
}
