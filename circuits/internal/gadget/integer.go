// Package gadget holds the parts that Kite's circuits are built from: small
// integers, Poseidon2 commitments and challenges, and equations between curve
// points. Where a verifier or a prover computes the same thing outside the
// circuit, the native function stands beside the gadget.
//
// A hint only suggests values. Each one here is followed by constraints that
// leave a dishonest prover no choice that matters.
package gadget

import (
	"math/big"

	"github.com/consensys/gnark/constraint/solver"
	"github.com/consensys/gnark/frontend"
)

func init() { solver.RegisterHint(RecodeHint, SplitHint) }

// AssertBits asserts 0 ≤ v < 2^bits. It must be well below the field's size, so
// that a small negative number fails.
func AssertBits(api frontend.API, v frontend.Variable, bits int) {
	api.ToBinary(v, bits)
}

// AssertAtMost asserts a ≤ b, for a and b known to lie in [0, 2^bits).
func AssertAtMost(api frontend.API, a, b frontend.Variable, bits int) {
	AssertBits(api, api.Sub(b, a), bits)
}

// IsAtMost returns 1 if a ≤ b and else 0, for a and b known to lie in [0, 2^bits).
func IsAtMost(api frontend.API, a, b frontend.Variable, bits int) frontend.Variable {
	return api.ToBinary(api.Add(api.Sub(b, a), PowerOfTwo(bits)), bits+1)[bits]
}

// IsEqual returns 1 if a = b and else 0.
func IsEqual(api frontend.API, a, b frontend.Variable) frontend.Variable {
	return api.IsZero(api.Sub(a, b))
}

// Not returns the opposite of a bit.
func Not(api frontend.API, bit frontend.Variable) frontend.Variable { return api.Sub(1, bit) }

// AssertZeroIf asserts that v is 0 unless the condition is.
func AssertZeroIf(api frontend.API, condition, v frontend.Variable) {
	api.AssertIsEqual(api.Mul(condition, v), 0)
}

// Prefix returns size bits, of which the first count are 1.
func Prefix(api frontend.API, count frontend.Variable, size int) []frontend.Variable {
	bits := make([]frontend.Variable, size)
	var inside frontend.Variable = 1
	for i := range bits {
		inside = api.Sub(inside, IsEqual(api, count, i))
		bits[i] = inside
	}
	return bits
}

// Sum adds any number of values.
func Sum(api frontend.API, values []frontend.Variable) frontend.Variable {
	return api.Add(0, 0, values...)
}

// InnerProduct returns Σ a[i]·b[i].
func InnerProduct(api frontend.API, a, b []frontend.Variable) frontend.Variable {
	products := make([]frontend.Variable, len(a))
	for i := range a {
		products[i] = api.Mul(a[i], b[i])
	}
	return Sum(api, products)
}

// PowerOfTwo returns 2^n.
func PowerOfTwo(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }
