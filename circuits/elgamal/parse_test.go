package elgamal

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// requireParsesAsItsPoints compares the parsers of vectors with those of single points, errors included.
func requireParsesAsItsPoints(t require.TestingT, b []byte) {
	n := len(b) / CiphertextSize
	for _, parser := range []struct {
		vector func([]byte, int) (Vector, error)
		point  func([]byte) (Point, error)
	}{{ParseVector, ParsePoint}, {ParseTrustedVector, ParseTrustedPoint}} {
		want := make(Vector, n)
		bad, wantErr := decodeOneByOne(want, b, PointSize, parser.point)
		got, err := parser.vector(b, n)
		if wantErr != nil {
			require.EqualError(t, err, fmt.Sprintf("ciphertext %d: %s", bad, wantErr))
			continue
		}
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}

// The parsers fall back on single points, which would hide lanes that refuse too much.
func acceptedInLanes(b []byte) bool {
	var x, y lanes
	n := len(b) / PointSize
	return decompressEach(x[:n], y[:n], b) && allInSubgroup(x[:n], y[:n])
}

func TestEveryLaneRefusesEveryBadPoint(t *testing.T) {
	// The vector unit takes these points in blocks of eight, and leaves a remainder.
	const n = minLanes/2 + 1
	valid := seededVector(n).Bytes()
	require.True(t, acceptedInLanes(valid))
	for _, bad := range badPoints(t) {
		for at := 0; at < len(valid); at += 3 * PointSize {
			b := slices.Clone(valid)
			copy(b[at:], bad.encoded)
			require.False(t, acceptedInLanes(b), "%s at %d", bad.name, at/PointSize)
			_, err := ParseVector(b, n)
			require.ErrorIs(t, err, bad.want)
			require.ErrorContains(t, err, fmt.Sprintf("ciphertext %d:", at/CiphertextSize))
		}
	}
}

func TestLanesAcceptOnlyThePrimeOrderCoset(t *testing.T) {
	torsion := smallOrderPoints(t)
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SampledFrom([]int{1, 2, 9, minLanes, minLanes + 3}).Draw(t, "lanes")
		points := rapid.SliceOfN(anyPoint(), n, n).Draw(t, "points")
		at := rapid.IntRange(0, len(points)-1).Draw(t, "at")
		var b []byte
		for _, p := range points {
			b = append(b, p.Bytes()...)
		}
		p := affine(points[at])
		for k := range torsion {
			mixed := new(twistededwards.PointAffine).Add(&p, &torsion[k])
			copy(b[at*PointSize:], mixed.Marshal())
			require.Equal(t, k == 0, acceptedInLanes(b), "coset %d", k)
		}
	})
}

// A check of the points' sum, or of their pairings' product, would pass these.
func TestSmallOrderPartsCannotCancel(t *testing.T) {
	torsion, p := smallOrderPoints(t), affine(Generator())
	for k := 1; k < len(torsion); k++ {
		b := seededVector(heavyBatch).Bytes()
		copy(b, new(twistededwards.PointAffine).Add(&p, &torsion[k]).Marshal())
		copy(b[PointSize:], new(twistededwards.PointAffine).Add(&p, &torsion[8-k]).Marshal())
		_, err := ParseVector(b, heavyBatch)
		require.ErrorIs(t, err, ErrNotInSubgroup)
	}
}

func TestVectorsParseAsTheirPoints(t *testing.T) {
	valid, spoilers := seededVector(2*laneBatch+1).Bytes(), [][]byte{Point{}.Bytes()}
	for _, bad := range badPoints(t) {
		spoilers = append(spoilers, bad.encoded)
	}
	spoiler := rapid.OneOf(rapid.SampledFrom(spoilers), rapid.SliceOfN(rapid.Byte(), 1, PointSize))
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, len(valid)/CiphertextSize).Draw(t, "entries")
		b := slices.Clone(valid[:n*CiphertextSize])
		for _, s := range rapid.SliceOfN(spoiler, 0, 3).Draw(t, "spoilers") {
			copy(b[PointSize*rapid.IntRange(0, 2*n-1).Draw(t, "at"):], s)
		}
		requireParsesAsItsPoints(t, b)
	})
}

// The first bad entry ends a batch, so other threads find theirs much sooner.
func TestFirstBadEntryWinsAcrossBatches(t *testing.T) {
	const n, first = 4 * laneBatch, 2*laneBatch - 1
	b := seededVector(n).Bytes()
	copy(b[first*CiphertextSize:], smallOrderPoints(t)[1].Marshal())
	copy(b[(first+1)*CiphertextSize:], slices.Repeat([]byte{0xff}, len(b)))
	forEachThreadCount(func() {
		_, err := ParseVector(b, n)
		require.EqualError(t, err, fmt.Sprintf("ciphertext %d: %s", first, ErrNotInSubgroup))
	})
}

func TestSqrtRatiosAgreeOnRootsOfUnity(t *testing.T) {
	ones := slices.Repeat(fr.Vector{one}, minLanes+1)
	for _, row := range &rootsOfUnity().inverse {
		for _, u := range append(row[:], fr.Element{}) {
			roots := make(fr.Vector, len(ones))
			want, ok := sqrtRatio(&u, &one)
			require.Equal(t, ok, sqrtRatios(roots, slices.Repeat(fr.Vector{u}, len(ones)), ones))
			require.True(t, !ok || roots[0] == want && roots[minLanes] == want)
		}
	}
}

// Validators with and without vector instructions must agree, even where a limb is about to carry.
func TestVectorArithmeticIsTheFields(t *testing.T) {
	var edges fr.Vector
	for _, bit := range []uint{0, 1, 51, 52, 63, 64, 104, 128, 156, 192, 208, 252, 253} {
		for _, less := range []int64{0, 1} {
			limbs := new(big.Int).Lsh(big.NewInt(1), bit)
			// These are the limbs of e in Montgomery's form.
			e := fr.Element(new(fr.Element).SetBigInt(limbs.Sub(limbs, big.NewInt(less))).Bits())
			edges = append(edges, e, *new(fr.Element).Neg(&e))
		}
	}
	// Each product is an edge too: (result/factor)·factor.
	for _, factor := range edges {
		others := slices.Concat(edges, edges)
		for i := range edges {
			others[i].Div(&edges[i], &factor)
		}
		factors := slices.Repeat(fr.Vector{factor}, len(others))
		products, scaled, sums, differences := slices.Clone(others), slices.Clone(others), slices.Clone(others), slices.Clone(others)
		products.Mul(products, factors)
		scaled.ScalarMul(scaled, &factor)
		sums.Add(sums, factors)
		differences.Sub(differences, factors)
		for i := range others {
			var want fr.Element
			require.True(t, *want.Mul(&others[i], &factor) == products[i] && want == scaled[i])
			require.True(t, *want.Add(&others[i], &factor) == sums[i])
			require.True(t, *want.Sub(&others[i], &factor) == differences[i])
		}
	}
}

// FuzzLanes puts a point, with a small-order part, among valid ones.
func FuzzLanes(f *testing.F) {
	valid, torsion := seededVector(minLanes/2+1).Bytes(), smallOrderPoints(f)
	for i, bad := range badPoints(f) {
		f.Add(bad.encoded, uint8(i), uint8(0))
		f.Add(Generator().Bytes(), uint8(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, point []byte, lane, coset uint8) {
		b := slices.Clone(valid)
		place := b[int(lane)*PointSize%len(b):][:PointSize]
		copy(place, point)
		if p, err := ParseTrustedPoint(place); err == nil {
			mixed := affine(p)
			copy(place, mixed.Add(&mixed, &torsion[coset%8]).Marshal())
		}
		require.Equal(t, validByDefinition(place), acceptedInLanes(b))
		requireParsesAsItsPoints(t, b)
	})
}
