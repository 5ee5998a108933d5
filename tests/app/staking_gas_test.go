package app_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
)

const stakingFee = 100_000

func (n *testNode) stakingEstimate(key string, msgs ...sdk.Msg) uint64 {
	gas, _, err := n.Simulate(n.sign(key, 1_000_000, stakingFee, msgs...))
	require.NoError(n.t, err)
	return gas.GasUsed
}

// withoutKiteHooks has staking call only the other modules while it does something.
func (n *testNode) withoutKiteHooks(do func()) {
	hooks, ok := n.StakingKeeper.Hooks().(stakingtypes.MultiStakingHooks)
	require.True(n.t, ok)
	last := len(hooks) - 1
	kite := hooks[last]
	require.IsType(n.t, n.KiteKeeper.FollowStake(n.StakingKeeper), kite)
	hooks[last] = stakingtypes.MultiStakingHooks{}
	do()
	hooks[last] = kite
}

func TestAFollowersStakingTransactionsWorkWithATenthToSpare(t *testing.T) {
	n := newGenesis(t, 2).start()
	validators, err := n.StakingKeeper.GetAllValidators(n.state())
	require.NoError(t, err)
	owner, from, to := n.address("user0").String(), validators[0].OperatorAddress, validators[1].OperatorAddress
	kite := func(amount int64) sdk.Coin { return sdk.NewInt64Coin(app.Denom, amount*1_000_000) }
	unbond := stakingtypes.NewMsgUndelegate(owner, from, kite(20))
	grant, err := authz.NewMsgGrant(n.address("user0"), n.address("user1"), authz.NewGenericAuthorization(sdk.MsgTypeURL(unbond)), nil)
	require.NoError(t, err)
	result := n.block(n.sign("user0", 2_000_000, stakingFee,
		stakingtypes.NewMsgDelegate(owner, from, kite(1000)), &types.MsgRegister{Sender: owner, Stake: kite(100), FollowStake: true}, grant))[0]
	require.Zero(t, result.Code, result.Log)

	send := func(key string, msgs ...sdk.Msg) {
		t.Helper()
		var usual uint64
		n.withoutKiteHooks(func() { usual = n.stakingEstimate(key, msgs...) })
		require.Equal(t, usual, n.stakingEstimate(key, msgs...))
		result := n.block(n.sign(key, usual+usual/10, stakingFee, msgs...))[0]
		require.Zero(t, result.Code, result.Log)
	}
	send("user0", unbond)
	send("user0", stakingtypes.NewMsgCancelUnbondingDelegation(owner, from, n.LastBlockHeight(), kite(20)))
	send("user0", stakingtypes.NewMsgBeginRedelegate(owner, from, to, kite(100)))
	send("user0", unbond, stakingtypes.NewMsgDelegate(owner, to, kite(20)), unbond, unbond)
	send("user1", new(authz.NewMsgExec(n.address("user1"), []sdk.Msg{unbond, unbond})))
	send("user0", unbond)

	stake, err := keeper.NewQueryServer(n.KiteKeeper).Stake(n.state(), &types.QueryStakeRequest{Address: owner})
	require.NoError(t, err)
	require.Equal(t, kite(900), stake.Staked)
	require.Equal(t, stake.Power, stake.Follower.Power())
}
