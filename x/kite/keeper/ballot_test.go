package keeper_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func eachBallotKind(t *testing.T, test func(t *testing.T, c *testchain.Chain, e election)) {
	for _, private := range []bool{false, true} {
		t.Run(fmt.Sprint("private=", private), func(t *testing.T) {
			test(t, newChain(t), election{PrivateBallots: private, Disclosure: types.DISCLOSURE_TOTALS})
		})
	}
}

func TestAChangedVoteReplacesTheOldForGood(t *testing.T) {
	slow(t)
	eachBallotKind(t, func(t *testing.T, c *testchain.Chain, e election) {
		c.Delegate(c.Account("holder", 10), to(0, 10))
		id := c.OpenElection(e)
		old := c.VoteMsg(delegates[0], id, yes)
		c.MustDeliver(old)
		c.Vote(delegates[1], id, yes)
		c.Vote(delegates[0], id, abstain)
		event := &types.EventVoted{ElectionId: id, Voter: delegates[0], Revision: 3, Choices: []uint32{}}
		if !e.PrivateBallots {
			event.Choices = []uint32{no}
		}
		requireEvent(t, c.Vote(delegates[0], id, no), event)
		refused(t, c, old, types.ErrWrongRevision)
		if private, ok := old.(*types.MsgVotePrivately); ok {
			refused(t, c, edited(private, func(m *types.MsgVotePrivately) { m.Revision = 4 }), types.ErrInvalidProof)
		}
		require.Equal(t, []uint64{2, 11, 0}, c.Tally(id).Totals)
	})
}

func TestVotesCountSnapshotPower(t *testing.T) {
	eachBallotKind(t, func(t *testing.T, c *testchain.Chain, e election) {
		holder := c.Account("holder", 10)
		c.Delegate(holder, to(0, 10))
		id := c.OpenElection(e)
		c.Vote(delegates[0], id, yes)
		c.Redelegate(holder, "", to(1, 10))
		c.Vote(delegates[1], id, no)
		require.Equal(t, []uint64{11, 2, 0}, c.Tally(id).Totals)
	})
}

func TestRankedBallots(t *testing.T) {
	eachBallotKind(t, func(t *testing.T, c *testchain.Chain, e election) {
		e.Options, e.Ranks = []string{"a", "b", "c"}, 3
		id := c.OpenElection(e)
		c.Vote(delegates[0], id, 2, 0, 1)
		c.Vote(delegates[0], id, 1, 2)
		c.Vote(delegates[1], id, 2, 1, 0)
		c.Vote(delegates[2], id, 0, 1)
		result := c.Tally(id)
		require.Equal(t, []uint64{3, 1, 2, 0, 5, 1, 2, 0, 0}, result.Totals)
		require.Equal(t, []uint32{5000, 1600, 3300, 0, 8300, 1600, 10000, 0, 0}, result.BasisPoints)
		require.Equal(t, "b", result.Winner, "half of the first ranks is no majority, and Borda gives 11, 13 and 8")
	})
}

func TestThirtyTwoOptions(t *testing.T) {
	slow(t)
	eachBallotKind(t, func(t *testing.T, c *testchain.Chain, e election) {
		e.Options = testchain.Addresses("option", 32)
		id := c.OpenElection(e)
		c.Vote(delegates[1], id, 31)
		c.Vote(delegates[0], id, 0)
		require.Equal(t, e.Options[31], c.Tally(id).Winner)
	})
}

func TestWhoMayVoteAndWhen(t *testing.T) {
	c := newChain(t)
	c.Delegate(c.Account("holder", 10), to(2, 10))
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[2]})
	id := c.CreateElection(election{Options: []string{"a", "b", "c"}, Ranks: 2})
	vote := func(sender string, choices ...uint32) *types.MsgVote {
		return &types.MsgVote{Sender: sender, ElectionId: id, Revision: 1, Choices: choices}
	}
	refused(t, c, vote(delegates[0], 0), types.ErrVotingNotStarted)
	c.MustDeliver(&types.MsgStartElection{Sender: c.Election(id).Creator, ElectionId: id})
	refused(t, c, vote(delegates[0], 0), types.ErrVotingNotStarted)
	c.EndBlock()

	refused(t, c, vote(stranger, 0), types.ErrNotDelegate)
	c.Register(delegates[2], 1)
	refused(t, c, vote(delegates[2], 0), types.ErrNotInSnapshot)
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[1]})
	refused(t, c, vote(delegates[1], 0), types.ErrNotDelegate)
	for _, choices := range [][]uint32{nil, {3}, {1, 1}, {0, 1, 2}} {
		refused(t, c, vote(delegates[0], choices...), types.ErrInvalidChoice)
	}
	refused(t, c, c.PrivateVoteMsg(delegates[0], id, 0), types.ErrWrongBallotType)

	c.Time = *c.Election(id).VotingEnd
	refused(t, c, vote(delegates[0], 0), types.ErrVotingClosed)
	requireEvent(t, c.EndBlock(), &types.EventVotingEnded{ElectionId: id})
	refused(t, c, vote(delegates[0], 0), types.ErrVotingClosed)
}

func TestBadPrivateBallotsChangeNothing(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(2, 2))
	id, other := c.OpenElection(election{PrivateBallots: true}), c.OpenElection(election{PrivateBallots: true})
	good := c.PrivateVoteMsg(delegates[0], id, yes)
	type msg = types.MsgVotePrivately
	refused(t, c, edited(good, func(m *msg) { m.ElectionId = other }), types.ErrInvalidProof)
	refused(t, c, edited(good, func(m *msg) { m.Sender = delegates[1] }), types.ErrInvalidProof)
	refused(t, c, edited(good, func(m *msg) { m.Vector = m.Vector[:128] }), types.ErrInvalidLength)
	refused(t, c, &types.MsgVote{Sender: delegates[0], ElectionId: id, Revision: 1, Choices: []uint32{yes}}, types.ErrWrongBallotType)
	for want, vector := range badPoints(good.Vector) {
		refused(t, c, edited(good, func(m *msg) { m.Vector = vector }), want)
	}
	c.MustDeliver(good)
}
