package elgamal

import "github.com/consensys/gnark-crypto/ecc/bn254/fr"

// Point is an immutable element of the prime-order subgroup. The zero value is
// the identity.
type Point struct {
	_     [0]func() // one point has many representations: use Equal, not ==
	inner extended
}

// Generator returns G, the base point of gnark-crypto and of gnark's gadgets.
func Generator() Point {
	return Point{inner: fromAffine(&curve.Base.X, &curve.Base.Y)}
}

// Coordinates returns the affine coordinates, as a circuit takes them.
func (p Point) Coordinates() (x, y fr.Element) {
	e := p.extended()
	if e.Z.IsOne() {
		return e.X, e.Y
	}
	var inverse fr.Element
	inverse.Inverse(&e.Z)
	return *x.Mul(&e.X, &inverse), *y.Mul(&e.Y, &inverse)
}

// Add returns p + q.
func (p Point) Add(q Point) (sum Point) {
	sum.inner.Add(p.extended(), q.extended())
	return sum
}

// Sub returns p − q.
func (p Point) Sub(q Point) Point { return p.Add(q.Neg()) }

// Neg returns −p.
func (p Point) Neg() (negation Point) {
	negation.inner.Neg(p.extended())
	return negation
}

// Equal reports whether p and q are the same point.
func (p Point) Equal(q Point) bool { return p.Sub(q).IsIdentity() }

// IsIdentity reports whether p is the neutral element.
func (p Point) IsIdentity() bool { return p.extended().IsZero() }

// extended returns the coordinates of p, which the caller must not change.
func (p *Point) extended() *extended {
	if p.inner.Z.IsZero() {
		return &identity
	}
	return &p.inner
}
