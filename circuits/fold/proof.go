package fold

import (
	"math/big"
	"slices"
	"sync"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
)

// Prove encrypts the allocations and proves the vector well formed. The vector
// and the proof are public; the Opening is not.
func Prove(key *circuits.ProvingKey, s Statement, allocations []Allocation) (vector []byte, proof circuits.Proof, opening Opening, err error) {
	salt := snark.NewSalt()
	opening = Opening{Salt: salt.Marshal(), Allocations: slices.Clone(allocations)}
	if vector, _, proof, err = opening.Prove(key, s); err != nil {
		return nil, circuits.Proof{}, Opening{}, err
	}
	return vector, proof, opening, nil
}

// Prove encrypts the opening's allocations afresh, for any statement that allows them. Two proofs with one
// commitment show that their vectors hold one choice. Each entry's randomness is as secret as the choice.
func (o Opening) Prove(key *circuits.ProvingKey, s Statement) (vector []byte, randomness []elgamal.Scalar, proof circuits.Proof, err error) {
	if err := s.validate(); err != nil {
		return nil, nil, proof, err
	}
	c, err := o.claim()
	if err != nil {
		return nil, nil, proof, err
	}
	if err := s.allows(o.Allocations); err != nil {
		return nil, nil, proof, err
	}
	vector, randomness = s.encrypt(o.Allocations)
	points, err := (*snark.Prover)(key).Prove(relation.FoldCircuit, s.assignment(c, vector, randomness))
	if err != nil {
		return nil, nil, proof, err
	}
	commitment := c.commitment()
	return vector, randomness, circuits.Proof{Commitment: commitment.Marshal(), Groth16: points}, nil
}

// Verify checks a vector and its proof, and returns the vector decoded. Its errors
// wrap those of packages circuits and elgamal, unless the statement is at fault.
func Verify(key *circuits.VerifyingKey, s Statement, vector []byte, proof circuits.Proof) (elgamal.Vector, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	parsed, err := relation.ParseVectorProof(proof.Commitment, proof.Groth16, vector, s.Entries)
	if err != nil {
		return nil, err
	}

	// The hashing needs only the vector's bytes, so it runs beside the decoding.
	var (
		hashing sync.WaitGroup
		inputs  *relation.Fold
		rho     []elgamal.Scalar
	)
	hashing.Go(func() { inputs, rho = s.publicInputs(parsed.Commitment, vector) })
	entries, err := elgamal.ParseVector(vector, s.Entries)
	hashing.Wait()
	if err != nil {
		return nil, err
	}
	assignFolded(inputs, entries.Fold(rho))
	if err := (*snark.Verifier)(key).Verify(relation.FoldCircuit, inputs, parsed); err != nil {
		return nil, err
	}
	return entries, nil
}

func (s Statement) encrypt(allocations []Allocation) (vector []byte, randomness []elgamal.Scalar) {
	// The padding makes the work the same for any number of allocations.
	var padded [MaxAllocations]Allocation
	copy(padded[:], allocations)
	plain := make(elgamal.Vector, s.Entries)
	for _, a := range padded {
		plain[a.Position] = plain[a.Position].Add(s.units(elgamal.ScalarFromUint64(a.Weight)))
	}
	entries, randomness := relation.Randomize(plain, s.PublicKey)
	return entries.Bytes(), randomness
}

// units returns weight·Unit for a secret weight.
func (s Statement) units(weight elgamal.Scalar) elgamal.Ciphertext {
	return elgamal.Ciphertext{C1: s.Unit.C1.MulSecret(weight), C2: s.Unit.C2.MulSecret(weight)}
}

// assignment returns the circuit's inputs. The prover knows what the vector folds
// to, which costs four multiplications where the verifier's way costs 2n.
func (s Statement) assignment(c claim, vector []byte, randomness []elgamal.Scalar) *relation.Fold {
	inputs, rho := s.publicInputs(c.commitment(), vector)

	var weight elgamal.Scalar
	for k := range MaxAllocations {
		w := elgamal.ScalarFromBigInt(c.weights[k].BigInt(new(big.Int)))
		weight = weight.Add(w.Mul(rho[c.positions[k].Uint64()]))
	}
	r := relation.FoldScalars(rho, randomness)
	assignFolded(inputs, s.units(weight).Add(elgamal.Encrypt(s.PublicKey, 0, r)))
	c.assign(inputs, r)
	return inputs
}

func (c claim) assign(inputs *relation.Fold, randomness elgamal.Scalar) {
	inputs.Salt, inputs.Randomness = c.salt, randomness.BigInt()
	for k := range MaxAllocations {
		inputs.Positions[k], inputs.Weights[k] = c.positions[k], c.weights[k]
	}
}
