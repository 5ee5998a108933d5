package gadget

import (
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/elgamal"
)

// A multiplication is cut into limbs that share their doublings. The verifier
// supplies each limb's base: a doubling is five constraints for the prover, but
// a fraction of a microsecond outside the circuit.
const (
	limbDigits = 30
	limbBits   = limbDigits * digitBits
)

// ShortBase is P and 2^90·P, for a scalar below 2^179.
type ShortBase [2]Point

// Base is P, 2^90·P and 2^180·P, for any scalar.
type Base [3]Point

// NewPoint assigns p.
func NewPoint(p elgamal.Point) Point {
	x, y := p.Coordinates()
	return Point{X: x, Y: y}
}

// NewShortBase assigns p and its multiple.
func NewShortBase(p elgamal.Point) (base ShortBase) {
	fillBase(base[:], p)
	return base
}

// NewBase assigns p and its multiples.
func NewBase(p elgamal.Point) (base Base) {
	fillBase(base[:], p)
	return base
}

func fillBase(base []Point, p elgamal.Point) {
	base[0] = NewPoint(p)
	for i := 1; i < len(base); i++ {
		p = shift(p, limbBits)
		base[i] = NewPoint(p)
	}
}

func shift(p elgamal.Point, bits int) elgamal.Point {
	for range bits {
		p = p.Add(p)
	}
	return p
}

// Term is a scalar times a point.
type Term struct {
	scalar Scalar
	base   []Point // nil for the generator
}

// Times returns the term s·P, given a Base or ShortBase of P that s fits.
func (s Scalar) Times(base []Point) Term { return Term{scalar: s, base: base} }

// TimesGenerator returns the term s·G.
func (s Scalar) TimesGenerator() Term { return Term{scalar: s} }

// AssertSum asserts that the terms k·P add up to the target. As a Scalar holds
// the digits of 2k + 1, what it compares is Σ (2k + 1)·P and 2·target + Σ P,
// which is the same claim in a group of odd order.
//
// The identity and equal points are no special case. It does not check that a
// point is on the curve or in the subgroup: give it only public inputs, which the
// verifier made from an [elgamal.Point].
func AssertSum(api frontend.API, target Point, terms ...Term) {
	sum := accumulator{api: api}
	sum.addVariableTerms(terms)
	want := double(api, target)
	for _, term := range terms {
		if term.base != nil {
			want = add(api, want, term.base[0])
			continue
		}
		for place, d := range term.scalar {
			sum.add(lookUpGenerator(api, place, d))
		}
		want = add(api, want, NewPoint(elgamal.Generator()))
	}
	api.AssertIsEqual(sum.point.X, want.X)
	api.AssertIsEqual(sum.point.Y, want.Y)
}

// accumulator is a sum that spends no constraint while it is empty.
type accumulator struct {
	api   frontend.API
	point *Point
}

func (a *accumulator) add(p Point) {
	if a.point != nil {
		p = add(a.api, *a.point, p)
	}
	a.point = &p
}

// addVariableTerms is Straus's method over the limbs of all terms but the generator's.
func (a *accumulator) addVariableTerms(terms []Term) {
	type limb struct {
		digits []digit
		table  [4]Point
	}
	var limbs []limb
	for _, term := range terms {
		for i := 0; term.base != nil && i < len(term.scalar); i += limbDigits {
			digits := term.scalar[i:min(i+limbDigits, len(term.scalar))]
			limbs = append(limbs, limb{digits, oddMultiples(a.api, term.base[i/limbDigits])})
		}
	}
	for place := limbDigits - 1; place >= 0; place-- {
		for i := 0; a.point != nil && i < digitBits; i++ {
			*a.point = double(a.api, *a.point)
		}
		for _, l := range limbs {
			if place < len(l.digits) {
				a.add(lookUp(a.api, l.table, l.digits[place]))
			}
		}
	}
}

// oddMultiples returns P, 3P, 5P and 7P.
func oddMultiples(api frontend.API, p Point) [4]Point {
	table, twice := [4]Point{p}, double(api, p)
	for i := 1; i < len(table); i++ {
		table[i] = add(api, table[i-1], twice)
	}
	return table
}

// lookUp returns d·P from the odd multiples of P.
func lookUp(api frontend.API, t [4]Point, d digit) Point {
	x := api.Lookup2(d.low, d.high, t[0].X, t[1].X, t[2].X, t[3].X)
	y := api.Lookup2(d.low, d.high, t[0].Y, t[1].Y, t[2].Y, t[3].Y)
	return Point{X: api.Mul(x, d.sign(api)), Y: y}
}

// lookUpGenerator returns d·8^place·G. The table is constant, so each coordinate
// is linear in the two bits and their product.
func lookUpGenerator(api frontend.API, place int, d digit) Point {
	row := generatorTable()[place]
	basis := []frontend.Variable{1, d.low, d.high, api.Mul(d.low, d.high)}
	x, y := InnerProduct(api, basis, row.x), InnerProduct(api, basis, row.y)
	return Point{X: api.Mul(x, d.sign(api)), Y: y}
}

// generatorRow holds each coordinate's factors for 1, low, high and low·high.
type generatorRow struct{ x, y []frontend.Variable }

var generatorTable = sync.OnceValue(func() []generatorRow {
	rows := make([]generatorRow, ScalarBits/digitBits+1)
	base := elgamal.Generator()
	for place := range rows {
		var x, y [4]fr.Element
		multiple, twice := base, base.Add(base)
		for i := range x {
			x[i], y[i] = multiple.Coordinates()
			multiple = multiple.Add(twice)
		}
		rows[place] = generatorRow{x: interpolate(x), y: interpolate(y)}
		base = shift(base, digitBits)
	}
	return rows
})

// interpolate finds the factors that give t[low + 2·high].
func interpolate(t [4]fr.Element) []frontend.Variable {
	var low, high, both fr.Element
	low.Sub(&t[1], &t[0])
	high.Sub(&t[2], &t[0])
	both.Sub(&t[3], &t[2]).Sub(&both, &low)
	return []frontend.Variable{t[0], low, high, both}
}
