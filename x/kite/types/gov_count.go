package types

import (
	"cmp"
	"math/big"
	"slices"
	"time"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/blind"
)

// GovOptions is the number of x/gov's options, and so of a count's cells.
const GovOptions = 4

// Cell is a valid option's place in a count's tally and cells.
func (o GovOption) Cell() int { return int(o) - 1 }

// GovWindow is how long the committee has for a held proposal.
func (p Params) GovWindow() time.Duration {
	return cmp.Or(OrZero(p.GovCountWindow), shortestBlindProposal)
}

// CheckEscrow says whether tokens in escrow may be lent. x/gov's count could not tell them from stake in a sum.
func (p Params) CheckEscrow() error {
	if p.CountForGov {
		return ErrStakeOnly.Wrap("x/gov counts only stake on this chain; stake the tokens with a validator, and lend that stake")
	}
	return nil
}

// OptionOf is the option of a slot among choices, which are in slot order. It is unspecified if the slot made none.
func OptionOf(choices []GovChoice, slot uint32) GovOption {
	at, found := slices.BinarySearchFunc(choices, slot, func(c GovChoice, slot uint32) int { return cmp.Compare(c.Slot, slot) })
	if !found {
		return GOV_OPTION_UNSPECIFIED
	}
	return choices[at].Option
}

// govRule is one of x/gov's rules: the tokens of each option, times its weight, must add up to need.
type govRule struct {
	// weights are for yes, abstain, no and no with veto.
	weights [GovOptions]int64
	need    *big.Int
	failure GovVerdict
}

// rules are in x/gov's order. A vote in which all abstain fails the last, with the same effect as x/gov's rule for it.
func (c GovCount) rules() []govRule {
	whole := math.LegacyOneDec().BigInt()
	quorum := new(big.Int).Mul(c.Rules.Quorum.BigInt(), c.QuorumBase.BigInt())
	quorum.Add(quorum, whole).Sub(quorum, big.NewInt(1)).Div(quorum, whole)
	veto, vetoRest := c.Rules.VetoThreshold.parts()
	pass, passRest := c.Rules.Threshold.parts()
	return []govRule{
		{[GovOptions]int64{1, 1, 1, 1}, quorum, GOV_VERDICT_NO_QUORUM},
		{[GovOptions]int64{veto, veto, veto, -vetoRest}, new(big.Int), GOV_VERDICT_VETOED},
		{[GovOptions]int64{passRest, 0, -pass, -pass}, big.NewInt(1), GOV_VERDICT_REJECTED},
	}
}

func (f Fraction) parts() (share, rest int64) {
	return int64(f.Numerator), int64(f.Denominator) - int64(f.Numerator)
}

// comparison leaves of a rule only what is hidden, in power units. An option that no delegate chose has none.
func (c GovCount) comparison(rule govRule) blind.Comparison {
	weights := make([]int64, GovOptions)
	for _, choice := range c.Choices {
		weights[choice.Option.Cell()] = rule.weights[choice.Option.Cell()]
	}
	margin := new(big.Int).Neg(rule.need)
	for cell, tokens := range c.PublicTally {
		margin.Add(margin, new(big.Int).Mul(tokens.BigInt(), big.NewInt(rule.weights[cell])))
	}
	// The hidden part is whole, so rounding down changes no answer. Nor does the bound, which is beyond its reach.
	if margin.Div(margin, c.PowerUnit.BigInt()); margin.CmpAbs(big.NewInt(blind.MaxOffset)) > 0 {
		return blind.Comparison{Weights: weights, Offset: int64(margin.Sign()) * blind.MaxOffset}
	}
	return blind.Comparison{Weights: weights, Offset: margin.Int64()}
}

// govPlan is the rules that the hidden power could decide either way.
type govPlan struct {
	open []blind.Comparison
	// verdicts has the one for the failure of each, and then the one if all hold.
	verdicts []GovVerdict
}

func (c GovCount) plan() (plan govPlan) {
	last := GOV_VERDICT_PASSED
	for _, rule := range c.rules() {
		comparison := c.comparison(rule)
		least, most := comparison.Range(c.HiddenPower)
		if most < 0 {
			last = rule.failure
			break
		}
		if least < 0 {
			plan.open, plan.verdicts = append(plan.open, comparison), append(plan.verdicts, rule.failure)
		}
	}
	plan.verdicts = append(plan.verdicts, last)
	return plan
}

// Foregone is the verdict of a valid count, if the same rule decides however the hidden power lies among the
// delegates. Otherwise it is unspecified.
func (c GovCount) Foregone() GovVerdict {
	if plan := c.plan(); len(plan.open) == 0 {
		return plan.verdicts[0]
	}
	return GOV_VERDICT_UNSPECIFIED
}

// BlindTerms are those of the committee's comparisons, for a valid count whose verdict is not foregone.
func (c GovCount) BlindTerms(committeeKey elgamal.Point) blind.Terms {
	return blind.Terms{
		Election: c.ProposalId, Rules: tally.Rules{Kind: tally.Plurality, Options: GovOptions},
		TotalPower: c.HiddenPower, Key: committeeKey, Cells: c.Cells, Comparisons: c.plan().open,
	}
}

// Resume is the inverse of NewBlindTally, for a count.
func (c GovCount) Resume(stored BlindTally, committeeKey elgamal.Point) blind.Tally {
	return blind.Tally{Terms: c.BlindTerms(committeeKey), State: stored.state()}
}

// VerdictOf reads the verdict from the count's blind tally, once that is done.
func (c GovCount) VerdictOf(done blind.Tally) GovVerdict {
	verdicts := c.plan().verdicts
	if done.Result.Outcome == tally.Passed {
		return verdicts[len(verdicts)-1]
	}
	return verdicts[done.Compared()-1]
}

// GovStep is the context of a move in the blind tally of a held proposal.
func (p Prover) GovStep(c GovCount) transcript.Context {
	return p.context("gov-step/v1", c.ProposalId, uint64(c.Round))
}

// NewMsgSubmitGovStep converts a move in a held proposal's count for the chain.
func NewMsgSubmitGovStep(sender string, proposalID uint64, m blind.Move) *MsgSubmitBlindStep {
	msg := NewMsgSubmitBlindStep(sender, 0, m)
	msg.ProposalId = proposalID
	return msg
}

// Latest is the proposal's last count, or nil if it has none.
func (r *QueryGovCountResponse) Latest() *GovCount {
	if counts := r.GetCounts(); len(counts) > 0 {
		return &counts[len(counts)-1]
	}
	return nil
}

var govRuleWords = map[GovVerdict]string{
	GOV_VERDICT_NO_QUORUM: "checking the quorum", GOV_VERDICT_VETOED: "checking for a veto", GOV_VERDICT_REJECTED: "comparing yes with no",
}

// Progress says in words where the committee stands with the proposal. It is empty when no blind tally is under way.
func (r *QueryGovCountResponse) Progress() string {
	count, due := r.Latest(), r.GetBlind().GetTally()
	if count == nil || due == nil || count.Validate() != nil {
		return ""
	}
	verdicts := count.plan().verdicts
	return r.Blind.progress(govRuleWords[verdicts[(int(due.Batch)+len(verdicts)-1)%len(verdicts)]])
}
