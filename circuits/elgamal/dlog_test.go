package elgamal

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func plainPoints(plaintexts ...uint64) []Point {
	points := make([]Point, len(plaintexts))
	for i, m := range plaintexts {
		points[i] = Plain(m).C2
	}
	return points
}

func TestDiscreteLogsOfEverySmallValue(t *testing.T) {
	var all []uint64
	for bound := range uint64(80) {
		all = append(all, bound)
		logs, err := DiscreteLogs(t.Context(), plainPoints(all...), bound, nil)
		require.NoError(t, err)
		require.Equal(t, all, logs)

		for _, outside := range []Point{Plain(bound + 1).C2, Generator().Neg()} {
			_, err = DiscreteLogs(t.Context(), []Point{outside}, bound, nil)
			require.ErrorIs(t, err, ErrOutOfRange, "bound %d", bound)
		}
	}
}

func TestDiscreteLogsWithinAnyBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bound := rapid.Uint64Range(0, 1<<26).Draw(t, "bound")
		want := []uint64{0, bound, rapid.Uint64Range(0, bound).Draw(t, "m")}
		logs, err := DiscreteLogs(t.Context(), plainPoints(want...), bound, nil)
		require.NoError(t, err)
		require.Equal(t, want, logs)
	})
}

func TestDiscreteLogsAcrossBlocksAndThreads(t *testing.T) {
	const bound = 1 << 32
	search := newLogSearch(bound, 1, nil)
	want := []uint64{0, 1, bound}
	for _, giant := range []uint64{2 * maxRadius, 2*maxRadius + 1, stepsPerTask - 1, stepsPerTask} {
		for _, baby := range []uint64{0, stepsPerTask - 1, stepsPerTask, search.reach} {
			want = append(want, giant*search.stride+baby, giant*search.stride-baby)
		}
	}
	forEachThreadCount(func() {
		var reports [][2]uint64
		logs, err := DiscreteLogs(t.Context(), plainPoints(want...), bound, func(done, total uint64) {
			reports = append(reports, [2]uint64{done, total})
		})
		require.NoError(t, err)
		require.Equal(t, want, logs)

		var last uint64
		for _, report := range reports {
			require.Greater(t, report[0], last)
			last = report[0]
		}
		require.Equal(t, reports[0][1], last)
	})
}

func TestDiscreteLogsSurviveFalseMatches(t *testing.T) {
	const m = 777_777
	search := newLogSearch(1<<20, 1, nil)
	// Plant wrong steps where the right one will go, and where the search begins.
	for _, p := range plainPoints(m, m%search.stride, search.stride-m%search.stride) {
		_, y := p.Coordinates()
		search.table.insert(&y, 5)
	}
	require.NoError(t, search.fillTable(t.Context()))
	log, err := search.solve(t.Context(), Plain(m).C2)
	require.NoError(t, err)
	require.Equal(t, uint64(m), log)
}

func TestDiscreteLogsNameTheUnsolvedTarget(t *testing.T) {
	_, err := DiscreteLogs(t.Context(), []Point{Generator(), seededVector(1)[0].C1}, 1<<20, nil)
	require.ErrorIs(t, err, ErrOutOfRange)
	require.ErrorContains(t, err, "target 1")
}

func TestDiscreteLogsLimitTheBound(t *testing.T) {
	_, err := DiscreteLogs(t.Context(), nil, MaxLogBound+1, nil)
	require.ErrorContains(t, err, "the limit is 562949953421312")
	logs, err := DiscreteLogs(t.Context(), nil, MaxLogBound, nil)
	require.NoError(t, err)
	require.Empty(t, logs)
}

func TestDiscreteLogsStopWithTheContext(t *testing.T) {
	forEachThreadCount(func() {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var steps uint64
		_, err := DiscreteLogs(ctx, plainPoints(1<<40), 1<<40, func(done, _ uint64) {
			steps = done
			cancel()
		})
		require.ErrorIs(t, err, context.Canceled)
		require.LessOrEqual(t, steps, uint64(7*stepsPerTask), "each thread may finish one task")
	})
}
