package elgamal

import (
	"flag"
	"math"
	"math/big"
	"os"
	"runtime"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kitevote/kite/circuits/transcript"
)

// TestMain fixes rapid's seed. Pass -rapid.seed=0 to explore with a random one.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var largestScalar = ScalarFromUint64(1).Neg()

func anyScalar() *rapid.Generator[Scalar] {
	return rapid.OneOf(
		rapid.SampledFrom([]Scalar{{}, ScalarFromUint64(1), ScalarFromUint64(2), largestScalar}),
		rapid.Map(rapid.Uint64(), ScalarFromUint64),
		// Runs of zeros and ones are where signed digits carry.
		rapid.Custom(func(t *rapid.T) Scalar {
			power := new(big.Int).Lsh(big.NewInt(1), rapid.UintRange(0, scalarBits-1).Draw(t, "bit"))
			return ScalarFromBigInt(power.Sub(power, big.NewInt(rapid.Int64Range(0, 1).Draw(t, "less"))))
		}),
		rapid.Map(rapid.Uint64(), func(seed uint64) Scalar {
			return ScalarFromWide(transcript.New("scalar").Uint64(seed).Wide())
		}),
	)
}

// anyPoint covers the three forms of a point: the zero value, affine and projective.
func anyPoint() *rapid.Generator[Point] {
	return rapid.OneOf(
		rapid.SampledFrom([]Point{{}, Generator(), Generator().Neg()}),
		rapid.Map(anyScalar(), BaseMulVarTime),
	)
}

func anyPlaintext() *rapid.Generator[uint64] {
	return rapid.OneOf(rapid.SampledFrom([]uint64{0, 1, 1<<MaxPlaintextBits - 1, math.MaxUint64}), rapid.Uint64())
}

func anyVector() *rapid.Generator[Vector] {
	entry := rapid.Custom(func(t *rapid.T) Ciphertext {
		return Ciphertext{C1: anyPoint().Draw(t, "C1"), C2: anyPoint().Draw(t, "C2")}
	})
	return rapid.Map(rapid.SliceOfN(entry, 0, 8), func(v []Ciphertext) Vector { return v })
}

func seededScalars(seed string, n int) []Scalar {
	scalars := make([]Scalar, n)
	for i := range scalars {
		scalars[i] = ScalarFromWide(transcript.New(seed).Uint64(uint64(i)).Wide())
	}
	return scalars
}

func seededVector(n int) Vector {
	return make(Vector, n).Rerandomize(Plain(7).C2, seededScalars("vector", n))
}

// affine hands a point to gnark-crypto, whose arithmetic the tests compare with.
func affine(p Point) twistededwards.PointAffine {
	return twistededwards.NewPointAffine(p.Coordinates())
}

func referenceProduct(p Point, s Scalar) Point {
	product := affine(p)
	product.ScalarMultiplication(&product, s.BigInt())
	return Point{inner: fromAffine(&product.X, &product.Y)}
}

func requireSamePoint(t require.TestingT, want, got Point) {
	require.Equal(t, affine(want), affine(got))
	// A wrong T shows only in the next addition.
	require.Equal(t, affine(want.Add(Generator())), affine(got.Add(Generator())))
}

func forEachThreadCount(run func()) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(threads)
		run()
	}
}
