package snark

import (
	"math/big"
	"strings"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fp"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/consensys/gnark/frontend"
	"github.com/stretchr/testify/require"
)

// power proves knowledge of a root of the given degree.
type power struct {
	Power  frontend.Variable `gnark:",public"`
	Root   frontend.Variable
	degree int
}

func (c *power) Define(api frontend.API) error {
	product := c.Root
	for range c.degree - 1 {
		product = api.Mul(product, c.Root)
	}
	api.AssertIsEqual(product, c.Power)
	return nil
}

// namedCube has the fingerprint of a cube, whatever its degree.
func namedCube(t *testing.T, degree int) *Circuit {
	system, err := Compile(&power{degree: 3})
	require.NoError(t, err)
	return NewCircuit("cube", Fingerprint(system), func() frontend.Circuit { return &power{degree: degree} })
}

// editedKeys returns the key files of a true set-up, with the proving key changed.
func editedKeys(t *testing.T, c *Circuit, edit func(*groth16.ProvingKey)) (provingKey, verifyingKey []byte) {
	system, err := c.System()
	require.NoError(t, err)
	var (
		pk groth16.ProvingKey
		vk groth16.VerifyingKey
	)
	require.NoError(t, groth16.Setup(system, &pk, &vk))
	edit(&pk)
	return EncodeKeys(c, &pk, &vk)
}

func TestKeyThatWouldNotBlindIsRefused(t *testing.T) {
	c, two := namedCube(t, 3), big.NewInt(2)
	var anyX bn254.E2
	outsideG2 := bn254.MapToCurve2(anyX.SetOne())
	require.True(t, outsideG2.IsOnCurve() && !outsideG2.IsInSubGroup())

	for name, edit := range map[string]func(*groth16.ProvingKey){
		"the identity in both groups": func(pk *groth16.ProvingKey) { pk.G1.Delta.SetInfinity(); pk.G2.Delta.SetInfinity() },
		"the identity in G1":          func(pk *groth16.ProvingKey) { pk.G1.Delta.SetInfinity() },
		"the identity in G2":          func(pk *groth16.ProvingKey) { pk.G2.Delta.SetInfinity() },
		"order two, off the curve":    func(pk *groth16.ProvingKey) { pk.G1.Delta = bn254.G1Affine{X: fp.One()} },
		"outside G2":                  func(pk *groth16.ProvingKey) { pk.G2.Delta = outsideG2 },
		"another δ in G1":             func(pk *groth16.ProvingKey) { pk.G1.Delta.Neg(&pk.G1.Delta) },
		"another δ in both groups": func(pk *groth16.ProvingKey) {
			pk.G1.Delta.ScalarMultiplication(&pk.G1.Delta, two)
			pk.G2.Delta.ScalarMultiplication(&pk.G2.Delta, two)
		},
	} {
		provingKey, verifyingKey := editedKeys(t, c, edit)
		_, err := ParseProver(c, provingKey)
		require.ErrorContains(t, err, "its δ", name)
		require.ErrorContains(t, CheckPair(c, provingKey, verifyingKey), "its δ", name)
	}
}

func TestEachPointOfAProofIsBlinded(t *testing.T) {
	c := namedCube(t, 3)
	provingKey, _ := editedKeys(t, c, func(*groth16.ProvingKey) {})
	prover, err := ParseProver(c, provingKey)
	require.NoError(t, err)
	prove := func() groth16.Proof {
		points, err := prover.Prove(c, &power{Power: 8, Root: 2})
		require.NoError(t, err)
		proof, err := ParseProof(make([]byte, CommitmentSize), points)
		require.NoError(t, err)
		return proof.points
	}
	first, second := prove(), prove()
	require.True(t, first.Ar != second.Ar && first.Bs != second.Bs && first.Krs != second.Krs)
}

func TestBuildWithOtherConstraintsMakesAndLoadsNoKey(t *testing.T) {
	provingKey, verifyingKey, err := Setup(namedCube(t, 3))
	require.NoError(t, err)

	drifted := namedCube(t, 4)
	_, _, err = Setup(drifted)
	require.ErrorContains(t, err, "this build compiles the cube circuit to the fingerprint")
	_, err = ParseProver(drifted, provingKey)
	require.ErrorContains(t, err, "this build compiles the cube circuit to the fingerprint")
	_, err = ParseVerifier(drifted, verifyingKey)
	require.NoError(t, err, "a verifier needs no constraints")

	_, err = NewCircuit("cube", strings.Repeat("0", 64), func() frontend.Circuit { return &power{degree: 3} }).System()
	require.ErrorContains(t, err, "no deployed key fits it")
}
