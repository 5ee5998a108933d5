package elgamal

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kitevote/kite/circuits/transcript"
)

// smallOrderPoints returns 0·T to 7·T for a point T of order 8.
func smallOrderPoints(t testing.TB) []twistededwards.PointAffine {
	t.Helper()
	for y := int64(2); ; y++ {
		var torsion twistededwards.PointAffine
		require.NoError(t, torsion.Unmarshal(encodeY(big.NewInt(y))))
		if !torsion.IsOnCurve() {
			continue
		}
		torsion.ScalarMultiplication(&torsion, &curve.Order)
		points := make([]twistededwards.PointAffine, 8)
		for i := range points {
			points[i].ScalarMultiplication(&torsion, big.NewInt(int64(i)))
		}
		if !points[4].IsZero() {
			return points
		}
	}
}

func encodeY(y *big.Int) []byte {
	b := y.FillBytes(make([]byte, PointSize))
	slices.Reverse(b)
	return b
}

func withSignBit(b []byte) []byte {
	b[PointSize-1] |= signBit
	return b
}

// validByDefinition decides without any shortcut whether b encodes a point.
func validByDefinition(b []byte) bool {
	var p twistededwards.PointAffine
	if p.Unmarshal(b) != nil || !p.IsOnCurve() || !bytes.Equal(p.Marshal(), b) {
		return false
	}
	return p.ScalarMultiplication(&p, &curve.Order).IsZero()
}

type badPoint struct {
	name    string
	encoded []byte
	want    error
}

func badPoints(t testing.TB) []badPoint {
	t.Helper()
	modulusPlus := func(v *big.Int) []byte { return encodeY(new(big.Int).Add(fr.Modulus(), v)) }
	bad := []badPoint{
		{"y is the modulus", modulusPlus(big.NewInt(0)), ErrNotCanonical},
		{"identity with y unreduced", modulusPlus(big.NewInt(1)), ErrNotCanonical},
		{"generator with y unreduced", modulusPlus(curve.Base.Y.BigInt(new(big.Int))), ErrNotCanonical},
		{"all bits set", bytes.Repeat([]byte{0xff}, PointSize), ErrNotCanonical},
		{"identity with negative zero", withSignBit(Point{}.Bytes()), ErrNotCanonical},
		{"order two with negative zero", withSignBit(modulusPlus(big.NewInt(-1))), ErrNotCanonical},
		{"off the curve", encodeY(big.NewInt(2)), ErrNotOnCurve},
	}
	for i, torsion := range smallOrderPoints(t)[1:] {
		bad = append(bad,
			badPoint{fmt.Sprintf("small order %d·T", i+1), torsion.Marshal(), ErrNotInSubgroup},
			badPoint{fmt.Sprintf("mixed order G+%d·T", i+1), torsion.Add(&torsion, &curve.Base).Marshal(), ErrNotInSubgroup},
		)
	}
	return bad
}

func TestPointEncodingIsGnarks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyPoint().Draw(t, "p")
		reference := affine(p)
		require.Equal(t, reference.Marshal(), p.Bytes())

		parsed, err := ParsePoint(p.Bytes())
		require.NoError(t, err)
		requireSamePoint(t, p, parsed)
		built, err := PointFromCoordinates(p.Coordinates())
		require.NoError(t, err)
		requireSamePoint(t, p, built)
	})
}

func TestParsePointRefuses(t *testing.T) {
	for _, bad := range append(badPoints(t),
		badPoint{"empty", nil, ErrLength},
		badPoint{"short", Generator().Bytes()[1:], ErrLength},
		badPoint{"long", append(Generator().Bytes(), 0), ErrLength},
	) {
		t.Run(bad.name, func(t *testing.T) {
			require.False(t, validByDefinition(bad.encoded))
			_, err := ParsePoint(bad.encoded)
			require.ErrorIs(t, err, bad.want)
		})
	}
}

func TestEveryCosetIsRefused(t *testing.T) {
	torsion := smallOrderPoints(t)[1:]
	rapid.Check(t, func(t *rapid.T) {
		p := affine(anyPoint().Draw(t, "p"))
		for i := range torsion {
			mixed := new(twistededwards.PointAffine).Add(&p, &torsion[i])
			_, err := ParsePoint(mixed.Marshal())
			require.ErrorIs(t, err, ErrNotInSubgroup)
			_, err = PointFromCoordinates(mixed.X, mixed.Y)
			require.ErrorIs(t, err, ErrNotInSubgroup)
		}
	})
}

func TestPointFromCoordinatesRefusesPointsOffTheCurve(t *testing.T) {
	for _, p := range []twistededwards.PointAffine{{}, {X: curve.Base.Y, Y: curve.Base.X}} {
		_, err := PointFromCoordinates(p.X, p.Y)
		require.ErrorIs(t, err, ErrNotOnCurve)
	}
}

// Addition and decompression have no special cases only because of these facts.
func TestCurveIsComplete(t *testing.T) {
	require.True(t, new(fr.Element).Add(&curve.A, &one).IsZero())
	require.Equal(t, 1, curve.A.Legendre())
	require.Equal(t, -1, curve.D.Legendre())
	require.Equal(t, scalarBits, curve.Order.BitLen())
}

func TestSqrtRatioAgreesWithLegendre(t *testing.T) {
	element := func(label string, i uint64) *fr.Element {
		wide := transcript.New(label).Uint64(i).Wide()
		return new(fr.Element).SetBytes(wide[:])
	}
	check := func(u, v *fr.Element) {
		ratio := new(fr.Element).Div(u, v)
		root, ok := sqrtRatio(u, v)
		require.Equal(t, ratio.Legendre() >= 0, ok)
		require.True(t, !ok || root.Square(&root).Equal(ratio))
	}
	check(new(fr.Element), &one)
	for i := range uint64(2000) {
		check(element("u", i), element("v", i))
	}
	// Roots of unity of every order, which random values never reach.
	for _, row := range &rootsOfUnity().inverse {
		for d := range row {
			check(&row[d], &one)
		}
	}
}

func FuzzParsePoint(f *testing.F) {
	for _, bad := range badPoints(f) {
		f.Add(bad.encoded)
	}
	for _, seed := range [][]byte{nil, Point{}.Bytes(), Generator().Bytes(), Generator().Neg().Bytes()} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p, err := ParsePoint(b)
		require.Equal(t, validByDefinition(b), err == nil)
		if err == nil {
			require.Equal(t, b, p.Bytes())
		}
	})
}
