package keeper_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// gasWithoutKite runs a message on a copy of the chain whose staking calls no hook.
func gasWithoutKite(t *testing.T, c *testchain.Chain, msg sdk.Msg) uint64 {
	t.Helper()
	bare := c.Fork(t)
	hooks, ok := bare.Staking.Hooks().(stakingtypes.MultiStakingHooks)
	require.True(t, ok)
	hooks[0] = stakingtypes.MultiStakingHooks{}
	return bare.MustDeliver(msg).Gas
}

func setUnbondingTime(t *testing.T, c *testchain.Chain, unbonding time.Duration) {
	t.Helper()
	params, err := c.Staking.GetParams(c.Context())
	require.NoError(t, err)
	params.UnbondingTime, params.MaxEntries = unbonding, 1000
	require.NoError(t, c.Staking.SetParams(c.Context(), params))
}

func TestStakingTakesTheGasThatItWouldWithoutKite(t *testing.T) {
	c := newChain(t, testchain.WithValidators(2), testchain.WithDelegates(slices.Repeat([]uint64{1}, 300)...))
	holder, delegate, bystander := c.Staker("holder", 1000), c.Staker("following delegate", 1000), c.Staker("bystander", 1000)
	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 10)))
	c.MustDeliver(c.FollowMsg(holder, "grants", nil, to(1, 10)))
	c.Fund(delegate, c.Coin(1))
	c.MustDeliver(&types.MsgRegister{Sender: delegate, Stake: c.Coin(1), FollowStake: true})

	for _, owner := range []string{holder, delegate, bystander} {
		c.Fund(owner, c.Coin(10))
		for _, msg := range []sdk.Msg{
			unbond(c, owner, 20), unbond(c, owner, 20), unbond(c, owner, 20),
			stakingtypes.NewMsgCancelUnbondingDelegation(owner, validator0, c.Height, c.Coin(20)),
			stakingtypes.NewMsgBeginRedelegate(owner, validator0, validator1, c.Coin(100)),
			stakingtypes.NewMsgDelegate(owner, validator0, c.Coin(10)),
			unbond(c, owner, 70),
		} {
			gas := gasWithoutKite(t, c, msg)
			_, err := c.Fork(t).DeliverWithGas(gas, msg)
			require.NoError(t, err, "%T", msg)
			require.Equal(t, gas, c.MustDeliver(msg).Gas, "%T takes more gas when it is given more", msg)
			c.EndBlock()
		}
	}
	c = restarted(t, c)
	require.EqualValues(t, 901, c.Powers("")[0])
	require.EqualValues(t, 901, c.Powers("grants")[1])
	require.EqualValues(t, 901, c.Powers("")[300])
}

func TestThePriceOfALoweringCoversItsWork(t *testing.T) {
	c := newChain(t, testchain.WithValidators(1), testchain.WithDelegates(slices.Repeat([]uint64{1}, 300)...))
	holder := c.Staker("holder", 1000)
	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 10)))
	c.MustDeliver(c.FollowMsg(holder, "grants", nil, to(1, 10)))
	lowering := c.Follower(holder).LoweringGas
	require.Equal(t, 2*lowering, c.Follower(holder).PrepaidGas)

	c.MustDeliver(unbond(c, holder, 10))
	sync := c.Fork(t).MustDeliver(&types.MsgSyncStake{Sender: stranger, Address: holder}).Gas
	require.Less(t, sync, lowering+types.GasPerStakeCheck)
	require.Greater(t, sync, lowering/2)
	c.EndBlock()
	require.Equal(t, lowering, c.Follower(holder).PrepaidGas)
}

// dearFollower has a set that is dear to lower, and has used up the lowerings that it paid for.
func dearFollower(t *testing.T, c *testchain.Chain, name string, topics ...string) string {
	t.Helper()
	var scattered []uint32
	for page := range uint32(128) {
		scattered = append(scattered, page*types.PowersPerPage)
	}
	holder := c.Staker(name, 199)
	for _, topic := range append([]string{""}, topics...) {
		c.MustDeliver(c.FollowMsg(holder, topic, scattered, to(0, 1)))
	}
	for c.Follower(holder).PrepaidGas > 0 {
		c.MustDeliver(unbond(c, holder, 1))
		c.EndBlock()
	}
	return holder
}

func TestUnpaidLoweringsGetLittleOfABlockAndHoldNobodyUp(t *testing.T) {
	slow(t)
	origin := newChain(t, testchain.WithValidators(1), testchain.WithDelegates(slices.Repeat([]uint64{1}, 128*types.PowersPerPage)...))
	setUnbondingTime(t, origin, 4*day)
	var small []string
	for i := range 8 {
		small = append(small, dearFollower(t, origin, fmt.Sprint("small", i)))
	}
	large := dearFollower(t, origin, "large", "a", "b", "c", "d")
	payer := origin.Staker("payer", 199)
	origin.MustDeliver(origin.FollowMsg(payer, "", []uint32{0, 1}, to(0, 1)))
	for origin.Height%10 != 1 {
		origin.EndBlock()
	}
	for _, holder := range append(small, large) {
		origin.MustDeliver(unbond(origin, holder, 1))
	}
	origin.Time = origin.Time.Add(time.Second)
	origin.MustDeliver(unbond(origin, payer, 1))
	waiting := func(c *testchain.Chain, holders ...string) []string {
		return slices.DeleteFunc(slices.Clone(holders), func(holder string) bool { return c.Follower(holder).CheckBy == nil })
	}

	t.Run("in ordinary blocks", func(t *testing.T) {
		c := origin.Fork(t)
		c.EndBlock()
		require.Empty(t, waiting(c, payer), "one who has paid goes past those who have not")
		lowered := uint64(len(small) - len(waiting(c, small...)))
		price := c.Follower(small[0]).LoweringGas
		require.InDelta(t, 2_500_000, lowered*price, float64(price))
		for c = restarted(t, c); c.Height%10 != 0; {
			c.EndBlock()
		}
		require.Empty(t, waiting(c, small...))
		require.NotEmpty(t, waiting(c, large))
		c.EndBlock()
		require.EqualValues(t, 196, c.Follower(large).Multiplier)
	})
	t.Run("before a snapshot", func(t *testing.T) {
		c := origin.Fork(t)
		require.EqualValues(t, 1+9*196+198, c.SnapshotPowers(c.OpenElection(open))[0])
	})
	t.Run("long before they would stop elections", func(t *testing.T) {
		c := origin.Fork(t)
		c.EndBlockAt(c.Time.Add(day))
		require.Empty(t, waiting(c, append(small, large)...))
	})
}

func TestAShorterUnbondingTimeBringsAWaitingCheckForward(t *testing.T) {
	c, holder := following(t)
	c.MustDeliver(unbond(c, holder, 10))
	setUnbondingTime(t, c, time.Minute)
	c.MustDeliver(unbond(c, holder, 500))
	c = restarted(t, c)
	id := c.CreateElection(open)
	c.Time = c.Time.Add(time.Minute)
	refused(t, c, &types.MsgStartElection{Sender: testchain.Address("creator"), ElectionId: id}, types.ErrStakeUnchecked)
}
