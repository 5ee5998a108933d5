package keeper_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// The figures here are those of docs/performance.md.
func TestGasFollowsThePublishedFormula(t *testing.T) {
	// Below 128 slots, a slot takes one byte; the rest of a record changes by a few with its size.
	const entries, slack = 100, 100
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
	for i, perEntry := range []float64{4850, 7840, 15_040, 2990, 7000} {
		require.InDelta(t, perEntry*entries, large[i]-small[i], slack, "message %d", i)
		require.Less(t, float64(small[i])-10*perEntry, 100_000.0, "the constant of message %d", i)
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

func TestTheCostliestExitStaysWithinItsBound(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, 1024)...))
	holder, params := c.Account("holder", 5), c.Params()
	c.Delegate(holder, to(0, 5))
	for topic := range params.MaxTopics {
		c.Redelegate(holder, fmt.Sprint("topic", topic), to(1, 5))
	}
	require.Less(t, c.MustDeliver(&types.MsgUndelegate{Sender: holder}).Gas, params.ExitGas())
	require.Less(t, params.ExitGas(), c.BlockGas)
}
