package elgamal

import (
	"fmt"
	"math"
	"math/big"
	"runtime"
	"testing"
	"time"

	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/stretchr/testify/require"
)

func benchmarkSizes(b *testing.B, run func(b *testing.B, n int)) {
	b.Helper()
	for _, n := range []int{3, 20, 1024} {
		b.Run(fmt.Sprintf("entries=%d", n), func(b *testing.B) { run(b, n) })
	}
}

func foldingCoefficients(n int) []Scalar {
	coefficients := seededScalars("coefficients", n)
	for i, c := range coefficients {
		coefficients[i] = ScalarFromBigInt(new(big.Int).SetBytes(c.Bytes()[ScalarSize-16:]))
	}
	return coefficients
}

func BenchmarkParsePoint(b *testing.B) {
	encoded := seededVector(64).Bytes()
	for name, parse := range map[string]func([]byte) (Point, error){"checked": ParsePoint, "trusted": ParseTrustedPoint} {
		b.Run(name, func(b *testing.B) {
			for offset := 0; b.Loop(); offset = (offset + PointSize) % len(encoded) {
				if _, err := parse(encoded[offset:][:PointSize]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkMultiply(b *testing.B) {
	s := RandomScalar()
	p := BaseMulVarTime(s)
	for name, multiply := range map[string]func(Scalar) Point{"base": BaseMulVarTime, "public": p.MulVarTime, "secret": p.MulSecret} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				multiply(s)
			}
		})
	}
}

func BenchmarkFold(b *testing.B) {
	benchmarkSizes(b, func(b *testing.B, n int) {
		v, err := ParseVector(seededVector(n).Bytes(), n)
		require.NoError(b, err)
		coefficients := foldingCoefficients(n)
		for b.Loop() {
			v.Fold(coefficients)
		}
	})
}

// BenchmarkAccumulate is all the curve work of accepting a delegation or a ballot.
func BenchmarkAccumulate(b *testing.B) {
	benchmarkSizes(b, func(b *testing.B, n int) {
		message, state := seededVector(n).Bytes(), seededVector(n).ExpandedBytes()
		coefficients := foldingCoefficients(n)
		for b.Loop() {
			v, err := ParseVector(message, n)
			require.NoError(b, err)
			v.Fold(coefficients)
			powers, err := ParseExpandedVector(state, n)
			require.NoError(b, err)
			for i := range powers {
				powers[i] = powers[i].Add(v[i])
			}
			state = powers.ExpandedBytes()
		}
	})
}

// BenchmarkRerandomize includes building the tables and encoding the result.
func BenchmarkRerandomize(b *testing.B) {
	benchmarkSizes(b, func(b *testing.B, n int) {
		key, r := BaseMulVarTime(RandomScalar()), seededScalars("randomness", n)
		for b.Loop() {
			make(Vector, n).Rerandomize(key, r).Bytes()
		}
	})
}

// BenchmarkDiscreteLog finds the largest plaintext, which takes longest. Its
// "ratio" is to 2·√bound of gnark-crypto's additions on one core (target: 1.5).
// Its "peak-MiB" is all that a search allocates, freed or not (target: 1,024).
func BenchmarkDiscreteLog(b *testing.B) {
	for _, bits := range []int{40, 48} {
		b.Run(fmt.Sprintf("bound=2^%d", bits), func(b *testing.B) {
			bound := uint64(1) << bits
			targets := []Point{Plain(bound).C2}
			addition := timePointAddition()
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				logs, err := DiscreteLogs(b.Context(), targets, bound, nil)
				require.NoError(b, err)
				require.Equal(b, bound, logs[0])
			}
			runtime.ReadMemStats(&after)
			searches := float64(b.N)
			b.ReportMetric(b.Elapsed().Seconds()/searches/(2*math.Sqrt(float64(bound))*addition), "ratio")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/searches/(1<<20), "peak-MiB")
			b.ReportMetric(addition*1e9, "ns/addition")
		})
	}
}

// timePointAddition returns seconds. It takes the best of several short runs, so
// that a busy machine cannot flatter the ratio.
func timePointAddition() float64 {
	const runs, additions = 50, 5000
	var step, sum twistededwards.PointExtended
	sum = *step.FromAffine(&curve.Base)
	best := math.Inf(1)
	for range runs {
		start := time.Now()
		for range additions {
			sum.Add(&sum, &step)
		}
		best = min(best, time.Since(start).Seconds()/additions)
	}
	return best
}
