package keeper_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestNoElectionStartsUntilHoldersCanHaveRedelegated(t *testing.T) {
	c := guarded(t, "redelegation_period=240h")
	require.Nil(t, c.Committee().RedelegateBy, "the first key replaces none")
	holder := c.Account("holder", 50)
	c.Delegate(holder, to(0, 50))
	pending, sneaked := c.CreateElection(open), c.CreateElection(open)
	start := func(id uint64) *types.MsgStartElection {
		return &types.MsgStartElection{Sender: testchain.Address("creator"), ElectionId: id}
	}

	c.MustDeliver(&types.MsgReplaceKey{Authority: treasury, Threshold: 2, Members: members[:3]})
	c.FinishPhase()
	c.FinishPhase()
	c.MustDeliver(start(sneaked))
	by := c.Time.Add(10 * day)
	require.Len(t, testchain.Events[*types.EventStartPostponed](t, c.FinishPhase()), 2)
	c.Reshare(2, members...)
	c = restarted(t, c)
	later := c.CreateElection(open)

	c.EndBlockAt(by.Add(-2 * time.Second))
	c.Redelegate(holder, "", to(0, 50))
	for _, id := range []uint64{pending, sneaked, later} {
		require.Equal(t, by.Add(c.Params().StartWindow), c.Election(id).StartBy)
		refused(t, c, start(id), types.ErrStartTooEarly)
	}
	c.EndBlock()
	c.StartElection(sneaked)
	require.Equal(t, powers{0: 51, 1: 2, 2: 3}, c.SnapshotPowers(sneaked))
	requireBalance(t, c, treasury, 0)
}

func TestLateMembersCannotLeaveACommitteeWithNoSpare(t *testing.T) {
	reshare := &types.MsgReshare{Authority: treasury, Threshold: 3, Members: members}
	for name, test := range map[string]struct {
		spare     string
		least     uint32
		late      int
		succeeded bool
	}{
		"named":                   {"0", 4, 2, false},
		"named, and met":          {"0", 4, 1, true},
		"by the param":            {"1", 0, 2, false},
		"by the param, and met":   {"1", 0, 1, true},
		"no more than were named": {"9", 0, 0, true},
		"named below the param":   {"1", 3, 2, true},
		"by neither":              {"0", 0, 2, true},
	} {
		c := guarded(t, "spare_members="+test.spare)
		c.MustDeliver(edited(reshare, func(m *types.MsgReshare) { m.MinMembers = test.least }))
		c = restarted(t, c)
		// They join, and then do not confirm.
		for c.FinishPhase(); c.Keygen().Open(); {
			c.FinishPhase(members[5-test.late:]...)
		}
		require.Equal(t, test.succeeded, c.Committee().Epoch == 2, name)
	}

	c := newChain(t)
	for _, least := range []uint32{2, 6} {
		refused(t, c, edited(reshare, func(m *types.MsgReshare) { m.MinMembers = least }), types.ErrInvalidCommittee)
	}
	c.MustDeliver(&types.MsgReplaceKey{Authority: treasury, Threshold: 3, MinMembers: 4, Members: members})
	c.FinishPhase(members[3:]...)
	require.Equal(t, []uint64{3, 4}, []uint64{c.Keygen().Round, uint64(c.Keygen().MinMembers)}, "the round starts again, on the same terms")

	first := newChain(t, testchain.BeforeKeygen(), testchain.WithParams(func(p *types.Params) { p.SpareMembers = 1 }))
	require.EqualValues(t, 3, first.Keygen().LeastMembers())
}

func TestAQueuedResharingDoesNotAbortAKeyReplacement(t *testing.T) {
	c := newChain(t)
	reshare := &types.MsgReshare{Authority: treasury, Threshold: 2, Members: members}
	execute := ripe(t, c, reshare)
	c.MustDeliver(&types.MsgReplaceKey{Authority: treasury, Threshold: 2, Members: members})
	refused(t, c, reshare, types.ErrReplacingKey)
	refused(t, c, execute, types.ErrExecutionFailed)

	calledOff := c.Fork(t)
	calledOff.MustDeliver(edited(reshare, func(m *types.MsgReshare) { m.CancelReplacement = true }))
	require.EqualValues(t, 1, calledOff.FinishKeygen().KeyId)

	require.EqualValues(t, 2, c.FinishKeygen().KeyId)
	c.MustDeliver(execute)
}
