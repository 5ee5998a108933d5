package blind

import (
	"math/bits"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

// These values fix the length of every move: changing one voids all records.
const (
	// A masked sum hides its value but for a chance of 2^−κ. A larger κ lengthens
	// the search for the sum, so κ gives way once a mask has easyMaskBits.
	mostHidingBits  = 20
	leastHidingBits = 8
	easyMaskBits    = 46
	// batchEntries bounds the ciphertexts that a batch's members flip and swap. It keeps
	// the costliest move, a last share at the largest threshold, to a small part of a block.
	batchEntries = 320
)

// A contender is its score, its option, and the scores of the rivals that it has beaten.
const (
	scoreAt  = 0
	optionAt = 1
	rivalsAt = 2
)

// shape gives the sizes of a batch. They follow from public figures alone.
type shape struct {
	// size is the number of comparisons.
	size int
	// valueBits is ℓ: each value compared is at least −2^ℓ, and below 2^ℓ.
	valueBits int
	// maskBits is ℓ + 1 + κ.
	maskBits int
	// sideWidth is the number of ciphertexts on each side of a match, or 0 if the answer is public.
	sideWidth int
}

func (s shape) sidesLength() int { return 2 * s.size * s.sideWidth }

func (s shape) listLength() int { return s.valueBits + 1 }

func (t Tally) shape() shape {
	if c := t.comparison(); c != nil {
		// Only a plan, which is for any total power, can ask for more than the most.
		return newShape(min(c.valueBits(t.TotalPower), mostValueBits), 1, 0)
	}
	return t.shapeOf(t.Stage, t.fieldLength())
}

// shapeOf is the next batch of a stage whose field has that many ciphertexts.
func (t Terms) shapeOf(stage Stage, field int) shape {
	largest, waiting, sideWidth := t.TotalPower, 1, 0
	switch stage {
	case Majority:
		waiting, sideWidth = t.Rules.Options-field/t.contenderWidth(), 2
	case Bracket:
		largest, waiting, sideWidth = t.topScore(), field/t.contenderWidth()/2, 1+t.contenderWidth()
	case RunnerUp:
		largest, waiting, sideWidth = t.topScore(), (field-rivalsAt)/2, 2
	case Lead:
		largest = t.topScore()
	case Winner:
		return shape{}
	default:
	}
	return newShape(bits.Len64(largest), waiting, sideWidth)
}

func newShape(valueBits, waiting, sideWidth int) shape {
	maskBits := valueBits + 1 + min(max(easyMaskBits-valueBits-1, leastHidingBits), mostHidingBits)
	return shape{size: min(waiting, batchEntries/(maskBits+2*sideWidth)), valueBits: valueBits, maskBits: maskBits, sideWidth: sideWidth}
}

// topScore is the most that a contender can have: for ranks, one more than any Borda score.
func (t Terms) topScore() uint64 {
	if t.Rules.Kind == tally.Ranked {
		return uint64(t.Rules.Ranks)*t.TotalPower + 1
	}
	return t.TotalPower
}

// contenderWidth has room for a rival from each round of the bracket.
func (t Terms) contenderWidth() int { return rivalsAt + bits.Len(uint(t.Rules.Options-1)) }

func (t Tally) fieldLength() int { return len(t.Field) / elgamal.CiphertextSize }

func (t Tally) fieldFits() bool {
	field, width, options := t.fieldLength(), t.contenderWidth(), t.Rules.Options
	switch t.Stage {
	case Quorum, Approval:
		return field == 0
	case Majority:
		return field%width == 0 && field < options*width
	case Bracket:
		return field%width == 0 && field >= 2*width && field <= options*width
	case RunnerUp:
		return field > rivalsAt+1 && field <= width
	case Lead, Winner:
		return field == rivalsAt+1
	default:
		return false
	}
}

// Batches returns the most batches that a tally with valid terms takes. Only a
// missed quorum or a tie takes fewer.
func (t Terms) Batches() int { return len(t.batches()) }

// Cost is what a move in the present step takes. It is the same for each member,
// the last one included, so that a race cannot leave a move short of gas.
type Cost struct {
	// Multiplications bounds the curve work of [Tally.Apply], in scalar multiplications' time.
	Multiplications uint64
	// Bytes is the length of the move's data, proof and sums.
	Bytes uint64
}

// Cost prices the present step of a tally for which [Tally.Check] has passed a move.
func (t Tally) Cost() Cost {
	s, members := t.shape(), int(t.Threshold)
	// Tables for the generator and the key, and decompressing the state.
	work := 24 + (t.Rules.Cells()+t.fieldLength()+s.sidesLength()+s.size*s.maskBits)/4
	if c := t.comparison(); c != nil {
		work += 2 * (len(c.Weights) + 1)
	}
	switch t.Step {
	case Mask:
		work += 7*s.size*(s.maskBits+1) + 7*s.sidesLength()
	case Open:
		work += 3 * s.size
	case Solve:
		work += (6 + members) * s.size
	case Stir:
		work += 13 * s.size * s.listLength()
	case Read:
		work += (5 + members) * t.shareLength() / 2
	}
	data, proof, sums := t.moveLengths()
	return Cost{Multiplications: uint64(work), Bytes: uint64(data + proof + 8*sums)}
}

// moveLengths gives the bytes of a move's data and proof, and the number of its sums.
func (t Tally) moveLengths() (data, proof, sums int) {
	s := t.shape()
	switch t.Step {
	case Mask:
		choices := s.size * s.maskBits
		if s.sideWidth > 0 {
			choices += s.size
		}
		return (s.sidesLength() + s.size*s.maskBits) * elgamal.CiphertextSize, 2 * choices * branchSize, 0
	case Solve:
		return 0, 0, s.size
	case Stir:
		entries := s.size * s.listLength()
		return 2 * entries * elgamal.CiphertextSize, scalingSize(entries) + entries*branchSize, 0
	default:
		return t.shareLength() * elgamal.PointSize, scalingSize(1), 0
	}
}

// shareLength is the number of ciphertexts that this step's decryption shares open.
func (t Tally) shareLength() int {
	switch s := t.shape(); {
	case t.Stage == Winner:
		return 1
	case t.Step == Read:
		return s.size * s.listLength()
	default:
		return s.size
	}
}
