// Package lentvote proves what a holder's power voted for, without showing whom it was lent to.
//
// Each delegate i that voted has a unit vector E[i], which encrypts its ballot with a power of 1. A holder with
// the weights w posts, for each cell c, with fresh randomness S[c],
//
//	D[c] = Σ w[i]·E[i][c] + Enc(0; S[c])
//
// and shows in two steps that w is its delegation's:
//
//  1. It encrypts w again as a vector v, with a fold proof. The verifier compares that proof's commitment with
//     the delegation's. The delegation's own vector will not do, since a receipt does not keep its randomness.
//
//  2. It commits to w as C = Σ w[i]·H[i] + s·H. A hash of all this gives 128-bit coefficients ρ for the slots and β
//     for the cells. A sigma proof then shows one w in three equations:
//
//     C           = Σ w[i]·H[i] + s·H
//     Σ ρ[i]·v[i] = Enc(Σ ρ[i]·w[i]; R)
//     Σ β[c]·D[c] = Σ w[i]·Σ β[c]·E[i][c] + Enc(0; S)
//
// C fixes w before ρ and β are known. So a w that differs from v's in any slot, or a D that differs from the sum
// in any cell, passes with a chance of 2^-128.
package lentvote

import (
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// ErrFalseSum means that the cells are not proven to be the weighted sum of the ballots.
var ErrFalseSum = errors.New("the proof of the weighted sum does not hold")

// Statement is what the prover and the verifier both know.
type Statement struct {
	// Weights is that of a delegation. Its context names the holder and the election.
	Weights fold.Statement
	// Ballots has the unit vector of each slot of the set, or nil if that slot has not voted.
	Ballots []elgamal.Vector
	Cells   int
}

// Proof is all public.
type Proof struct {
	// Vector is v, and Fold its proof.
	Vector []byte
	Fold   circuits.Proof
	// Cells is D.
	Cells []byte
	// Sum is C, the challenge, and the responses for each weight, s, R and S.
	Sum []byte
}

// SumSize is the length of Proof.Sum for a set of that many slots.
func SumSize(slots int) int { return elgamal.PointSize + (1+slots+blindings)*elgamal.ScalarSize }

func (s Statement) validate() error {
	if s.Cells < 1 || len(s.Ballots) != s.Weights.Entries {
		return fmt.Errorf("%d ballots of %d cells do not fit a set of %d", len(s.Ballots), s.Cells, s.Weights.Entries)
	}
	for _, ballot := range s.Ballots {
		if ballot != nil && len(ballot) != s.Cells {
			return fmt.Errorf("a ballot has %d cells, not %d", len(ballot), s.Cells)
		}
	}
	return nil
}

// Prove takes the opening of the delegation. It does the work of four weights, whoever has voted.
func Prove(key *circuits.ProvingKey, s Statement, opening fold.Opening) (Proof, error) {
	if err := s.validate(); err != nil {
		return Proof{}, err
	}
	vector, randomness, folded, err := opening.Prove(key, s.Weights)
	if err != nil {
		return Proof{}, err
	}
	w := witness{vectorRandomness: randomness, cellRandomness: curvelist.RandomScalars(s.Cells)}
	for k, a := range opening.Allocations {
		w.positions[k], w.weights[k] = a.Position, elgamal.ScalarFromUint64(a.Weight)
	}
	p := Proof{Vector: vector, Fold: folded, Cells: s.weigh(w).Bytes()}
	p.Sum = s.proveSum(p, w)
	return p, nil
}

// Verify returns the cells, decoded. The caller must compare the fold proof's commitment with the delegation's.
func Verify(key *circuits.VerifyingKey, s Statement, p Proof) (elgamal.Vector, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	sum, err := parseSum(p.Sum, len(s.Ballots))
	if err != nil {
		return nil, err
	}
	cells, err := elgamal.ParseVector(p.Cells, s.Cells)
	if err != nil {
		return nil, fmt.Errorf("cells: %w", err)
	}
	vector, err := fold.Verify(key, s.Weights, p.Vector, p.Fold)
	if err != nil {
		return nil, err
	}
	if !s.sumHolds(p, sum, vector, cells) {
		return nil, ErrFalseSum
	}
	return cells, nil
}
