package elgamal

import (
	"context"
	"slices"
	"testing"
	"testing/cryptotest"

	"github.com/stretchr/testify/require"
)

func TestKangaroosFindEveryPartOfTheRange(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	const bound = 1 << 32
	want := []uint64{0, 1, bound / 2, 0x9e3779b9, bound - 1, bound}
	var targets []Point
	for _, m := range want {
		targets = append(targets, Plain(m).C2)
	}
	var counts []uint64
	var total uint64
	logs, err := huntAll(t.Context(), targets, bound, func(done, of uint64) { counts, total = append(counts, done), of })
	require.NoError(t, err)
	require.Equal(t, want, logs)
	require.True(t, slices.IsSorted(counts))
	require.Equal(t, total, counts[len(counts)-1])
}

func TestKangaroosGiveUpOnATargetOutOfRange(t *testing.T) {
	const bound = 1 << 24
	for _, target := range []Point{Plain(bound + 1).C2, Generator().Neg(), BaseMulVarTime(RandomScalar())} {
		_, err := huntAll(t.Context(), []Point{target}, bound, nil)
		require.ErrorIs(t, err, ErrOutOfRange)
	}
}

func TestWideDiscreteLogsTakesEveryBoundUpToItsLimit(t *testing.T) {
	targets := []Point{Plain(77).C2}
	logs, err := WideDiscreteLogs(t.Context(), targets, 100, nil)
	require.NoError(t, err)
	require.Equal(t, []uint64{77}, logs)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = WideDiscreteLogs(ctx, targets, MaxWideLogBound, func(uint64, uint64) { cancel() })
	require.ErrorIs(t, err, context.Canceled)

	_, err = WideDiscreteLogs(t.Context(), targets, MaxWideLogBound+1, nil)
	require.ErrorContains(t, err, "the limit is")
}
