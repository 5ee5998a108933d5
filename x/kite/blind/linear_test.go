package blind

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/tally"
)

// comparing begins a game's tally again, under the comparisons.
func (g *game) comparing(comparisons ...Comparison) *game {
	g.t.Helper()
	terms := g.Terms
	terms.Comparisons = comparisons
	first, err := Start(terms)
	require.NoError(g.t, err)
	g.Tally = first.InEpoch(1, g.Threshold)
	return g
}

var (
	yesOrNo    = tally.Rules{Kind: tally.Approval, Options: 3}
	twoThirds  = Comparison{Weights: []int64{1, -2, 0}, Offset: -1}
	fineShare  = Comparison{Weights: []int64{1, -999, 0}, Offset: -1}
	fewAbstain = Comparison{Weights: []int64{0, 0, -1}, Offset: 5}
)

func TestAComparisonIsRightAtItsMarginAndItsEnds(t *testing.T) {
	for _, c := range []struct {
		comparison Comparison
		totals     []uint64
		want       tally.Outcome
	}{
		{twoThirds, []uint64{19, 10, 0}, tally.Rejected},
		{twoThirds, []uint64{20, 10, 0}, tally.Rejected},
		{twoThirds, []uint64{21, 10, 0}, tally.Passed},
		{fineShare, []uint64{999, 1, 0}, tally.Rejected},
		{fineShare, []uint64{1000, 1, 0}, tally.Passed},
		{fineShare, []uint64{0, 1024, 0}, tally.Rejected},
		{fineShare, []uint64{1024, 0, 0}, tally.Passed},
		{fewAbstain, []uint64{0, 0, 5}, tally.Passed},
		{fewAbstain, []uint64{0, 0, 6}, tally.Rejected},
	} {
		g := newGame(t, 1, yesOrNo, 1024, c.totals...).comparing(c.comparison)
		for !g.Done() {
			g.plain(nil, nil)
		}
		require.Equal(t, c.want, g.Result.Outcome, "%+v", c)
	}
}

func TestComparisonsAreMadeInTurnUntilOneFails(t *testing.T) {
	for _, c := range []struct {
		quorum   uint64
		totals   []uint64
		want     tally.Outcome
		compared int
	}{
		{0, []uint64{9, 1, 6}, tally.Rejected, 1},
		{0, []uint64{2, 1, 5}, tally.Rejected, 2},
		{3, []uint64{3, 1, 0}, tally.Passed, 2},
		{4, []uint64{3, 1, 0}, tally.NoQuorum, 0},
	} {
		g := newGame(t, 2, withQuorum(yesOrNo, c.quorum), 20, c.totals...).comparing(fewAbstain, twoThirds)
		require.Len(t, g.Plan(2), 5*g.Batches())
		require.Equal(t, g.Plan(2)[0], g.Effort())
		require.Equal(t, c.want, g.finish().Outcome, "%+v", c)
		require.Equal(t, c.compared, g.Compared(), "%+v", c)
	}
}

func TestAMoveIsBoundToTheComparisons(t *testing.T) {
	g := newGame(t, 1, yesOrNo, 20, 3, 1, 0).comparing(twoThirds)
	move := g.move()
	for _, other := range []Comparison{{Weights: []int64{1, -2, 1}, Offset: -1}, {Weights: twoThirds.Weights}} {
		require.ErrorIs(t, g.fork(t).comparing(other).apply(move), ErrInput)
	}
	require.NoError(t, g.apply(move))
}

func TestComparisonsOutOfRangeAreRefused(t *testing.T) {
	terms := newGame(t, 1, yesOrNo, 1<<43, 0, 0, 0).Terms
	start := func(comparisons ...Comparison) error {
		terms.Comparisons = comparisons
		_, err := Start(terms)
		return err
	}
	require.NoError(t, start(twoThirds))
	require.ErrorIs(t, start(fineShare), ErrTooWide)
	require.ErrorContains(t, start(Comparison{Weights: []int64{1, 1}}), "a weight for each cell")
	require.ErrorContains(t, start(Comparison{Weights: []int64{MaxWeight + 1, 0, 0}}), "bounds")
	require.ErrorContains(t, start(Comparison{Weights: []int64{1, 0, 0}, Offset: -MaxOffset - 1}), "bounds")

	g := newGame(t, 1, yesOrNo, 20, 3, 1, 0).comparing(twoThirds)
	g.Batch++
	require.ErrorIs(t, g.Check(1, Move{}), errState)
}
