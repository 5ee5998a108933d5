package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/types"
)

func requireAuditHolds(t *testing.T, c *testchain.Chain, id uint64) {
	t.Helper()
	record, err := audit.Export(t.Context(), c.Query, c.ChainID, id)
	require.NoError(t, err)
	_, err = audit.Verify(record)
	require.NoError(t, err)
}

// restake brings the stake and the power of following's holder to that much.
func restake(c *testchain.Chain, holder string, power uint64) {
	now := c.Follower(holder)
	if power < now.Power() {
		c.MustDeliver(unbond(c, holder, now.Power()-power))
		c.EndBlock()
		return
	}
	c.Staker("holder", power-now.Power())
	c.MustDeliver(&types.MsgSyncStake{Sender: holder})
}

func TestAnOwnVoteMovesWhatTheSnapshotCounted(t *testing.T) {
	slow(t)
	origin, holder := following(t)
	id := origin.OpenElection(open)
	origin.Vote(delegates[0], id, yes)
	for name, change := range map[string]func(*testchain.Chain){
		"unbonded in part": func(c *testchain.Chain) { restake(c, holder, 100) },
		"unbonded whole":   func(c *testchain.Chain) { restake(c, holder, 0) },
		"raised":           func(c *testchain.Chain) { restake(c, holder, 5000) },
		"down, up and down": func(c *testchain.Chain) {
			restake(c, holder, 0)
			restake(c, holder, 3000)
			restake(c, holder, 20)
		},
		"slashed and synced": func(c *testchain.Chain) {
			c.Slash(0, 50, c.Height)
			c.MustDeliver(&types.MsgSyncStake{Sender: stranger, Address: holder})
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := origin.Fork(t)
			change(c)
			c = restarted(t, c)
			c.MustDeliver(c.HolderVoteMsg(holder, id, no))
			c.Vote(delegates[1], id, abstain)
			require.Equal(t, []uint64{1, 1000, 2}, restarted(t, c).Totals(id))
			require.Equal(t, types.OUTCOME_REJECTED, c.Tally(id).Outcome)
			requireAuditHolds(t, c, id)
		})
	}
}

func TestEachOpenElectionKeepsThePowerThatItCounted(t *testing.T) {
	c, holder := following(t)
	counted := map[uint64]uint64{}
	for _, power := range []uint64{700, 2000, 50} {
		restake(c, holder, power)
		counted[c.OpenElection(open)] = power
		counted[c.OpenElection(election{Topic: "grants"})] = power
	}
	restake(c, holder, 0)
	powerless := c.OpenElection(open)
	restake(c, holder, 400)
	counted[c.OpenElection(open)] = 400

	c = restarted(t, c)
	refused(t, c, c.HolderVoteMsg(holder, powerless, no), types.ErrNoStake)
	for id, power := range counted {
		c.Vote(delegates[0], id, yes)
		c.MustDeliver(c.HolderVoteMsg(holder, id, no))
		c.Vote(delegates[2], id, yes)
		require.Equal(t, []uint64{4, power, 0}, c.Totals(id), "election %d", id)
	}
}
