package model_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"sort"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/tests/internal/model"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

var (
	// Each rule can be met to the token with these.
	regular   = model.GovRules{Quorum: 500, Veto: 250, Threshold: 500}
	expedited = model.GovRules{Quorum: 500, Veto: 250, Threshold: 750}
)

// edge is a rule, by the verdict of its failure, and how many tokens past the least that meet it the vote ends.
type edge struct {
	rule   model.Verdict
	margin int64
}

func TestTheGovCountMatchesTheModel(t *testing.T) {
	const perChain = 13
	chains := 4
	if *long {
		chains = 25
	} else if testing.Short() {
		t.Skip("it takes a minute")
	}
	origin := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3), testchain.WithValidators(calm+1), testchain.WithGov(),
		testchain.WithParams(func(p *types.Params) { p.IdlePeriod = new(time.Hour) }))
	escrowed := origin.DelegateMsg(origin.Account("saver", 5), nil, testchain.To(0, 5))
	origin.EditGovParams(func(p *v1.Params) {
		p.Quorum, p.VetoThreshold, p.Threshold, p.ExpeditedThreshold = "0.5", "0.25", "0.5", "0.75"
		// So that the deposit tells these two from a rejection.
		p.BurnVoteQuorum, p.BurnVoteVeto = true, true
	})
	seen := map[string]int{}
	for seed := range chains {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := &govMachine{
				Chain: origin.Fork(t), Rand: rand.New(rand.NewPCG(uint64(seed), 5)), t: t,
				loans: map[string]*model.Loan{}, moved: map[string]bool{}, seen: seen, escrowed: escrowed,
			}
			for i, account := range govAccounts {
				m.Fund(account, m.Coin(1e6))
				m.bond(account, i%calm)
			}
			m.EndBlock()
			for round := range perChain {
				m.round(round)
			}
		})
	}
	t.Log(seen)
	for _, story := range []string{"loan", "slash", "jail", "import", "new key", "second round", "GOV_METHOD_FOREGONE", "GOV_METHOD_FALLBACK"} {
		require.Positive(t, seen[story], story)
	}
	for round := range 9 {
		require.Positive(t, seen[fmt.Sprint("blind at ", edgeOf(round))], edgeOf(round))
	}
}

func edgeOf(round int) edge {
	return edge{[]model.Verdict{model.GovNoQuorum, model.GovVetoed, model.GovRejected}[round%3], int64(round/3%3 - 1)}
}

// round is one proposal. The first nine of a chain end at each edge; in the next two the committee fails,
// and before the last the count is turned off and on.
func (m *govMachine) round(round int) {
	if m.uncounted = round == 12 && len(m.loans) > 0; m.uncounted {
		m.UpdateParams(func(p *types.Params) { p.CountForGov = false })
		m.UpdateParams(func(p *types.Params) { p.CountForGov = true })
	}
	for _, holder := range govAccounts[:4] {
		// After a new key, some holders keep their void delegations.
		if m.loans[holder] == nil && (round != 11 || m.IntN(2) == 0) {
			m.lend(holder, 0)
		}
	}
	id, rules := m.Propose(round%4 == 1), regular
	if m.Proposal(id).Expedited {
		rules = expedited
	}
	for {
		m.proposal, m.ballots = id, map[string][4]int64{}
		for _, delegate := range govDelegates {
			var ballot [4]int64
			ballot[m.IntN(4)] = 100
			m.vote(delegate, ballot)
		}
		for range 14 {
			m.act()
		}
		if m.close(id, rules, round); m.Proposal(id).Status != v1.StatusVotingPeriod {
			return
		}
		rules, round = regular, 11
		m.seen["second round"]++
	}
}

func (m *govMachine) figures(loans map[string]*model.Loan) model.Figures {
	if m.uncounted {
		loans = nil
	}
	return model.GovVote{Stake: m.stake(), Unit: unit, Loans: loans, Slots: m.slots(), Ballots: m.ballots}.Count()
}

// close ends the vote in a block in which stakes may just have changed, and follows the proposal to its verdict.
func (m *govMachine) close(id uint64, rules model.GovRules, round int) {
	// Until its stake is read again, a holder counts for its validators.
	settled := maps.Clone(m.loans)
	maps.DeleteFunc(settled, func(holder string, _ *model.Loan) bool { return m.moved[holder] })
	m.checkTally(m.figures(settled).Public, m.GovTally(id), "the running tally")
	m.settle()
	var tips []*stakingtypes.MsgUndelegate
	if round < 11 && m.figures(m.loans).Lent > 0 {
		tips = m.tip(rules, edgeOf(round))
	} else if m.IntN(2) == 0 {
		tips = append(tips, m.stakeFor(model.Yes, 1e6*unit))
	}
	figures, alone, before := m.figures(m.loans), m.figures(nil), m.Proposal(id)
	want, deposits, earlier := rules.Decide(figures), m.Balance(testchain.Address("proposer")), len(m.GovCount(id).Counts)
	m.proposal = 0
	m.CloseProposal(id)
	closed, shown := m.Time.Add(-time.Second), figures.Public

	if counts := m.GovCount(id).Counts; figures.Lent == 0 {
		require.Len(m.t, counts, earlier, "a count with nothing hidden")
	} else {
		require.Len(m.t, counts, earlier+1, "no count of hidden power")
		m.checkFigures(counts[earlier], figures)
		fallback := model.Verdict(counts[earlier].Fallback)
		require.Contains(m.t, withinAToken(rules, alone), fallback, "the verdict of x/gov alone")
		if m.GovCount(id).Held && !m.hold(id, figures, round) {
			want = fallback
		}
		count := m.GovCount(id).Latest()
		require.EqualValues(m.t, want, count.Verdict, "the verdict")
		if m.seen[count.Method.String()]++; count.Method == types.GOV_METHOD_BLIND && round < 9 {
			m.seen[fmt.Sprint("blind at ", edgeOf(round))]++
		}
	}
	m.checkEnding(before, want, shown, closed)
	if after := m.Proposal(id); after.Status != v1.StatusVotingPeriod {
		burnt := want == model.GovVetoed || want == model.GovNoQuorum
		require.Equal(m.t, burnt, m.Balance(testchain.Address("proposer")).Amount.Equal(deposits.Amount), "the deposit")
	}
	for _, tip := range tips {
		m.try(tip)
	}
	m.endBlock()
}

// withinAToken gives the verdicts that x/gov could reach, since fractions of a token decide its ties.
func withinAToken(rules model.GovRules, figures model.Figures) (verdicts []model.Verdict) {
	for option := range figures.Public {
		for _, dust := range []int64{-2, 0, 2} {
			f := figures
			f.Public[option] += dust
			verdicts = append(verdicts, rules.Decide(f))
		}
	}
	return verdicts
}

// tip stakes just enough to break a rule and no earlier one, and then to meet it again with the edge's margin.
func (m *govMachine) tip(rules model.GovRules, e edge) (undo []*stakingtypes.MsgUndelegate) {
	const idle = -1
	until := func(option int, margin int64, reached func(model.Verdict) bool) {
		figures := m.figures(m.loans)
		tokens := int64(sort.Search(1e12, func(tokens int) bool {
			f := figures
			if f.Base += int64(tokens); option != idle {
				f.Public[option] += int64(tokens)
			}
			return reached(rules.Decide(f))
		})) + margin
		undo = append(undo, m.stakeFor(option, tokens))
	}
	fails, holds := func(v model.Verdict) bool { return v == e.rule }, func(v model.Verdict) bool { return v != e.rule }
	until(map[model.Verdict]int{model.GovNoQuorum: idle, model.GovVetoed: model.Veto, model.GovRejected: model.No}[e.rule], 10, fails)
	until(model.Yes, e.margin, holds)
	return undo
}

// stakeFor has an account that lends nothing stake for an option, or not vote, and returns the message that undoes it.
func (m *govMachine) stakeFor(option int, tokens int64) *stakingtypes.MsgUndelegate {
	account := testchain.Address(fmt.Sprint("tipper", option))
	m.Fund(account, m.tokens(tokens))
	m.MustDeliver(stakingtypes.NewMsgDelegate(account, testchain.Validator(calm), m.tokens(tokens)))
	if option >= 0 {
		var ballot [4]int64
		ballot[option] = 100
		m.vote(account, ballot)
	}
	return stakingtypes.NewMsgUndelegate(account, testchain.Validator(calm), m.tokens(tokens))
}

func (m *govMachine) checkFigures(count types.GovCount, want model.Figures) {
	got := model.Figures{Hidden: want.Hidden, Lent: int64(count.HiddenPower) * unit, Base: count.QuorumBase.Int64()}
	counted := got.Lent
	for option, tokens := range count.PublicTally {
		got.Public[option] = tokens.Int64()
		counted += got.Public[option]
	}
	// Each of the four options is rounded.
	require.LessOrEqual(m.t, counted, got.Base+2, "tokens count twice")
	require.Equal(m.t, want, got, "the figures")
}

// hold changes what it can while the proposal is held, which must change nothing. It is false if the committee fails.
func (m *govMachine) hold(id uint64, want model.Figures, round int) (finished bool) {
	require.Equal(m.t, v1.StatusVotingPeriod, m.Proposal(id).Status)
	_, err := m.Deliver(&v1.MsgVote{ProposalId: id, Voter: operators[0], Option: v1.OptionYes})
	require.ErrorIs(m.t, err, types.ErrProposalHeld)
	for _, holder := range govAccounts {
		if _, voted := m.ballots[holder]; voted && m.loans[holder] != nil {
			oneOf(m, m.lend, m.changeRole, m.unbond)(holder, 0)
		}
	}
	for range 3 {
		m.act()
	}
	m.endBlock()
	require.NotNil(m.t, m.GovCount(id).Blind, "a hold that does not come to the committee")
	count := m.GovCount(id).Latest()
	for option, power := range m.Decrypt(count.Cells, count.HiddenPower) {
		require.Equal(m.t, want.Hidden[option], int64(power)*unit, "the hidden power of option %d", option)
	}
	m.checkTally(want.Public, m.GovTally(id), "the tally of a held proposal")
	for range m.IntN(4) {
		m.MustDeliver(m.GovStepMsg(id))
	}
	switch m.settle(); round {
	case 9:
		m.EndBlockAt(count.Deadline.Add(-time.Second))
		require.True(m.t, m.GovCount(id).Held)
		m.EndBlock()
	case 10:
		m.replaceKey()
		m.EndBlock()
	default:
		if m.IntN(2) == 0 {
			m.restart()
		}
		require.True(m.t, m.GovCount(id).Held, "the proposal is no longer held")
		for m.GovCount(id).Blind != nil {
			m.MustDeliver(m.GovStepMsg(id))
		}
		m.EndBlock()
		finished = true
	}
	require.False(m.t, m.GovCount(id).Held, "a hold that outlasts its committee")
	return finished
}

// checkTally allows for x/gov, which rounds down.
func (m *govMachine) checkTally(want [4]int64, got v1.TallyResult, what string) {
	for option, text := range []string{got.YesCount, got.AbstainCount, got.NoCount, got.NoWithVetoCount} {
		require.InDelta(m.t, want[option], math.LegacyMustNewDecFromStr(text).TruncateInt64(), 1, what)
	}
}

func (m *govMachine) checkEnding(before v1.Proposal, verdict model.Verdict, public [4]int64, closed time.Time) {
	after, status := m.Proposal(before.Id), v1.StatusRejected
	switch {
	case verdict == model.GovPassed:
		status = v1.StatusPassed
	case before.Expedited:
		status = v1.StatusVotingPeriod
		if count := m.GovCount(before.Id).Latest(); count == nil || count.Method != types.GOV_METHOD_FALLBACK {
			held := m.Time.Add(-time.Second).Sub(closed)
			require.Equal(m.t, before.VotingStartTime.Add(v1.DefaultPeriod+held), *after.VotingEndTime, "the end of the regular vote")
		}
	}
	require.Equal(m.t, status, after.Status, "the status")
	m.checkTally(public, *after.FinalTallyResult, "the final tally")
	require.Empty(m.t, m.Export().Gov.Votes, "votes after the verdict")
}
