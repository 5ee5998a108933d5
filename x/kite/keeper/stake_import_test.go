package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestImportedPowerThatNoStakeBacksNeverCounts(t *testing.T) {
	c, holder := following(t)
	delegate := c.Staker("following delegate", 50)
	c.Fund(delegate, c.Coin(1))
	c.MustDeliver(&types.MsgRegister{Sender: delegate, Stake: c.Coin(1), FollowStake: true})
	id := c.CreateElection(open)
	genesis := c.Export()
	genesis.Kite.Delegates[3].StakedPower *= 9
	for i := range genesis.Kite.Followers {
		genesis.Kite.Followers[i].Multiplier *= 9
	}

	c, err := c.Import(genesis, c.ChainID)
	require.NoError(t, err)
	refused(t, c, &types.MsgStartElection{Sender: testchain.Address("creator"), ElectionId: id}, types.ErrStakeUnchecked)
	c = restarted(t, c)
	c.EndBlock()
	c.StartElection(id)
	require.Equal(t, powers{0: 601, 1: 402, 2: 3, 3: 51}, c.SnapshotPowers(id))
	require.EqualValues(t, 100, c.Follower(holder).Multiplier)
}

func TestASlashedFollowerIsImportedAndLowered(t *testing.T) {
	c, _ := following(t)
	c.EndBlock()
	c.Slash(0, 50, c.Height)
	c = c.Restart(c.ChainID)
	c.EndBlock()
	requireMultiplier(t, c, 50)
}

func TestFollowersKeepTheirPowerWhenStakingIsImportedAfterKite(t *testing.T) {
	c, _ := following(t)
	genesis := c.Export()
	early := c.Fork(t)
	for _, entry := range early.Entries(types.StoreKey) {
		early.Delete(entry.Key)
	}
	ctx := early.Context()
	for _, delegation := range genesis.Staking.Delegations {
		require.NoError(t, early.Staking.RemoveDelegation(ctx, delegation))
	}
	require.NoError(t, early.Staking.SetParams(ctx, stakingtypes.Params{}))

	require.NoError(t, early.Keeper.InitGenesis(ctx, genesis.Kite))
	early.Staking.InitGenesis(ctx, genesis.Staking)
	early.EndBlock()
	requireMultiplier(t, early, 100)
	early.OpenElection(open)
}
