// Package circuits holds the keys and proofs that Kite's three Groth16 circuits
// share. The statements themselves are in packages fold (delegations and private
// ballots), tally (an election's result) and noise (a member's noise).
//
// A chain stores each circuit's verifying key and the SHA-256 hash of its proving
// key. A client fetches the proving key from anywhere, and [ParseProvingKey]
// compares it with that hash. Keys for a real network come from package ceremony;
// whoever runs [TestSetup] can forge proofs.
//
// Importing this package turns gnark's logger off, as it writes to stdout.
package circuits

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
)

// Name names a circuit.
type Name string

// The circuits.
const (
	Fold  Name = "fold"
	Tally Name = "tally"
	Noise Name = "noise"
)

// Names lists every circuit that a chain needs keys for.
func Names() []Name { return []Name{Fold, Tally, Noise} }

// Fingerprint returns the hash of a circuit's constraints in hexadecimal, or ""
// for an unknown name. Keys work only with the fingerprint they were made for.
func (n Name) Fingerprint() string {
	c, err := n.circuit()
	if err != nil {
		return ""
	}
	return c.Fingerprint
}

func (n Name) circuit() (*snark.Circuit, error) {
	for _, c := range relation.All() {
		if c.Name == string(n) {
			return c, nil
		}
	}
	return nil, fmt.Errorf("unknown circuit %.32q: the circuits are %q", string(n), Names())
}

// Sizes of a proof's two parts, in bytes.
const (
	ProofSize      = snark.ProofSize
	CommitmentSize = snark.CommitmentSize
)

var (
	// ErrProofLength means that a part of a proof is too short or too long.
	ErrProofLength = snark.ErrProofLength
	// ErrMalformedProof means that a proof holds a bad point or field element.
	ErrMalformedProof = snark.ErrMalformedProof
	// ErrInvalidProof means that a well-formed proof does not prove the statement.
	ErrInvalidProof = snark.ErrInvalidProof
	// ErrKeyHash means that a proving key is not the one that the chain names.
	ErrKeyHash = errors.New("proving key does not match its hash")
)

// Proof is a Groth16 proof with the commitment to its secrets. Anyone can turn
// one valid Groth16 part into another for the same statement, so never use these
// bytes as an identifier.
type Proof struct {
	Commitment, Groth16 []byte
}

// KeyPair holds the two key files of a circuit.
type KeyPair struct {
	Name                     Name
	ProvingKey, VerifyingKey []byte
}

// VerifyingKey checks one circuit's proofs. It is safe for concurrent use.
type VerifyingKey snark.Verifier

// ProvingKey makes one circuit's proofs. It is safe for concurrent use.
type ProvingKey snark.Prover

// ParseVerifyingKey decodes a verifying key file. It checks every point, and its
// work is bounded by the circuit, not by the input.
func ParseVerifyingKey(name Name, file []byte) (*VerifyingKey, error) {
	c, err := name.circuit()
	if err != nil {
		return nil, err
	}
	verifier, err := snark.ParseVerifier(c, file)
	return (*VerifyingKey)(verifier), err
}

// ParseProvingKey decodes a proving key file whose SHA-256 hash must be digest. It
// refuses a key that would not blind its proofs, and any key if this build compiles
// the circuit to other constraints than its fingerprint names.
func ParseProvingKey(name Name, file, digest []byte) (*ProvingKey, error) {
	c, err := name.circuit()
	if err != nil {
		return nil, err
	}
	if got := sha256.Sum256(file); !bytes.Equal(got[:], digest) {
		return nil, fmt.Errorf("%w: the %s key has SHA-256 %x, not %.32x", ErrKeyHash, name, got, digest)
	}
	prover, err := snark.ParseProver(c, file)
	return (*ProvingKey)(prover), err
}

// TestSetup makes keys without a ceremony. The process that runs it could forge
// any proof, so the keys are for test networks only.
func TestSetup(name Name) (KeyPair, error) {
	c, err := name.circuit()
	if err != nil {
		return KeyPair{}, err
	}
	provingKey, verifyingKey, err := snark.Setup(c)
	if err != nil {
		return KeyPair{}, err
	}
	return KeyPair{Name: name, ProvingKey: provingKey, VerifyingKey: verifyingKey}, nil
}

// Validate checks that both files decode, and that they belong together.
func (p KeyPair) Validate() error {
	c, err := p.Name.circuit()
	if err != nil {
		return err
	}
	return snark.CheckPair(c, p.ProvingKey, p.VerifyingKey)
}
