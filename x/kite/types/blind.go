package types

import (
	"fmt"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/blind"
)

// The blind tally. As with the others, add to these codes and never renumber.
var (
	ErrBlindElection    = refused(100, "the election is blind")
	ErrNotBlind         = refused(101, "the election is not blind")
	ErrBlindEpoch       = refused(102, "blind step from another epoch")
	ErrBlindBatch       = refused(103, "blind step from another batch")
	ErrBlindStepEarly   = refused(104, "blind step is early")
	ErrBlindStepLate    = refused(105, "blind step is late")
	ErrBlindStepRepeat  = refused(106, "blind step is repeated")
	ErrBlindTurn        = refused(107, "blind step is out of turn")
	ErrBlindInput       = invalid(108, "blind step for another election or input")
	ErrBlindIdentity    = invalid(109, "blind step holds the identity")
	ErrFalseBlindStep   = invalid(110, "blind step is falsely proven")
	ErrFalseBlindSum    = invalid(111, "wrong masked sum")
	ErrInvalidBlindStep = invalid(112, "invalid blind step")
)

const (
	// BlindStepGas bounds the gas limit of any transaction of one blind step, with a client's margin.
	BlindStepGas uint64 = 16_000_000
	// GasPerBlindByte pays for keeping a byte of a step for ever, at the store's price. It is taken
	// before the step is verified, so a block holds no more false steps than true ones.
	GasPerBlindByte uint64 = 30
	// GasPerBlindStateByte pays for rewriting a blind tally's state, which is dropped with the result.
	GasPerBlindStateByte uint64 = 3

	// maxBlindMoveBytes is above the longest move of any batch.
	maxBlindMoveBytes = 80 << 10
	// weakHidingPower is where a yes/no comparison's mask has fewer than 14 bits to spare.
	weakHidingPower = 1 << 31
)

// WeakHiding is a warning for valid params under which that many tokens, as an election's total power,
// leave a blind tally's masks too short to hide well. Otherwise it is empty.
func (p Params) WeakHiding(tokens math.Int) string {
	if !p.BlindTally || tokens.LT(p.Tokens(weakHidingPower)) {
		return ""
	}
	return "with 2^31 power units or more, a blind tally hides less well: now and then it shows a bound on an election's margin"
}

// BlindMoveGas is the price of verifying and keeping a move.
func BlindMoveGas(cost blind.Cost) uint64 {
	return cost.Multiplications*GasPerMultiplication + cost.Bytes*GasPerBlindByte
}

// ValidateBasic checks what holds in any step.
func (m *MsgSubmitBlindStep) ValidateBasic() error {
	if m.Move.Step < BLIND_STEP_KIND_MASK || m.Move.Step > BLIND_STEP_KIND_READ {
		return ErrInvalidBlindStep.Wrapf("there is no step %d; the blind tally query gives the one that is due", m.Move.Step)
	}
	if m.ElectionId != 0 && m.ProposalId != 0 {
		return ErrInvalidBlindStep.Wrap("name an election or an x/gov proposal, not both")
	}
	if size := m.Move.Size(); size > maxBlindMoveBytes {
		return ErrInvalidLength.Wrapf("the move has %d bytes; none has more than %d", size, maxBlindMoveBytes)
	}
	return nil
}

// NewMsgSubmitBlindStep converts a move for the chain.
func NewMsgSubmitBlindStep(sender string, electionID uint64, m blind.Move) *MsgSubmitBlindStep {
	return &MsgSubmitBlindStep{Sender: sender, ElectionId: electionID, Move: BlindMove{
		Epoch: m.Epoch, Batch: m.Batch, Step: BlindStepKind(m.Step), Turn: m.Turn, Input: m.Input, Data: m.Data, Proof: m.Proof, Sums: m.Sums,
	}}
}

// Native converts the move for the state machine.
func (m BlindMove) Native() blind.Move {
	return blind.Move{
		Epoch: m.Epoch, Batch: m.Batch, Step: blind.Step(m.Step), Turn: m.Turn, Input: m.Input, Data: m.Data, Proof: m.Proof, Sums: m.Sums,
	}
}

// BlindTerms are what the blind tally needs to know of the election, given its snapshot's total power and its tally's cells.
func (e Election) BlindTerms(totalPower uint64, committeeKey elgamal.Point, cells []byte) blind.Terms {
	terms := blind.Terms{Election: e.Id, Rules: e.Rules(), TotalPower: totalPower, Key: committeeKey, Cells: cells}
	if threshold := e.Terms.Threshold; threshold != nil {
		terms.Comparisons = []blind.Comparison{threshold.exceeded()}
	}
	return terms
}

// NewBlindTally converts an unfinished tally, which that many steps have led to, for the store.
func NewBlindTally(t blind.Tally, steps uint32) BlindTally {
	return BlindTally{
		ElectionId: t.Election, TotalPower: t.TotalPower, Epoch: t.Epoch, Threshold: t.Threshold,
		Stage: BlindStage(t.Stage), Batch: t.Batch, Step: BlindStepKind(t.Step), Acted: t.Acted,
		Field: t.Field, Sides: t.Sides, Work: t.Work, Sums: t.Sums, Shares: t.Shares, Steps: steps,
	}
}

// Native is the inverse of NewBlindTally.
func (t BlindTally) Native(e Election, committeeKey elgamal.Point, cells []byte) blind.Tally {
	return blind.Tally{Terms: e.BlindTerms(t.TotalPower, committeeKey, cells), State: t.state()}
}

func (t BlindTally) state() blind.State {
	return blind.State{
		Epoch: t.Epoch, Threshold: t.Threshold, Stage: blind.Stage(t.Stage), Batch: t.Batch, Step: blind.Step(t.Step), Acted: t.Acted,
		Field: t.Field, Sides: t.Sides, Work: t.Work, Sums: t.Sums, Shares: t.Shares,
	}
}

var (
	blindStageWords = map[BlindStage]string{
		BLIND_STAGE_QUORUM:    "checking the quorum",
		BLIND_STAGE_APPROVAL:  "comparing yes with no",
		BLIND_STAGE_MAJORITY:  "weighing first ranks",
		BLIND_STAGE_BRACKET:   "finding the best option",
		BLIND_STAGE_RUNNER_UP: "finding the runner-up",
		BLIND_STAGE_LEAD:      "checking for a tie",
		BLIND_STAGE_WINNER:    "naming the winner",
	}
	blindStepWords = map[BlindStepKind]string{
		BLIND_STEP_KIND_MASK: "masked",
		BLIND_STEP_KIND_OPEN: "helped to open the masked sums",
		BLIND_STEP_KIND_STIR: "stirred",
		BLIND_STEP_KIND_READ: "helped to read the answer",
	}
)

// Progress says in words where the tally stands, as in "checking the quorum (batch 1 of 2): 1 of 3
// members have masked". It is empty when no blind tally is under way.
func (r *QueryBlindTallyResponse) Progress() string {
	if r.GetTally() == nil {
		return ""
	}
	return r.progress(blindStageWords[r.Tally.Stage])
}

func (r *QueryBlindTallyResponse) progress(question string) string {
	t := r.Tally
	step := fmt.Sprintf("%d of %d members have %s", len(t.Acted), t.Threshold, blindStepWords[t.Step])
	if t.Step == BLIND_STEP_KIND_SOLVE {
		step = "a member must solve the masked sums"
	}
	return fmt.Sprintf("%s (batch %d of %d): %s", question, t.Batch, r.Batches, step)
}
