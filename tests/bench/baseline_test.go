package bench

import (
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	edwardsid "github.com/consensys/gnark-crypto/ecc/twistededwards"
	"github.com/consensys/gnark/backend/groth16"
	"github.com/consensys/gnark/frontend"
	"github.com/consensys/gnark/frontend/cs/r1cs"
	"github.com/consensys/gnark/std/algebra/native/twistededwards"

	"github.com/kitevote/kite/circuits/elgamal"
)

var committeeKey = elgamal.BaseMulVarTime(elgamal.RandomScalar())

// perEntry is the paper's delegation relation, with gnark's stock gadgets: one entry encrypts the weight, and
// the others zero. It leaves out the paper's Merkle proof, and multiplies the weight only once.
type perEntry struct {
	PublicKey  twistededwards.Point      `gnark:",public"`
	Weight     frontend.Variable         `gnark:",public"`
	Vector     [][2]twistededwards.Point `gnark:",public"`
	Choice     frontend.Variable
	Randomness []frontend.Variable
}

func blankPerEntry(n int) *perEntry {
	return &perEntry{Vector: make([][2]twistededwards.Point, n), Randomness: make([]frontend.Variable, n)}
}

func (c *perEntry) Define(api frontend.API) error {
	curve, err := twistededwards.NewEdCurve(api, edwardsid.BN254)
	if err != nil {
		return err
	}
	generator := twistededwards.Point{X: curve.Params().Base[0], Y: curve.Params().Base[1]}
	weight := curve.ScalarMul(generator, c.Weight)
	chosen := frontend.Variable(0)
	for i, r := range c.Randomness {
		here := api.IsZero(api.Sub(c.Choice, i))
		chosen = api.Add(chosen, here)
		message := twistededwards.Point{X: api.Select(here, weight.X, 0), Y: api.Select(here, weight.Y, 1)}
		for half, want := range []twistededwards.Point{curve.ScalarMul(generator, r), curve.Add(curve.ScalarMul(c.PublicKey, r), message)} {
			api.AssertIsEqual(c.Vector[i][half].X, want.X)
			api.AssertIsEqual(c.Vector[i][half].Y, want.Y)
		}
	}
	api.AssertIsEqual(chosen, 1)
	return nil
}

func assignPoint(p elgamal.Point) twistededwards.Point {
	x, y := p.Coordinates()
	return twistededwards.Point{X: x, Y: y}
}

// baseline returns a function that encrypts and proves a delegation in a set of n.
func baseline(n int) (prove func(), constraints int) {
	system := must(frontend.Compile(fr.Modulus(), r1cs.NewBuilder, blankPerEntry(n)))
	provingKey, _, err := groth16.Setup(system)
	check(err)
	return func() {
		assignment, plain, randomness := blankPerEntry(n), make(elgamal.Vector, n), make([]elgamal.Scalar, n)
		assignment.PublicKey, assignment.Weight, assignment.Choice, plain[1] = assignPoint(committeeKey), 1000, 1, elgamal.Plain(1000)
		for i := range randomness {
			randomness[i] = elgamal.RandomScalar()
		}
		for i, entry := range plain.Rerandomize(committeeKey, randomness) {
			assignment.Randomness[i], assignment.Vector[i] = randomness[i].BigInt(), [2]twistededwards.Point{assignPoint(entry.C1), assignPoint(entry.C2)}
		}
		must(groth16.Prove(system, provingKey, must(frontend.NewWitness(assignment, fr.Modulus()))))
	}, system.GetNbConstraints()
}

// foldSized has as many public inputs as the fold circuit. Nothing else of a circuit changes the time to verify.
type foldSized struct {
	Inputs  [23]frontend.Variable `gnark:",public"`
	Product frontend.Variable
}

func (c *foldSized) Define(api frontend.API) error {
	api.AssertIsEqual(api.Mul(c.Inputs[0], c.Inputs[1], c.Inputs[2:]...), c.Product)
	return nil
}

// bareVerify returns a function that is one groth16.Verify, with all of its arguments decoded.
func bareVerify() func() {
	system := must(frontend.Compile(fr.Modulus(), r1cs.NewBuilder, new(foldSized)))
	provingKey, verifyingKey, err := groth16.Setup(system)
	check(err)
	assignment, product := new(foldSized), fr.One()
	for i := range assignment.Inputs {
		input := new(fr.Element).MustSetRandom()
		assignment.Inputs[i], assignment.Product = *input, *product.Mul(&product, input)
	}
	witness := must(frontend.NewWitness(assignment, fr.Modulus()))
	proof, public := must(groth16.Prove(system, provingKey, witness)), must(witness.Public())
	return func() { check(groth16.Verify(proof, verifyingKey, public)) }
}
