package keeper_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/types"
)

func TestAHolderOverrulesItsDelegates(t *testing.T) {
	for _, disclosure := range []types.Disclosure{types.DISCLOSURE_TOTALS, types.DISCLOSURE_BLIND} {
		c := newChain(t)
		early, late := c.Account("early", 10), c.Account("late", 20)
		c.Delegate(early, to(0, 7), to(1, 3))
		c.Delegate(late, to(0, 20))
		id := c.OpenElection(election{Disclosure: disclosure})
		totals := func(want ...uint64) { t.Helper(); require.Equal(t, want, c.Totals(id)) }

		requireEvent(t, c.MustDeliver(c.HolderVoteMsg(early, id, no)), &types.EventHolderVoted{ElectionId: id, Voter: early, Revision: 1, Choices: []uint32{no}, Power: 10})
		c.Vote(delegates[0], id, yes)
		totals(21, 10, 0)
		c.MustDeliver(c.HolderVoteMsg(late, id, abstain))
		totals(1, 10, 20)

		c.MustDeliver(&types.MsgUndelegate{Sender: late})
		c = restarted(t, c)
		c.Vote(delegates[0], id, no)
		c.Vote(delegates[1], id, yes)
		c.MustDeliver(c.HolderVoteMsg(late, id, yes))
		totals(22, 11, 0)
		require.Equal(t, powers{0: 28, 1: 5, 2: 3}, c.SnapshotPowers(id))

		require.Equal(t, types.OUTCOME_PASSED, c.Tally(id).Outcome)
		record, err := audit.Export(t.Context(), c.Query, c.ChainID, id)
		require.NoError(t, err)
		require.Len(t, record.Record.HolderBallots, 2)
		_, err = audit.Verify(record)
		require.NoError(t, err)
		refused(t, c, c.HolderVoteMsg(early, id, yes), types.ErrVotingClosed)
	}
}

func TestAFollowerRanksWithItsTopicsVectorAfterALowering(t *testing.T) {
	c, holder := following(t)
	id := c.OpenElection(election{Topic: "grants", Options: []string{"a", "b"}, Ranks: 2})
	c.Vote(delegates[2], id, 0, 1)
	c.Vote(delegates[0], id, 0)
	c.MustDeliver(unbond(c, holder, 300))
	c.EndBlock()
	c.MustDeliver(c.HolderVoteMsg(holder, id, 1))
	require.Equal(t, []uint64{4, 1000, 0, 3}, c.Totals(id))

	c.MustDeliver(unbond(c, holder, 700))
	c.EndBlock()
	c.MustDeliver(c.HolderVoteMsg(holder, id, 0, 1))
	require.Equal(t, []uint64{1004, 0, 0, 1003}, restarted(t, c).Totals(id))
}

func TestPowerLentToADelegateWhoLeftStillVotes(t *testing.T) {
	c := newChain(t)
	holder := c.Account("holder", 10)
	c.Delegate(holder, to(0, 4), to(1, 6))
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[0]})
	id := c.OpenElection(open)
	c.MustDeliver(c.HolderVoteMsg(holder, id, yes))
	c.Vote(delegates[1], id, no)
	require.Equal(t, []uint64{10, 2, 0}, restarted(t, c).Totals(id))
}

func TestOnlyTheDelegationThatTheSnapshotCountedVotes(t *testing.T) {
	slow(t)
	c, holder := following(t)
	c.Staker("holder", 50)
	private, id := c.OpenElection(election{PrivateBallots: true}), c.OpenElection(open)
	vote := c.HolderVoteMsg(holder, id, yes)
	for name, move := range map[string]func(*testchain.Chain){
		"a redelegation":  func(c *testchain.Chain) { c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 10))) },
		"a new topic":     func(c *testchain.Chain) { c.MustDeliver(c.FollowMsg(holder, "tech", nil, to(0, 10))) },
		"a dropped topic": func(c *testchain.Chain) { c.MustDeliver(&types.MsgUndelegate{Sender: holder, Topic: "grants"}) },
		"leaving and coming back": func(c *testchain.Chain) {
			c.MustDeliver(&types.MsgUndelegate{Sender: holder})
			refused(t, c, vote, types.ErrNoDelegation)
			c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 10)))
		},
	} {
		t.Run(name, func(t *testing.T) {
			moved := c.Fork(t)
			move(moved)
			refused(t, restarted(t, moved), vote, types.ErrHolderMoved)
			moved.MustDeliver(moved.HolderVoteMsg(holder, moved.OpenElection(open), yes))
		})
	}
	refused(t, c, c.HolderVoteMsg(holder, private, yes), types.ErrNoHolderVotes)
	refused(t, c, c.HolderVoteMsg(holder, id, 3), types.ErrInvalidChoice)
	refused(t, c, edited(vote, func(m *types.MsgVoteAsHolder) { m.Revision = 2 }), types.ErrWrongRevision)

	c.MustDeliver(change("holder_votes=false", "objection_period=1h"))
	refused(t, c, c.HolderVoteMsg(holder, c.OpenElection(open), yes), types.ErrNoHolderVotes)
	c.MustDeliver(vote)

	c.MustDeliver(change("holder_votes=true"))
	objected := c.OpenElection(open)
	c.Time, _ = c.Election(objected).ObjectionStart()
	refused(t, c, c.HolderVoteMsg(holder, objected, yes), types.ErrObjectionsOnly)

	c.ReplaceKey(2, members...)
	refused(t, c, c.HolderVoteMsg(holder, c.OpenElection(open), yes), types.ErrStaleDelegation)
}

func TestAPublicBallotMayGiveAReason(t *testing.T) {
	c := guarded(t, "max_reason_bytes=7")
	holder := c.Account("holder", 5)
	c.Delegate(holder, to(0, 5))
	id := c.OpenElection(open)
	vote := func(reason string) []sdk.Msg {
		return []sdk.Msg{
			&types.MsgVote{Sender: delegates[0], ElectionId: id, Revision: 1, Choices: []uint32{no}, Reason: reason},
			&types.MsgVoteAsHolder{Sender: holder, ElectionId: id, Revision: 1, Choices: []uint32{no}, Reason: reason},
		}
	}
	for _, msg := range slices.Concat(vote("Too dear"), vote("\x1b[2J")) {
		refused(t, c, msg, types.ErrInvalidText)
	}
	for _, msg := range vote("Too big") {
		c.MustDeliver(msg)
	}
	record := restarted(t, c).Export().Kite.Elections[0]
	require.Equal(t, []string{"Too big", "Too big"}, []string{record.Ballots[0].Reason, record.HolderBallots[0].Reason})
	listed, err := c.Query.HolderBallots(t.Context(), &types.QueryHolderBallotsRequest{ElectionId: id})
	require.NoError(t, err)
	require.Nil(t, listed.Ballots[0].Delegation)
}

// Two holders who differ only in their choice live the same life on two copies of one chain.
func TestNothingThatAFollowerOrVotingHolderDoesShowsItsChoice(t *testing.T) {
	origin := newChain(t, testchain.WithValidators(2))
	holder := origin.Staker("holder", 1000)
	live := func(general []testchain.Choice, topic testchain.Choice) (seen []any) {
		c := origin.Fork(t)
		note := func(receipt testchain.Receipt) { seen = append(seen, receipt.Gas, receipt.Events) }
		send := func(msg sdk.Msg) {
			seen = append(seen, len(c.Codec.MustMarshal(msg)))
			note(c.MustDeliver(msg))
		}
		send(c.FollowMsg(holder, "", nil, general...))
		send(c.FollowMsg(holder, "grants", nil, topic))
		id := c.OpenElection(open)
		note(c.Vote(delegates[0], id, yes))
		send(stakingtypes.NewMsgBeginRedelegate(holder, validator0, validator1, c.Coin(100)))
		send(unbond(c, holder, 500))
		note(c.EndBlock())
		send(c.HolderVoteMsg(holder, id, no))
		note(c.Vote(delegates[1], id, yes))
		send(c.HolderVoteMsg(holder, id, yes))
		c.Slash(0, 10, c.Height)
		send(&types.MsgSyncStake{Sender: stranger, Address: holder})
		c.Staker("holder", 540)
		send(&types.MsgSyncStake{Sender: holder})
		send(c.FollowMsg(holder, "", nil, general...))
		send(&types.MsgUndelegate{Sender: holder})
		return seen
	}
	require.Equal(t, live([]testchain.Choice{to(0, 10)}, to(0, 10)), live([]testchain.Choice{to(1, 3), to(2, 7)}, to(2, 10)))
}
