package relation

import (
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/internal/gadget"
)

// MaxRanks is the most ranks that an election may have.
const MaxRanks = Allocations

// Slot returns where the tally circuit keeps a cell. Each rank gets an equal part
// of the slots whatever the number of options, which leaves the circuit four
// arrangements to choose from in place of one for each shape.
func Slot(ranks, rank, option int) int { return rank*rankSize(ranks) + option }

func rankSize(ranks int) int { return Cells / ranks }

// grid reads the totals by rank and option.
type grid struct {
	api      frontend.API
	totals   [Cells]frontend.Variable
	hasRanks [MaxRanks]frontend.Variable // hasRanks[r−1] is 1 if there are r ranks
}

func newGrid(api frontend.API, ranks frontend.Variable, totals [Cells]frontend.Variable) grid {
	g := grid{api: api, totals: totals}
	for i := range g.hasRanks {
		g.hasRanks[i] = gadget.IsEqual(api, ranks, i+1)
	}
	return g
}

// choose returns the value for the election's number of ranks.
func (g grid) choose(value func(ranks int) frontend.Variable) frontend.Variable {
	values := make([]frontend.Variable, MaxRanks)
	for i := range values {
		values[i] = value(i + 1)
	}
	return gadget.InnerProduct(g.api, g.hasRanks[:], values)
}

// at returns a total, or 0 outside the arrangement.
func (g grid) at(ranks, rank, option int) frontend.Variable {
	if rank >= ranks || option >= rankSize(ranks) {
		return 0
	}
	return g.totals[Slot(ranks, rank, option)]
}

func (g grid) assertPaddingIsZero(options frontend.Variable) {
	isOption := gadget.Prefix(g.api, options, Cells)
	for slot, total := range g.totals {
		used := g.choose(func(ranks int) frontend.Variable {
			if slot >= ranks*rankSize(ranks) {
				return 0
			}
			return isOption[slot%rankSize(ranks)]
		})
		gadget.AssertZeroIf(g.api, gadget.Not(g.api, used), total)
	}
}

// rankSums returns, for each slot, the sum of its rank.
func (g grid) rankSums() (sums [Cells]frontend.Variable) {
	for slot := range sums {
		sums[slot] = g.choose(func(ranks int) frontend.Variable {
			row := make([]frontend.Variable, rankSize(ranks))
			for option := range row {
				row[option] = g.at(ranks, slot/len(row), option)
			}
			return gadget.Sum(g.api, row)
		})
	}
	return sums
}

func (g grid) firstRank(option int) frontend.Variable {
	return g.choose(func(ranks int) frontend.Variable { return g.at(ranks, 0, option) })
}

func (g grid) bordaScore(option int) frontend.Variable {
	return g.choose(func(ranks int) frontend.Variable {
		points := make([]frontend.Variable, ranks)
		for rank := range points {
			points[rank] = g.api.Mul(g.at(ranks, rank, option), ranks-rank)
		}
		return gadget.Sum(g.api, points)
	})
}
