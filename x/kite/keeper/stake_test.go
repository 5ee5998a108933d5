package keeper_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

var validator0, validator1 = testchain.Validator(0), testchain.Validator(1)

// following has a holder with a stake of 1,000 in ten parts: 6 and 4 for delegates 0 and 1, and all for 2 in "grants".
func following(t *testing.T) (*testchain.Chain, string) {
	c := newChain(t, testchain.WithValidators(2))
	holder := c.Staker("holder", 1000)
	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 6), to(1, 4)))
	c.MustDeliver(c.FollowMsg(holder, "grants", nil, to(2, 10)))
	return c, holder
}

// requireMultiplier checks all that following's holder lends.
func requireMultiplier(t *testing.T, c *testchain.Chain, m uint64) {
	t.Helper()
	require.Equal(t, powers{0: 1 + 6*m, 1: 2 + 4*m, 2: 3}, c.Powers(""))
	require.Equal(t, powers{0: 1, 1: 2, 2: 3 + 10*m}, c.Powers("grants"))
	require.Equal(t, 6+10*m, c.TotalPower())
}

func unbond(c *testchain.Chain, owner string, power uint64) sdk.Msg {
	return stakingtypes.NewMsgUndelegate(owner, validator0, c.Coin(power))
}

func TestAStakeHasOnePartForEachHundredUnits(t *testing.T) {
	for power, parts := range map[uint64]uint32{0: 0, 1: 1, 199: 1, 200: 2, 9_999: 99, 10_000: 100, types.MaxTotalPower: 100} {
		require.Equal(t, parts, types.StakeParts(power), power)
	}
}

func TestPowerFallsWithTheStakeAndRisesOnlyWhenAsked(t *testing.T) {
	c, holder := following(t)
	requireMultiplier(t, c, 100)
	requireBalance(t, c, testchain.Escrow(), 6)

	c.MustDeliver(stakingtypes.NewMsgBeginRedelegate(holder, validator0, validator1, c.Coin(400)))
	require.Empty(t, testchain.Events[*types.EventStakeFollowed](t, c.EndBlock()))
	requireMultiplier(t, c, 100)

	height := c.Height
	c.MustDeliver(unbond(c, holder, 495))
	c = restarted(t, c)
	id := c.CreateElection(open)
	requireEvent(t, c.StartElection(id), &types.EventStakeFollowed{Address: holder, Power: 500})
	require.Equal(t, powers{0: 301, 1: 202, 2: 3}, c.SnapshotPowers(id), "the lowering comes before the snapshot")
	requireMultiplier(t, c, 50)

	c.MustDeliver(stakingtypes.NewMsgCancelUnbondingDelegation(holder, validator0, height, c.Coin(195)))
	c.EndBlock()
	requireMultiplier(t, c, 50)
	refused(t, c, &types.MsgSyncStake{Sender: stranger, Address: holder}, types.ErrRaiseByOther)
	require.Equal(t, &types.MsgSyncStakeResponse{Power: 700}, c.MustDeliver(&types.MsgSyncStake{Sender: holder}).Response)
	requireMultiplier(t, c, 70)

	c.Slash(1, 50, c.Height)
	c.EndBlock()
	requireMultiplier(t, c, 70)
	c.MustDeliver(&types.MsgSyncStake{Sender: stranger, Address: holder})
	requireMultiplier(t, restarted(t, c), 50)

	c.MustDeliver(unbond(c, holder, 1))
	c.MustDeliver(&types.MsgUndelegate{Sender: holder})
	c.EndBlock()
	requireMultiplier(t, restarted(t, c), 0)
	requireBalance(t, c, holder, 0) // Followed stake is never refunded.
}

func TestTopicsSurviveOnlyTheSameParts(t *testing.T) {
	slow(t)
	c, holder := following(t)
	stake := func(power uint64) { c.Staker("holder", power) }
	stake(99)
	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 6), to(1, 4)))
	requireMultiplier(t, c, 109)

	stake(1)
	refused(t, c, c.FollowMsg(holder, "", nil, to(0, 10)), types.ErrWrongParts)
	refused(t, c, c.FollowMsg(holder, "tech", nil, to(0, 11)), types.ErrWrongParts)
	refused(t, c, c.RedelegateMsg(holder, "tech", nil, to(0, 10)), types.ErrWrongParts)
	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 11)))
	require.Equal(t, powers{0: 1101, 1: 2, 2: 3}, c.Powers("grants"))

	// Eleven units in escrow are not eleven parts.
	c.MustDeliver(c.FollowMsg(holder, "grants", nil, to(1, 11)))
	c.Fund(holder, c.Coin(11))
	c.Redelegate(holder, "", to(2, 11))
	require.Equal(t, powers{0: 1, 1: 2, 2: 14}, restarted(t, c).Powers("grants"))
	refused(t, c, c.FollowMsg(holder, "tech", nil, to(0, 11)), types.ErrInvalidAmount)
	refused(t, c, &types.MsgSyncStake{Sender: holder}, types.ErrNotFollowing)
	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 11)))
	requireBalance(t, c, holder, 11)
}

func TestAValidatorCanBeADelegate(t *testing.T) {
	c := newChain(t, testchain.WithValidators(1))
	operator := c.Account("validator0", 5)
	c.MustDeliver(&types.MsgRegister{Sender: operator, Stake: c.Coin(5), FollowStake: true})
	require.EqualValues(t, 105, c.Powers("")[3])

	c.MustDeliver(unbond(c, operator, 30))
	c.EndBlock()
	c = restarted(t, c)
	c.MustDeliver(&types.MsgReduceStake{Sender: operator, Amount: c.Coin(1)})
	require.EqualValues(t, 74, c.Powers("")[3])
	c.Staker("validator0", 6)
	c.MustDeliver(&types.MsgSyncStake{Sender: operator})
	require.EqualValues(t, 86, c.TotalPower())

	c.MustDeliver(unbond(c, operator, 1))
	c.MustDeliver(&types.MsgUnregister{Sender: operator})
	requireBalance(t, c, operator, 5)
	c.Register(operator, 5)
	c.EndBlock()
	require.EqualValues(t, 11, restarted(t, c).TotalPower())
}

func TestFollowingIsRefusedWhereItCannotWork(t *testing.T) {
	slow(t)
	plain := newChain(t)
	refused(t, plain, plain.FollowMsg(stranger, "", nil, to(0, 1)), types.ErrNoStaking)

	c, holder := following(t)
	first, _ := c.FollowMsg(stranger, "", nil, to(0, 1)).(*types.MsgDelegate)
	register := &types.MsgRegister{Sender: c.Account("stranger", 1), Stake: c.Coin(1), FollowStake: true}
	refused(t, c, first, types.ErrNoStake)
	refused(t, c, register, types.ErrNoStake)
	refused(t, c, edited(first, func(m *types.MsgDelegate) { m.Parts = 101 }), types.ErrWrongParts)
	refused(t, c, edited(first, func(m *types.MsgDelegate) { m.Amount = c.Coin(1) }), types.ErrInvalidAmount)
	c.Staker("stranger", 200)
	refused(t, c, edited(first, func(m *types.MsgDelegate) { m.Parts = 2 }), types.ErrInvalidProof)

	_, err := plain.Import(c.Export(), "unstaked")
	require.ErrorContains(t, err, "FollowStake")

	other := c.Fork(t)
	params, err := other.Staking.GetParams(other.Context())
	require.NoError(t, err)
	params.BondDenom = "uother"
	require.NoError(t, other.Staking.SetParams(other.Context(), params))
	refused(t, other, register, types.ErrWrongDenom)

	full := c.Fork(t)
	full.Staker("holder", types.MaxTotalPower)
	refused(t, full, &types.MsgSyncStake{Sender: holder}, types.ErrTooMuchPower)

	stale := c.Fork(t)
	stale.ReplaceKey(2, members...)
	stale.Staker("holder", 10)
	refused(t, stale, &types.MsgSyncStake{Sender: holder}, types.ErrStaleDelegation)

	c.MustDeliver(change("follow_stake=false"))
	refused(t, c, register, types.ErrNoStaking)
	c.MustDeliver(unbond(c, holder, 100))
	c.EndBlock()
	requireMultiplier(t, c, 90)
	c.Staker("holder", 100)
	refused(t, c, &types.MsgSyncStake{Sender: holder}, types.ErrNoStaking)
}

func TestASlashOfAMoveLowersPowerAndCannotFail(t *testing.T) {
	c, holder := following(t)
	c.EndBlock()
	fault := c.Height
	c.MustDeliver(stakingtypes.NewMsgBeginRedelegate(holder, validator0, validator1, c.Coin(1000)))
	c.EndBlock()

	damaged := c.Fork(t)
	damaged.Put(append([]byte{34}, holder...), []byte{0xff})
	damaged.Slash(0, 10, fault)

	c.Slash(0, 10, fault)
	c.EndBlock()
	requireMultiplier(t, c, 90)
}

func TestTheEndOfABlockLowersOnlySoMuch(t *testing.T) {
	slow(t)
	const followers = 1300
	c := newChain(t, testchain.WithValidators(1))
	id := c.CreateElection(open)
	for i := range followers {
		owner := c.Staker(fmt.Sprint("follower", i), 10)
		c.Fund(owner, c.Coin(1))
		c.MustDeliver(&types.MsgRegister{Sender: owner, Stake: c.Coin(1), FollowStake: true})
		c.MustDeliver(unbond(c, owner, 10))
	}
	first := len(testchain.Events[*types.EventStakeFollowed](t, c.EndBlock()))
	require.Positive(t, first)
	require.Less(t, first, followers)

	start := &types.MsgStartElection{Sender: testchain.Address("creator"), ElectionId: id}
	c.Fork(t).MustDeliver(start)
	c.MustDeliver(change("start_window=1000h"))
	start.ElectionId = c.CreateElection(open)
	c.Time = c.Time.Add(stakingtypes.DefaultUnbondingTime / 2)
	refused(t, c, start, types.ErrStakeUnchecked)
	c.EndBlock()
	c.EndBlock()
	c.MustDeliver(start)
	require.EqualValues(t, 6+followers, c.TotalPower())
}

func TestHoldingsTooDearToLowerCannotFollow(t *testing.T) {
	slow(t)
	const entries = 1024
	c := newChain(t, testchain.WithValidators(1), testchain.WithDelegates(slices.Repeat([]uint64{1}, entries*8)...))
	var scattered []uint32
	for slot := range uint32(entries) {
		scattered = append(scattered, 8*slot)
	}
	holder := c.Staker("holder", 1<<30)
	for _, topic := range []string{"", "a", "b", "c", "d", "e", "f", "g"} {
		c.MustDeliver(c.FollowMsg(holder, topic, scattered, to(0, 100)))
	}
	refused(t, c, c.FollowMsg(holder, "h", scattered, to(0, 100)), types.ErrTooDearToLower)
	c.Staker("holder", 1<<47)
	refused(t, c, &types.MsgSyncStake{Sender: holder}, types.ErrTooDearToLower)
	c.MustDeliver(&types.MsgUndelegate{Sender: holder, Topic: "a"})
	c.MustDeliver(&types.MsgSyncStake{Sender: holder})
}

func TestAGenesisWithBadFollowersIsRefused(t *testing.T) {
	c, holder := following(t)
	id := c.OpenElection(open)
	c.MustDeliver(c.HolderVoteMsg(holder, id, yes))
	c.MustDeliver(&types.MsgUndelegate{Sender: holder, Topic: "grants"})
	ballot := func(g *types.GenesisState) *types.HolderBallot { return &g.Elections[0].HolderBallots[0] }
	for want, damage := range map[string]func(*types.GenesisState){
		"there are 0 followers":        func(g *types.GenesisState) { g.Followers = nil },
		"does not fit its delegation":  func(g *types.GenesisState) { g.Followers[0].Parts++ },
		"gas is out of range":          func(g *types.GenesisState) { g.Followers[0].LoweringGas = 1 << 63 },
		"would reach 2^48":             func(g *types.GenesisState) { g.Followers[0].Multiplier = 1 << 47 },
		"escrows nothing":              func(g *types.GenesisState) { g.Delegations[0].Amount = g.Params.PowerUnit },
		"only then has staked power":   func(g *types.GenesisState) { g.Delegates[0].StakedPower = 1 },
		"holder stamps":                func(g *types.GenesisState) { g.HolderStamps[0].Snapshots++ },
		"holders' ballots":             func(g *types.GenesisState) { g.Elections[0].HolderBallots = nil },
		"a number exactly if":          func(g *types.GenesisState) { g.Elections[0].Snapshot.Number = 0 },
		"not its delegation's":         func(g *types.GenesisState) { ballot(g).Power++ },
		"lacks its voter's delegation": func(g *types.GenesisState) { ballot(g).Voter = stranger },
		"than the snapshot has left":   func(g *types.GenesisState) { ballot(g).Power, ballot(g).Multiplier = 2000, 200 },
		"not the sum of the ballots":   func(g *types.GenesisState) { ballot(g).Choices[0] = no },
		"ballot of holder":             func(g *types.GenesisState) { ballot(g).Delegation.Origin.ChainId = "other" },
		"where ballots are private":    func(g *types.GenesisState) { g.Elections[0].Election.PrivateBallots = true },
	} {
		genesis := c.Export()
		damage(genesis.Kite)
		_, err := c.Import(genesis, c.ChainID)
		require.ErrorContains(t, err, want)
	}
}
