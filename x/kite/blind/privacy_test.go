package blind

import (
	"fmt"
	"slices"
	"testing"
	"testing/cryptotest"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

func TestTheRecordHasTheSameShapeWhateverTheMargin(t *testing.T) {
	for _, c := range []struct {
		rules        tally.Rules
		narrow, wide []uint64
	}{
		{withQuorum(approval, 4), []uint64{4, 3, 0}, []uint64{7, 0, 0}},
		{withQuorum(approval, 4), []uint64{3, 4, 0}, []uint64{0, 0, 0}},
		{plurality(3), []uint64{2, 2, 3}, []uint64{0, 0, 7}},
		// A tie of two, and of all.
		{plurality(3), []uint64{3, 1, 3}, []uint64{0, 0, 0}},
		// A win on points, and by a majority.
		{ranked(2, 2), []uint64{3, 3, 1, 0}, []uint64{7, 0, 0, 0}},
	} {
		record := func(totals []uint64) (lines []string) {
			g := newGame(t, 1, c.rules, 7, totals...)
			for !g.Done() {
				move := g.move()
				lines = append(lines, fmt.Sprint(g.Stage, move.Batch, move.Step, len(move.Data), len(move.Proof), len(move.Sums), g.Cost()))
				require.NoError(t, g.apply(move))
			}
			return append(lines, fmt.Sprint(g.Result))
		}
		require.Equal(t, record(c.narrow), record(c.wide))
	}
}

// sight is what everyone sees of one match.
type sight struct {
	// place is where the list's zero is, or −1.
	place  int
	answer bool
	sum    uint64
	list   []elgamal.Point
}

const (
	watchedPower   = 7
	watchedEntries = 4
)

func watch(t *testing.T, runs int, totals []uint64, editMask func(*maskSecrets), editStir func(*stirSecrets)) (sights []sight) {
	start := newGame(t, 1, twoWay, watchedPower, totals...)
	for range runs {
		g := start.fork(t)
		for g.Step != Read {
			g.plain(editMask, editStir)
		}
		d := g.decoded()
		list := d.work.Decrypt(g.polynomial[0])
		require.Len(t, list, watchedEntries)
		sights = append(sights, sight{slices.IndexFunc(list, elgamal.Point.IsIdentity), d.answer(d.Sums[0], list), d.Sums[0], list})
	}
	return sights
}

// uniform is Pearson's test at the level of 1 in 1,000. It leaves out the sights that bin puts below 0.
func uniform(sights []sight, bins int, bin func(sight) int) bool {
	counts, total := make([]float64, bins), 0.0
	for _, s := range sights {
		if i := bin(s); i >= 0 {
			counts[i]++
			total++
		}
	}
	statistic := 0.0
	for _, count := range counts {
		gap := count - total/float64(bins)
		statistic += gap * gap * float64(bins) / total
	}
	return statistic < map[int]float64{2: 10.83, 4: 16.27}[bins]
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func TestWhatIsSeenOfAMatchIsUniform(t *testing.T) {
	if testing.Short() {
		t.Skip("plays five hundred matches")
	}
	cryptotest.SetGlobalRandom(t, 5)
	const runs = 160
	place := func(s sight) int { return s.place }
	answer := func(s sight) int { return count(s.answer) }
	for _, totals := range [][]uint64{{3, 3}, {0, watchedPower}} {
		name := fmt.Sprintf("a match of %d to %d", totals[0], totals[1])
		sights := watch(t, runs, totals, nil, nil)
		require.True(t, uniform(sights, watchedEntries, place), "the zero's place in %s", name)
		require.True(t, uniform(sights, 2, answer), "the result of %s", name)
		require.True(t, uniform(sights, 2, func(s sight) int { return count(s.place >= 0) }), "whether %s has a zero", name)
		require.True(t, uniform(sights, 4, func(s sight) int { return int(s.sum % 4) }), "the low bits of the sum in %s", name)
		require.True(t, uniform(sights, 4, func(s sight) int { return int(s.sum >> 22 % 4) }), "the high bits of the sum in %s", name)
		require.False(t, slices.ContainsFunc(sights, hasSmallEntry), "%s shows an entry of its list", name)
	}

	// The same tests see the margin once a part of the protocol is left out.
	noRotation := watch(t, runs, []uint64{3, 3}, nil, func(s *stirSecrets) { clear(s.offsets) })
	require.False(t, uniform(noRotation, watchedEntries, place))
	noSwap := watch(t, runs/8, []uint64{3, 4}, func(s *maskSecrets) { clear(s.swaps) }, nil)
	require.False(t, uniform(noSwap, 2, answer))
	noFactors := watch(t, 1, []uint64{3, 4}, nil, func(s *stirSecrets) {
		s.factors = slices.Repeat([]elgamal.Scalar{elgamal.ScalarFromUint64(1)}, watchedEntries)
	})
	require.True(t, hasSmallEntry(noFactors[0]))
}

// hasSmallEntry reports whether the list shows one of the values, other than 0, that it was built with.
func hasSmallEntry(s sight) bool {
	for m := range uint64(3 * watchedEntries) {
		small := elgamal.Plain(m + 1).C2
		if slices.ContainsFunc(s.list, func(p elgamal.Point) bool { return p.Equal(small) || p.Equal(small.Neg()) }) {
			return true
		}
	}
	return false
}

func TestEachAttemptDrawsNewSecrets(t *testing.T) {
	g := newGame(t, 1, twoWay, 7, 3, 4)
	for _, step := range []Step{Mask, Stir} {
		g.reach(step)
		seen := map[string]bool{}
		for point := range slices.Chunk(slices.Concat(g.Work, g.move().Data, g.move().Data), elgamal.PointSize) {
			require.False(t, seen[string(point)], "a point is repeated in step %s", step)
			seen[string(point)] = true
		}
	}
}
