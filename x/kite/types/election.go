package types

import (
	"cmp"
	"slices"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

// DefaultOptions are the options of an approval election.
func DefaultOptions() []string { return []string{"yes", "no", "abstain"} }

// Shape gives the options, ranks and kind that the election will have.
func (m *MsgCreateElection) Shape() (options []string, ranks uint32, kind ElectionKind) {
	options = m.Options
	if len(options) == 0 {
		options = DefaultOptions()
	}
	switch {
	case m.Ranks > 1:
		return options, m.Ranks, ELECTION_KIND_RANKED
	case slices.EqualFunc(options, DefaultOptions(), func(a, b string) bool { return FoldName(a) == b }):
		return options, 0, ELECTION_KIND_APPROVAL
	default:
		return options, 0, ELECTION_KIND_PLURALITY
	}
}

// NewElection is what a message asks for, with the terms that it would get. The keeper checks that the params
// allow it, and adds what depends on the chain's state.
func (p Params) NewElection(m *MsgCreateElection) Election {
	e := Election{
		Title:          m.Title,
		Description:    m.Description,
		PrivateBallots: m.PrivateBallots || m.ConfidentialBallots,
		Disclosure:     cmp.Or(m.Disclosure, p.DefaultDisclosure()),
		Topic:          m.Topic,
		Messages:       m.Messages,
		Terms:          p.Terms(),
	}
	e.Options, e.Ranks, e.Kind = m.Shape()
	if e.Terms.Threshold = p.thresholdOf(m); e.Terms.Threshold != nil {
		e.Disclosure = cmp.Or(m.Disclosure, DISCLOSURE_BLIND)
	}
	if e.Disclosure == DISCLOSURE_BLIND {
		e.Terms.InterimTallies = false
	}
	if e.PrivateBallots {
		e.Terms.HolderVotes = false
	}
	if m.ConfidentialBallots {
		e.Terms.HolderVotes, e.Terms.InterimTallies = true, false
		e.Terms.HoldersPeriod, e.Terms.LeastReadingPower, e.Terms.ReadingPrice = new(p.holdersPeriod()), p.LeastReadingPower, p.ReadingPrice
	}
	if e.Kind != ELECTION_KIND_APPROVAL || e.PrivateBallots {
		e.Terms.ObjectionPeriod = nil
	}
	return e
}

func validateOptions(options []string, ranks uint32) error {
	if len(options) < 2 || len(options) > tally.MaxCells {
		return ErrInvalidOptions.Wrapf("got %d options; give 2 to %d", len(options), tally.MaxCells)
	}
	if most := min(tally.MaxRanks, len(options), tally.MaxCells/len(options)); int64(ranks) > int64(most) {
		return ErrInvalidOptions.Wrapf("%d options allow at most %d ranks: there are at most %d ranks, and options times ranks is at most %d",
			len(options), most, tally.MaxRanks, tally.MaxCells)
	}
	seen := make(map[string]bool, len(options))
	for _, option := range options {
		if err := validateLine("option", option, MaxOptionLength); err != nil {
			return err
		}
		if option == "" || strings.Contains(option, ",") {
			return ErrInvalidOptions.Wrapf("%q: an option needs a name with no comma", option)
		}
		if seen[FoldName(option)] {
			return ErrInvalidOptions.Wrapf("%q is there twice; remove one", option)
		}
		seen[FoldName(option)] = true
	}
	return nil
}

// Columns is the number of choices that a ballot may hold.
func (e Election) Columns() int { return e.ballotShape().Columns() }

// Cells is the length of the election's tally.
func (e Election) Cells() int { return e.ballotShape().Cells() }

// Cell is the place in the tally of an option at a rank, both from 0.
func (e Election) Cell(rank int, option uint32) int { return e.ballotShape().Cell(rank, option) }

// ValidateChoices checks a ballot's option numbers, best first.
func (e Election) ValidateChoices(choices []uint32) error {
	if len(choices) == 0 || len(choices) > e.Columns() {
		return ErrInvalidChoice.Wrapf("got %d choices; election %d takes at least 1 and at most %d", len(choices), e.Id, e.Columns())
	}
	for rank, option := range choices {
		if int64(option) >= int64(len(e.Options)) {
			return ErrInvalidChoice.Wrapf("there is no option %d; they run from 0 to %d", option, len(e.Options)-1)
		}
		if slices.Contains(choices[:rank], option) {
			return ErrInvalidChoice.Wrapf("%q is ranked twice; name it once", e.Options[option])
		}
	}
	return nil
}

// PublicVector is what a public ballot with valid choices adds to the tally.
func (e Election) PublicVector(choices []uint32, power elgamal.Ciphertext) elgamal.Vector {
	vector := make(elgamal.Vector, e.Cells())
	for rank, option := range choices {
		vector[e.Cell(rank, option)] = power
	}
	return vector
}

// Rules are what the tally circuit needs to know of the election.
func (e Election) Rules() tally.Rules {
	rules := tally.Rules{
		Kind:            tally.Plurality,
		Options:         len(e.Options),
		Ranks:           int(e.Ranks),
		Quorum:          e.Terms.Quorum,
		Disclosure:      tally.DiscloseOutcome,
		PercentDecimals: int(e.Terms.PercentDecimals),
	}
	switch e.Kind {
	case ELECTION_KIND_APPROVAL:
		rules.Kind = tally.Approval
	case ELECTION_KIND_RANKED:
		rules.Kind = tally.Ranked
	default:
	}
	switch e.Disclosure {
	case DISCLOSURE_PERCENT:
		rules.Disclosure = tally.DisclosePercent
	case DISCLOSURE_TOTALS:
		rules.Disclosure = tally.DiscloseTotals
	default:
	}
	return rules
}

// Tallied reports whether the outcome comes from a proven tally. Those have the numbers that package tally gives them.
func (o Outcome) Tallied() bool { return OUTCOME_PASSED <= o && o <= OUTCOME_NO_QUORUM }

// NewResult names the parts of a result that the tally circuit proved for this election.
func (e Election) NewResult(r tally.Result) Result {
	result := Result{BasisPoints: r.BasisPoints, Totals: r.Totals}
	if outcome := Outcome(r.Outcome); outcome.Tallied() {
		result.Outcome = outcome
	}
	if r.Outcome == tally.Winner {
		result.Winner = e.Options[r.Winner]
	}
	return result
}

// NativeResult is the inverse of NewResult, for results that anyone may have written.
func (e Election) NativeResult(r Result) (tally.Result, error) {
	var native tally.Result
	if len(r.BasisPoints) > 0 {
		native.BasisPoints = r.BasisPoints
	}
	if len(r.Totals) > 0 {
		native.Totals = r.Totals
	}
	if r.Outcome == OUTCOME_WINNER {
		if native.Winner = slices.Index(e.Options, r.Winner); native.Winner < 0 {
			return native, ErrFalseResult.Wrapf("the winner %.70q is not an option", r.Winner)
		}
	} else if r.Winner != "" {
		return native, ErrFalseResult.Wrapf("%s has no winner", r.Outcome)
	}
	if !r.Outcome.Tallied() {
		return native, ErrFalseResult.Wrapf("a tally cannot end in %s", r.Outcome)
	}
	native.Outcome = tally.Outcome(r.Outcome)
	return native, nil
}

// Deadline is when the election's phase ends by itself. It is the zero time for one that is starting or ended.
func (e Election) Deadline() time.Time {
	switch e.Phase {
	case PHASE_PENDING:
		return e.StartBy
	case PHASE_VOTING:
		return *e.VotingEnd
	case PHASE_TALLYING:
		return e.VotingEnd.Add(e.Terms.TallyWindow)
	default:
		return time.Time{}
	}
}

// ObjectionStart is when a started election stops taking any ballot but "no". It is false if there is no such time.
func (e Election) ObjectionStart() (time.Time, bool) {
	if e.VotingEnd == nil || e.Terms.ObjectionPeriod == nil {
		return time.Time{}, false
	}
	return e.VotingEnd.Add(-*e.Terms.ObjectionPeriod), true
}

// QuorumAt is the quorum of an election whose snapshot has that much power. The share is rounded up.
func (t Terms) QuorumAt(totalPower uint64) uint64 {
	const whole = 10_000
	return max(t.Quorum, (totalPower*uint64(t.QuorumBasisPoints)+whole-1)/whole)
}

// NewExecution is the window that the election's result opens, or nil if there is nothing to execute.
func (e Election) NewExecution() *Execution {
	if e.Result.GetOutcome() != OUTCOME_PASSED || len(e.Messages) == 0 {
		return nil
	}
	after := e.Result.EndedAt.Add(e.Terms.Timelock)
	return &Execution{State: EXECUTION_STATE_QUEUED, ExecuteAfter: after, ExecuteBy: after.Add(e.Terms.GracePeriod)}
}

// OnlyChangesGuardian reports whether a proposal does nothing but remove or replace the guardian, or change its
// term. The guardian cannot veto such a one. It can veto one that does more, or theft would come with a removal.
func (e Election) OnlyChangesGuardian() bool {
	for _, message := range e.Messages {
		var msg MsgChangeParams
		if message.TypeUrl != sdk.MsgTypeURL(&msg) || msg.Unmarshal(message.Value) != nil {
			return false
		}
		if slices.ContainsFunc(msg.Changes, func(c ParamChange) bool { return c.Name != "guardian" && c.Name != "guardian_expiry" }) {
			return false
		}
	}
	return len(e.Messages) > 0
}
