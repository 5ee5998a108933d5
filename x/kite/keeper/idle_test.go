package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

func evict(delegate string) *types.MsgEvictDelegate {
	return &types.MsgEvictDelegate{Sender: stranger, Delegate: delegate}
}

func TestOnlyADelegateWhoDoesNotVoteLosesItsSeat(t *testing.T) {
	slow(t)
	c := guarded(t, "idle_period=2400h", "max_active_delegates=3", "quorum=3")
	hold := func(voter string) {
		id := c.OpenElection(open)
		c.Vote(voter, id, yes)
		c.Tally(id)
	}
	hold(delegates[2])
	hold(delegates[2])
	hold(delegates[1]) // It misses its quorum, and so counts against nobody.
	early := c.Fork(t)
	c.EndBlockAt(c.Time.Add(100 * day))
	refused(t, c, evict(delegates[0]), types.ErrNotIdle)

	id := early.OpenElection(open)
	early.Vote(delegates[2], id, yes)
	early.Tally(id)
	refused(t, early, evict(delegates[0]), types.ErrNotIdle)

	hold(delegates[2])
	c = restarted(t, c)
	refused(t, c, evict(delegates[1]), types.ErrNotIdle)
	refused(t, c, evict(delegates[2]), types.ErrNotIdle)
	refused(t, c, evict(stranger), types.ErrNotDelegate)
	idle, err := c.Query.Delegates(t.Context(), &types.QueryDelegatesRequest{IdleOnly: true})
	require.NoError(t, err)
	require.Equal(t, c.Delegates()[:1], idle.Delegates)

	for _, changes := range [][]string{{"max_active_delegates=7"}, {"idle_period=0s"}, {"idle_period=0s", "idle_period=1h"}} {
		fork := c.Fork(t)
		for _, setting := range changes {
			fork.MustDeliver(change(setting))
		}
		refused(t, fork, evict(delegates[0]), types.ErrNotIdle)
	}
	awake := c.Fork(t)
	awake.Vote(delegates[0], awake.OpenElection(open), no)
	refused(t, awake, evict(delegates[0]), types.ErrNotIdle)

	newcomer := c.Account("newcomer", 1)
	refused(t, c, &types.MsgRegister{Sender: newcomer, Stake: c.Coin(1)}, types.ErrTooManyDelegates)
	requireEvent(t, c.MustDeliver(evict(delegates[0])), &types.EventDelegateEvicted{Address: delegates[0], EvictedBy: stranger})
	requireBalance(t, c, delegates[0], 1)
	c.Register(newcomer, 1)
	refused(t, c, evict(newcomer), types.ErrNotIdle)
}

func TestANameIsFreeLongAfterItsDelegateLeft(t *testing.T) {
	c := guarded(t, "idle_period=24h")
	rename := func(sender string) *types.MsgEditDelegate { return &types.MsgEditDelegate{Sender: sender, Name: "Ada"} }
	c.MustDeliver(rename(delegates[0]))
	c.Time = c.Time.Add(2 * day)
	refused(t, c, rename(delegates[1]), types.ErrNameTaken)
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[0]})
	c.Time = c.Time.Add(day - 1)
	refused(t, c, rename(delegates[1]), types.ErrNameTaken)

	c.Time = c.Time.Add(1)
	forever := c.Fork(t)
	forever.MustDeliver(change("idle_period=0s"))
	refused(t, forever, rename(delegates[1]), types.ErrNameTaken)

	requireEvent(t, c.MustDeliver(rename(delegates[1])), &types.EventNameReleased{Address: delegates[0], Name: "Ada"})
	c.Register(delegates[0], 1)
	require.Empty(t, restarted(t, c).Delegates()[0].Name)
	refused(t, c, rename(delegates[0]), types.ErrNameTaken)
}
