// Package circuittest plays a dishonest prover against a circuit's constraints.
package circuittest

import (
	"math/big"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/backend/witness"
	"github.com/consensys/gnark/constraint/solver"
	"github.com/consensys/gnark/frontend"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/internal/snark"
)

// Solve returns nil if the assignment satisfies the circuit.
func Solve(t testing.TB, c *snark.Circuit, assignment frontend.Circuit, options ...solver.Option) error {
	t.Helper()
	return solve(t, c, newWitness(t, assignment), options...)
}

func newWitness(t testing.TB, assignment frontend.Circuit) witness.Witness {
	w, err := frontend.NewWitness(assignment, fr.Modulus())
	require.NoError(t, err)
	return w
}

func solve(t testing.TB, c *snark.Circuit, w witness.Witness, options ...solver.Option) error {
	system, err := c.System()
	require.NoError(t, err)
	return system.IsSolved(w, options...)
}

// Reject requires that a false statement fails with the honest hints, and with each hint lying in each way.
func Reject(t testing.TB, c *snark.Circuit, assignment frontend.Circuit) {
	t.Helper()
	require.Error(t, Solve(t, c, assignment), "with honest hints")
	system, err := c.System()
	require.NoError(t, err)
	require.NotEmpty(t, system.MHintsDependencies)
	for id, name := range system.MHintsDependencies {
		for lie, distort := range lies {
			honest := solver.GetRegisteredHint(id)
			dishonest := func(field *big.Int, in, out []*big.Int) error {
				_ = honest(field, in, out) // A liar goes on where an honest hint gives up.
				distort(in, out)
				return nil
			}
			require.Error(t, Solve(t, c, assignment, solver.OverrideHint(id, dishonest)), "with %s giving %s", name, lie)
		}
	}
}

var lies = map[string]func(in, out []*big.Int){
	"zeros":    func(_, out []*big.Int) { fill(out, 0) },
	"ones":     func(_, out []*big.Int) { fill(out, 1) },
	"one more": func(_, out []*big.Int) { out[0].Add(out[0], big.NewInt(1)) },
	// This one satisfies any recomposition, so only the checks on each part can catch it.
	"all in its first part": func(in, out []*big.Int) {
		fill(out, 0)
		out[0].Set(in[len(in)-1])
	},
}

func fill(values []*big.Int, with int64) {
	for _, value := range values {
		value.SetInt64(with)
	}
}

// BindsEveryInput requires that a true statement's proof fails with any one public input changed.
func BindsEveryInput(t testing.TB, c *snark.Circuit, prover *snark.Prover, verifier *snark.Verifier, assignment frontend.Circuit) {
	t.Helper()
	points, err := prover.Prove(c, assignment)
	require.NoError(t, err)
	proof, err := snark.ParseProof(make([]byte, snark.CommitmentSize), points)
	require.NoError(t, err)
	public, err := newWitness(t, assignment).Public()
	require.NoError(t, err)
	inputs, _ := public.Vector().(fr.Vector)
	require.NoError(t, verifier.Verify(c, flatten(inputs), proof))
	one := fr.One()
	for i := range inputs {
		changed := slices.Clone(inputs)
		changed[i].Add(&changed[i], &one)
		require.ErrorIs(t, verifier.Verify(c, flatten(changed), proof), snark.ErrInvalidProof, "public input %d", i)
	}
}

// flat stands for any circuit's public inputs.
type flat struct {
	Inputs []frontend.Variable `gnark:",public"`
}

func (*flat) Define(frontend.API) error { return nil }

func flatten(inputs fr.Vector) *flat {
	f := new(flat)
	for _, input := range inputs {
		f.Inputs = append(f.Inputs, input)
	}
	return f
}
