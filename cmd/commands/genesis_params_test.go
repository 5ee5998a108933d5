package commands

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/x/kite/types"
)

// warningsAt are those of a genesis whose supply is that many power units.
func warningsAt(params types.Params, units uint64) string {
	return strings.Join(paramWarnings(params, []banktypes.Balance{node.Balance(types.EscrowAddress(), params.Tokens(units))}), "\n")
}

func TestASupplyThatIsHiddenWeaklyIsWarnedOf(t *testing.T) {
	params := types.DefaultGenesis().Params
	params.Denom = node.Units().Base
	require.Contains(t, warningsAt(params, 1<<31), "hides less well")
	require.NotContains(t, warningsAt(params, 1<<31-1), "hides less well")
}
