package types

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/blind"
)

// Validate checks the figures of a count, which its other methods rely on.
func (c GovCount) Validate() error {
	negative := func(n math.Int) bool { return n.IsNil() || n.IsNegative() }
	if len(c.PublicTally) != GovOptions || slices.ContainsFunc(c.PublicTally, negative) || negative(c.QuorumBase) ||
		negative(c.PowerUnit) || c.PowerUnit.IsZero() || c.HiddenPower == 0 || c.HiddenPower > MaxTotalPower {
		return errors.New("its public tally, quorum base, power unit or hidden power is out of range")
	}
	if quorum := c.Rules.Quorum; quorum.IsNil() || quorum.IsNegative() || quorum.GT(math.LegacyOneDec()) {
		return errors.New("its quorum is not a share")
	}
	for _, f := range []Fraction{c.Rules.VetoThreshold, c.Rules.Threshold} {
		if f.Denominator == 0 || f.Denominator > blind.MaxWeight || f.Numerator > f.Denominator {
			return errors.New("one of its thresholds is not a share")
		}
	}
	for i, choice := range c.Choices {
		if choice.Option < GOV_OPTION_YES || choice.Option > GOV_OPTION_NO_WITH_VETO || i > 0 && choice.Slot <= c.Choices[i-1].Slot {
			return fmt.Errorf("the choice of slot %d is no option, or is repeated or out of order", choice.Slot)
		}
	}
	if c.Round == 0 || c.Fallback < GOV_VERDICT_PASSED || c.Fallback > GOV_VERDICT_NO_QUORUM {
		return errors.New("it lacks a round, or the verdict of x/gov alone")
	}
	return nil
}

// Verify checks a count with no node and no secret: that its verdict follows from its figures, and from its blind
// steps if it needs any. It returns where those leave the tally. committees must hold the epochs that they name.
func (r *GovCountRecord) Verify(committees []Committee) (BlindTally, error) {
	anchors, err := newAnchors(nil, committees)
	if err != nil {
		return BlindTally{}, err
	}
	t, err := r.verify(anchors)
	return NewBlindTally(t, uint32(len(r.BlindSteps))), err
}

func (r *GovCountRecord) verify(anchors *anchors) (t blind.Tally, err error) {
	c := r.Count
	if err := c.Validate(); err != nil {
		return t, err
	}
	if !r.phaseFits() {
		return t, errors.New("its deductions, deadline, steps and method do not fit together")
	}
	want := c.Foregone()
	if (want != GOV_VERDICT_UNSPECIFIED) != (c.Method == GOV_METHOD_FOREGONE) {
		return t, errors.New("its figures leave the verdict open where it is foregone, or the reverse")
	}
	if c.Deadline != nil || c.Method == GOV_METHOD_UNSPECIFIED {
		if _, err := elgamal.ParseVector(c.Cells, GovOptions); err != nil {
			return t, fmt.Errorf("cells: %w", err)
		}
	}
	if c.Deadline != nil {
		context := func(p Prover) transcript.Context { return p.GovStep(c) }
		if t, err = anchors.replay(c.KeyId, c.BlindTerms, context, listed(r.BlindSteps)); err != nil {
			return t, err
		}
	}
	switch {
	case t.Done() != (c.Method == GOV_METHOD_BLIND):
		return t, errors.New("its blind steps reach a verdict that it lacks, or stop short of one that it has")
	case t.Done():
		want = c.VerdictOf(t)
	case c.Method == GOV_METHOD_FALLBACK:
		want = c.Fallback
	}
	if c.Verdict != want {
		return t, errors.New("its verdict is not the one that its figures and steps give")
	}
	return t, nil
}

func (r *GovCountRecord) phaseFits() bool {
	c := r.Count
	if uint64(len(r.Pending)) != c.Pending || c.Deadline == nil && len(r.BlindSteps) > 0 {
		return false
	}
	switch c.Method {
	case GOV_METHOD_UNSPECIFIED:
		return r.Held && (c.Pending == 0 || c.Deadline == nil)
	case GOV_METHOD_FOREGONE:
		return c.Pending == 0 && c.Deadline == nil && len(c.Cells) == 0
	case GOV_METHOD_BLIND, GOV_METHOD_FALLBACK:
		return c.Pending == 0 && (c.Deadline != nil || len(c.Cells) == 0)
	default:
		return false
	}
}

func (g *GenesisState) generalDelegations() map[string]Delegation {
	general := map[string]Delegation{}
	for _, d := range g.Delegations {
		if d.Topic == "" {
			general[d.Delegator] = d
		}
	}
	return general
}

// validateLentStakes makes sure that all power under a key that counts for x/gov is taken from validators.
func (g *GenesisState) validateLentStakes() error {
	if g.GovCountFromKey > 0 && !g.Params.CountForGov || g.GovCountFromKey > g.committee().GetKeyId()+1 {
		return errors.New("gov_count_from_key is set while count_for_gov is off, or is past the next key")
	}
	general, powers := g.generalDelegations(), map[string]uint64{}
	for _, follower := range g.Followers {
		powers[follower.Address] = follower.Power()
	}
	booked := map[string]bool{}
	for i, lent := range g.LentStakes {
		d, lends := general[lent.Holder]
		if !lends || d.KeyId != lent.KeyId || lent.Power == 0 || lent.Power != powers[lent.Holder] || i > 0 && lent.Holder <= g.LentStakes[i-1].Holder {
			return fmt.Errorf("lent stake %d: it does not fit a follower's delegation, or is repeated or out of order", i)
		}
		if !lent.sharesFit() {
			return fmt.Errorf("lent stake %d: it needs positive shares of validators that it names once each", i)
		}
		booked[lent.Holder] = true
	}
	for _, d := range g.Delegations {
		counts := g.GovCountFromKey > 0 && d.KeyId >= g.GovCountFromKey
		if counts && (d.Parts == 0 || powers[d.Delegator] > 0 && !booked[d.Delegator]) {
			return fmt.Errorf("the delegation of %s counts for x/gov, and has no lent stake behind it", d.Delegator)
		}
	}
	return nil
}

// maxSharesBits leaves room for the sum of all holders' shares.
const maxSharesBits = 280

func (l LentStake) sharesFit() bool {
	named := map[string]bool{}
	for _, lent := range l.Shares {
		if validateAddress(lent.Validator) != nil || named[lent.Validator] ||
			lent.Shares.IsNil() || !lent.Shares.IsPositive() || lent.Shares.BigInt().BitLen() > maxSharesBits {
			return false
		}
		named[lent.Validator] = true
	}
	return len(l.Shares) > 0
}

func (g *GenesisState) validateGovCounts(anchors *anchors) error {
	general := g.generalDelegations()
	var previous GovCountRecord
	for i := range g.GovCounts {
		record := &g.GovCounts[i]
		c, round := record.Count, uint32(1)
		order := cmp.Compare(c.ProposalId, previous.Count.ProposalId)
		if order == 0 {
			round = previous.Count.Round + 1
		}
		if order < 0 || c.Round != round || order == 0 && previous.Held {
			return fmt.Errorf("count of proposal %d: it is out of order, or follows one that is still held", c.ProposalId)
		}
		if _, err := record.verify(anchors); err != nil {
			return fmt.Errorf("count of proposal %d: %w", c.ProposalId, err)
		}
		for j, pending := range record.Pending {
			d := general[pending.Holder]
			if d.Parts == 0 || d.KeyId != c.KeyId || pending.Power%uint64(d.Parts) != 0 || pending.Power > MaxTotalPower ||
				j > 0 && pending.Holder <= record.Pending[j-1].Holder {
				return fmt.Errorf("count of proposal %d: deduction %d does not fit a delegation, or is repeated or out of order", c.ProposalId, j)
			}
		}
		previous = *record
	}
	return nil
}
