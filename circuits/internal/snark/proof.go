package snark

import (
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
)

// Sizes of a proof's two parts, in bytes.
const (
	ProofSize      = 2*bn254.SizeOfG1AffineCompressed + bn254.SizeOfG2AffineCompressed
	CommitmentSize = fr.Bytes
)

// Package circuits exports and documents these.
var (
	ErrProofLength    = errors.New("proof has the wrong length")
	ErrMalformedProof = errors.New("proof is malformed")
	ErrInvalidProof   = errors.New("proof does not hold for this statement")
)

// Proof is a decoded proof, with the commitment that it opens.
type Proof struct {
	Commitment fr.Element
	points     groth16.Proof
}

// ParseProof checks both lengths, and then decodes exactly three points.
func ParseProof(commitment, points []byte) (*Proof, error) {
	if len(commitment) != CommitmentSize {
		return nil, fmt.Errorf("%w: its commitment has %d bytes, not %d", ErrProofLength, len(commitment), CommitmentSize)
	}
	if len(points) != ProofSize {
		return nil, fmt.Errorf("%w: %d bytes, not %d", ErrProofLength, len(points), ProofSize)
	}
	var p Proof
	if p.Commitment.SetBytesCanonical(commitment) != nil {
		return nil, fmt.Errorf("%w: its commitment is not below the field modulus", ErrMalformedProof)
	}
	d := decoder{rest: points}
	d.g1(&p.points.Ar)
	d.g2(&p.points.Bs)
	d.g1(&p.points.Krs)
	if d.err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformedProof, d.err)
	}
	return &p, nil
}

func encodeProof(p *groth16.Proof) []byte {
	return appendG1(appendG2(appendG1(nil, &p.Ar), &p.Bs), &p.Krs)
}

// NewSalt returns a uniform field element from crypto/rand.
func NewSalt() (salt fr.Element) {
	salt.MustSetRandom()
	return salt
}
