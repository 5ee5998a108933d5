package blind

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

const (
	// MaxWeight bounds the size of a comparison's weights.
	MaxWeight = 1000
	// MaxOffset bounds the size of its offset. With MaxWeight, it keeps every value within 63 bits.
	MaxOffset = 1 << 60
	// mostValueBits is the widest comparison whose masked sum a search can still find.
	mostValueBits   = 52
	mostComparisons = 8
)

// ErrTooWide means that a comparison has too many possible values for the committee to make it.
var ErrTooWide = errors.New("a comparison is too wide to be made blind")

// Comparison is one rule of a vote. It holds if Σ Weights[i]·cell[i] + Offset ≥ 0.
type Comparison struct {
	Weights []int64
	Offset  int64
}

// Range gives the least and the most value of a comparison within its bounds, if the cells add up to at most
// total, which is below 2^48. The comparison holds for certain if least ≥ 0, and fails for certain if most < 0.
func (c Comparison) Range(total uint64) (least, most int64) {
	var lightest, heaviest int64
	for _, weight := range c.Weights {
		lightest, heaviest = min(lightest, weight), max(heaviest, weight)
	}
	return c.Offset + lightest*int64(total), c.Offset + heaviest*int64(total)
}

// valueBits is the least ℓ for which every value is at least −2^ℓ, and below 2^ℓ.
func (c Comparison) valueBits(total uint64) int {
	least, most := c.Range(total)
	return bits.Len64(uint64(max(most, -least-1, 0)))
}

// Validate checks a comparison of that many cells, which add up to at most total.
func (c Comparison) Validate(cells int, total uint64) error {
	fits := len(c.Weights) == cells && -MaxOffset <= c.Offset && c.Offset <= MaxOffset && total < 1<<elgamal.MaxPlaintextBits
	for _, weight := range c.Weights {
		fits = fits && -MaxWeight <= weight && weight <= MaxWeight
	}
	if !fits {
		return errors.New("a comparison needs a weight for each cell, and figures within their bounds")
	}
	if width := c.valueBits(total); width > mostValueBits {
		return fmt.Errorf("%w: it takes %d bits, and the most is %d", ErrTooWide, width, mostValueBits)
	}
	return nil
}

func (c Comparison) value(cells elgamal.Vector) elgamal.Ciphertext {
	weights := make([]elgamal.Scalar, len(c.Weights))
	for i, weight := range c.Weights {
		if weights[i] = elgamal.ScalarFromUint64(uint64(max(weight, -weight))); weight < 0 {
			weights[i] = weights[i].Neg()
		}
	}
	if c.Offset < 0 {
		return cells.Fold(weights).Sub(elgamal.Plain(uint64(-c.Offset)))
	}
	return cells.Fold(weights).Add(elgamal.Plain(uint64(c.Offset)))
}

// Compared is how many of the terms' Comparisons have been made. If one has failed, it is the last of them.
func (t Tally) Compared() int {
	before := 1
	if t.Rules.Quorum > 0 {
		before++
	}
	return max(int(t.Batch)-before, 0)
}

// comparison is the one of the terms' that the present batch makes, or nil.
func (t Tally) comparison() *Comparison {
	if t.Stage != Approval || t.Compared() >= len(t.Comparisons) {
		return nil
	}
	return &t.Comparisons[t.Compared()]
}

func (t Tally) validateComparisons() error {
	if len(t.Comparisons) == 0 {
		return nil
	}
	if len(t.Comparisons) > mostComparisons || !t.Done() && t.Stage != Quorum && t.comparison() == nil {
		return fmt.Errorf("%w: its comparisons do not fit its stage and batch", errState)
	}
	for _, c := range t.Comparisons {
		if err := c.Validate(t.Rules.Cells(), t.TotalPower); err != nil {
			return err
		}
	}
	return nil
}

// hashComparisons adds nothing for terms with none, so the steps of earlier releases keep their digests.
func (t Terms) hashComparisons(h *transcript.Transcript) {
	for _, c := range t.Comparisons {
		h.String("comparison").Uint64(uint64(c.Offset))
		for _, weight := range c.Weights {
			h.Uint64(uint64(weight))
		}
	}
}
