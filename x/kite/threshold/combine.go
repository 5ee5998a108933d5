package threshold

import (
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
)

// CombineCommitments returns the committee's commitments from those of the deals
// that stand. For a new key dealerIndices is nil, and the deals are summed. For a
// resharing it holds each dealer's index in the old committee, and there must be
// at least the old threshold of them.
func CombineCommitments(c []Commitments, dealerIndices []uint32) (Commitments, error) {
	weights, err := dealerWeights(len(c), dealerIndices)
	if err != nil {
		return nil, err
	}
	for i := range c {
		if len(c[i]) != len(c[0]) {
			return nil, fmt.Errorf("%w: deal %d has %d, the first has %d", ErrCommitmentLength, i, len(c[i]), len(c[0]))
		}
	}
	combined := weighColumns(c, weights)
	// Dealers who know each other's secrets can still cancel them.
	if combined.Constant().IsIdentity() {
		return nil, fmt.Errorf("%w: the deals combine to the identity key", ErrCommittee)
	}
	return combined, nil
}

// CombineShares returns a member's share of the committee's key from its shares
// of the same deals, in the same order, as given to [CombineCommitments].
func CombineShares(s []elgamal.Scalar, dealerIndices []uint32) (elgamal.Scalar, error) {
	weights, err := dealerWeights(len(s), dealerIndices)
	if err != nil {
		return elgamal.Scalar{}, err
	}
	var combined elgamal.Scalar
	for i, weight := range weights {
		combined = combined.Add(weight.Mul(s[i]))
	}
	return combined, nil
}

// Interpolate returns the secret times each of some points, given at least a
// threshold of members' shares times the same points, with their indices.
func Interpolate(indices []uint32, shares [][]elgamal.Point) ([]elgamal.Point, error) {
	weights, err := lagrangeWeights(len(shares), indices)
	if err != nil {
		return nil, err
	}
	for i, share := range shares {
		if len(share) != len(shares[0]) {
			return nil, fmt.Errorf("share of member %d: %w: %d points, want %d", indices[i], elgamal.ErrLength, len(share), len(shares[0]))
		}
	}
	return weighColumns(shares, weights), nil
}

// weighColumns returns Σ weights[i]·rows[i], for rows of one length.
func weighColumns[Row ~[]elgamal.Point](rows []Row, weights []elgamal.Scalar) Row {
	sums, column := make(Row, len(rows[0])), make([]elgamal.Point, len(rows))
	for j := range sums {
		for i := range rows {
			column[i] = rows[i][j]
		}
		sums[j] = elgamal.MultiMulVarTime(column, weights)
	}
	return sums
}

func dealerWeights(deals int, dealerIndices []uint32) ([]elgamal.Scalar, error) {
	if dealerIndices != nil {
		return lagrangeWeights(deals, dealerIndices)
	}
	if err := checkCount(deals); err != nil {
		return nil, err
	}
	return slices.Repeat([]elgamal.Scalar{elgamal.ScalarFromUint64(1)}, deals), nil
}

// lagrangeWeights returns λ with f(0) = Σ λ[i]·f(indices[i]) for every polynomial
// f of a degree below count.
func lagrangeWeights(count int, indices []uint32) ([]elgamal.Scalar, error) {
	if len(indices) != count {
		return nil, fmt.Errorf("%w: %d indices for %d members", ErrCommittee, len(indices), count)
	}
	if err := checkCount(count); err != nil {
		return nil, err
	}
	if err := checkIndices(indices); err != nil {
		return nil, err
	}
	xs := make([]elgamal.Scalar, count)
	for i, index := range indices {
		xs[i] = elgamal.ScalarFromUint64(uint64(index))
	}
	weights := make([]elgamal.Scalar, count)
	for i := range weights {
		numerator, denominator := elgamal.ScalarFromUint64(1), elgamal.ScalarFromUint64(1)
		for j := range xs {
			if j != i {
				numerator, denominator = numerator.Mul(xs[j]), denominator.Mul(xs[j].Sub(xs[i]))
			}
		}
		weights[i] = numerator.Mul(denominator.Inverse())
	}
	return weights, nil
}

func checkCount(members int) error {
	if members < 1 || members > MaxMembers {
		return fmt.Errorf("%w: %d members, want 1 to %d", ErrCommittee, members, MaxMembers)
	}
	return nil
}

func checkIndices(indices []uint32) error {
	for i, index := range indices {
		if index == 0 {
			return fmt.Errorf("%w: indices count from 1, since the share at 0 is the secret", ErrCommittee)
		}
		if slices.Contains(indices[:i], index) {
			return fmt.Errorf("%w: index %d is repeated", ErrCommittee, index)
		}
	}
	return nil
}
