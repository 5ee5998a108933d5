package relation

import (
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/internal/gadget"
)

// The outcomes, as the tally circuit numbers them.
const (
	Passed = iota + 1
	Rejected
	Winner
	Tie
	NoQuorum
)

// The options that decide an approval election. The third is to abstain.
const (
	Yes = iota
	No
)

const (
	// sumBits holds the sum of all cells.
	sumBits = WeightBits + cellBits
	// bordaBits holds a Borda score, which is at most 4 + 3 + 2 + 1 totals.
	bordaBits = WeightBits + 4
)

// Tally proves that the commitment hides the plaintexts of the folded cells,
//
//	ReporterKey = Secret·G,  Folded2 = Secret·Folded1 + (Σ Coefficients[i]·Totals[i])·G
//
// and that the outcome and the disclosed figures follow from them. Its arrays
// are indexed by [Slot].
type Tally struct {
	Commitment   frontend.Variable        `gnark:",public"`
	ReporterKey  gadget.Point             `gnark:",public"`
	Folded1      gadget.Base              `gnark:",public"`
	Folded2      gadget.Point             `gnark:",public"`
	Coefficients [Cells]frontend.Variable `gnark:",public"`

	IsApproval frontend.Variable `gnark:",public"`
	Options    frontend.Variable `gnark:",public"`
	// Ranks is 1 unless the election is ranked.
	Ranks  frontend.Variable `gnark:",public"`
	Quorum frontend.Variable `gnark:",public"`
	// Scale is the share of a whole rank: 100, 1,000 or 10,000, or 0 to disclose none.
	Scale       frontend.Variable `gnark:",public"`
	ShowsTotals frontend.Variable `gnark:",public"`

	// A figure that is not disclosed is 0, and so is Winner where there is none.
	Outcome     frontend.Variable        `gnark:",public"`
	Winner      frontend.Variable        `gnark:",public"`
	Shares      [Cells]frontend.Variable `gnark:",public"`
	ShownTotals [Cells]frontend.Variable `gnark:",public"`

	Salt   frontend.Variable
	Secret frontend.Variable
	Totals [Cells]frontend.Variable
}

// CommitToTotals returns the commitment that Tally opens.
func CommitToTotals(salt fr.Element, totals Values) fr.Element {
	return gadget.Commit(cellLayout(WeightBits), salt, totals[:])
}

// Define implements frontend.Circuit.
func (c *Tally) Define(api frontend.API) error {
	if err := c.assertDecryption(api); err != nil {
		return err
	}
	g := newGrid(api, c.Ranks, c.Totals)
	g.assertPaddingIsZero(c.Options)
	rankSums := g.rankSums()

	turnout := api.Sub(rankSums[0], api.Mul(c.IsApproval, c.Totals[No]))
	quorate := gadget.IsAtMost(api, c.Quorum, turnout, sumBits)
	c.assertOutcome(api, quorate, scores(api, g, rankSums[0]))
	c.assertFigures(api, quorate, rankSums)
	return nil
}

func (c *Tally) assertDecryption(api frontend.API) error {
	hasher, err := gadget.NewHasher(api)
	if err != nil {
		return err
	}
	api.AssertIsEqual(hasher.Commit(cellLayout(WeightBits), c.Salt, c.Totals[:]), c.Commitment)

	plaintext, err := foldCells(api, c.Coefficients, c.Totals, WeightBits)
	if err != nil {
		return err
	}
	secret, err := gadget.NewScalar(api, c.Secret, gadget.ScalarBits)
	if err != nil {
		return err
	}
	gadget.AssertSum(api, c.ReporterKey, secret.TimesGenerator())
	gadget.AssertSum(api, c.Folded2, secret.Times(c.Folded1[:]), plaintext.TimesGenerator())
	return nil
}

// scores returns each option's Borda score, which with one rank is its total. A
// majority of first ranks earns a bonus above any score. Without ranks a majority
// leads anyway, so only the options that a ranked election can have are tested.
func scores(api frontend.API, g grid, firstRanks frontend.Variable) []frontend.Variable {
	result := make([]frontend.Variable, Cells)
	for option := range result {
		result[option] = g.bordaScore(option)
		if option < rankSize(2) {
			minority := gadget.IsAtMost(api, api.Mul(g.firstRank(option), 2), firstRanks, sumBits)
			result[option] = api.Add(result[option], api.Mul(gadget.Not(api, minority), gadget.PowerOfTwo(bordaBits)))
		}
	}
	return result
}

// leader returns the first option with the best score, and whether it is alone.
// Padding scores 0, so it can share the lead only when all real options do.
func leader(api frontend.API, scores []frontend.Variable) (option, alone frontend.Variable) {
	best := scores[0]
	option = 0
	for i := 1; i < len(scores); i++ {
		keeps := gadget.IsAtMost(api, scores[i], best, bordaBits+1)
		best, option = api.Select(keeps, best, scores[i]), api.Select(keeps, option, i)
	}
	leads := make([]frontend.Variable, len(scores))
	for i := range scores {
		leads[i] = gadget.IsEqual(api, scores[i], best)
	}
	return option, gadget.IsEqual(api, gadget.Sum(api, leads), 1)
}

func (c *Tally) assertOutcome(api frontend.API, quorate frontend.Variable, scores []frontend.Variable) {
	option, alone := leader(api, scores)
	rejected := gadget.IsAtMost(api, c.Totals[Yes], c.Totals[No], WeightBits)
	decision := api.Select(c.IsApproval, api.Select(rejected, Rejected, Passed), api.Select(alone, Winner, Tie))
	api.AssertIsEqual(c.Outcome, api.Select(quorate, decision, NoQuorum))
	api.AssertIsEqual(c.Winner, api.Mul(gadget.IsEqual(api, c.Outcome, Winner), option))
}

// assertFigures asserts share = ⌊scale·total / rank's sum⌋ by bounding the
// remainder. A rank with no power divides by 1, and a scale of 0 forces 0.
func (c *Tally) assertFigures(api frontend.API, quorate frontend.Variable, rankSums [Cells]frontend.Variable) {
	scale, showsTotals := api.Mul(quorate, c.Scale), api.Mul(quorate, c.ShowsTotals)
	for slot, total := range c.Totals {
		api.AssertIsEqual(c.ShownTotals[slot], api.Mul(showsTotals, total))

		divisor := api.Add(rankSums[slot], api.IsZero(rankSums[slot]))
		remainder := api.Sub(api.Mul(scale, total), api.Mul(c.Shares[slot], divisor))
		gadget.AssertBits(api, remainder, sumBits)
		gadget.AssertAtMost(api, remainder, api.Sub(divisor, 1), sumBits)
	}
}
