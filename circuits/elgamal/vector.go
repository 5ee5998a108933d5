package elgamal

import (
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/internal/parallel"
)

// Entries that a thread takes at a time: some hundred microseconds of work.
const (
	heavyBatch = 16
	lightBatch = 256
)

// Vector is a list of ciphertexts: one for each delegate of an anonymity set, or
// for each cell of a ballot.
type Vector []Ciphertext

// ParseVector decodes exactly n ciphertexts, each point with the checks of
// [ParsePoint]. It checks the length before anything else, and of several bad
// entries it always reports the first.
func ParseVector(b []byte, n int) (Vector, error) {
	return parseEntries(b, n, CiphertextSize, laneBatch, decodeChecked)
}

// ParseTrustedVector is ParseVector without the subgroup check, for bytes that
// passed it before or that [Vector.Bytes] wrote. Never give it a user's input.
func ParseTrustedVector(b []byte, n int) (Vector, error) {
	return parseEntries(b, n, CiphertextSize, laneBatch, decodeTrusted)
}

// ParseExpandedVector decodes what [Vector.ExpandedBytes] wrote. It notices
// damage, but makes no subgroup check. Never give it a user's input.
func ParseExpandedVector(b []byte, n int) (Vector, error) {
	return parseEntries(b, n, ExpandedSize, lightBatch, decodeExpanded)
}

// Bytes returns the compressed points: C1, then C2, of each entry in turn.
func (v Vector) Bytes() []byte { return v.encode(PointSize, compress) }

// ExpandedBytes returns x and y of every point, in little-endian order. That is
// twice the size of Bytes, but reading it takes no square root, which suits
// state that every transaction touches.
func (v Vector) ExpandedBytes() []byte { return v.encode(ExpandedSize/2, expand) }

// Rerandomize returns the entries v[i] + Enc(0; r[i]). It panics if the two
// lengths differ. Its table reads depend on r, so use each scalar only once.
func (v Vector) Rerandomize(publicKey Point, r []Scalar) Vector {
	mustMatch(len(v), len(r))
	generator, key := generatorTable(), newFixedBase(publicKey, fixedBaseWidth(len(v)))

	out := make(Vector, len(v))
	parallel.Batches(len(v), heavyBatch, func(from, to int) {
		for i := from; i < to; i++ {
			c := &out[i]
			c.C1.inner, c.C2.inner = *v[i].C1.extended(), *v[i].C2.extended()
			generator.addProduct(&c.C1.inner, r[i])
			key.addProduct(&c.C2.inner, r[i])
		}
	})
	return out
}

// Decrypt returns m·G for each entry.
func (v Vector) Decrypt(secret Scalar) []Point {
	points := make([]Point, len(v))
	for i := range v {
		points[i] = v[i].Decrypt(secret)
	}
	return points
}

// Fold returns Σ coefficients[i]·v[i], in time that depends on the coefficients.
// It panics if the two lengths differ.
func (v Vector) Fold(coefficients []Scalar) Ciphertext {
	mustMatch(len(v), len(coefficients))
	sum := newCombination(coefficients)
	terms := [2][]extended{make([]extended, len(v)), make([]extended, len(v))}
	for i := range v {
		terms[0][i], terms[1][i] = *v[i].C1.extended(), *v[i].C2.extended()
	}
	var halves [2]Point
	parallel.Each(len(halves), func(half int) { halves[half] = sum.of(terms[half]) })
	return Ciphertext{C1: halves[0], C2: halves[1]}
}

func (v Vector) encode(pointSize int, put func(b []byte, x, y *fr.Element)) []byte {
	b := make([]byte, 2*len(v)*pointSize)
	parallel.Batches(len(v), laneBatch, func(from, to int) {
		var room [2]lanes
		x, y := room[0].first(2*(to-from)), room[1].first(2*(to-from))
		v[from:to].coordinates(x, y)
		for i := range x {
			put(b[(2*from+i)*pointSize:], &x[i], &y[i])
		}
	})
	return b
}

// coordinates is [Point.Coordinates] for each point of a batch, with at most one inversion in all.
func (v Vector) coordinates(x, y fr.Vector) {
	var room lanes
	z := room.first(len(x))
	for i := range v {
		for half, p := range [2]*extended{v[i].C1.extended(), v[i].C2.extended()} {
			x[2*i+half], y[2*i+half], z[2*i+half] = p.X, p.Y, p.Z
		}
	}
	if !slices.ContainsFunc(z, func(e fr.Element) bool { return !e.IsOne() }) {
		return
	}
	inverses := fr.BatchInvert(z)
	mulEach(x, x, inverses)
	mulEach(y, y, inverses)
}
