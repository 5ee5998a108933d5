package threshold

import (
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// Commitments are a·G for each coefficient a of a secret polynomial, from the
// constant term up. Their number is the threshold.
type Commitments []elgamal.Point

// ParseTrustedCommitments decodes commitments that passed [VerifyDeal] before, or
// that [Commitments.Bytes] wrote. It makes no subgroup check.
func ParseTrustedCommitments(b []byte, threshold int) (Commitments, error) {
	return parseCommitments(b, threshold, elgamal.ParseTrustedPoint)
}

// ParseCommitments decodes commitments from outside, as in a genesis file, with
// every check on each point.
func ParseCommitments(b []byte, threshold int) (Commitments, error) {
	return parseCommitments(b, threshold, elgamal.ParsePoint)
}

// Bytes returns the compressed points in order.
func (c Commitments) Bytes() []byte { return curvelist.Bytes(c) }

// Constant returns f(0)·G: for a committee's commitments, its public key.
func (c Commitments) Constant() elgamal.Point {
	if len(c) == 0 {
		return elgamal.Point{}
	}
	return c[0]
}

// PublicShare returns f(index)·G, the public half of that member's share.
func (c Commitments) PublicShare(index uint32) elgamal.Point {
	x := elgamal.ScalarFromUint64(uint64(index))
	var value elgamal.Point
	for _, commitment := range slices.Backward(c) {
		value = value.MulVarTime(x).Add(commitment)
	}
	return value
}

func parseCommitments(b []byte, threshold int, parse func([]byte) (elgamal.Point, error)) (Commitments, error) {
	if threshold < 1 || threshold > MaxMembers {
		return nil, fmt.Errorf("%w: %d, want 1 to %d", ErrCommitmentLength, threshold, MaxMembers)
	}
	if want := threshold * elgamal.PointSize; len(b) != want {
		return nil, fmt.Errorf("%w: %d bytes, want %d for a threshold of %d", ErrCommitmentLength, len(b), want, threshold)
	}
	return curvelist.ParsePoints("commitment", b, threshold, parse)
}

// polynomial lists secret coefficients, from the constant term up.
type polynomial []elgamal.Scalar

func (f polynomial) at(index uint32) elgamal.Scalar {
	x := elgamal.ScalarFromUint64(uint64(index))
	var value elgamal.Scalar
	for _, coefficient := range slices.Backward(f) {
		value = value.Mul(x).Add(coefficient)
	}
	return value
}

func (f polynomial) commit() Commitments {
	commitments := make(Commitments, len(f))
	for i, coefficient := range f {
		commitments[i] = elgamal.BaseMulSecret(coefficient)
	}
	return commitments
}
