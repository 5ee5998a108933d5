package keeper_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// The figures here are those of docs/performance.md.
func TestGasFollowsThePublishedFormula(t *testing.T) {
	// Below 128 slots, a slot takes one byte; the rest of a record changes by a few with its size.
	const entries, slack = 6 * types.PowersPerPage, 100
	gasWith := func(n int) (gas [5]uint64) {
		c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, n)...))
		holder := c.Account("holder", 5)
		gas[0] = c.Delegate(holder, to(0, 5)).Gas
		gas[1] = c.Redelegate(holder, "", to(1, 5)).Gas
		gas[2] = c.Fork(t).Redelegate(holder, "grants", to(1, 5)).Gas
		gas[3] = c.MustDeliver(&types.MsgUndelegate{Sender: holder}).Gas
		gas[4] = c.MustDeliver(&types.MsgStartElection{Sender: testchain.Address("creator"), ElectionId: c.CreateElection(open)}).Gas
		return gas
	}
	small, large := gasWith(10), gasWith(10+entries)
	for i, perEntry := range []float64{2656.25, 3051.25, 4191.25, 601.25, 7000} {
		require.InDelta(t, perEntry*entries, large[i]-small[i], slack, "message %d", i)
		require.Less(t, float64(small[i])-10*perEntry, 125_000.0, "the constant of message %d", i)
	}
}

func TestGasIsChargedBeforeAnyCurveWork(t *testing.T) {
	c := newChain(t)
	msg := c.DelegateMsg(c.Account("holder", 5), nil, to(0, 5))
	msg.Vector = badPoints(msg.Vector)[types.ErrPointNotOnCurve]
	receipt, err := c.Deliver(msg)
	require.ErrorIs(t, err, types.ErrPointNotOnCurve)
	require.Greater(t, receipt.Gas, types.FoldGas(3))
	_, err = c.DeliverWithGas(receipt.Gas-1, msg)
	require.ErrorIs(t, err, sdkerrors.ErrOutOfGas)
}

func TestAFalseVectorForfeitsGasThatATrueOneNeedsAnyway(t *testing.T) {
	const entries = 100
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, entries)...))
	msg := c.DelegateMsg(c.Account("holder", 5), nil, to(0, 5))
	forged := *msg
	forged.Amount = c.Coin(4)
	refused, err := c.Deliver(&forged)
	require.ErrorIs(t, err, types.ErrInvalidProof)
	require.Greater(t, refused.Gas, types.FoldGas(entries)+entries*types.GasHeldPerEntry)
	require.Less(t, refused.Gas, c.MustDeliver(msg).Gas, "an estimate covers what is held")
}

func TestOversizedMessagesAreRefusedBeforeAnyWork(t *testing.T) {
	c, huge := newChain(t), make([]byte, 1<<20)
	for _, msg := range []sdk.Msg{
		&types.MsgDelegate{AnonymitySet: []uint32{0}, Vector: huge}, &types.MsgRedelegate{AnonymitySet: []uint32{0}, Vector: huge},
		&types.MsgVotePrivately{Vector: huge}, &types.MsgSubmitShare{Vector: huge}, &types.MsgSubmitShare{Vector: huge[:64], Proof: huge},
		&types.MsgClaimReport{KeyProof: huge}, &types.MsgReportResult{Totals: make([]uint64, 33)}, &types.MsgJoinKeygen{TransportKey: huge},
		&types.MsgSubmitDeal{Dealing: types.Dealing{Shares: huge}}, &types.MsgComplain{Complaint: huge}, &types.MsgAddNoise{Vector: huge},
		&types.MsgSubmitReleaseShare{Vector: huge}, &types.MsgUploadKeyChunk{Data: huge},
	} {
		receipt, err := c.Deliver(msg)
		require.ErrorIs(t, err, types.ErrInvalidLength, "%T", msg)
		require.Zero(t, receipt.Gas, "%T", msg)
	}
}

func TestASlotInBothSetsIsPaidForOnce(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(1, 1, 1, 1, 1))
	holder := c.Account("holder", 5)
	c.MustDeliver(c.DelegateMsg(holder, []uint32{1, 3}, to(3, 5)))
	var gas []uint64
	for _, set := range [][]uint32{{1, 3}, {1, 2}, {0, 2}} {
		moved := c.Fork(t)
		gas = append(gas, moved.MustDeliver(moved.RedelegateMsg(holder, "", set, to(set[0], 5))).Gas)
		want := powers{0: 1, 1: 1, 2: 1, 3: 1, 4: 1}
		want[set[0]] += 5
		require.Equal(t, want, moved.Powers(""))
	}
	require.Equal(t, []uint64{gas[0], gas[0] + types.GasPerPowerUpdate, gas[0] + 2*types.GasPerPowerUpdate}, gas)
}

func firstSlots(n uint32) []uint32 {
	slots := make([]uint32, n)
	for i := range n {
		slots[i] = i
	}
	return slots
}

func TestTheCostliestExitStaysWithinItsBound(t *testing.T) {
	slow(t)
	for _, limits := range []struct{ set, topics uint32 }{{1024, 8}, {fold.MaxEntries, 0}} {
		// A topic's set that shares no slot with the general one leaves the most powers to rewrite.
		slots := firstSlots(limits.set * (1 + min(limits.topics, 1)))
		c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, len(slots))...),
			testchain.WithParams(func(p *types.Params) { p.MaxAnonymitySet, p.MaxTopics = limits.set, limits.topics }))
		holder, params := c.Account("holder", 5), c.Params()
		c.MustDeliver(c.DelegateMsg(holder, slots[:limits.set], to(0, 5)))
		for topic := range limits.topics {
			c.MustDeliver(c.RedelegateMsg(holder, fmt.Sprint("topic", topic), slots[limits.set:], to(limits.set, 5)))
		}
		require.Less(t, c.MustDeliver(&types.MsgUndelegate{Sender: holder}).Gas, params.ExitGas())
		require.Less(t, params.ExitGas(), c.BlockGas)
	}
}

func TestTheBlockGasLimitCannotStrandTokens(t *testing.T) {
	c := newChain(t)
	check := func(limit uint64) error { return c.Keeper.CheckBlockGas(c.Context(), int64(limit)) }
	require.NoError(t, check(c.Params().StartGas()))
	require.ErrorContains(t, check(c.Params().StartGas()-1), "the costliest start")
	c.UpdateParams(func(p *types.Params) { p.MaxActiveDelegates, p.MaxTopics = 10, 12 })
	require.ErrorContains(t, check(c.Params().ExitGas()-1), "the costliest undelegation")
	c.UpdateParams(func(p *types.Params) { p.MaxAnonymitySet = 10 })
	require.NoError(t, check(types.ExitStepGas))
	require.ErrorContains(t, check(types.ExitStepGas-1), "earlier params")
	require.ErrorContains(t, check(0), "needs a gas limit")

	c.BlockGas = 5_000_000
	require.NoError(t, check(6_000_000), "a small limit may rise")
	c.BlockGas = 0
	require.ErrorContains(t, check(6_000_000), "earlier params")
}

func TestTheLargestHoldingsLeaveStepByStep(t *testing.T) {
	slow(t)
	const topics = 32
	slots := firstSlots(2 * fold.MaxEntries)
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, len(slots))...))
	c.BlockGas = 1_000_000_000
	c.UpdateParams(func(p *types.Params) { p.MaxAnonymitySet, p.MaxTopics = fold.MaxEntries, topics })
	holder := c.Account("holder", 5)
	c.MustDeliver(c.DelegateMsg(holder, slots[:fold.MaxEntries], to(0, 5)))
	for topic := range topics {
		c.MustDeliver(c.RedelegateMsg(holder, fmt.Sprint("topic", topic), slots[fold.MaxEntries:], to(fold.MaxEntries, 5)))
	}
	c.BlockGas = types.ExitStepGas
	for topic := range topics {
		c.MustDeliver(&types.MsgUndelegate{Sender: holder, Topic: fmt.Sprint("topic", topic)})
	}
	c.MustDeliver(&types.MsgUndelegate{Sender: holder})
	requireBalance(t, c, holder, 5)
}

func TestAScatteredSetPaysForEachPage(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, 3*types.PowersPerPage)...))
	holder := c.Account("holder", 5)
	gasFor := func(set ...uint32) uint64 {
		fork := c.Fork(t)
		gas := fork.MustDeliver(fork.DelegateMsg(holder, set, to(set[2], 5))).Gas
		require.EqualValues(t, 6, fork.Powers("")[set[2]])
		return gas
	}
	require.Equal(t, gasFor(13, 14, 15)+2*types.GasPerPowerPage, gasFor(15, 16, 47))
}
