// Package tally proves an election's result from its encrypted totals, and shows
// no more of them than the election's rules allow.
//
// The committee re-encrypts the totals to one reporter. The reporter decrypts
// them, applies [Decide], and proves that the result follows from the ciphertexts.
// As in package fold, it commits to the totals first, and the verifier folds all
// cells into one, so the circuit checks a single decryption.
package tally

import (
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/relation"
)

// Limits of the circuit.
const (
	MaxCells = relation.Cells
	MaxRanks = relation.MaxRanks

	totalLimit = 1 << elgamal.MaxPlaintextBits
)

// Kind says how totals become an outcome.
type Kind uint8

const (
	// Approval has the options yes, no and abstain, in that order. It passes if
	// yes exceeds no. Yes and abstain count toward quorum.
	Approval Kind = iota
	// Plurality is won by the largest total. All votes count toward quorum.
	Plurality
	// Ranked is won by a majority of first ranks or else by the Borda count, in
	// which rank r, from 0, earns Ranks − r points. First ranks count toward quorum.
	Ranked
)

// Disclosure says how much of the totals a result shows.
type Disclosure uint8

// Each disclosure includes those before it.
const (
	DiscloseOutcome Disclosure = iota
	DisclosePercent
	DiscloseTotals
)

// Rules are the shape of an election and the terms of its result.
type Rules struct {
	Kind    Kind
	Options int
	// Ranks is 0 unless the kind is Ranked.
	Ranks int
	// Quorum is the least power that must take part, up to 2^48.
	Quorum     uint64
	Disclosure Disclosure
	// PercentDecimals is 0 for whole percentages, up to 2 for basis points.
	PercentDecimals int
}

// basisPointSteps gives the finest difference shown, for each PercentDecimals.
var basisPointSteps = [...]uint32{100, 10, 1}

const wholeBasisPoints = 10_000

// Validate reports whether the circuit can tally an election with these rules.
func (r Rules) Validate() error {
	switch {
	case r.Kind > Ranked:
		return fmt.Errorf("unknown kind of election %d", r.Kind)
	case r.Options < 2 || r.Options > MaxCells:
		return fmt.Errorf("an election has 2 to %d options, not %d", MaxCells, r.Options)
	case r.Kind == Approval && r.Options != 3:
		return fmt.Errorf("an approval election has the options yes, no and abstain, not %d options", r.Options)
	case r.Kind != Ranked && r.Ranks != 0:
		return errors.New("only a ranked election has ranks")
	case r.Kind == Ranked && (r.Ranks < 2 || r.Ranks > min(MaxRanks, r.Options)):
		return fmt.Errorf("a ranked election of %d options has 2 to %d ranks, not %d", r.Options, min(MaxRanks, r.Options), r.Ranks)
	case r.Cells() > MaxCells:
		return fmt.Errorf("%d options in %d ranks make %d cells, and the limit is %d: use fewer of either", r.Options, r.Ranks, r.Cells(), MaxCells)
	case r.Quorum > totalLimit:
		return fmt.Errorf("the quorum is at most 2^%d power units, not %d", elgamal.MaxPlaintextBits, r.Quorum)
	case r.Disclosure > DiscloseTotals:
		return fmt.Errorf("unknown disclosure %d", r.Disclosure)
	case r.PercentDecimals < 0 || r.PercentDecimals >= len(basisPointSteps):
		return fmt.Errorf("percentages have 0 to %d decimals, not %d", len(basisPointSteps)-1, r.PercentDecimals)
	}
	return nil
}

// Cells returns the number of totals. They go rank by rank, in option order.
func (r Rules) Cells() int { return r.Options * r.rankCount() }

// rankCount treats an election without ranks as one with a single rank.
func (r Rules) rankCount() int { return max(r.Ranks, 1) }

func (r Rules) step() uint32 { return basisPointSteps[r.PercentDecimals] }

// slot returns where the circuit keeps a cell.
func (r Rules) slot(cell int) int {
	return relation.Slot(r.rankCount(), cell/r.Options, cell%r.Options)
}
