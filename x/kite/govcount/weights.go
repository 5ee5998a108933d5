package govcount

import (
	"math/big"

	"cosmossdk.io/math"

	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// ballot is a vote's weight for each option that it names.
type ballot []weightedOption

type weightedOption struct {
	option types.GovOption
	weight math.LegacyDec
}

// readBallot leaves out what no message could have stored, such as a damaged vote from a genesis file.
func readBallot(vote v1.Vote) (b ballot) {
	for _, o := range vote.Options {
		weight, err := math.LegacyNewDecFromStr(o.GetWeight())
		if err == nil && v1.ValidVoteOption(o.GetOption()) && o.Option != v1.OptionEmpty {
			b = append(b, weightedOption{types.GovOption(o.Option), weight})
		}
	}
	return b
}

// heaviest is the option that gets a delegate's lent power, which cannot be split under encryption. A tie abstains.
func (b ballot) heaviest() types.GovOption {
	chosen, most := types.GOV_OPTION_ABSTAIN, math.LegacyZeroDec()
	for _, o := range b {
		switch {
		case o.weight.GT(most):
			chosen, most = o.option, o.weight
		case o.weight.Equal(most):
			chosen = types.GOV_OPTION_ABSTAIN
		}
	}
	return chosen
}

// weights are what x/gov decides by, in tokens.
type weights struct {
	options [types.GovOptions]math.LegacyDec
	turnout math.LegacyDec
	base    math.Int
}

func newWeights(base math.Int) weights {
	zero := math.LegacyZeroDec
	return weights{[types.GovOptions]math.LegacyDec{zero(), zero(), zero(), zero()}, zero(), base}
}

// add rounds as x/gov does.
func (w *weights) add(b ballot, tokens math.LegacyDec) {
	for _, o := range b {
		w.options[o.option.Cell()] = w.options[o.option.Cell()].Add(tokens.Mul(o.weight))
	}
	w.turnout = w.turnout.Add(tokens)
}

// byOption has all four, or x/gov would panic.
func (w weights) byOption() map[v1.VoteOption]math.LegacyDec {
	all := map[v1.VoteOption]math.LegacyDec{}
	for cell, tokens := range w.options {
		all[v1.VoteOption(cell+1)] = tokens
	}
	return all
}

// whole drops the dust of dividing by shares, which would otherwise decide a tie.
func (w weights) whole() []math.Int {
	tokens := make([]math.Int, len(w.options))
	for cell := range tokens {
		tokens[cell] = w.options[cell].RoundInt()
	}
	return tokens
}

// publicPart is what a count has frozen.
func publicPart(count types.GovCount) weights {
	w := newWeights(count.QuorumBase)
	for cell, tokens := range count.PublicTally {
		w.add(ballot{{types.GovOption(cell + 1), math.LegacyOneDec()}}, math.LegacyNewDecFromInt(tokens))
	}
	return w
}

// leadingTo gives weights from which x/gov reaches a verdict: all of the base on one option, or nothing on any.
func leadingTo(verdict types.GovVerdict, base math.Int) weights {
	w := newWeights(base)
	option, votes := map[types.GovVerdict]types.GovOption{
		types.GOV_VERDICT_PASSED: types.GOV_OPTION_YES, types.GOV_VERDICT_REJECTED: types.GOV_OPTION_NO, types.GOV_VERDICT_VETOED: types.GOV_OPTION_NO_WITH_VETO,
	}[verdict]
	if votes {
		w.add(ballot{{option, math.LegacyOneDec()}}, math.LegacyNewDecFromInt(base))
	}
	return w
}

// rules are x/gov's params for one proposal.
type rules struct{ quorum, veto, threshold math.LegacyDec }

func rulesFor(params v1.Params, proposal v1.Proposal) (r rules, err error) {
	if r.quorum, err = math.LegacyNewDecFromStr(params.Quorum); err != nil {
		return r, err
	}
	if r.veto, err = math.LegacyNewDecFromStr(params.VetoThreshold); err != nil {
		return r, err
	}
	threshold := params.Threshold
	if proposal.Expedited {
		threshold = params.ExpeditedThreshold
	}
	r.threshold, err = math.LegacyNewDecFromStr(threshold)
	return r, err
}

// decide is x/gov's own arithmetic.
func (r rules) decide(w weights) types.GovVerdict {
	of := func(option types.GovOption) math.LegacyDec { return w.options[option.Cell()] }
	switch taking := w.turnout.Sub(of(types.GOV_OPTION_ABSTAIN)); {
	case w.base.IsZero():
		return types.GOV_VERDICT_REJECTED
	case w.turnout.Quo(math.LegacyNewDecFromInt(w.base)).LT(r.quorum):
		return types.GOV_VERDICT_NO_QUORUM
	case taking.IsZero():
		return types.GOV_VERDICT_REJECTED
	case of(types.GOV_OPTION_NO_WITH_VETO).Quo(w.turnout).GT(r.veto):
		return types.GOV_VERDICT_VETOED
	case of(types.GOV_OPTION_YES).Quo(taking).GT(r.threshold):
		return types.GOV_VERDICT_PASSED
	default:
		return types.GOV_VERDICT_REJECTED
	}
}

func (r rules) asFractions() types.GovRules {
	return types.GovRules{Quorum: r.quorum, VetoThreshold: nearestFraction(r.veto), Threshold: nearestFraction(r.threshold)}
}

// nearestFraction takes a share from 0 to 1. It gives either end only for that end, so that a threshold of 0.9999
// can still be passed.
func nearestFraction(share math.LegacyDec) types.Fraction {
	if share.IsInteger() {
		return types.Fraction{Numerator: uint32(share.TruncateInt64()), Denominator: 1}
	}
	var (
		exact = new(big.Rat).SetFrac(share.BigInt(), math.LegacyOneDec().BigInt())
		best  types.Fraction
		least = big.NewRat(1, 1)
	)
	for denominator := int64(2); denominator <= blind.MaxWeight && least.Sign() > 0; denominator++ {
		numerator := min(max(share.MulInt64(denominator).RoundInt64(), 1), denominator-1)
		distance := big.NewRat(numerator, denominator)
		if distance.Abs(distance.Sub(distance, exact)); distance.Cmp(least) < 0 {
			best, least = types.Fraction{Numerator: uint32(numerator), Denominator: uint32(denominator)}, distance
		}
	}
	return best
}
