package gadget

import (
	"math/big"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/constraint/solver"
	"github.com/consensys/gnark/frontend"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/circuittest"
	"github.com/kitevote/kite/circuits/internal/snark"
)

type coefficientCircuit struct{ Seed, Index, Want frontend.Variable }

func (c *coefficientCircuit) Define(api frontend.API) error {
	hasher, err := NewHasher(api)
	if err != nil {
		return err
	}
	got, err := hasher.Coefficient(c.Seed, c.Index)
	if err == nil {
		api.AssertIsEqual(got, c.Want)
	}
	return err
}

// newCircuit gives a test's circuit the fingerprint that it compiles to.
func newCircuit(t *testing.T, name string, blank func() frontend.Circuit) *snark.Circuit {
	system, err := snark.Compile(blank())
	require.NoError(t, err)
	return snark.NewCircuit(name, snark.Fingerprint(system), blank)
}

func TestADigestHasOneCoefficient(t *testing.T) {
	circuit := newCircuit(t, "coefficient", func() frontend.Circuit { return new(coefficientCircuit) })
	seed := fr.NewElement(7)
	for index := range 20 {
		require.NoError(t, circuittest.Solve(t, circuit, &coefficientCircuit{seed, index, Coefficient(seed, index)}))

		// The digest plus the modulus is the same field element, with other low bits.
		digest := compress(seed, fr.NewElement(uint64(index)))
		alias := new(big.Int).Add(digest.BigInt(new(big.Int)), fr.Modulus())
		lie := solver.OverrideHint(solver.GetHintID(SplitHint), func(field *big.Int, _, out []*big.Int) error {
			return SplitHint(field, []*big.Int{alias}, out)
		})
		forged := &coefficientCircuit{seed, index, new(big.Int).Mod(alias, PowerOfTwo(CoefficientBits))}
		require.Error(t, circuittest.Solve(t, circuit, forged, lie))
		circuittest.Reject(t, circuit, &coefficientCircuit{seed, index, digest})
		circuittest.Reject(t, circuit, &coefficientCircuit{seed, index, 0})
	}
}

type productCircuit struct {
	K                 frontend.Variable
	Base              Base
	Product, OfTheGen Point
}

func (c *productCircuit) Define(api frontend.API) error {
	k, err := NewScalar(api, c.K, ScalarBits)
	if err == nil {
		AssertSum(api, c.Product, k.Times(c.Base[:]))
		AssertSum(api, c.OfTheGen, k.TimesGenerator())
	}
	return err
}

func TestProductsMatchTheCurve(t *testing.T) {
	circuit := newCircuit(t, "product", func() frontend.Circuit { return new(productCircuit) })
	one := elgamal.ScalarFromUint64(1)
	product := func(k elgamal.Scalar, p elgamal.Point) *productCircuit {
		return &productCircuit{k.BigInt(), NewBase(p), NewPoint(p.MulVarTime(k)), NewPoint(elgamal.BaseMulVarTime(k))}
	}
	for _, p := range []elgamal.Point{{}, elgamal.Generator(), elgamal.BaseMulVarTime(elgamal.ScalarFromUint64(99))} {
		for _, k := range []elgamal.Scalar{{}, one, one.Neg(), elgamal.ScalarFromBigInt(PowerOfTwo(180)), elgamal.ScalarFromUint64(3).Inverse()} {
			require.NoError(t, circuittest.Solve(t, circuit, product(k, p)))

			// The hint spells k, and the points fit that, but the circuit was given k + 1.
			forged := product(k, p)
			forged.K = k.Add(one).BigInt()
			lie := solver.OverrideHint(solver.GetHintID(RecodeHint), func(field *big.Int, _, out []*big.Int) error {
				return RecodeHint(field, []*big.Int{k.BigInt()}, out)
			})
			require.Error(t, circuittest.Solve(t, circuit, forged, lie))
		}
	}
}
