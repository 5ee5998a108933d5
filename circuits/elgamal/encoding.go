package elgamal

import (
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
)

// signBit, in the last byte of a point, is set when x is the larger of ±x.
const signBit = 0x80

// ParsePoint decodes a point. It accepts exactly the outputs of [Point.Bytes],
// the identity's among them.
func ParsePoint(b []byte) (Point, error) {
	p, err := ParseTrustedPoint(b)
	if err != nil {
		return Point{}, err
	}
	return inSubgroup(p)
}

// PointFromCoordinates returns the point (x, y), if it lies in the subgroup.
func PointFromCoordinates(x, y fr.Element) (Point, error) {
	p, err := onCurve(x, y)
	if err != nil {
		return Point{}, err
	}
	return inSubgroup(p)
}

// Bytes returns y in little-endian order, with the sign of x in the top bit.
// This is gnark-crypto's compressed form.
func (p Point) Bytes() []byte {
	x, y := p.Coordinates()
	b := make([]byte, PointSize)
	compress(b, &x, &y)
	return b
}

func compress(b []byte, x, y *fr.Element) {
	fr.LittleEndian.PutElement((*[fr.Bytes]byte)(b), *y)
	if x.LexicographicallyLargest() {
		b[PointSize-1] |= signBit
	}
}

// ParseTrustedPoint is ParsePoint without the subgroup check, for bytes that
// passed it before or that [Point.Bytes] wrote. Never give it a user's input.
func ParseTrustedPoint(b []byte) (Point, error) {
	if len(b) != PointSize {
		return Point{}, fmt.Errorf("%w: a point has %d bytes, not %d", ErrLength, PointSize, len(b))
	}
	y, negative, err := splitCompressed([PointSize]byte(b))
	if err != nil {
		return Point{}, err
	}

	// x² = (y² − 1)/(d·y² + 1). The divisor is never 0, as −1/d is not a square.
	var numerator, denominator fr.Element
	numerator.Square(&y)
	denominator.Mul(&numerator, &curve.D).Add(&denominator, &one)
	numerator.Sub(&numerator, &one)
	x, ok := sqrtRatio(&numerator, &denominator)
	if !ok {
		return Point{}, ErrNotOnCurve
	}
	if err := setSign(&x, negative); err != nil {
		return Point{}, err
	}
	return Point{inner: fromAffine(&x, &y)}, nil
}

// decompressEach is ParseTrustedPoint for a batch of points that follow each other
// in b. It reports whether all of them are valid.
func decompressEach(x, y fr.Vector, b []byte) bool {
	var (
		room     [2]lanes
		negative [maxLanes]bool
		err      error
	)
	for i := range y {
		if y[i], negative[i], err = splitCompressed([PointSize]byte(b[i*PointSize:])); err != nil {
			return false
		}
	}
	numerators, denominators := room[0].first(len(y)), room[1].first(len(y))
	numerators.Mul(y, y)
	denominators.ScalarMul(numerators, &curve.D)
	for i := range y {
		numerators[i].Sub(&numerators[i], &one)
		denominators[i].Add(&denominators[i], &one)
	}
	if !sqrtRatios(x, numerators, denominators) {
		return false
	}
	for i := range x {
		if setSign(&x[i], negative[i]) != nil {
			return false
		}
	}
	return true
}

func splitCompressed(encoded [PointSize]byte) (y fr.Element, negative bool, err error) {
	negative = encoded[PointSize-1]&signBit != 0
	encoded[PointSize-1] &^= signBit
	if y, err = fr.LittleEndian.Element(&encoded); err != nil {
		return y, false, fmt.Errorf("%w: y is not below the field modulus", ErrNotCanonical)
	}
	return y, negative, nil
}

func setSign(x *fr.Element, negative bool) error {
	if negative && x.IsZero() {
		return fmt.Errorf("%w: x is 0 but marked negative", ErrNotCanonical)
	}
	if x.LexicographicallyLargest() != negative {
		x.Neg(x)
	}
	return nil
}

func expand(b []byte, x, y *fr.Element) {
	fr.LittleEndian.PutElement((*[fr.Bytes]byte)(b), *x)
	fr.LittleEndian.PutElement((*[fr.Bytes]byte)(b[fr.Bytes:]), *y)
}

// parseExpanded decodes two coordinates to a curve point of any order.
func parseExpanded(b []byte) (Point, error) {
	x, errX := fr.LittleEndian.Element((*[fr.Bytes]byte)(b))
	y, errY := fr.LittleEndian.Element((*[fr.Bytes]byte)(b[fr.Bytes:]))
	if errX != nil || errY != nil {
		return Point{}, fmt.Errorf("%w: a coordinate is not below the field modulus", ErrNotCanonical)
	}
	return onCurve(x, y)
}

func onCurve(x, y fr.Element) (Point, error) {
	if affine := twistededwards.NewPointAffine(x, y); !affine.IsOnCurve() {
		return Point{}, ErrNotOnCurve
	}
	return Point{inner: fromAffine(&x, &y)}, nil
}

// inSubgroup passes on a freshly decoded point, whose Z is 1, if its order is right.
func inSubgroup(p Point) (Point, error) {
	if affine := twistededwards.NewPointAffine(p.inner.X, p.inner.Y); !affine.IsInSubGroup() {
		return Point{}, ErrNotInSubgroup
	}
	return p, nil
}
