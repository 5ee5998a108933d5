package keeper_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

func TestTheChainKeepsASealOfOneLength(t *testing.T) {
	c := testchain.New(t, testchain.WithDelegates(1, 1))
	ann, seal := c.Account("ann", 5), bytes.Repeat([]byte{9}, holder.SealSize)
	msg := c.DelegateMsg(ann, nil, testchain.To(0, 5))
	stored := func(c *testchain.Chain) []byte {
		reply, err := c.Query.Delegation(t.Context(), &types.QueryDelegationRequest{Address: ann})
		require.NoError(t, err)
		return reply.Delegation.SealedReceipt
	}
	msg.SealedReceipt = seal[1:]
	_, err := c.Deliver(msg)
	require.ErrorIs(t, err, types.ErrInvalidLength)

	msg.SealedReceipt = seal
	off := c.Fork(t)
	off.UpdateParams(func(p *types.Params) { p.SealedReceipts = false })
	_, err = off.Deliver(msg)
	require.ErrorIs(t, err, types.ErrNoSealedReceipts)

	c.MustDeliver(msg)
	require.Equal(t, seal, stored(c.Restart("kite-2")))

	id := c.OpenElection(types.MsgCreateElection{})
	c.MustDeliver(c.HolderVoteMsg(ann, id, 0))
	voted, err := c.Query.HolderBallots(t.Context(), &types.QueryHolderBallotsRequest{ElectionId: id, WithDelegations: true})
	require.NoError(t, err)
	require.Empty(t, voted.Ballots[0].Delegation.SealedReceipt)

	c.Redelegate(ann, "", testchain.To(1, 5))
	require.Empty(t, stored(c), "a seal goes with its delegation")
}
