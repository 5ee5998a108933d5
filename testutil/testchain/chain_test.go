package testchain_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

var _ testchain.T = (*rapid.T)(nil)

func TestPrivateDelegationDecidesAnElection(t *testing.T) {
	c := testchain.New(t, testchain.WithDelegates(5, 1))
	c.Delegate(c.Account("holder", 7), testchain.To(1, 7))
	require.Equal(t, map[uint32]uint64{0: 5, 1: 8}, c.Powers(""))

	id := c.OpenElection(types.MsgCreateElection{PrivateBallots: true, Disclosure: types.DISCLOSURE_TOTALS})
	c.Vote(testchain.Address("delegate0"), id, 1)
	c.Vote(testchain.Address("delegate1"), id, 0)
	restarted := c.Restart("renamed")
	require.Equal(t, c.Hash(), restarted.Hash())
	result := restarted.Tally(id)
	require.Equal(t, types.OUTCOME_PASSED, result.Outcome)
	require.Equal(t, []uint64{8, 5, 0}, result.Totals)
}

func TestForksAreIndependent(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys())
	before := c.Hash()
	fork := c.Fork(t)
	require.Equal(t, before, fork.Hash())
	fork.Register(fork.Account("delegate", 1), 1)
	fork.Commit()
	require.NotEqual(t, before, fork.Hash())
	require.Equal(t, before, c.Hash())
}

func TestMessageShortOfGasIsUndone(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys())
	msg := &types.MsgRegister{Sender: c.Account("delegate", 1), Stake: c.Coin(1)}
	before, needed := c.Hash(), c.Fork(t).MustDeliver(msg).Gas
	_, err := c.DeliverWithGas(needed-1, msg)
	require.ErrorIs(t, err, sdkerrors.ErrOutOfGas)
	require.Equal(t, before, c.Hash())
}

func TestBadDealWrongsOnlyItsVictims(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.BeforeKeygen())
	members := testchain.Members(3)
	c.FinishPhase()
	c.MustDeliver(c.BadDealMsg(members[0], members[1]))
	c.FinishPhase()
	_, err := c.Deliver(c.ComplainMsg(members[2], members[0]))
	require.ErrorIs(t, err, types.ErrFalseComplaint)
	c.MustDeliver(c.ComplainMsg(members[1], members[0]))
}
