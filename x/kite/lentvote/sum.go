package lentvote

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// blindings are the secrets after the weights: s, R and S.
const blindings = 3

// witness pads the allocations with weights of zero.
type witness struct {
	positions                        [fold.MaxAllocations]int
	weights                          [fold.MaxAllocations]elgamal.Scalar
	vectorRandomness, cellRandomness []elgamal.Scalar
}

// weigh returns D. One randomness for all cells would verify too, and show the choice.
func (s Statement) weigh(w witness) elgamal.Vector {
	cells, absent := make(elgamal.Vector, s.Cells), make(elgamal.Vector, s.Cells)
	for c := range cells {
		cells[c] = elgamal.Encrypt(s.Weights.PublicKey, 0, w.cellRandomness[c])
	}
	for k, weight := range w.weights {
		ballot := s.Ballots[w.positions[k]]
		if ballot == nil {
			ballot = absent
		}
		for c, entry := range ballot {
			cells[c] = cells[c].Add(elgamal.Ciphertext{C1: entry.C1.MulSecret(weight), C2: entry.C2.MulSecret(weight)})
		}
	}
	return cells
}

// relation is the three equations, once their coefficients are known.
type relation struct {
	Statement
	seed      []byte
	rho, beta []elgamal.Scalar
}

func (s Statement) relate(p Proof, commitment elgamal.Point) relation {
	t := transcript.New("kite/lent-vote/v1").Context(s.Weights.Context).Bytes(s.Weights.PublicKey.Bytes()).
		Uint64(s.Weights.Weight).Uint64(uint64(s.Cells)).Uint64(uint64(len(s.Weights.Set)))
	for _, slot := range s.Weights.Set {
		t.Uint64(uint64(slot))
	}
	for _, ballot := range s.Ballots {
		t.Uint64(uint64(len(ballot)))
	}
	seed := t.Bytes(slices.Concat(s.Ballots...).ExpandedBytes()).
		Bytes(p.Vector).Bytes(p.Fold.Commitment).Bytes(p.Cells).Bytes(commitment.Bytes()).Wide()
	return relation{s, seed[:], coefficients(seed[:], "slots", len(s.Ballots)), coefficients(seed[:], "cells", s.Cells)}
}

func coefficients(seed []byte, label string, n int) []elgamal.Scalar {
	const size = 16
	all := make([]elgamal.Scalar, n)
	for i := range all {
		digest := transcript.New("kite/lent-vote/coefficient/v1").Bytes(seed).String(label).Uint64(uint64(i)).Sum()
		all[i] = elgamal.ScalarFromBigInt(new(big.Int).SetBytes(digest[:size]))
	}
	return all
}

// sides holds one side of each equation.
type sides struct {
	commitment    elgamal.Point
	vector, cells elgamal.Ciphertext
}

// apply returns the right sides for x, which is a scalar for each slot, and then the blindings. The prover gives
// it nonces, on which its time depends, as that of a Groth16 prover does on its witness.
func (r relation) apply(x []elgamal.Scalar) sides {
	n, key := len(r.Ballots), r.Weights.PublicKey
	var (
		voters  []elgamal.Vector
		weights []elgamal.Scalar
	)
	for i, ballot := range r.Ballots {
		if ballot != nil {
			voters, weights = append(voters, ballot), append(weights, x[i])
		}
	}
	sums, column := make(elgamal.Vector, r.Cells), make(elgamal.Vector, len(voters))
	for c := range sums {
		for i, ballot := range voters {
			column[i] = ballot[c]
		}
		sums[c] = column.Fold(weights)
	}
	return sides{
		commitment: elgamal.MultiMulVarTime(generators(n+1), append([]elgamal.Scalar{x[n]}, x[:n]...)),
		vector:     elgamal.Encrypt(key, 0, x[n+1]).Add(elgamal.Ciphertext{C2: elgamal.BaseMulSecret(dot(r.rho, x[:n]))}),
		cells:      elgamal.Encrypt(key, 0, x[n+2]).Add(sums.Fold(r.beta)),
	}
}

func dot(a, b []elgamal.Scalar) (sum elgamal.Scalar) {
	for i := range a {
		sum = sum.Add(a[i].Mul(b[i]))
	}
	return sum
}

func (r relation) challenge(first sides) elgamal.Scalar {
	t := transcript.New("kite/lent-vote/challenge/v1").Bytes(r.seed)
	return elgamal.ScalarFromWide(t.Bytes(first.commitment.Bytes()).Bytes(first.vector.Bytes()).Bytes(first.cells.Bytes()).Wide())
}

func (s Statement) proveSum(p Proof, w witness) []byte {
	n, blinding := len(s.Ballots), elgamal.RandomScalar()
	bases, secrets := generators(n+1), make([]elgamal.Scalar, n, n+blindings)
	commitment := bases[0].MulSecret(blinding)
	for k, at := range w.positions {
		commitment, secrets[at] = commitment.Add(bases[1+at].MulSecret(w.weights[k])), secrets[at].Add(w.weights[k])
	}
	r := s.relate(p, commitment)
	return r.prove(commitment, append(secrets, blinding, dot(r.rho, w.vectorRandomness), dot(r.beta, w.cellRandomness)))
}

func (r relation) prove(commitment elgamal.Point, secrets []elgamal.Scalar) []byte {
	responses := curvelist.RandomScalars(len(secrets))
	challenge := r.challenge(r.apply(responses))
	for i, secret := range secrets {
		responses[i] = responses[i].Add(challenge.Mul(secret))
	}
	return slices.Concat(commitment.Bytes(), challenge.Bytes(), curvelist.Bytes(responses))
}

type sumProof struct {
	commitment elgamal.Point
	challenge  elgamal.Scalar
	responses  []elgamal.Scalar
}

func parseSum(b []byte, slots int) (sumProof, error) {
	if len(b) != SumSize(slots) {
		return sumProof{}, fmt.Errorf("the sum's proof: %w: %d bytes, want %d", elgamal.ErrLength, len(b), SumSize(slots))
	}
	scalars, err := curvelist.ParseProof(b[elgamal.PointSize:], 1+slots+blindings)
	if err != nil {
		return sumProof{}, err
	}
	commitment, err := elgamal.ParsePoint(b[:elgamal.PointSize])
	if err != nil {
		return sumProof{}, fmt.Errorf("the commitment to the weights: %w", err)
	}
	return sumProof{commitment, scalars[0], scalars[1:]}, nil
}

// sumHolds recovers the prover's first message, as the responses' right sides less the challenge times the left ones.
func (s Statement) sumHolds(p Proof, sum sumProof, vector, cells elgamal.Vector) bool {
	r := s.relate(p, sum.commitment)
	times := func(left elgamal.Ciphertext) elgamal.Ciphertext {
		return elgamal.Vector{left}.Fold([]elgamal.Scalar{sum.challenge})
	}
	first := r.apply(sum.responses)
	first.commitment = first.commitment.Sub(sum.commitment.MulVarTime(sum.challenge))
	first.vector = first.vector.Sub(times(vector.Fold(r.rho)))
	first.cells = first.cells.Sub(times(cells.Fold(r.beta)))
	return r.challenge(first).Equal(sum.challenge)
}
