package keeper_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestTheQuorumFollowsTheSnapshotsPower(t *testing.T) {
	c := guarded(t, "quorum=2", "quorum_basis_points=1000")
	few := c.OpenElection(open)
	c.Delegate(c.Account("sleeper", 25), to(0, 25))
	many := c.CreateElection(open)
	c.MustDeliver(change("quorum_basis_points=0"))
	c.StartElection(many)
	require.EqualValues(t, 2, c.Election(few).Terms.Quorum)
	require.EqualValues(t, 4, c.Election(many).Terms.Quorum, "a tenth of 31, rounded up, under the terms of its creation")

	c.Vote(delegates[2], few, yes)
	c.Vote(delegates[2], many, yes)
	c = restarted(t, c)
	require.Equal(t, types.OUTCOME_PASSED, c.Tally(few).Outcome)
	require.Equal(t, types.OUTCOME_NO_QUORUM, c.Tally(many).Outcome)

	genesis := c.Export()
	genesis.Kite.Elections[few-1].Election.Terms.QuorumBasisPoints = 5000
	_, err := c.Import(genesis, c.ChainID)
	require.ErrorContains(t, err, "below its share")
}

func TestTheObjectionPeriodTakesOnlyNo(t *testing.T) {
	c := guarded(t, "objection_period=1h")
	id := c.OpenElection(election{Options: []string{"Yes", "No", "Abstain"}})
	private, plurality := c.OpenElection(election{PrivateBallots: true}), c.OpenElection(election{Options: []string{"a", "b"}})
	start, ok := c.Election(id).ObjectionStart()
	require.True(t, ok)
	require.Equal(t, c.Election(id).VotingEnd.Add(-time.Hour), start)

	c.Time = start.Add(-1)
	c.Vote(delegates[0], id, yes)
	c.Vote(delegates[1], id, yes)
	c = restarted(t, c)
	c.Time = start
	refused(t, c, c.VoteMsg(delegates[2], id, yes), types.ErrObjectionsOnly)
	refused(t, c, c.VoteMsg(delegates[2], id, abstain), types.ErrObjectionsOnly)
	c.Vote(delegates[2], id, no)
	c.Vote(delegates[1], id, no)
	require.Equal(t, []uint64{1, 5, 0}, c.Totals(id))

	c.Time = start.Add(time.Minute)
	c.Vote(delegates[0], private, yes)
	c.Vote(delegates[0], plurality, 0)
}

func TestTheGuardianVetoesAQueuedProposal(t *testing.T) {
	guardian := testchain.Address("guardian")
	c := newChain(t)
	c.Fund(treasury, c.Coin(10))
	execute := ripe(t, c, pay(c, treasury, 4))
	veto := &types.MsgVeto{Sender: guardian, ElectionId: execute.ElectionId}
	refused(t, c, veto, types.ErrNotGuardian)

	refused(t, c, change("guardian=osmo1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5helwsw"), types.ErrInvalidParams)
	c.MustDeliver(change("guardian=" + guardian))
	require.Equal(t, c.Time.Add(365*day), *c.Params().GuardianExpiry)
	refused(t, c, &types.MsgVeto{Sender: stranger, ElectionId: execute.ElectionId}, types.ErrNotGuardian)
	refused(t, c, &types.MsgVeto{Sender: guardian, ElectionId: c.OpenElection(proposal(t, pay(c, treasury, 1)))}, types.ErrNotVetoable)

	expired := c.Fork(t)
	expired.MustDeliver(change("guardian_expiry=" + c.Time.Format(time.RFC3339)))
	refused(t, expired, veto, types.ErrNotGuardian)
	expired.MustDeliver(change("guardian=" + stranger))
	require.Equal(t, c.Time.Add(365*day), *expired.Params().GuardianExpiry, "a new guardian has a term of its own")

	done := c.Fork(t)
	done.MustDeliver(execute)
	refused(t, done, veto, types.ErrNotVetoable)

	requireEvent(t, c.MustDeliver(veto), &types.EventVetoed{ElectionId: execute.ElectionId, Guardian: guardian})
	c = restarted(t, c)
	refused(t, c, execute, types.ErrVetoed)
	requireBalance(t, c, treasury, 10)
}

func TestTheGuardianCannotVetoItsOwnRemoval(t *testing.T) {
	c := guarded(t, "guardian="+stranger)
	veto := func(execute *types.MsgExecute) *types.MsgVeto {
		return &types.MsgVeto{Sender: stranger, ElectionId: execute.ElectionId}
	}
	c.MustDeliver(veto(ripe(t, c, change("guardian="), pay(c, treasury, 1))))
	c.MustDeliver(veto(ripe(t, c, change("guardian=", "timelock=0s"))))
	refused(t, c, veto(ripe(t, c, change("guardian="+members[0]))), types.ErrNotVetoable)

	removal := ripe(t, c, change("guardian="))
	refused(t, c, veto(removal), types.ErrNotVetoable)
	c.MustDeliver(removal)
	require.Empty(t, c.Params().Guardian)
	require.Nil(t, c.Params().GuardianExpiry)
}
