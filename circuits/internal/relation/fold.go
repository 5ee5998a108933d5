package relation

import (
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/gadget"
)

// Sizes of the fold circuit.
const (
	Allocations  = 4
	PositionBits = 12
	WeightBits   = elgamal.MaxPlaintextBits

	// Four products of a weight and a coefficient stay below 2^178, far from the
	// field's size, so their sum is an integer.
	foldedWeightBits = WeightBits + gadget.CoefficientBits + 2
)

var foldLayout = slices.Repeat(gadget.Layout{PositionBits, WeightBits}, Allocations)

// Fold proves that the commitment hides positions j and weights w that the rules
// allow, and that for the coefficients ρ of the seed
//
//	Folded = (Σ w·ρ[j])·Unit + Enc(0; Randomness)
type Fold struct {
	Seed       frontend.Variable `gnark:",public"`
	Commitment frontend.Variable `gnark:",public"`
	Entries    frontend.Variable `gnark:",public"`
	// RankSize is the number of options of a ranked ballot, and otherwise 0.
	RankSize  frontend.Variable `gnark:",public"`
	Weight    frontend.Variable `gnark:",public"`
	PublicKey gadget.Base       `gnark:",public"`
	Unit1     gadget.ShortBase  `gnark:",public"`
	Unit2     gadget.ShortBase  `gnark:",public"`
	Folded1   gadget.Point      `gnark:",public"`
	Folded2   gadget.Point      `gnark:",public"`

	Salt       frontend.Variable
	Positions  [Allocations]frontend.Variable
	Weights    [Allocations]frontend.Variable
	Randomness frontend.Variable
}

// CommitToAllocations returns the commitment that Fold opens.
func CommitToAllocations(salt fr.Element, positions, weights [Allocations]fr.Element) fr.Element {
	return gadget.Commit(foldLayout, salt, interleave(positions, weights))
}

func interleave[T any](positions, weights [Allocations]T) (values []T) {
	for k := range Allocations {
		values = append(values, positions[k], weights[k])
	}
	return values
}

// Define implements frontend.Circuit.
func (c *Fold) Define(api frontend.API) error {
	hasher, err := gadget.NewHasher(api)
	if err != nil {
		return err
	}
	api.AssertIsEqual(hasher.Commit(foldLayout, c.Salt, interleave(c.Positions, c.Weights)), c.Commitment)

	unranked := api.IsZero(c.RankSize)
	gadget.AssertZeroIf(api, unranked, api.Sub(gadget.Sum(api, c.Weights[:]), c.Weight))
	c.assertRanking(api, gadget.Not(api, unranked))

	coefficients := make([]frontend.Variable, Allocations)
	for k, position := range c.Positions {
		gadget.AssertAtMost(api, position, api.Sub(c.Entries, 1), PositionBits)
		if coefficients[k], err = hasher.Coefficient(c.Seed, position); err != nil {
			return err
		}
	}
	weight, err := gadget.NewScalar(api, gadget.InnerProduct(api, c.Weights[:], coefficients), foldedWeightBits)
	if err != nil {
		return err
	}
	randomness, err := gadget.NewScalar(api, c.Randomness, gadget.ScalarBits)
	if err != nil {
		return err
	}
	gadget.AssertSum(api, c.Folded1, weight.Times(c.Unit1[:]), randomness.TimesGenerator())
	gadget.AssertSum(api, c.Folded2, weight.Times(c.Unit2[:]), randomness.Times(c.PublicKey[:]))
	return nil
}

// assertRanking asserts, if ranked is 1, that allocation k has weight 0 or is one
// vote in rank k, that the ranks used are the first ones and at least one, and
// that no option repeats. A rank past the last would lie past Entries.
func (c *Fold) assertRanking(api frontend.API, ranked frontend.Variable) {
	var used, options [Allocations]frontend.Variable
	for k := range Allocations {
		used[k] = api.Mul(ranked, c.Weights[k])
		api.AssertIsBoolean(used[k])
		if k == 0 {
			api.AssertIsEqual(used[k], ranked)
		} else {
			gadget.AssertZeroIf(api, used[k], gadget.Not(api, used[k-1]))
		}

		options[k] = api.Mul(used[k], api.Sub(c.Positions[k], api.Mul(c.RankSize, k)))
		gadget.AssertBits(api, options[k], PositionBits)
		gadget.AssertAtMost(api, options[k], api.Mul(used[k], api.Sub(c.RankSize, 1)), PositionBits)
		for _, earlier := range options[:k] {
			api.AssertIsDifferent(api.Select(used[k], api.Sub(options[k], earlier), 1), 0)
		}
	}
}
