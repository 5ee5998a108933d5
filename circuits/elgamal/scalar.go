package elgamal

import (
	"crypto/rand"
	"fmt"
	"io"
	"math/big"
)

// scalarBits is the length of the subgroup's order.
const scalarBits = 251

// Scalar is an immutable integer modulo the order of the subgroup. The zero
// value is 0. Scalars are often secrets, so package fmt never shows one.
type Scalar struct {
	_ [0]func() // == would compare addresses: use Equal
	// Package fmt cannot call Format on an unexported field of some other struct.
	// It reflects on it instead, and follows one pointer but not two.
	value **big.Int
}

// RandomScalar returns a uniform scalar from crypto/rand.
func RandomScalar() Scalar {
	var wide [64]byte
	fillRandom(wide[:])
	return ScalarFromWide(wide)
}

// ScalarFromUint64 returns v as a scalar.
func ScalarFromUint64(v uint64) Scalar {
	return reduce(new(big.Int).SetUint64(v))
}

// ScalarFromBigInt reduces v, which may be negative, modulo the order.
func ScalarFromBigInt(v *big.Int) Scalar {
	return reduce(new(big.Int).Set(v))
}

// ScalarFromWide reduces a big-endian integer. Uniform bytes give a scalar within
// 2^-261 of uniform.
func ScalarFromWide(wide [64]byte) Scalar {
	return reduce(new(big.Int).SetBytes(wide[:]))
}

// ParseScalar decodes a big-endian integer, which must be below the order.
func ParseScalar(b []byte) (Scalar, error) {
	if len(b) != ScalarSize {
		return Scalar{}, fmt.Errorf("%w: a scalar has %d bytes, not %d", ErrLength, ScalarSize, len(b))
	}
	v := new(big.Int).SetBytes(b)
	if v.Cmp(&curve.Order) >= 0 {
		return Scalar{}, fmt.Errorf("%w: scalar is not below the group order", ErrNotCanonical)
	}
	return reduce(v), nil
}

// Bytes returns the encoding that ParseScalar reads.
func (s Scalar) Bytes() []byte { return s.integer().FillBytes(make([]byte, ScalarSize)) }

// BigInt returns a copy of s, at least 0 and below the order.
func (s Scalar) BigInt() *big.Int { return new(big.Int).Set(s.integer()) }

// Add returns s + t.
func (s Scalar) Add(t Scalar) Scalar { return reduce(new(big.Int).Add(s.integer(), t.integer())) }

// Sub returns s − t.
func (s Scalar) Sub(t Scalar) Scalar { return reduce(new(big.Int).Sub(s.integer(), t.integer())) }

// Mul returns s·t.
func (s Scalar) Mul(t Scalar) Scalar { return reduce(new(big.Int).Mul(s.integer(), t.integer())) }

// Neg returns −s.
func (s Scalar) Neg() Scalar { return Scalar{}.Sub(s) }

// Inverse returns 1/s, or 0 if s is 0. Its time depends on s.
func (s Scalar) Inverse() Scalar {
	if s.IsZero() {
		return Scalar{}
	}
	return reduce(new(big.Int).ModInverse(s.integer(), &curve.Order))
}

// IsZero reports whether s is 0.
func (s Scalar) IsZero() bool { return s.value == nil }

// Equal reports whether s and t are the same scalar.
func (s Scalar) Equal(t Scalar) bool { return s.Sub(t).IsZero() }

// Format prints a placeholder, whatever the verb.
func (Scalar) Format(f fmt.State, _ rune) {
	_, _ = io.WriteString(f, "Scalar(redacted)")
}

// integer returns the value of s, which the caller must not change.
func (s Scalar) integer() *big.Int {
	if s.value == nil {
		return new(big.Int)
	}
	return *s.value
}

// reduce takes ownership of v.
func reduce(v *big.Int) Scalar {
	if v.Sign() < 0 || v.Cmp(&curve.Order) >= 0 {
		v.Mod(v, &curve.Order)
	}
	if v.Sign() == 0 {
		return Scalar{}
	}
	return Scalar{value: &v}
}

func fillRandom(b []byte) {
	_, _ = rand.Read(b) // ends the program rather than return an error
}
