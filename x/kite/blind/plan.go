package blind

import (
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

// Effort is what one step asks of those who take it. It follows from public figures alone.
type Effort struct {
	// Moves is how many the step takes, and Cost is that of each.
	Moves uint64
	Cost
	// StateBytes is about the size of the state that a move reads and writes again.
	StateBytes uint64
}

// Effort describes the present step of a tally for which [Tally.Check] has passed a move.
func (t Tally) Effort() Effort {
	s, moves := t.shape(), int(t.Threshold)
	state := (t.fieldLength() + s.sidesLength() + s.size*s.maskBits) * elgamal.CiphertextSize
	switch t.Step {
	case Solve:
		moves = 1
	case Open, Read:
		// A move finds half of the step's shares there, on average.
		state += moves * t.shareLength() * elgamal.PointSize / 2
	default:
	}
	return Effort{Moves: uint64(moves), Cost: t.Cost(), StateBytes: uint64(state)}
}

// Plan lists the steps of the longest tally under valid terms, by a committee with that threshold. It reads
// only the rules, the comparisons and the total power, so it can price an election that has not begun.
func (t Terms) Plan(threshold uint32) []Effort {
	var plan []Effort
	for i, batch := range t.batches() {
		state := State{Threshold: threshold, Stage: batch.stage, Batch: uint32(i + 1), Field: make([]byte, batch.field*elgamal.CiphertextSize)}
		for first := (Tally{t, state}).atStartOfBatch(); first.Step <= Read; first.Step++ {
			plan = append(plan, first.Effort())
		}
	}
	return plan
}

// plannedBatch is a batch's stage, and the number of ciphertexts in its field.
type plannedBatch struct {
	stage Stage
	field int
}

// batches lists those of a tally that reaches its quorum, and is no tie.
func (t Terms) batches() []plannedBatch {
	var batches []plannedBatch
	if t.Rules.Quorum > 0 {
		batches = append(batches, plannedBatch{Quorum, 0})
	}
	if t.Rules.Kind == tally.Approval || len(t.Comparisons) > 0 {
		return append(batches, slices.Repeat([]plannedBatch{{Approval, 0}}, max(len(t.Comparisons), 1))...)
	}
	width := t.contenderWidth()
	for field := 0; t.Rules.Kind == tally.Ranked && field < t.Rules.Options*width; field += width * t.shapeOf(Majority, field).size {
		batches = append(batches, plannedBatch{Majority, field})
	}
	for field := t.Rules.Options * width; field > width; field -= width * t.shapeOf(Bracket, field).size {
		batches = append(batches, plannedBatch{Bracket, field})
	}
	for field := width; field > rivalsAt+1; field -= t.shapeOf(RunnerUp, field).size {
		batches = append(batches, plannedBatch{RunnerUp, field})
	}
	return append(batches, plannedBatch{Lead, rivalsAt + 1}, plannedBatch{Winner, rivalsAt + 1})
}
