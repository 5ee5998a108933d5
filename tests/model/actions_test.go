package model_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/tests/internal/model"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func (m *machine) isDelegate(account string) bool { return m.world.Stakes[account] > 0 }
func (m *machine) isHolder(account string) bool   { return m.world.Holdings[account] != nil }
func (m *machine) amount() uint64                 { return pick[uint64](m, 0, 1, 1, 2, 5, 9, 41) }

func (m *machine) register() {
	account, stake := m.account(func(a string) bool { return slices.Contains(m.world.Slots, a) && !m.isDelegate(a) }), m.amount()
	follow := pick(m, true, false)
	m.expect(m.world.Register(account, stake, follow), &types.MsgRegister{Sender: account, Stake: m.Coin(stake), FollowStake: follow})
}

func (m *machine) evict() {
	account := m.account(m.world.Idle)
	m.expect(m.world.Evict(account), &types.MsgEvictDelegate{Sender: accounts[0], Delegate: account})
}

func (m *machine) unregister() {
	account := pick(m, accounts...)
	m.expect(m.world.Unregister(account), &types.MsgUnregister{Sender: account})
}

func (m *machine) edit() {
	account := pick(m, accounts...)
	m.expect(m.isDelegate(account), &types.MsgEditDelegate{Sender: account, Statement: "Changed"})
}

func (m *machine) changeStake() {
	account, amount := m.account(m.isDelegate), m.amount()
	if pick(m, true, false) {
		m.expect(m.world.ChangeStake(account, int64(amount)), &types.MsgAddStake{Sender: account, Amount: m.Coin(amount)})
	} else {
		m.expect(m.world.ChangeStake(account, -int64(amount)), &types.MsgReduceStake{Sender: account, Amount: m.Coin(amount)})
	}
}

// allocate spreads total over up to four slots, and hides them in a set of any size.
func (m *machine) allocate(total uint64) (allocation model.Allocation, set []uint32, choices []testchain.Choice) {
	allocation = model.Allocation{}
	for parts := 1 + m.below(4); total > 0; parts-- {
		power := total
		if parts > 1 {
			power = 1 + uint64(m.below(int(total)))
		}
		allocation[uint32(m.below(len(m.world.Slots)))] += power
		total -= power
	}
	for slot := range uint32(len(m.world.Slots)) {
		if allocation[slot] > 0 || pick(m, true, false) {
			set = append(set, slot)
		}
	}
	for _, slot := range slices.Sorted(maps.Keys(allocation)) {
		choices = append(choices, testchain.To(slot, allocation[slot]))
	}
	return allocation, set, choices
}

// weight is what a new general delegation spreads: some power, or mostly the parts of the account's stake.
func (m *machine) weight(account string, follow bool) uint64 {
	if follow {
		return m.world.Parts(account) + pick[uint64](m, 0, 0, 0, 0, 0, 1)
	}
	return 1 + m.amount()
}

// lendMsg makes a message for power, or for parts, that spreads total.
func (m *machine) lendMsg(account, topic string, total uint64, follow bool) (model.Allocation, *types.MsgRedelegate) {
	allocation, set, choices := m.allocate(total)
	msg := m.RedelegateMsg(account, topic, set, choices...)
	if follow {
		msg.Amount, msg.Parts = m.Coin(0), uint32(total)
	}
	return allocation, msg
}

func asFirst(msg *types.MsgRedelegate) *types.MsgDelegate {
	return &types.MsgDelegate{Sender: msg.Sender, Amount: msg.Amount, Parts: msg.Parts, AnonymitySet: msg.AnonymitySet, Vector: msg.Vector, Proof: msg.Proof}
}

func (m *machine) delegate() {
	account, follow := m.account(func(a string) bool { return !m.isDelegate(a) && !m.isHolder(a) }), m.below(3) > 0
	if m.isHolder(m.focus) {
		return
	}
	allocation, made := m.lendMsg(account, "", m.weight(account, follow), follow)
	msg := asFirst(made)
	if m.below(8) == 0 {
		msg.Amount = m.Coin(allocation.Sum() + 1)
		m.expect(false, msg)
		return
	}
	m.expect(m.world.Delegate(account, allocation, follow), msg)
}

func (m *machine) redelegate() {
	account, topic, follow := m.account(m.isHolder), pick(m, append(topics, "", "")...), pick(m, true, false)
	total := m.weight(account, follow)
	if held := m.world.Holdings[account]; held != nil && m.below(5) > 0 {
		if follow, total = held.Follows, held.Topics[""].Sum(); follow && topic == "" {
			total = m.weight(account, follow)
		}
	}
	allocation, msg := m.lendMsg(account, topic, total, follow)
	m.expect(m.world.Redelegate(account, topic, allocation, follow), msg)
}

// heldTopic is mostly one for which the account has a delegation of its own.
func (m *machine) heldTopic(account string) string {
	return mostly(m, topics, func(topic string) bool {
		return topic != "" && m.isHolder(account) && m.world.Holdings[account].Topics[topic] != nil
	})
}

func (m *machine) undelegate() {
	account := m.account(m.isHolder)
	topic := m.heldTopic(account)
	m.expect(m.world.Undelegate(account, topic), &types.MsgUndelegate{Sender: account, Topic: topic})
}

func (m *machine) create() {
	e := model.Election{Creator: pick(m, accounts...), Topic: pick(m, topics[:3]...), Options: pick(m, 0, 0, 2, 4), Ranks: 1, Private: m.below(4) == 0}
	e.Confidential = m.onlyConfidential || e.Private && m.below(2) == 0
	e.Private = e.Private || e.Confidential
	if m.isHolder(m.focus) {
		e.Topic = m.heldTopic(m.focus)
	}
	if e.Options != 0 {
		e.Ranks = pick(m, 1, 2, 3)
	}
	msg := &types.MsgCreateElection{
		Sender: e.Creator, Title: "?", Topic: e.Topic, Options: testchain.Addresses("option", e.Options), Ranks: uint32(e.Ranks),
		PrivateBallots: e.Private, ConfidentialBallots: e.Confidential,
		Disclosure: pick(m, types.DISCLOSURE_BLIND, types.DISCLOSURE_OUTCOME, types.DISCLOSURE_PERCENT, types.DISCLOSURE_TOTALS),
	}
	if e.Options == 0 || m.below(8) == 0 {
		e.Payment = 1 + m.amount()
		var err error
		msg.Messages, err = txtypes.SetMsgs([]sdk.Msg{&banktypes.MsgSend{FromAddress: m.world.Treasury, ToAddress: e.Creator, Amount: sdk.NewCoins(m.Coin(e.Payment))}})
		require.NoError(m.t, err)
	}
	m.expect(m.world.Create(e), msg)
}

// election picks one that mostly fits. It is nil for an id that does not exist.
func (m *machine) election(fits func(*model.Election) bool) (uint64, *model.Election) {
	all := append(slices.Clone(m.world.Elections), nil)
	e := mostly(m, all, func(e *model.Election) bool { return e != nil && fits(e) })
	return uint64(slices.Index(all, e) + 1), e
}

func in(phase model.Phase) func(*model.Election) bool {
	return func(e *model.Election) bool { return e.Phase == phase }
}

func (m *machine) pending() (account string, id uint64, e *model.Election) {
	id, e = m.election(in(model.Pending))
	return m.account(func(a string) bool { return e != nil && a == e.Creator }), id, e
}

func (m *machine) start() {
	account, id, e := m.pending()
	m.expect(m.world.Start(account, e), &types.MsgStartElection{Sender: account, ElectionId: id})
}

func (m *machine) cancel() {
	account, id, e := m.pending()
	m.expect(m.world.Cancel(account, e), &types.MsgCancelElection{Sender: account, ElectionId: id})
}

func (m *machine) choices(e *model.Election) (choices []uint32) {
	for range 1 + m.below(e.Ranks) {
		choices = append(choices, mostly(m, []uint32{0, 0, 1, 2, 3}, func(option uint32) bool { return int(option) < e.Width() && !slices.Contains(choices, option) }))
	}
	return choices
}

func (m *machine) voteAsHolder() {
	id, e := m.election(func(e *model.Election) bool {
		return e.Phase == model.Voting && (m.focus == "" || e == m.world.Elections[len(m.world.Elections)-1])
	})
	if e == nil {
		m.expect(false, m.HolderVoteMsg(accounts[0], id, 0))
		return
	}
	m.castOwn(m.account(func(a string) bool { return m.isHolder(a) || e.Own[a] != nil }), id, e)
}

func (m *machine) castOwn(account string, id uint64, e *model.Election) {
	choices, first := m.choices(e), e.Own[account] == nil
	msg, valid := m.HolderVoteMsg(account, id, choices...), m.world.VoteAsHolder(account, e, choices)
	if m.expect(valid, msg); !valid {
		return
	}
	m.expect(false, msg)
	if first {
		m.stats.ownVotes[cmp.Compare(m.world.Lends(account), e.Own[account].Taken.Sum())]++
	}
}

func (m *machine) vote() {
	id, e := m.election(in(model.Voting))
	account := m.account(m.isDelegate)
	if e == nil {
		m.expect(false, &types.MsgVote{Sender: account, ElectionId: id, Revision: 1, Choices: []uint32{0}})
		return
	}
	choices := m.choices(e)
	valid := m.world.Vote(account, e, choices)
	if !valid && m.Election(id).PrivateBallots {
		// A bad ranking has no proof, and a voter outside the snapshot has no power to prove it with.
		_, err := m.Query.SnapshotProof(m.Context(), &types.QuerySnapshotProofRequest{ElectionId: id, Address: account})
		if err != nil || e.Phase == model.Voting && m.isDelegate(account) && !m.world.Final(e) {
			m.expect(false, &types.MsgVote{Sender: account, ElectionId: id, Revision: 1, Choices: []uint32{0}})
			return
		}
		choices = []uint32{0}
	}
	msg := m.VoteMsg(account, id, choices...)
	if m.expect(valid, msg); valid {
		m.expect(false, msg)
	}
}

func (m *machine) tally() {
	id, e := m.election(in(model.Tallying))
	if e == nil || e.Snapshot == nil {
		return
	}
	claim := m.ClaimMsg(pick(m, m.Committee().Members...).Address, id)
	if !m.world.Tally(e) {
		m.expect(false, claim)
		return
	}
	if m.Election(id).Disclosure == types.DISCLOSURE_BLIND {
		m.expect(false, claim)
		for m.Election(id).Phase != types.PHASE_ENDED {
			_, missing := m.BlindTally(id)
			m.once(m.BlindStepMsg(pick(m, missing...), id))
		}
	} else {
		m.report(id, claim)
	}
	election := m.Election(id)
	if election.Disclosure == types.DISCLOSURE_TOTALS && e.Outcome != "NO_QUORUM" {
		require.Equal(m.t, e.Totals(), election.Result.Totals)
	} else {
		require.Empty(m.t, election.Result.Totals)
	}
	if e.Outcome == "WINNER" {
		require.Equal(m.t, testchain.Address(fmt.Sprint("option", e.Winner)), election.Result.Winner)
	}
}

func (m *machine) report(id uint64, claim *types.MsgClaimReport) {
	m.once(claim)
	committee := m.Committee()
	for _, member := range committee.Members[len(committee.Members)-int(committee.Threshold):] {
		m.once(m.ShareMsg(member.Address, id))
	}
	report := m.ReportMsg(id)
	lie := *report
	lie.Outcome = report.Outcome%types.OUTCOME_NO_QUORUM + 1
	m.expect(false, &lie)
	m.once(report)
}

func (m *machine) veto() {
	id, e := m.election(func(e *model.Election) bool { return e.Outcome == "PASSED" })
	account := pick(m, accounts[:2]...)
	m.expect(m.world.Veto(account, e), &types.MsgVeto{Sender: account, ElectionId: id})
}

func (m *machine) execute() {
	id, e := m.election(func(e *model.Election) bool { return e.Outcome == "PASSED" })
	m.expect(m.world.Execute(e), &types.MsgExecute{Sender: pick(m, accounts...), ElectionId: id})
}

// endBlock ends the block, and lets time pass before the next.
func (m *machine) endBlock() {
	m.endBlockAtOnce()
	m.Time = m.Time.Add(pick(m, 0, time.Minute, 30*time.Minute-time.Second, time.Hour-time.Second))
	m.world.Now = m.Time
}

func (m *machine) endBlockAtOnce() {
	if _, missing := m.Keygen().Progress(); m.phasesLeft > 0 && len(missing) == 0 {
		if m.phasesLeft--; m.phasesLeft == 0 {
			m.world.NewCommittee(m.replacing)
		}
		if m.phasesLeft == 0 && m.replacing {
			m.world.ReplaceKey()
		}
	}
	m.world.EndBlock()
	freed := m.maturing()
	m.EndBlock()
	m.collect(freed)
	m.world.Now = m.Time
}

// keygen opens a round, or has everyone do their part in its phase. One dealer in each round cheats.
func (m *machine) keygen() {
	round := m.Keygen()
	_, missing := round.Progress()
	switch {
	case m.phasesLeft == 0:
		authority, members := m.authority(), testchain.Addresses(pick(m, "member", "other"), 4)
		var msg sdk.Msg = &types.MsgReshare{Authority: authority, Threshold: 2, Members: members}
		if m.replacing = m.below(2) == 0; m.replacing {
			msg = &types.MsgReplaceKey{Authority: authority, Threshold: 2, Members: members}
		}
		if m.expect(authority == m.world.Treasury, msg); authority == m.world.Treasury {
			m.phasesLeft = 3
		}
	case len(missing) == 0:
		m.endBlock()
	case round.Phase == types.KEYGEN_PHASE_JOINING:
		for _, candidate := range missing {
			m.once(m.JoinMsg(candidate))
		}
	case round.Phase == types.KEYGEN_PHASE_DEALING:
		m.once(m.BadDealMsg(missing[0], round.Candidates[3].Address))
		for _, dealer := range missing[1:] {
			m.once(m.DealMsg(dealer))
		}
	default:
		m.once(m.ComplainMsg(round.Candidates[3].Address, round.Dealers[0].Address))
		_, missing = m.Keygen().Progress()
		for _, candidate := range missing {
			m.once(m.ConfirmMsg(candidate))
		}
	}
}

func (m *machine) finishKeygen() {
	for m.keygen(); m.phasesLeft > 0; {
		m.keygen()
	}
}

func (m *machine) authority() string {
	return pick(m, m.world.Treasury, m.world.Treasury, m.world.Treasury, accounts[0])
}

// release publishes noisy powers, which must lie within the noise's bound of the sum that was taken.
func (m *machine) release() {
	records, committee := m.Releases(), m.Committee()
	if len(records) == 0 || !m.Time.Before(records[0].Release.Deadline) {
		return
	}
	release, members := records[0].Release, committee.Members[:committee.Threshold]
	exact := m.Decrypt(release.Cells, release.TotalPower)
	for _, member := range members {
		m.once(m.NoiseMsg(member.Address, release.Id, rand.NewChaCha8([32]byte{byte(m.below(256))})))
	}
	for _, member := range members {
		m.once(m.ReleaseShareMsg(member.Address, release.Id))
	}
	publish := m.PublishMsg(accounts[0], release.Id)
	m.once(publish)
	require.InDeltaSlice(m.t, exact, publish.Figures, float64(release.Law.Shift()))
}

// restart goes through a genesis file, which is always of the end of a block.
func (m *machine) restart() {
	m.endBlock()
	m.reimport()
}

func (m *machine) reimport() {
	m.Chain = m.Restart(pick(m, "kite-a", "kite-b"))
	m.world.Restart()
}
