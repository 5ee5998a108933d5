package tally

import (
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/relation"
)

// Outcome is how an election ended. Its zero value is no outcome.
type Outcome uint8

// An Approval election is Passed or Rejected, and any other has a Winner or a Tie.
const (
	Passed   Outcome = relation.Passed
	Rejected Outcome = relation.Rejected
	Winner   Outcome = relation.Winner
	Tie      Outcome = relation.Tie
	NoQuorum Outcome = relation.NoQuorum
)

// Result is all that an election makes public. One that missed its quorum has
// only the outcome.
type Result struct {
	Outcome Outcome
	// Winner is the winning option, and 0 for any other outcome.
	Winner int
	// BasisPoints holds each cell's share of its rank, rounded down to the rules'
	// decimals, or 0 in a rank with no power. It is nil if not disclosed.
	BasisPoints []uint32
	// Totals is nil if not disclosed.
	Totals []uint64
}

// Decide returns the one result that the circuit accepts for these totals.
func Decide(r Rules, totals []uint64) (Result, error) {
	if err := r.Validate(); err != nil {
		return Result{}, err
	}
	if len(totals) != r.Cells() {
		return Result{}, fmt.Errorf("%d totals do not fit an election of %d cells", len(totals), r.Cells())
	}
	if slices.Max(totals) >= totalLimit {
		return Result{}, fmt.Errorf("a total is not below 2^%d", elgamal.MaxPlaintextBits)
	}

	turnout := sum(totals[:r.Options])
	if r.Kind == Approval {
		turnout -= totals[relation.No]
	}
	if turnout < r.Quorum {
		return Result{Outcome: NoQuorum}, nil
	}
	result := r.outcome(totals)
	if r.Disclosure >= DisclosePercent {
		result.BasisPoints = r.basisPoints(totals)
	}
	if r.Disclosure == DiscloseTotals {
		result.Totals = slices.Clone(totals)
	}
	return result, nil
}

func (r Rules) outcome(totals []uint64) Result {
	if r.Kind == Approval {
		if totals[relation.Yes] > totals[relation.No] {
			return Result{Outcome: Passed}
		}
		return Result{Outcome: Rejected}
	}
	firstRanks := totals[:r.Options]
	if most := slices.Max(firstRanks); 2*most > sum(firstRanks) {
		return Result{Outcome: Winner, Winner: slices.Index(firstRanks, most)}
	}
	scores := make([]uint64, r.Options)
	for cell, total := range totals {
		scores[cell%r.Options] += uint64(r.rankCount()-cell/r.Options) * total
	}
	best := slices.Max(scores)
	leader := slices.Index(scores, best)
	if slices.Contains(scores[leader+1:], best) {
		return Result{Outcome: Tie}
	}
	return Result{Outcome: Winner, Winner: leader}
}

func (r Rules) basisPoints(totals []uint64) []uint32 {
	points := make([]uint32, 0, len(totals))
	for rank := range slices.Chunk(totals, r.Options) {
		power := max(sum(rank), 1)
		for _, total := range rank {
			exact := uint32(total * wholeBasisPoints / power)
			points = append(points, exact-exact%r.step())
		}
	}
	return points
}

func sum(values []uint64) (total uint64) {
	for _, v := range values {
		total += v
	}
	return total
}

// fits reports whether a result has the form that Decide gives, so that no two
// results stand for the same public inputs.
func (r Rules) fits(result Result) bool {
	figures := func(from Disclosure) int {
		if result.Outcome == NoQuorum || r.Disclosure < from {
			return 0
		}
		return r.Cells()
	}
	return len(result.BasisPoints) == figures(DisclosePercent) &&
		len(result.Totals) == figures(DiscloseTotals) &&
		result.Winner >= 0 && result.Winner < r.Options &&
		!slices.ContainsFunc(result.BasisPoints, func(points uint32) bool { return points%r.step() != 0 })
}
