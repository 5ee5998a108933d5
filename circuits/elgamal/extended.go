package elgamal

import (
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
)

var (
	curve    = twistededwards.GetEdwardsCurve()
	one      = fr.One()
	twiceD   = *new(fr.Element).Double(&curve.D)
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
// multiplications each, where gnark-crypto's addition takes ten.
type addend struct {
	yPlusX, yMinusX, twiceDXY fr.Element
}

// newAddends prepares points, and normalizes them on the way.
func newAddends(points []extended) []addend {
	normalize(points)
	addends := make([]addend, len(points))
	for i := range points {
		p, a := &points[i], &addends[i]
		a.yPlusX.Add(&p.Y, &p.X)
		a.yMinusX.Sub(&p.Y, &p.X)
		a.twiceDXY.Mul(&p.T, &twiceD)
	}
	return addends
}

// addTo adds a to p, or subtracts it, by the mixed addition for a = −1 of Hisil,
// Wong, Carter and Dawson.
func (a *addend) addTo(p *extended, subtract bool) {
	plus, minus := &a.yPlusX, &a.yMinusX
	if subtract {
		plus, minus = minus, plus
	}
	var differences, sums, cross, xNum, yNum, xDen, yDen fr.Element
	differences.Sub(&p.Y, &p.X).Mul(&differences, minus)
	sums.Add(&p.Y, &p.X).Mul(&sums, plus)
	cross.Mul(&p.T, &a.twiceDXY)
	if subtract {
		cross.Neg(&cross)
	}
	xNum.Sub(&sums, &differences)
	yNum.Add(&sums, &differences)
	p.Z.Double(&p.Z)
	xDen.Add(&p.Z, &cross)
	yDen.Sub(&p.Z, &cross)

	p.X.Mul(&xNum, &yDen)
	p.Y.Mul(&yNum, &xDen)
	p.T.Mul(&xNum, &yNum)
	p.Z.Mul(&xDen, &yDen)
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
