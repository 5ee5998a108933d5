package blind

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

// Step is where a batch stands.
type Step uint32

// The steps of a batch, in order.
const (
	// Mask has members flip each mask's bits and swap each match's sides, or not, in secret.
	Mask Step = iota + 1
	// Open has members give decryption shares of each value plus its mask.
	Open
	// Solve has anyone post those sums.
	Solve
	// Stir has members scale and rotate lists in which a zero, or none, gives each answer.
	Stir
	// Read has members give decryption shares of the lists.
	Read
)

// String returns the step's name in lower case.
func (s Step) String() string {
	if s < Mask || s > Read {
		return fmt.Sprintf("step %d", uint32(s))
	}
	return [...]string{"mask", "open", "solve", "stir", "read"}[s-Mask]
}

// InTurn reports whether each move of the step builds on the one before. Otherwise they may be made at once.
func (s Step) InTurn() bool { return s == Mask || s == Stir }

// Member is who makes a move. Anyone may solve, with the zero value.
type Member struct {
	Index       uint32
	PublicShare elgamal.Point
}

// Move is what one party adds to a tally.
type Move struct {
	Epoch uint64
	Batch uint32
	Step  Step
	// Turn is the number of members that went before, in a step taken in turn.
	Turn uint32
	// Input is a digest of the terms and the ciphertexts that the move builds on.
	Input       []byte
	Data, Proof []byte
	Sums        []uint64
}

func (t Tally) newMove() Move {
	move := Move{Epoch: t.Epoch, Batch: t.Batch, Step: t.Step, Input: t.digest()}
	if t.Step.InTurn() {
		move.Turn = uint32(len(t.Acted))
	}
	return move
}

// Check is the part of [Tally.Apply] that takes no curve work: whether the member
// with that index may make this move now, and whether its lengths are right.
func (t Tally) Check(index uint32, move Move) error {
	if err := t.validate(); err != nil {
		return err
	}
	due := t.newMove()
	data, proof, sums := t.moveLengths()
	switch {
	case move.Epoch != due.Epoch:
		return fmt.Errorf("%w: it is for epoch %d, and this is %d", ErrEpoch, move.Epoch, due.Epoch)
	case move.Batch != due.Batch:
		return fmt.Errorf("%w: it is for batch %d, and this is %d", ErrBatch, move.Batch, due.Batch)
	case move.Step > due.Step:
		return fmt.Errorf("%w: it is to %s, and the batch has yet to %s", ErrEarly, move.Step, due.Step)
	case move.Step < due.Step:
		return fmt.Errorf("%w: it is to %s, and the batch has gone on to %s", ErrLate, move.Step, due.Step)
	case t.Step != Solve && slices.Contains(t.Acted, index):
		return fmt.Errorf("%w: each member may %s once", ErrRepeated, due.Step)
	case move.Turn != due.Turn:
		return fmt.Errorf("%w: it is for turn %d, and this is %d", ErrTurn, move.Turn, due.Turn)
	case !bytes.Equal(move.Input, due.Input):
		return fmt.Errorf("%w: its input is not that of election %d", ErrInput, t.Election)
	case len(move.Data) != data || len(move.Proof) != proof || len(move.Sums) != sums:
		return fmt.Errorf("%w: got %d bytes of data, %d of proof and %d sums; this step takes %d, %d and %d",
			elgamal.ErrLength, len(move.Data), len(move.Proof), len(move.Sums), data, proof, sums)
	}
	return nil
}

// Apply verifies a move that was made in ctx, and returns the next state. The
// caller vouches that member belongs to the committee of the tally's epoch.
func (t Tally) Apply(ctx transcript.Context, member Member, move Move) (Tally, error) {
	if err := t.Check(member.Index, move); err != nil {
		return Tally{}, err
	}
	d, err := t.load(elgamal.ParseTrustedVector)
	if err != nil {
		return Tally{}, err
	}
	switch bound := bind(ctx, move); t.Step {
	case Mask:
		err = d.verifyMask(bound, move)
	case Stir:
		err = d.verifyStir(bound, move)
	case Open, Read:
		err = d.verifyShare(bound, member.PublicShare, move)
	case Solve:
		err = d.verifySums(move.Sums)
	}
	if err != nil {
		return Tally{}, err
	}
	return d.advance(member.Index, move)
}

// advance is the transition within a batch, for a move that has been verified.
func (d decoded) advance(index uint32, move Move) (Tally, error) {
	next := d.Tally
	next.Acted = append(slices.Clip(next.Acted), index)
	switch d.Step {
	case Mask:
		split := d.sidesLength() * elgamal.CiphertextSize
		next.Sides, next.Work = move.Data[:split], move.Data[split:]
	case Stir:
		next.Work = move.Data[len(move.Data)/2:]
	case Open, Read:
		next.Shares = append(slices.Clip(next.Shares), move.Data)
	case Solve:
		next.Work, next.Sums, next.Shares = d.lists(move.Sums).Bytes(), move.Sums, nil
	}
	switch {
	case len(next.Acted) < int(d.Threshold):
	case d.Step == Read:
		d.Tally = next
		return d.read()
	case d.Step == Open:
		// Solving needs to know whose the shares are.
		next.Step = Solve
	default:
		next.Step, next.Acted = d.Step+1, nil
	}
	return next, nil
}

// read ends a batch whose last step has all its shares.
func (d decoded) read() (Tally, error) {
	opened, err := d.combineShares()
	if err != nil {
		return Tally{}, err
	}
	if d.Stage == Winner {
		return d.afterWinner(opened[0])
	}
	answers := make([]bool, 0, d.size)
	for list := range slices.Chunk(opened, d.listLength()) {
		answers = append(answers, d.answer(d.Sums[len(answers)], list))
	}
	return d.afterBatch(answers), nil
}

// Contribute returns a member's move in any step but Solve. share is its share of
// the committee's key, which only Open and Read use. Each call draws new secrets,
// as it must: two moves made with the same ones would give them away.
func (t Tally) Contribute(ctx transcript.Context, share elgamal.Scalar) (Move, error) {
	// Checked in full: multiplying a point outside the subgroup would leak bits of a secret.
	d, err := t.load(elgamal.ParseVector)
	if err != nil {
		return Move{}, err
	}
	switch t.Step {
	case Mask:
		return d.mask(ctx, d.drawMask()), nil
	case Stir:
		return d.stir(ctx, d.drawStir()), nil
	case Open, Read:
		return d.share(ctx, share), nil
	default:
		return Move{}, fmt.Errorf("%w: the masked sums must be solved first", ErrEarly)
	}
}
