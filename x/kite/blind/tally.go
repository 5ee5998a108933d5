package blind

import (
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/threshold"
)

// Terms are what is fixed when an election's vote ends.
type Terms struct {
	Election uint64
	// Rules give the kind, the shape and the quorum. Their disclosure is ignored.
	Rules tally.Rules
	// TotalPower bounds the sum of each rank, and of each option over its ranks.
	// One that is too small gives a wrong outcome, and no error.
	TotalPower uint64
	// Key is the committee's public key.
	Key elgamal.Point
	// Cells are the encoded totals, which must have been checked or built by the caller.
	Cells []byte
	// Comparisons, if there are any, follow the quorum in place of the kind's own rule. They are made in turn, and
	// the outcome is Rejected at the first that fails, and Passed if none does.
	Comparisons []Comparison
}

// State is all that changes. It is plain data so that a chain can store it; only
// [Start], [Tally.InEpoch] and [Tally.Apply] may make one.
type State struct {
	Epoch     uint64
	Threshold uint32
	Stage     Stage
	// Batch counts from 1.
	Batch uint32
	Step  Step
	// Acted holds the indices of the members that have acted in this step.
	Acted []uint32
	// Field holds the contenders, Sides the batch's matches, and Work its masks
	// or lists. The last two are empty until a member has acted in the batch.
	Field, Sides, Work []byte
	// Sums are the batch's masked sums, once they are solved.
	Sums []uint64
	// Shares are this step's decryption shares, in the order of Acted.
	Shares [][]byte
	// Result has no outcome until the tally is done, and never has figures.
	Result tally.Result
}

// Tally is one election's blind tally at one moment. Its methods never change it.
type Tally struct {
	Terms
	State
}

// Start returns the first state, in epoch 0: [Tally.InEpoch] hands it to a committee.
// It is already done if the quorum is above the total power.
func Start(terms Terms) (Tally, error) {
	t := Tally{Terms: terms, State: State{Threshold: 1, Stage: Quorum, Batch: 1, Step: Mask}}
	d, err := t.load(elgamal.ParseTrustedVector)
	if err != nil {
		return Tally{}, err
	}
	switch {
	case terms.Rules.Quorum > terms.TotalPower:
		t.Result.Outcome = tally.NoQuorum
	case terms.Rules.Quorum == 0:
		t.Stage, t.Field = d.afterQuorum()
	}
	return t, nil
}

// Done reports whether the tally has its result.
func (t Tally) Done() bool { return t.Result.Outcome != 0 }

// InEpoch hands the tally to a later committee that holds the same key. Shares of
// two epochs do not combine, so the batch begins again, with fresh masks.
func (t Tally) InEpoch(epoch uint64, needed uint32) Tally {
	if epoch <= t.Epoch || t.Done() {
		return t
	}
	t.Epoch, t.Threshold = epoch, needed
	return t.atStartOfBatch()
}

func (t Tally) atStartOfBatch() Tally {
	t.Step, t.Acted, t.Sides, t.Work, t.Sums, t.Shares = Mask, nil, nil, nil, nil, nil
	if t.Stage == Winner {
		t.Step = Read
	}
	return t
}

// digest stands for all that a move builds on. It leaves out who has acted, since
// decryption shares may arrive in any order.
func (t Tally) digest() []byte {
	h := transcript.New("kite/blind/input/v1")
	for _, n := range []uint64{
		t.Election, uint64(t.Rules.Kind), uint64(t.Rules.Options), uint64(t.Rules.Ranks), t.Rules.Quorum, t.TotalPower,
		t.Epoch, uint64(t.Threshold), uint64(t.Stage), uint64(t.Batch), uint64(t.Step),
	} {
		h.Uint64(n)
	}
	h.Bytes(t.Key.Bytes()).Bytes(t.Cells).Bytes(t.Field).Bytes(t.Sides).Bytes(t.Work)
	for _, sum := range t.Sums {
		h.Uint64(sum)
	}
	t.hashComparisons(h)
	sum := h.Sum()
	return sum[:]
}

var errState = errors.New("this is not a state of a blind tally")

// validate makes every index in this package safe, whatever a node has sent.
func (t Tally) validate() error {
	if err := t.Rules.Validate(); err != nil {
		return err
	}
	if t.TotalPower >= 1<<elgamal.MaxPlaintextBits || t.Key.IsIdentity() || t.Threshold < 1 || t.Threshold > threshold.MaxMembers {
		return fmt.Errorf("%w: its total power, key or threshold is out of range", errState)
	}
	if err := t.validateComparisons(); err != nil {
		return err
	}
	if t.Done() {
		return fmt.Errorf("%w: the tally has its result", ErrLate)
	}
	if t.Step < Mask || t.Step > Read || t.Stage == Winner && t.Step != Read || !t.fieldFits() {
		return fmt.Errorf("%w: its stage, step and contenders do not fit together", errState)
	}
	most, shares, sums := int(t.Threshold)-1, 0, 0
	switch t.Step {
	case Open, Read:
		shares = len(t.Acted)
	case Solve:
		most, shares = int(t.Threshold), int(t.Threshold)
	default:
	}
	if t.Step > Solve {
		sums = t.shape().size
	}
	if len(t.Acted) > most || len(t.Shares) != shares || len(t.Sums) != sums {
		return fmt.Errorf("%w: its members, shares and sums do not fit its step", errState)
	}
	return nil
}

// decoded is a tally with its ciphertexts ready for curve work.
type decoded struct {
	Tally
	shape
	cells, field, sides, work elgamal.Vector
}

func (t Tally) load(parse func([]byte, int) (elgamal.Vector, error)) (decoded, error) {
	if err := t.validate(); err != nil {
		return decoded{}, err
	}
	d := decoded{Tally: t, shape: t.shape()}
	var err error
	read := func(encoded []byte, n int) (vector elgamal.Vector) {
		if err == nil {
			vector, err = parse(encoded, n)
		}
		return vector
	}
	d.cells, d.field = read(t.Cells, t.Rules.Cells()), read(t.Field, t.fieldLength())
	switch {
	case err != nil, t.Stage == Winner:
	case t.Step == Mask && len(t.Acted) == 0:
		d.sides, d.work = d.matches(), make(elgamal.Vector, d.size*d.maskBits)
	case t.Step <= Solve:
		d.sides, d.work = read(t.Sides, d.sidesLength()), read(t.Work, d.size*d.maskBits)
	default:
		d.sides, d.work = read(t.Sides, d.sidesLength()), read(t.Work, d.size*d.listLength())
	}
	if err != nil {
		return decoded{}, fmt.Errorf("%w: %w", errState, err)
	}
	return d, nil
}
