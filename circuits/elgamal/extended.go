package elgamal

import (
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
)

var (
	curve    = twistededwards.GetEdwardsCurve()
	one      = fr.One()
	identity = extended{Y: one, Z: one}
)

// extended is the point (X/Z, Y/Z), with T = X·Y/Z. Since −1 is a square and d
// is not, the addition law is complete: it has no special cases, and Z is never 0.
type extended = twistededwards.PointExtended

func fromAffine(x, y *fr.Element) extended {
	p := extended{X: *x, Y: *y, Z: one}
	p.T.Mul(x, y)
	return p
}

// normalize scales every point to Z = 1, with at most one inversion in all.
func normalize(points []extended) {
	var pending []int
	var denominators []fr.Element
	for i := range points {
		if !points[i].Z.IsOne() {
			pending = append(pending, i)
			denominators = append(denominators, points[i].Z)
		}
	}
	for k, inverse := range fr.BatchInvert(denominators) {
		p := &points[pending[k]]
		*p = fromAffine(p.X.Mul(&p.X, &inverse), p.Y.Mul(&p.Y, &inverse))
	}
}

// addend is an affine point prepared for being added many times, at seven field
// multiplications each, where gnark-crypto's addition takes ten. It holds (y+x)/2,
// (y−x)/2 and d·x·y: halving them once saves doubling Z in every addition.
type addend struct {
	halfSum, halfDifference, dXY fr.Element
}

// newAddends prepares points, and normalizes them on the way.
func newAddends(points []extended) []addend {
	normalize(points)
	addends := make([]addend, len(points))
	for i := range points {
		p, a := &points[i], &addends[i]
		a.halfSum.Add(&p.Y, &p.X)
		a.halfSum.Halve()
		a.halfDifference.Sub(&a.halfSum, &p.X)
		a.dXY.Mul(&p.T, &curve.D)
	}
	return addends
}

// addTo adds a to p, or subtracts it, by the mixed addition for a = −1 of Hisil,
// Wong, Carter and Dawson.
//
// fr.Butterfly turns (u, v) into (u+v, u−v). Add and Sub would each take a branch
// that the processor guesses wrong half of the time.
func (a *addend) addTo(p *extended, subtract bool) {
	sums, differences := p.Y, p.X
	fr.Butterfly(&sums, &differences)
	z := p.Z
	var cross fr.Element
	cross.Mul(&p.T, &a.dXY)
	fr.Butterfly(&z, &cross)

	plus, minus, xDen, yDen := &a.halfSum, &a.halfDifference, &z, &cross
	if subtract {
		plus, minus, xDen, yDen = minus, plus, yDen, xDen
	}
	var xNum, yNum fr.Element
	yNum.Mul(&sums, plus)
	xNum.Mul(&differences, minus)
	fr.Butterfly(&yNum, &xNum)

	p.X.Mul(&xNum, yDen)
	p.Y.Mul(&yNum, xDen)
	p.T.Mul(&xNum, &yNum)
	p.Z.Mul(xDen, yDen)
}

// addMultiple adds digit·P to p, where multiples[i] is (i+1)·P.
func addMultiple(p *extended, multiples []addend, digit int16) {
	if digit != 0 {
		multiples[max(digit, -digit)-1].addTo(p, digit < 0)
	}
}

// fillMultiples sets multiples[i] to (i+1)·p.
func fillMultiples(multiples []extended, p *extended) {
	sum := *p
	for i := range multiples {
		multiples[i] = sum
		sum.Add(&sum, p)
	}
}

// shift multiplies p by 2^bits.
func shift(p *extended, bits int) {
	for range bits {
		p.Double(p)
	}
}
