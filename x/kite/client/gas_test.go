package client

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

func TestOnlyWhatCanGrowGetsAWideMargin(t *testing.T) {
	const used = 3_600_000
	granted := authz.NewMsgExec(types.TreasuryAddress(), []sdk.Msg{&types.MsgDelegate{}})
	for _, steady := range []sdk.Msg{&types.MsgDelegate{}, &types.MsgVotePrivately{}, &granted} {
		require.Less(t, used+gasMargin(used, []sdk.Msg{steady})+multisigGas, uint64(4_100_000))
	}
	for _, growing := range []sdk.Msg{&types.MsgStartElection{}, &types.MsgExecute{}, &types.MsgSubmitShare{}} {
		require.Greater(t, gasMargin(used, []sdk.Msg{&types.MsgDelegate{}, growing}), uint64(used/4))
	}
}

func TestOneAtATimeDoesNotQueueBehindAPendingTransaction(t *testing.T) {
	behindOne := func(sequence uint64) error {
		if sequence != 8 {
			return sdkerrors.ErrWrongSequence.Wrapf("expected 8, got %d", sequence)
		}
		return nil
	}
	require.NoError(t, New(sdkclient.Context{}).withSequence(t.Context(), 7, behindOne))
	require.ErrorIs(t, New(sdkclient.Context{}, OneAtATime()).withSequence(t.Context(), 7, behindOne), ErrPending)
}

func TestAFrozenNodeIsNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		err := ask.Once(t.Context(), "tcp://127.0.0.1:1", func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		})
		require.ErrorContains(t, err, "the node does not answer at tcp://127.0.0.1:1")
	})
}

// pacedNode is at a height that the test sets, and has that pause between its blocks.
type pacedNode struct {
	sdkclient.CometRPC
	height int64
	pause  time.Duration
	err    error
}

func (n *pacedNode) Status(context.Context) (*coretypes.ResultStatus, error) {
	return &coretypes.ResultStatus{SyncInfo: coretypes.SyncInfo{LatestBlockHeight: n.height}}, n.err
}

func (n *pacedNode) BlockchainInfo(context.Context, int64, int64) (*coretypes.ResultBlockchainInfo, error) {
	return &coretypes.ResultBlockchainInfo{BlockMetas: []*cmttypes.BlockMeta{{Header: cmttypes.Header{Time: time.Time{}.Add(n.pause)}}, {}}}, nil
}

func TestAStoppedChainIsNoticedAndASlowOneIsNot(t *testing.T) {
	node, now := &pacedNode{height: 10, pause: 5 * time.Second}, time.Now()
	chain := newPulse(node, node.height, now)
	after := func(wait time.Duration) error {
		now = now.Add(wait)
		return chain.check(t.Context(), now)
	}
	require.NoError(t, after(25*time.Second))
	node.height++
	require.NoError(t, after(25*time.Second))
	require.NoError(t, after(25*time.Second))
	require.ErrorContains(t, after(10*time.Second), "no block for 35s, since block 11")
	node.pause = 20 * time.Second
	require.NoError(t, after(time.Second))
	node.err = errors.New("connection refused")
	require.ErrorContains(t, after(time.Second), "stopped answering")
}
