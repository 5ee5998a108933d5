package snark

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fp"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr/fft"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	cs "github.com/consensys/gnark/constraint/bn254"
	"github.com/consensys/gnark/frontend"
)

// ErrUnsatisfied stands in for the solver's error, which would print secrets.
var ErrUnsatisfied = errors.New("the statement is false, so it has no proof")

// Prover is a proving key. It never changes once parsed.
type Prover struct {
	system   *cs.R1CS
	key      groth16.ProvingKey
	verifier *Verifier
}

// Setup makes the two key files from secrets that this process alone draws.
func Setup(c *Circuit) (provingKey, verifyingKey []byte, err error) {
	system, err := c.System()
	if err != nil {
		return nil, nil, err
	}
	var (
		pk groth16.ProvingKey
		vk groth16.VerifyingKey
	)
	if err := groth16.Setup(system, &pk, &vk); err != nil {
		return nil, nil, fmt.Errorf("making %s keys: %w", c.Name, err)
	}
	provingKey, verifyingKey = EncodeKeys(c, &pk, &vk)
	return provingKey, verifyingKey, nil
}

// EncodeKeys returns the two key files.
func EncodeKeys(c *Circuit, pk *groth16.ProvingKey, vk *groth16.VerifyingKey) (provingKey, verifyingKey []byte) {
	b := appendVerifier(c.header("proving"), vk)
	for wire := range pk.InfinityA {
		var flags byte
		if pk.InfinityA[wire] {
			flags |= absentFromA
		}
		if pk.InfinityB[wire] {
			flags |= absentFromB
		}
		b = append(b, flags)
	}
	eachCoordinate(pk, func(e *fp.Element) { b = append(b, e.Marshal()...) })
	return b, appendVerifier(c.header("verifying"), vk)
}

// A proving key has a byte of these flags for each wire, and leaves out the
// points that they name.
const (
	absentFromA = 1 << iota
	absentFromB
)

// eachCoordinate walks a proving key's points in the order of its file.
func eachCoordinate(pk *groth16.ProvingKey, visit func(*fp.Element)) {
	g1 := func(points ...*bn254.G1Affine) {
		for _, p := range points {
			visit(&p.X)
			visit(&p.Y)
		}
	}
	g1(&pk.G1.Alpha, &pk.G1.Beta, &pk.G1.Delta)
	for _, points := range [][]bn254.G1Affine{pk.G1.A, pk.G1.B, pk.G1.K, pk.G1.Z} {
		g1(pointers(points)...)
	}
	for _, p := range append([]*bn254.G2Affine{&pk.G2.Beta, &pk.G2.Delta}, pointers(pk.G2.B)...) {
		visit(&p.X.A0)
		visit(&p.X.A1)
		visit(&p.Y.A0)
		visit(&p.Y.A1)
	}
}

// ParseProver decodes a proving key file. It checks the shape, and the points that
// blind a proof. The other points would take too long; Prove checks what comes out instead.
func ParseProver(c *Circuit, file []byte) (*Prover, error) {
	p, err := parseProver(c, file)
	if err != nil {
		return nil, fmt.Errorf("unusable %s proving key: %w", c.Name, err)
	}
	return p, nil
}

func parseProver(c *Circuit, file []byte) (*Prover, error) {
	body, err := c.cutHeader("proving", file)
	if err != nil {
		return nil, err
	}
	d, p := decoder{rest: body}, new(Prover)
	if p.verifier, err = decodeVerifier(c, &d); err != nil {
		return nil, err
	}
	if p.system, err = c.System(); err != nil {
		return nil, err
	}
	if err := p.allocate(d.take(wireCount(p.system))); err != nil {
		return nil, err
	}
	eachCoordinate(&p.key, d.coordinate)
	if err := d.finish(); err != nil {
		return nil, err
	}
	return p, p.checkBlinding()
}

// checkBlinding makes sure that no proof from this key says anything of its witness.
//
// A proof is three points. The prover adds a random multiple of δ in G1 to the first,
// and one of δ in G2 to the second. If δ generates each group, those two are uniform
// whatever else the key holds, and in a proof that verifies they fix the third.
// Verifying alone shows none of this: with δ = 0 a proof is valid, and not blinded.
func (p *Prover) checkBlinding() error {
	// The verifying key's δ is known to generate G2.
	inG1, inG2 := &p.key.G1.Delta, &p.key.G2.Delta
	if inG2.Equal(&p.verifier.key.G2.Delta) && inG1.IsInSubGroup() {
		_, _, g1, g2 := bn254.Generators()
		same, err := bn254.PairingCheck([]bn254.G1Affine{*inG1, *g1.Neg(&g1)}, []bn254.G2Affine{g2, *inG2})
		if same || err != nil {
			return err
		}
	}
	return errors.New("its δ is not its verifying key's, so a proof made with it could show the secret that it should hide: the chain needs new keys")
}

// allocate gives every slice of the key the length that gnark's prover counts on.
func (p *Prover) allocate(wireFlags []byte) error {
	if wireFlags == nil {
		return errTruncated
	}
	key, wires := &p.key, len(wireFlags)
	key.InfinityA, key.InfinityB = make([]bool, wires), make([]bool, wires)
	for wire, flags := range wireFlags {
		if flags > absentFromA|absentFromB {
			return fmt.Errorf("wire %d has unknown flags", wire)
		}
		if key.InfinityA[wire] = flags&absentFromA != 0; key.InfinityA[wire] {
			key.NbInfinityA++
		}
		if key.InfinityB[wire] = flags&absentFromB != 0; key.InfinityB[wire] {
			key.NbInfinityB++
		}
	}
	key.Domain = *fft.NewDomain(uint64(p.system.GetNbConstraints()))
	key.G1.A = make([]bn254.G1Affine, uint64(wires)-key.NbInfinityA)
	key.G1.B = make([]bn254.G1Affine, uint64(wires)-key.NbInfinityB)
	key.G2.B = make([]bn254.G2Affine, len(key.G1.B))
	key.G1.K = make([]bn254.G1Affine, wires-p.system.GetNbPublicVariables())
	key.G1.Z = make([]bn254.G1Affine, key.Domain.Cardinality-1)
	return nil
}

// Prove returns a proof for circuit c. It verifies the proof first: one from a
// damaged key is useless, and its points might give secrets away.
func (p *Prover) Prove(c *Circuit, assignment frontend.Circuit) ([]byte, error) {
	if p == nil || p.verifier == nil || p.verifier.circuit != c {
		return nil, fmt.Errorf("a %s proof needs the %s proving key", c.Name, c.Name)
	}
	full, err := frontend.NewWitness(assignment, fr.Modulus())
	if err != nil {
		return nil, fmt.Errorf("assigning inputs: %w", err)
	}
	public, err := full.Public()
	if err != nil {
		return nil, fmt.Errorf("assigning public inputs: %w", err)
	}
	proof, err := groth16.Prove(p.system, &p.key, full)
	if err != nil {
		return nil, ErrUnsatisfied
	}
	if p.verifier.verify(public, proof) != nil {
		return nil, fmt.Errorf("the %s proving key is damaged: its proofs do not verify, so the chain needs new keys", c.Name)
	}
	return encodeProof(proof), nil
}

// CheckPair checks that both key files decode, and that the verifying key is the
// one inside the proving key.
func CheckPair(c *Circuit, provingKey, verifyingKey []byte) error {
	verifier, err := ParseVerifier(c, verifyingKey)
	if err != nil {
		return err
	}
	if _, err := ParseProver(c, provingKey); err != nil {
		return err
	}
	if !bytes.HasPrefix(provingKey, appendVerifier(c.header("proving"), &verifier.key)) {
		return fmt.Errorf("the %s proving and verifying keys come from different set-ups", c.Name)
	}
	return nil
}
