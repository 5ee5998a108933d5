package blind

import (
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

// Stage is the question that a tally is answering.
type Stage uint32

// Quorum, Approval and Lead have public answers, which the outcome implies. The
// others but Winner are matches, whose answers are coin tosses to everyone.
const (
	// Quorum asks whether turnout − quorum ≥ 0.
	Quorum Stage = iota + 1
	// Approval asks whether yes − no − 1 ≥ 0, or else whether the next of the terms' Comparisons holds.
	Approval
	// Majority gives each option its Borda score or, if it has a majority of first ranks, one that none can reach.
	Majority
	// Bracket knocks out all contenders but one with the best score.
	Bracket
	// RunnerUp finds the best among the champion's rivals, which is the best of all the other options.
	RunnerUp
	// Lead asks whether the champion's score − the runner-up's − 1 ≥ 0. If not, there is a tie.
	Lead
	// Winner opens the champion's option. Its only step is Read.
	Winner
)

// The cells of an approval election.
const (
	yes = iota
	no
	abstain
)

var one = elgamal.Ciphertext{C2: elgamal.Generator()}

// value is what the batch's comparison i tests for being 0 or more.
func (d decoded) value(i int) elgamal.Ciphertext {
	switch d.Stage {
	case Quorum:
		return d.turnout().Sub(elgamal.Plain(d.Rules.Quorum))
	case Approval:
		if c := d.comparison(); c != nil {
			return c.value(d.cells)
		}
		return d.cells[yes].Sub(d.cells[no]).Sub(one)
	case Lead:
		return d.field[scoreAt].Sub(d.field[rivalsAt]).Sub(one)
	default:
		return d.sides[2*i*d.sideWidth]
	}
}

func (d decoded) turnout() (sum elgamal.Ciphertext) {
	if d.Rules.Kind == tally.Approval {
		return d.cells[yes].Add(d.cells[abstain])
	}
	for _, first := range d.cells[:d.Rules.Options] {
		sum = sum.Add(first)
	}
	return sum
}

// matches returns the two sides of each of the batch's matches, before any swap.
// A side is its lead, and then what goes on if it wins. The second lead is −1 minus
// the first, so exactly one is 0 or more, and not even a draw favours a place.
func (d decoded) matches() (sides elgamal.Vector) {
	add := func(lead elgamal.Ciphertext, first, second elgamal.Vector) {
		opposite := elgamal.Ciphertext{}.Sub(lead).Sub(one)
		sides = slices.Concat(sides, elgamal.Vector{lead}, first, elgamal.Vector{opposite}, second)
	}
	width := d.contenderWidth()
	for i := range d.size {
		switch d.Stage {
		case Majority:
			option := len(d.field)/width + i
			first := d.cells[option]
			add(first.Add(first).Sub(d.turnout()).Sub(one), elgamal.Vector{elgamal.Plain(d.topScore())}, elgamal.Vector{d.score(option)})
		case Bracket:
			a, b := d.field[2*i*width:][:width], d.field[(2*i+1)*width:][:width]
			add(a[scoreAt].Sub(b[scoreAt]), afterBeating(a, b), afterBeating(b, a))
		case RunnerUp:
			a, b := d.field[rivalsAt+2*i], d.field[rivalsAt+2*i+1]
			add(a.Sub(b), elgamal.Vector{a}, elgamal.Vector{b})
		default:
		}
	}
	return sides
}

// afterBeating makes the loser's score the winner's first rival. The last place,
// which it drops, is still empty: nobody plays more matches than there are places.
func afterBeating(winner, loser elgamal.Vector) elgamal.Vector {
	return slices.Concat(winner[:rivalsAt], elgamal.Vector{loser[scoreAt]}, winner[rivalsAt:len(winner)-1])
}

// score is an option's total or, with ranks, its Borda score.
func (d decoded) score(option int) (score elgamal.Ciphertext) {
	var soFar elgamal.Ciphertext
	for cell := option; cell < len(d.cells); cell += d.Rules.Options {
		soFar = soFar.Add(d.cells[cell])
		score = score.Add(soFar)
	}
	return score
}

// contender has 0 in place of each rival. That makes no false tie: if the best score is 0, so are the others.
func (d decoded) contender(score elgamal.Ciphertext, option int) elgamal.Vector {
	contender := make(elgamal.Vector, d.contenderWidth())
	contender[scoreAt], contender[optionAt] = score, elgamal.Plain(uint64(option))
	return contender
}

func (d decoded) afterQuorum() (Stage, []byte) {
	switch {
	case d.Rules.Kind == tally.Approval, len(d.Comparisons) > 0:
		return Approval, nil
	case d.Rules.Kind == tally.Ranked:
		return Majority, nil
	default:
		var field elgamal.Vector
		for option := range d.Rules.Options {
			field = append(field, d.contender(d.score(option), option)...)
		}
		return Bracket, field.Bytes()
	}
}

// afterBatch is the transition between batches. answers[i] says whether value i is 0 or more.
func (d decoded) afterBatch(answers []bool) Tally {
	next := d.Tally
	switch {
	case d.sideWidth > 0:
		next.Stage, next.Field = d.afterMatches(answers)
	case d.Stage == Quorum && answers[0]:
		next.Stage, next.Field = d.afterQuorum()
	case d.Stage == Quorum:
		next.Result.Outcome = tally.NoQuorum
	case d.Stage == Approval && answers[0] && d.Compared()+1 < len(d.Comparisons):
		// The next batch makes the next comparison.
	case d.Stage == Approval && answers[0]:
		next.Result.Outcome = tally.Passed
	case d.Stage == Approval:
		next.Result.Outcome = tally.Rejected
	case answers[0]:
		next.Stage = Winner
	default:
		next.Result.Outcome = tally.Tie
	}
	next.Batch++
	return next.atStartOfBatch()
}

// afterMatches treats the field as a queue: matches take from its front, and their winners join its back.
func (d decoded) afterMatches(answers []bool) (Stage, []byte) {
	var field elgamal.Vector
	width := d.contenderWidth()
	switch d.Stage {
	case Majority:
		field = slices.Clone(d.field)
	case Bracket:
		field = slices.Clone(d.field[2*d.size*width:])
	default:
		field = slices.Concat(d.field[:rivalsAt], d.field[rivalsAt+2*d.size:])
	}
	for i, firstWins := range answers {
		side := 2 * i
		if !firstWins {
			side++
		}
		winner := d.sides[side*d.sideWidth:][1:d.sideWidth]
		if d.Stage == Majority {
			winner = d.contender(winner[scoreAt], len(field)/width)
		}
		field = append(field, winner...)
	}

	stage := Lead
	switch {
	case d.Stage == Majority && len(field) < d.Rules.Options*width:
		stage = Majority
	case len(field) > width:
		stage = Bracket
	case len(field) > rivalsAt+1:
		stage = RunnerUp
	}
	return stage, field.Bytes()
}

// afterWinner ends the tally, given the champion's option times the generator.
func (d decoded) afterWinner(opened elgamal.Point) (Tally, error) {
	var multiple elgamal.Point
	for option := range d.Rules.Options {
		if multiple.Equal(opened) {
			next := d.atStartOfBatch()
			next.Result = tally.Result{Outcome: tally.Winner, Winner: option}
			return next, nil
		}
		multiple = multiple.Add(elgamal.Generator())
	}
	return Tally{}, fmt.Errorf("%w: its champion is not an option", errState)
}
