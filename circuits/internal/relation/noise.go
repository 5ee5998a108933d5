package relation

import (
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/internal/gadget"
)

// NoiseBits holds twice the largest bound, which is 2^41.
const NoiseBits = 42

// Noise proves that the commitment hides values of at most Limit, and of 0 past
// the used cells, and that
//
//	Folded = Enc(Σ Coefficients[i]·Values[i]; Randomness)
type Noise struct {
	Commitment   frontend.Variable        `gnark:",public"`
	UsedCells    frontend.Variable        `gnark:",public"`
	Limit        frontend.Variable        `gnark:",public"`
	PublicKey    gadget.Base              `gnark:",public"`
	Folded1      gadget.Point             `gnark:",public"`
	Folded2      gadget.Point             `gnark:",public"`
	Coefficients [Cells]frontend.Variable `gnark:",public"`

	Salt       frontend.Variable
	Values     [Cells]frontend.Variable
	Randomness frontend.Variable
}

// CommitToNoise returns the commitment that Noise opens.
func CommitToNoise(salt fr.Element, values Values) fr.Element {
	return gadget.Commit(cellLayout(NoiseBits), salt, values[:])
}

// Define implements frontend.Circuit.
func (c *Noise) Define(api frontend.API) error {
	hasher, err := gadget.NewHasher(api)
	if err != nil {
		return err
	}
	api.AssertIsEqual(hasher.Commit(cellLayout(NoiseBits), c.Salt, c.Values[:]), c.Commitment)
	for i, used := range gadget.Prefix(api, c.UsedCells, Cells) {
		gadget.AssertAtMost(api, c.Values[i], api.Mul(used, c.Limit), NoiseBits)
	}

	plaintext, err := foldCells(api, c.Coefficients, c.Values, NoiseBits)
	if err != nil {
		return err
	}
	randomness, err := gadget.NewScalar(api, c.Randomness, gadget.ScalarBits)
	if err != nil {
		return err
	}
	gadget.AssertSum(api, c.Folded1, randomness.TimesGenerator())
	gadget.AssertSum(api, c.Folded2, randomness.Times(c.PublicKey[:]), plaintext.TimesGenerator())
	return nil
}
