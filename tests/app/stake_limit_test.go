package app_test

import (
	"testing"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app"
)

func TestNoStakePassesWhatCometBFTCanCount(t *testing.T) {
	n := newGenesis(t, 1)
	n.genesis.Mint(n.address("user0").String(), math.NewIntWithDecimal(900_000_000, 18))
	assert.ErrorContains(t, n.checkGenesis(), "1152921504606846975000000")

	// A chain that has such a supply already must go on.
	n.start()
	stake := func(tokens int64) []byte {
		amount := sdk.NewCoin(app.Denom, math.NewIntWithDecimal(tokens, 18))
		return n.sign("user0", 300_000, 0, stakingtypes.NewMsgDelegate(n.address("user0").String(), sdk.ValAddress(n.address("validator0")).String(), amount))
	}
	require.Zero(t, n.block(stake(1_000_000))[0].Code)
	assert.Contains(t, n.block(stake(1_000_000))[0].Log, "1152921504606846975000000")
	power, err := n.StakingKeeper.GetLastTotalPower(n.state())
	require.NoError(t, err)
	require.LessOrEqual(t, power.Int64(), cmttypes.MaxTotalVotingPower)
}

func TestAGenesisMustLeaveRoomForTransactions(t *testing.T) {
	n := newGenesis(t, 1)
	n.genesis.Consensus.Params.Evidence.MaxBytes = n.genesis.Consensus.Params.Block.MaxBytes
	require.ErrorContains(t, n.checkGenesis(), "raise max_bytes")
}
