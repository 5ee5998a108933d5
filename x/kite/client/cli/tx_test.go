package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
)

func TestWithoutAReviewANodeCannotNameAnyFee(t *testing.T) {
	var notes strings.Builder
	s := &session{cmd: &cobra.Command{}, clientCtx: sdkclient.Context{SkipConfirm: true}}
	s.cmd.SetErr(&notes)
	agree := func(factory tx.Factory, tokens uint64) error {
		return s.agree(factory, nodetest.Tokens(), client.Fee{Amount: sdk.Coins{nodetest.Kite(tokens)}}, nil)
	}
	require.NoError(t, agree(tx.Factory{}, maxUnseenFee))
	require.Contains(t, notes.String(), "Fee: 100 KITE")
	require.ErrorContains(t, agree(tx.Factory{}, maxUnseenFee+1), "the node asks a fee of 101 KITE")
	require.NoError(t, agree(tx.Factory{}.WithGasPrices("900ukite"), maxUnseenFee+1))
}
