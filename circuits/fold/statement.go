// Package fold proves that a vector of ciphertexts is a well-formed delegation or
// private ballot, with one small circuit for vectors of any length.
//
// The claim is that the vector holds w·Unit at up to four hidden positions and
// zero elsewhere, all freshly randomised, and that the weights w add up to the
// public Weight. The circuit never sees the vector:
//
//  1. The prover encrypts, and commits to its positions and weights.
//  2. A hash of the statement, the commitment and the vector gives one 128-bit
//     coefficient ρ for each entry.
//  3. The verifier folds the vector into one ciphertext, Σ ρ[i]·vector[i].
//  4. The circuit shows that this equals (Σ w·ρ[position])·Unit + Enc(0; R).
//
// The plaintexts and the claim are both fixed before ρ is known, so a vector that
// differs from the claim passes with a chance of 2^-128.
package fold

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/gadget"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/internal/parallel"
)

// Limits of the circuit.
const (
	MaxAllocations = relation.Allocations
	MaxEntries     = 1 << relation.PositionBits

	maxWeight = 1<<relation.WeightBits - 1
)

// Statement is what the prover and the verifier both know.
type Statement struct {
	Context transcript.Context
	// Set names the delegate of each entry. It is empty for a ballot.
	Set       []uint32
	PublicKey elgamal.Point
	// Unit is what a weight of 1 stands for: Enc(1; 0) in a delegation, and the
	// voter's encrypted power in a ballot.
	Unit elgamal.Ciphertext
	// Weight is the sum of the weights. It is 1 for a ballot, ranked or not.
	Weight uint64
	// Entries is the length of the vector.
	Entries int
	// Ranks is 0, or from 2 to 4 for a ranked ballot. Then Entries is options ×
	// Ranks, and an option's entry in a rank is rank·options + option.
	Ranks int
}

func (s Statement) validate() error {
	switch {
	case s.Entries < 1 || s.Entries > MaxEntries:
		return fmt.Errorf("a vector has 1 to %d entries, not %d", MaxEntries, s.Entries)
	case len(s.Set) != 0 && len(s.Set) != s.Entries:
		return fmt.Errorf("a set of %d does not fit a vector of %d entries", len(s.Set), s.Entries)
	case s.Weight < 1 || s.Weight > maxWeight:
		return fmt.Errorf("the weight must be from 1 to %d, not %d", uint64(maxWeight), s.Weight)
	case s.PublicKey.IsIdentity():
		return errors.New("the public key is the identity, which hides nothing")
	case s.Ranks == 0:
		return nil
	case s.Ranks < 2 || s.Ranks > MaxAllocations:
		return fmt.Errorf("a ranked ballot has 2 to %d ranks, not %d", MaxAllocations, s.Ranks)
	case s.Entries%s.Ranks != 0:
		return fmt.Errorf("%d entries do not divide into %d ranks", s.Entries, s.Ranks)
	case s.Weight != 1:
		return fmt.Errorf("a ranked ballot has weight 1, not %d", s.Weight)
	}
	return nil
}

// rankSize returns the number of options of a ranked ballot, and otherwise 0.
func (s Statement) rankSize() int {
	if s.Ranks == 0 {
		return 0
	}
	return s.Entries / s.Ranks
}

// seed hashes all that must be fixed before the coefficients are known.
func (s Statement) seed(commitment fr.Element, vector []byte) (seed fr.Element) {
	set := make([]byte, 0, 4*len(s.Set))
	for _, slot := range s.Set {
		set = binary.BigEndian.AppendUint32(set, slot)
	}

	wide := transcript.New("kite/fold/v1").Context(s.Context).Bytes(set).
		Bytes(s.PublicKey.Bytes()).Bytes(s.Unit.Bytes()).
		Uint64(s.Weight).Uint64(uint64(s.Entries)).Uint64(uint64(s.Ranks)).
		Bytes(commitment.Marshal()).Bytes(vector).Wide()
	return *seed.SetBytes(wide[:])
}

// publicInputs returns all but the folded vector, and the coefficients that fold it.
func (s Statement) publicInputs(commitment fr.Element, vector []byte) (*relation.Fold, []elgamal.Scalar) {
	seed := s.seed(commitment, vector)
	return &relation.Fold{
		Seed:       seed,
		Commitment: commitment,
		Entries:    s.Entries,
		RankSize:   s.rankSize(),
		Weight:     s.Weight,
		PublicKey:  gadget.NewBase(s.PublicKey),
		Unit1:      gadget.NewShortBase(s.Unit.C1),
		Unit2:      gadget.NewShortBase(s.Unit.C2),
	}, coefficients(seed, s.Entries)
}

func assignFolded(inputs *relation.Fold, folded elgamal.Ciphertext) {
	inputs.Folded1, inputs.Folded2 = gadget.NewPoint(folded.C1), gadget.NewPoint(folded.C2)
}

// coefficientBatch is what a thread takes at a time: some hundred microseconds of hashing.
const coefficientBatch = 32

func coefficients(seed fr.Element, n int) []elgamal.Scalar {
	result := make([]elgamal.Scalar, n)
	parallel.Batches(n, coefficientBatch, func(from, to int) {
		for i := from; i < to; i++ {
			result[i] = elgamal.ScalarFromBigInt(gadget.Coefficient(seed, i))
		}
	})
	return result
}
