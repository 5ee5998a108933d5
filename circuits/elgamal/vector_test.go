package elgamal

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

var vectorCodecs = map[string]struct {
	encode func(Vector) []byte
	parse  func([]byte, int) (Vector, error)
}{
	"checked":  {Vector.Bytes, ParseVector},
	"trusted":  {Vector.Bytes, ParseTrustedVector},
	"expanded": {Vector.ExpandedBytes, ParseExpandedVector},
}

func TestVectorsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := anyVector().Draw(t, "v")
		pointByPoint := []byte{}
		for _, c := range v {
			pointByPoint = append(append(pointByPoint, c.C1.Bytes()...), c.C2.Bytes()...)
		}
		require.Equal(t, pointByPoint, v.Bytes())
		for name, codec := range vectorCodecs {
			parsed, err := codec.parse(codec.encode(v), len(v))
			require.NoError(t, err, name)
			require.True(t, slices.EqualFunc(v, parsed, Ciphertext.Equal), name)
		}
	})
}

// One batch needs no inversion, one needs it for a single point, and the last is short.
func TestEveryBatchEncodesAsItsPoints(t *testing.T) {
	const n = 3*laneBatch + 5
	v := seededVector(n)
	parsed, err := ParseVector(v.Bytes(), n)
	require.NoError(t, err)
	copy(v, parsed[:2*laneBatch])
	v[2*laneBatch-1].C2 = v[0].C1.Add(v[0].C2)
	v[n-1] = Ciphertext{}

	var compressed, expanded []byte
	for _, c := range v {
		for _, p := range []Point{c.C1, c.C2} {
			x, y := p.Coordinates()
			coordinates := make([]byte, ExpandedSize/2)
			expand(coordinates, &x, &y)
			compressed, expanded = append(compressed, p.Bytes()...), append(expanded, coordinates...)
		}
	}
	forEachThreadCount(func() {
		require.Equal(t, compressed, v.Bytes())
		require.Equal(t, expanded, v.ExpandedBytes())
	})
}

func TestVectorLengthIsCheckedFirst(t *testing.T) {
	for name, codec := range vectorCodecs {
		garbage := bytes.Repeat([]byte{0xff}, len(codec.encode(make(Vector, 2))))
		// The last count gives the right length if multiplying it overflows.
		for _, n := range []int{-1, 0, 1, 3, math.MaxInt, math.MinInt + 2} {
			_, err := codec.parse(garbage, n)
			require.ErrorIs(t, err, ErrLength, "%s, n = %d", name, n)
		}
		_, err := codec.parse(append(garbage, 0), 2)
		require.ErrorIs(t, err, ErrLength, name)
	}
}

func TestParseVectorChecksEveryPoint(t *testing.T) {
	const n = 3
	good := seededVector(n).Bytes()
	for _, bad := range badPoints(t) {
		for position := range 2 * n {
			b := slices.Clone(good)
			copy(b[position*PointSize:], bad.encoded)
			_, err := ParseVector(b, n)
			require.ErrorIs(t, err, bad.want, "%s at %d", bad.name, position)
			_, err = ParseCiphertext(b[position/2*CiphertextSize:][:CiphertextSize])
			require.ErrorIs(t, err, bad.want, "%s at %d", bad.name, position)

			_, err = ParseTrustedVector(b, n)
			require.Equal(t, errors.Is(bad.want, ErrNotInSubgroup), err == nil, "%s at %d", bad.name, position)
		}
	}
}

func TestParseExpandedVectorNoticesDamage(t *testing.T) {
	for coordinate := range 4 {
		b := seededVector(1).ExpandedBytes()
		b[coordinate*PointSize] ^= 1
		_, err := ParseExpandedVector(b, 1)
		require.ErrorIs(t, err, ErrNotOnCurve)

		b[(coordinate+1)*PointSize-1] = 0xff
		_, err = ParseExpandedVector(b, 1)
		require.ErrorIs(t, err, ErrNotCanonical)
	}
}

// The first bad entry ends a batch, so other threads find theirs much sooner.
func TestParseVectorReportsTheFirstBadEntry(t *testing.T) {
	const n, first = 8 * heavyBatch, 2*heavyBatch - 1
	b := seededVector(n).Bytes()
	copy(b[first*CiphertextSize:], encodeY(big.NewInt(2)))
	copy(b[(first+1)*CiphertextSize:], bytes.Repeat([]byte{0xff}, len(b)))
	forEachThreadCount(func() {
		for range 10 {
			_, err := ParseVector(b, n)
			require.EqualError(t, err, "ciphertext 31: point is not on the curve")
		}
	})
}

func TestFirstFailureIgnoresTheOrderOfReports(t *testing.T) {
	var failure firstFailure
	failure.record(5, ErrNotCanonical)
	failure.record(2, ErrNotOnCurve)
	failure.record(3, ErrNotInSubgroup)
	require.ErrorIs(t, failure.err, ErrNotOnCurve)
	require.False(t, failure.precedes(1))
	require.True(t, failure.precedes(3))
}

func TestRerandomizeAddsAnEncryptionOfZero(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, key := anyVector().Draw(t, "v"), anyPoint().Draw(t, "key")
		r := rapid.SliceOfN(anyScalar(), len(v), len(v)).Draw(t, "r")
		before := v.Bytes()
		out := v.Rerandomize(key, r)
		require.Equal(t, before, v.Bytes())
		for i := range v {
			require.True(t, v[i].Add(Encrypt(key, 0, r[i])).Equal(out[i]))
		}
	})
}

// The sizes cross every change of method and of digit width.
func TestFoldAtEverySizeAndThreadCount(t *testing.T) {
	key := Plain(11).C2
	for _, n := range []int{0, 1, 3, 20, 70, 200, 500, 1024, 4096} {
		if testing.Short() && n > 1024 {
			continue
		}
		r, coefficients := seededScalars("r", n), foldingCoefficients(n)
		plain := make(Vector, n)
		var message, randomness Scalar
		for i := range plain {
			plain[i] = Plain(uint64(i))
			message = message.Add(coefficients[i].Mul(ScalarFromUint64(uint64(i))))
			randomness = randomness.Add(coefficients[i].Mul(r[i]))
		}
		want := Encrypt(key, 0, randomness).Add(Ciphertext{C2: referenceProduct(Generator(), message)})

		var first Vector
		forEachThreadCount(func() {
			v := plain.Rerandomize(key, r)
			require.True(t, want.Equal(v.Fold(coefficients)), "n = %d", n)
			parsed, err := ParseVector(v.Bytes(), n)
			require.NoError(t, err)
			require.True(t, want.Equal(parsed.Fold(coefficients)), "n = %d", n)
			if first == nil {
				first = parsed
			}
			require.Equal(t, first.ExpandedBytes(), parsed.ExpandedBytes())
		})
	}
}

func TestMismatchedScalarsAreNeverIgnored(t *testing.T) {
	const message = "elgamal: 1 scalars for 2 terms"
	require.PanicsWithValue(t, message, func() { make(Vector, 2).Fold(make([]Scalar, 1)) })
	require.PanicsWithValue(t, message, func() { make(Vector, 2).Rerandomize(Generator(), make([]Scalar, 1)) })
	require.PanicsWithValue(t, message, func() { MultiMulVarTime(make([]Point, 2), make([]Scalar, 1)) })
}

func FuzzParseVector(f *testing.F) {
	f.Add([]byte{}, -1)
	f.Add(seededVector(2).Bytes(), 2)
	f.Add(seededVector(2).ExpandedBytes(), 2)
	for _, bad := range badPoints(f) {
		f.Add(append(Generator().Bytes(), bad.encoded...), 1)
	}
	f.Fuzz(func(t *testing.T, b []byte, n int) {
		for name, codec := range vectorCodecs {
			if v, err := codec.parse(b, n); err == nil {
				require.Len(t, v, n, name)
				require.True(t, bytes.Equal(b, codec.encode(v)), name)
			}
		}
		if _, err := ParseVector(b, n); err == nil {
			for point := range slices.Chunk(b, PointSize) {
				require.True(t, validByDefinition(point))
			}
		}
	})
}
