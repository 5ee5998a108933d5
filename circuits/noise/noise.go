// Package noise lets a committee member add noise to encrypted figures without
// being able to bend them.
//
// A member draws each value with [Sample] and encrypts it with [Prove]. The proof
// shows that every value lies within the bound, and that the sender knows the
// values and their randomness, so it can neither copy nor cancel another member's
// vector. It cannot show that the values were drawn at random: privacy needs one
// honest member. The vector is folded as in package fold.
package noise

import (
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/gadget"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
	"github.com/kitevote/kite/circuits/transcript"
)

// Limits of the circuit.
const (
	MaxCells = relation.Cells
	MaxBound = 1 << (relation.NoiseBits - 2)
)

// Statement is what the prover and the verifier both know.
type Statement struct {
	Context   transcript.Context
	PublicKey elgamal.Point
	Cells     int
	// Bound is the largest magnitude of a value. A cell encrypts its value plus
	// Bound, which is never negative.
	Bound uint64
}

// Prove encrypts one value for each cell and proves them in range.
func Prove(key *circuits.ProvingKey, s Statement, noise []int64) (vector []byte, proof circuits.Proof, err error) {
	if err := s.validate(); err != nil {
		return nil, circuits.Proof{}, err
	}
	if len(noise) != s.Cells {
		return nil, circuits.Proof{}, fmt.Errorf("%d noise values do not fit %d cells", len(noise), s.Cells)
	}
	var values relation.Values
	plain := make(elgamal.Vector, s.Cells)
	for i, value := range noise {
		shifted := uint64(value) + s.Bound
		if shifted > 2*s.Bound {
			return nil, circuits.Proof{}, fmt.Errorf("the noise of cell %d exceeds the bound %d", i, s.Bound)
		}
		values[i].SetUint64(shifted)
		plain[i].C2 = elgamal.BaseMulSecret(elgamal.ScalarFromUint64(shifted))
	}

	vector, inputs, commitment := s.encrypt(plain, values)
	points, err := (*snark.Prover)(key).Prove(relation.NoiseCircuit, inputs)
	if err != nil {
		return nil, circuits.Proof{}, err
	}
	return vector, circuits.Proof{Commitment: commitment.Marshal(), Groth16: points}, nil
}

// Verify checks a vector and its proof, and returns the vector decoded. Its errors
// wrap those of packages circuits and elgamal, unless the statement is at fault.
func Verify(key *circuits.VerifyingKey, s Statement, vector []byte, proof circuits.Proof) (elgamal.Vector, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	parsed, err := relation.ParseVectorProof(proof.Commitment, proof.Groth16, vector, s.Cells)
	if err != nil {
		return nil, err
	}
	cells, err := elgamal.ParseVector(vector, s.Cells)
	if err != nil {
		return nil, err
	}
	inputs, _ := s.publicInputs(parsed.Commitment, cells)
	if err := (*snark.Verifier)(key).Verify(relation.NoiseCircuit, inputs, parsed); err != nil {
		return nil, err
	}
	return cells, nil
}

func (s Statement) validate() error {
	switch {
	case s.Cells < 1 || s.Cells > MaxCells:
		return fmt.Errorf("a noise vector has 1 to %d cells, not %d", MaxCells, s.Cells)
	case s.Bound > MaxBound:
		return boundError(s.Bound)
	case s.PublicKey.IsIdentity():
		return errors.New("the public key is the identity, which hides nothing")
	}
	return nil
}

func boundError(bound uint64) error {
	return fmt.Errorf("the noise bound is at most %d, not %d", uint64(MaxBound), bound)
}

// encrypt randomises the plain cells, and returns them with the circuit's inputs.
func (s Statement) encrypt(plain elgamal.Vector, values relation.Values) ([]byte, *relation.Noise, fr.Element) {
	cells, randomness := relation.Randomize(plain, s.PublicKey)
	salt := snark.NewSalt()
	commitment := relation.CommitToNoise(salt, values)
	inputs, rho := s.publicInputs(commitment, cells)
	inputs.Salt, inputs.Values = salt, values.Assign()
	inputs.Randomness = relation.FoldScalars(rho[:], randomness).BigInt()
	return cells.Bytes(), inputs, commitment
}

func (s Statement) publicInputs(commitment fr.Element, cells elgamal.Vector) (*relation.Noise, relation.Coefficients) {
	rho := relation.NewCoefficients(transcript.New("kite/noise/v1").Context(s.Context).
		Bytes(s.PublicKey.Bytes()).Uint64(uint64(len(cells))).Uint64(s.Bound).
		Bytes(commitment.Marshal()).Bytes(cells.Bytes()).Sum())
	folded := cells.Fold(rho[:len(cells)])
	return &relation.Noise{
		Commitment:   commitment,
		UsedCells:    len(cells),
		Limit:        2 * s.Bound,
		PublicKey:    gadget.NewBase(s.PublicKey),
		Folded1:      gadget.NewPoint(folded.C1),
		Folded2:      gadget.NewPoint(folded.C2),
		Coefficients: rho.Assign(),
	}, rho
}
