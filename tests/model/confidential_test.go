package model_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/tests/internal/model"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestConfidentialElectionsMatchTheModel(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a minute")
	}
	seeds := 5
	if *long {
		seeds = 40
	}
	run, seen := newRunner(t)
	for seed := range seeds {
		run(seed+1, (*machine).confide)
	}
	t.Logf("%d steps; refused and accepted: %v; reads: %v", seen.steps, seen.messages, seen.reads)
	for _, kind := range []string{"split", "topic", "follower", "ranked", "absent delegate", "changed ballot", "resharing"} {
		require.Positive(t, seen.reads[kind], "no read was checked with: %s", kind)
	}
	require.Positive(t, min(seen.messages["Overrule"][0], seen.messages["Overrule"][1]))
}

// confide holds one confidential election, which chance alone seldom takes through all its parts.
func (m *machine) confide() {
	play := func(times int, actions ...func()) {
		for range times {
			m.stats.steps++
			pick(m, actions...)()
			m.check(m.t)
		}
	}
	for _, m.focus = range accounts[3:] {
		play(1, m.delegate)
		play(2, m.redelegate)
	}
	m.onlyConfidential = true
	for len(m.world.Elections) == 0 || m.world.Elections[0].Phase != model.Voting {
		play(1, m.create, m.start, m.endBlockAtOnce)
		if len(m.world.Elections) > 0 && m.world.Elections[0].Phase == model.Ended {
			return
		}
	}
	m.focus = ""
	play(5, m.vote)
	play(2, m.vote, m.overrule, m.read, m.unbond, m.sync)
	m.Time, _ = m.Election(1).HoldersStart()
	m.world.Now = m.Time
	m.endBlockAtOnce()
	play(5, m.read, m.read, m.overrule, m.vote)
	play(1, m.answer)
	if m.below(2) == 0 {
		m.Reshare(2, testchain.Addresses("other", 4)...)
		m.world.EndBlock()
		m.world.NewCommittee(false)
		m.world.Now, m.reshared = m.Time, true
	}
	play(8, m.answer, m.answer, m.overrule, m.overrule, m.read, m.redelegate, m.undelegate, func() { m.endBlockAtOnce(); m.reimport() })
	play(3, m.answer)
	m.Time = *m.Election(1).VotingEnd
	m.world.Now = m.Time
	play(1, m.endBlockAtOnce)
	play(2, m.tally)
}

// holdersTurn is mostly a holder in an election that is in its holders' period.
func (m *machine) holdersTurn() (account string, id uint64, e *model.Election) {
	id, e = m.election(func(e *model.Election) bool { return e.Phase == model.Voting && m.world.Final(e) })
	return m.account(func(a string) bool { return e != nil && (m.isHolder(a) || e.Own[a] != nil || e.Reads[a] != nil) }), id, e
}

func (m *machine) overrule() {
	account, id, e := m.holdersTurn()
	if e == nil {
		return
	}
	// A bad ranking has no proof.
	choices := m.choices(e)
	if !m.world.Takes(e, choices) {
		choices = []uint32{0}
	}
	msg := m.OverruleMsg(account, id, choices...)
	valid := m.world.Overrule(account, e, choices)
	if m.expect(valid, msg); valid {
		m.expect(false, msg)
	}
}

func (m *machine) read() {
	if account, id, e := m.holdersTurn(); e != nil {
		msg := m.ReadMsg(account, id)
		m.expect(m.world.Read(account, e), msg)
	}
}

func (m *machine) answer() {
	committee := m.Committee()
	member := pick(m, committee.Members...).Address
	msg, wanted := m.AnswerMsg(member), m.world.Answer(member, int(committee.Threshold))
	require.Len(m.t, msg.Answers, wanted, "reads that wait for a member")
	m.expect(wanted > 0, msg)
}

func (m *machine) checkReads(id uint64, e *model.Election) {
	for _, account := range accounts {
		want := e.Reads[account]
		got, err := m.Query.Read(m.Context(), &types.QueryReadRequest{ElectionId: id, Address: account})
		require.Equal(m.t, want != nil, err == nil, "a read in election %d: %v", id, err)
		if want == nil {
			continue
		}
		require.Equal(m.t, want.Answered, got.Read.Read.Answered, "an answer in election %d", id)
		if want.Answered {
			require.Equal(m.t, want.Totals, m.Reading(account, id), "a reading in election %d", id)
			m.noteRead(id, e, got.Read.Read, want.Totals[:e.Width()])
		}
	}
}

func (m *machine) noteRead(id uint64, e *model.Election, read types.Read, firsts []uint64) {
	var voted uint64
	for _, total := range firsts {
		voted += total
	}
	held := m.world.Holdings[read.Reader]
	ballots, err := m.Query.Ballots(m.Context(), &types.QueryBallotsRequest{ElectionId: id})
	require.NoError(m.t, err)
	for kind, is := range map[string]bool{
		"split":           slices.Max(firsts) < voted,
		"topic":           voted > 0 && e.Topic != "" && held != nil && held.Topics[e.Topic] != nil,
		"follower":        voted > 0 && read.Multiplier > 1,
		"ranked":          voted > 0 && e.Ranks > 1,
		"absent delegate": voted < read.Power,
		"changed ballot":  voted > 0 && slices.ContainsFunc(ballots.Ballots, func(b types.Ballot) bool { return b.Revision > 1 }),
		"resharing":       voted > 0 && m.reshared && read.Epoch == m.Committee().Epoch,
	} {
		if is {
			m.stats.reads[kind]++
		}
	}
}
