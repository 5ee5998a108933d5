package types

import (
	"errors"
	"fmt"
	"iter"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/blind"
)

// BlindTally verifies the steps of a blind election whose vote has ended, in a record that is
// otherwise valid, and returns where they leave its tally.
func (r *ElectionRecord) BlindTally(committees []Committee) (BlindTally, error) {
	anchors, err := newAnchors(nil, committees)
	if err != nil {
		return BlindTally{}, err
	}
	t, err := r.replayBlindSteps(anchors, listed(r.BlindSteps))
	return NewBlindTally(t, uint32(len(r.BlindSteps))), err
}

func (r *ElectionRecord) verifyBlindTally(anchors *anchors, steps iter.Seq2[BlindStep, error]) error {
	e := r.Election
	if r.Tally.Turn != nil || r.Tally.Proof != nil || r.Tally.Origin != nil || len(r.Shares) > 0 {
		return errors.New("tally: a blind election has no turn, shares or proof of a result")
	}
	if e.Phase == PHASE_VOTING && hasAny(steps) {
		return errors.New("blind steps: they are before the vote's end")
	}
	t, err := r.replayBlindSteps(anchors, steps)
	// Power that grew in the block of the start can leave a threshold too fine. Such an election expires when its vote ends.
	if errors.Is(err, blind.ErrTooWide) && !hasAny(steps) && e.Phase != PHASE_TALLYING && !e.Result.GetOutcome().Tallied() {
		return nil
	}
	if err != nil {
		return err
	}
	if !e.Result.GetOutcome().Tallied() {
		// A quorum above the total power decides the election with no step, but only once the vote ends.
		if t.Done() && (hasAny(steps) || e.Phase == PHASE_TALLYING) {
			return errors.New("result: the blind tally has one, and the election lacks it")
		}
		return nil
	}
	if !t.Done() {
		return fmt.Errorf("result: the blind steps stop short of one, in batch %d", t.Batch)
	}
	if found := e.NewResult(t.Result); found.Outcome != e.Result.Outcome || found.Winner != e.Result.Winner {
		return errors.New("result: it is not the one that the blind steps give")
	}
	if len(e.Result.BasisPoints)+len(e.Result.Totals) > 0 {
		return errors.New("result: a blind election has no figures")
	}
	return nil
}

func (r *ElectionRecord) replayBlindSteps(anchors *anchors, steps iter.Seq2[BlindStep, error]) (blind.Tally, error) {
	terms := func(key elgamal.Point) blind.Terms {
		return r.Election.BlindTerms(r.Snapshot.GetTotalPower(), key, r.Tally.GetCells())
	}
	return anchors.replay(r.Snapshot.GetKeyId(), terms, func(p Prover) transcript.Context { return p.BlindStep(r.Election.Id) }, steps)
}

// replay verifies the steps of a blind tally under a committee key, from its start.
func (a *anchors) replay(keyID uint64, terms func(elgamal.Point) blind.Terms, context func(Prover) transcript.Context,
	steps iter.Seq2[BlindStep, error],
) (blind.Tally, error) {
	key, err := a.committeeKey(keyID)
	if err != nil {
		return blind.Tally{}, err
	}
	t, err := blind.Start(terms(key))
	if err != nil {
		return t, fmt.Errorf("tally: %w", err)
	}
	number := 0
	for step, err := range steps {
		if err != nil {
			return t, err
		}
		number++
		if t, err = a.replayStep(keyID, context(Prover{ChainID: step.ChainId, Sender: step.Sender}), t, step); err != nil {
			return t, fmt.Errorf("blind step %d: %w", number, err)
		}
	}
	return t, nil
}

func (a *anchors) replayStep(keyID uint64, context transcript.Context, t blind.Tally, step BlindStep) (blind.Tally, error) {
	committee, err := a.committee(step.Move.Epoch)
	if err != nil {
		return t, err
	}
	if committee.KeyId != keyID {
		return t, errors.New("its committee holds another key than the snapshot's")
	}
	if err := validateAddress(step.Sender); err != nil {
		return t, err
	}
	mover, err := committee.BlindMover(step.Sender, step.Move.Step)
	if err != nil {
		return t, err
	}
	return t.InEpoch(committee.Epoch, committee.Threshold).Apply(context, mover, step.Move.Native())
}

// BlindMover is sender's part in a kind of step. Anyone may solve; the other steps take a member.
func (c Committee) BlindMover(sender string, kind BlindStepKind) (blind.Member, error) {
	if kind == BLIND_STEP_KIND_SOLVE {
		return blind.Member{}, nil
	}
	member, ok := c.Member(sender)
	if !ok {
		return blind.Member{}, ErrNotMember.Wrapf("%s is not in the committee of epoch %d", sender, c.Epoch)
	}
	publicShare, err := elgamal.ParsePoint(member.PublicShare)
	return blind.Member{Index: member.Index, PublicShare: publicShare}, err
}
