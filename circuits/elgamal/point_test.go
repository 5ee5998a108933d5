package elgamal

import (
	"math/big"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestZeroValuesAreNeutral(t *testing.T) {
	require.Equal(t, twistededwards.PointAffine{Y: one}, affine(Point{}))
	require.True(t, Point{}.IsIdentity())
	require.False(t, Generator().IsIdentity())
	require.True(t, Ciphertext{}.Equal(Encrypt(Generator(), 0, Scalar{})))
	require.True(t, Plain(0).IsZero())
	require.False(t, Plain(1).IsZero())
	require.False(t, Ciphertext{C1: Generator()}.IsZero())
}

func TestGroupLaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q := anyPoint().Draw(t, "p"), anyPoint().Draw(t, "q")
		a, b := affine(p), affine(q)
		require.Equal(t, *new(twistededwards.PointAffine).Add(&a, &b), affine(p.Add(q)))
		require.Equal(t, a == b, p.Equal(q))
		requireSamePoint(t, p, p.Add(q).Sub(q))
		require.True(t, p.Add(p.Neg()).IsIdentity())
	})
}

func TestEveryMultiplicationAgreesWithGnark(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, s := anyPoint().Draw(t, "p"), anyScalar().Draw(t, "s")
		requireSamePoint(t, referenceProduct(p, s), p.MulVarTime(s))
		requireSamePoint(t, referenceProduct(p, s), p.MulSecret(s))
		requireSamePoint(t, referenceProduct(Generator(), s), BaseMulVarTime(s))
		requireSamePoint(t, referenceProduct(Generator(), s), BaseMulSecret(s))
	})
}

// A multiple of the order vanishes inside the subgroup, but not outside it,
// which makes the blinding visible.
func TestMulSecretBlindsTheScalar(t *testing.T) {
	torsion := smallOrderPoints(t)[1]
	p := Point{inner: fromAffine(&torsion.X, &torsion.Y)}
	products := make(map[twistededwards.PointAffine]bool)
	for range 32 {
		products[affine(p.MulSecret(ScalarFromUint64(1)))] = true
	}
	require.Greater(t, len(products), 1)
}

func TestSignedDigitsKeepTheValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, width := anyScalar().Draw(t, "v").BigInt(), rapid.IntRange(2, 14).Draw(t, "width")
		v.Lsh(v, rapid.UintRange(0, blindingBits).Draw(t, "shift"))
		digits := make([]int16, digitCount(v.BitLen(), width))
		signedDigits(digits, v, width)
		for place, digit := range digits {
			require.LessOrEqual(t, int(max(digit, -digit)), 1<<(width-1))
			v.Sub(v, new(big.Int).Lsh(big.NewInt(int64(digit)), uint(place*width)))
		}
		require.Zero(t, v.Sign())
	})
}

func TestMultiMulIsTheSumOfProducts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points := rapid.SliceOfN(anyPoint(), 0, 6).Draw(t, "points")
		scalars := rapid.SliceOfN(anyScalar(), len(points), len(points)).Draw(t, "scalars")
		var want Point
		terms := make([]extended, len(points))
		for i := range points {
			want, terms[i] = want.Add(referenceProduct(points[i], scalars[i])), *points[i].extended()
		}
		requireSamePoint(t, want, MultiMulVarTime(points, scalars))
		requireSamePoint(t, want, Point{inner: newCombination(scalars).byBuckets(terms)})
	})
}

// A run of ones carries into the top digit, which has no spare bit at some lengths.
func TestBucketsTakeScalarsOfEveryLength(t *testing.T) {
	const n = 300
	points, overflowed := slices.Repeat([]Point{Generator(), {}, Plain(2).C2}, n/3), false
	for _, bits := range []uint{1, 2, 3, 6, 7, 12, 35, 126, 128, 250} {
		ones := ScalarFromBigInt(new(big.Int).Lsh(big.NewInt(1), bits)).Sub(ScalarFromUint64(1))
		scalars := slices.Repeat([]Scalar{ones}, n)
		c := newCombination(scalars)
		overflowed = overflowed || c.useBuckets && slices.Max(c.digits) == 1<<c.width
		requireSamePoint(t, referenceProduct(Plain(n).C2, ones), MultiMulVarTime(points, scalars))
	}
	require.True(t, overflowed)
}

func TestEncryptionIsHomomorphic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		secret, r, s := anyScalar().Draw(t, "secret"), anyScalar().Draw(t, "r"), anyScalar().Draw(t, "s")
		m, n := anyPlaintext().Draw(t, "m"), anyPlaintext().Draw(t, "n")
		key := BaseMulVarTime(secret)
		c, d := Encrypt(key, m, r), Encrypt(key, n, s)
		requireSamePoint(t, BaseMulVarTime(ScalarFromUint64(m).Add(ScalarFromUint64(n))), c.Add(d).Decrypt(secret))
		requireSamePoint(t, BaseMulVarTime(ScalarFromUint64(m).Sub(ScalarFromUint64(n))), c.Sub(d).Decrypt(secret))
		require.Equal(t, m == n && r.Equal(s), c.Equal(d))
		require.True(t, c.Sub(Plain(m)).Equal(Encrypt(key, 0, r)))

		parsed, err := ParseCiphertext(c.Bytes())
		require.NoError(t, err)
		require.True(t, parsed.Equal(c))
	})
}
