package snark

import (
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/consensys/gnark/backend/witness"
	"github.com/consensys/gnark/frontend"
)

// Verifier is a verifying key. It never changes once parsed.
type Verifier struct {
	circuit *Circuit
	key     groth16.VerifyingKey
}

// ParseVerifier decodes a verifying key file and checks every point in it.
func ParseVerifier(c *Circuit, file []byte) (*Verifier, error) {
	v, err := parseVerifier(c, file)
	if err != nil {
		return nil, fmt.Errorf("unusable %s verifying key: %w", c.Name, err)
	}
	return v, nil
}

func parseVerifier(c *Circuit, file []byte) (*Verifier, error) {
	body, err := c.cutHeader("verifying", file)
	if err != nil {
		return nil, err
	}
	d := decoder{rest: body}
	v, err := decodeVerifier(c, &d)
	if err != nil {
		return nil, err
	}
	return v, d.finish()
}

// decodeVerifier refuses infinity anywhere. Among the input points, it would
// stand for a public input that no proof is bound to.
func decodeVerifier(c *Circuit, d *decoder) (*Verifier, error) {
	inputs, err := c.publicInputs()
	if err != nil {
		return nil, err
	}
	v := &Verifier{circuit: c}
	g1, g2 := &v.key.G1, &v.key.G2
	g1.K = make([]bn254.G1Affine, 1+inputs)
	d.g1(&g1.Alpha)
	d.g2(&g2.Beta, &g2.Gamma, &g2.Delta)
	d.g1(pointers(g1.K)...)
	switch {
	case d.err != nil:
		return nil, d.err
	case !g2.Beta.IsInSubGroup() || !g2.Gamma.IsInSubGroup() || !g2.Delta.IsInSubGroup():
		return nil, errors.New("a point is outside its subgroup")
	case g2.Gamma.X.Equal(&g2.Delta.X):
		return nil, errors.New("γ is ±δ, so anyone could forge proofs: its ceremony had no second phase")
	}
	return v, v.key.Precompute()
}

func appendVerifier(b []byte, key *groth16.VerifyingKey) []byte {
	b = appendG1(b, &key.G1.Alpha)
	b = appendG2(b, &key.G2.Beta, &key.G2.Gamma, &key.G2.Delta)
	return appendG1(b, pointers(key.G1.K)...)
}

// Verify checks a proof for circuit c against the public part of an assignment.
func (v *Verifier) Verify(c *Circuit, assignment frontend.Circuit, proof *Proof) error {
	if v == nil || v.circuit != c {
		return fmt.Errorf("a %s proof needs the %s verifying key", c.Name, c.Name)
	}
	public, err := frontend.NewWitness(assignment, fr.Modulus(), frontend.PublicOnly())
	if err != nil {
		return fmt.Errorf("assigning public inputs: %w", err)
	}
	return v.verify(public, &proof.points)
}

func (v *Verifier) verify(public witness.Witness, proof *groth16.Proof) error {
	inputs, _ := public.Vector().(fr.Vector)
	if groth16.Verify(proof, &v.key, inputs) == nil {
		return nil
	}
	// groth16.Verify made this check too. Only a refusal pays for it twice.
	if !proof.Bs.IsInSubGroup() {
		return fmt.Errorf("%w: a point is outside its subgroup", ErrMalformedProof)
	}
	return ErrInvalidProof
}
