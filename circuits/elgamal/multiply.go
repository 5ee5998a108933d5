package elgamal

import (
	"crypto/subtle"
	"math/big"
)

const (
	blindingBits = 128
	blindedBits  = scalarBits + blindingBits
	secretWidth  = 4
)

// MulVarTime returns s·p, in time that depends on s.
func (p Point) MulVarTime(s Scalar) Point {
	return MultiMulVarTime([]Point{p}, []Scalar{s})
}

// BaseMulVarTime returns s·G, in time that depends on s.
func BaseMulVarTime(s Scalar) (product Point) {
	product.inner = identity
	generatorTable().addProduct(&product.inner, s)
	return product
}

// BaseMulSecret returns s·G, in the manner of [Point.MulSecret].
func BaseMulSecret(s Scalar) Point { return Generator().MulSecret(s) }

// MulSecret returns s·p for a secret s. It adds a random multiple of the order
// to s, so that no two calls work on the same digits, and neither its sequence of
// curve operations nor its table reads depend on those digits.
func (p Point) MulSecret(s Scalar) Point {
	var blinding [blindingBits / 8]byte
	fillRandom(blinding[:])
	blinded := new(big.Int).SetBytes(blinding[:])
	blinded.Mul(blinded, &curve.Order).Add(blinded, s.integer())
	digits := make([]int16, digitCount(blindedBits, secretWidth))
	signedDigits(digits, blinded, secretWidth)

	var multiples [1 << (secretWidth - 1)]extended
	fillMultiples(multiples[:], p.extended())
	product := identity
	for i := len(digits) - 1; i >= 0; i-- {
		shift(&product, secretWidth)
		term := selectMultiple(multiples[:], digits[i])
		product.Add(&product, &term)
	}
	// The projective form is a trace of the digits; the affine one is not.
	x, y := Point{inner: product}.Coordinates()
	return Point{inner: fromAffine(&x, &y)}
}

// selectMultiple returns digit·P, and reads all multiples of P to do so.
func selectMultiple(multiples []extended, digit int16) extended {
	sign := int32(digit) >> 31
	magnitude := (int32(digit) ^ sign) - sign
	chosen := identity
	for i := range multiples {
		replaceIf(subtle.ConstantTimeEq(magnitude, int32(i+1)), &chosen, &multiples[i])
	}
	var negated extended
	replaceIf(int(sign&1), &chosen, negated.Neg(&chosen))
	return chosen
}

func replaceIf(condition int, p, q *extended) {
	p.X.Select(condition, &p.X, &q.X)
	p.Y.Select(condition, &p.Y, &q.Y)
	p.Z.Select(condition, &p.Z, &q.Z)
	p.T.Select(condition, &p.T, &q.T)
}
