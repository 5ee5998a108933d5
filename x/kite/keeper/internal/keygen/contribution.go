package keygen

import (
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/refusal"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// Join records a candidate's transport key.
func (m *Machine) Join(ctx sdk.Context, from types.Prover, msg *types.MsgJoinKeygen) error {
	keygen, err := m.awaiting(ctx, from, msg.Round, types.KEYGEN_PHASE_JOINING)
	if err != nil {
		return err
	}
	if err := VerifyKey(ctx, from.Join(msg.Round), msg.TransportKey, msg.KeyProof); err != nil {
		return err
	}
	candidate, _ := keygen.Candidate(from.Sender)
	candidate.TransportKey = msg.TransportKey
	// Once the round can go on without them, the rest get a whole timeout to join.
	if joined, _ := keygen.Progress(); len(joined) == int(keygen.LeastMembers()) {
		if err := m.restartClock(ctx, &keygen); err != nil {
			return err
		}
	}
	return m.recordContribution(ctx, keygen, from)
}

// Deal verifies and stores a deal.
func (m *Machine) Deal(ctx sdk.Context, from types.Prover, msg *types.MsgSubmitDeal) error {
	keygen, err := m.awaiting(ctx, from, msg.Round, types.KEYGEN_PHASE_DEALING)
	if err != nil {
		return err
	}
	if len(msg.Dealing.Commitments) != int(keygen.Threshold)*elgamal.PointSize {
		return types.ErrInvalidDeal.Wrapf("the commitments have %d bytes; send exactly %d points", len(msg.Dealing.Commitments), keygen.Threshold)
	}
	recipients, err := chargeForDeal(ctx, keygen)
	if err != nil {
		return err
	}
	commitments, err := threshold.VerifyDeal(from.Deal(msg.Round), msg.Dealing.Native(), int(keygen.Threshold), recipients)
	if err != nil {
		return refusal.Of(err, types.ErrInvalidDeal)
	}
	if keygen.Purpose == types.KEYGEN_PURPOSE_RESHARE {
		present, err := m.Present(ctx)
		if err != nil {
			return err
		}
		if err := present.CheckReshare(from.Sender, commitments); err != nil {
			return err
		}
	}
	dealer := keygen.Dealer(from.Sender)
	dealer.Dealt = true
	deal := types.Deal{Dealer: from.Sender, Index: dealer.Index, Dealing: msg.Dealing, ChainId: ctx.ChainID()}
	if err := m.deals.Set(ctx, deal.Index, deal); err != nil {
		return err
	}
	return m.recordContribution(ctx, keygen, from)
}

// chargeForDeal pays for checking a deal or a complaint, and for the deal's part in the final sum.
func chargeForDeal(ctx sdk.Context, keygen types.Keygen) ([]threshold.Recipient, error) {
	// Beside the commitments and the transport keys, a proof has at most eight points.
	points := uint64(keygen.Threshold) + uint64(len(keygen.Candidates)) + 8
	ctx.GasMeter().ConsumeGas(points*(types.GasPerCheckedPoint+2*types.GasPerMultiplication), "kite deal")
	return keygen.Recipients()
}

// Complain excludes a dealer who is proven to have cheated the sender.
func (m *Machine) Complain(ctx sdk.Context, from types.Prover, msg *types.MsgComplain) error {
	keygen, err := m.awaiting(ctx, from, msg.Round, types.KEYGEN_PHASE_CONFIRMING)
	if err != nil {
		return err
	}
	accused, err := m.canonical(msg.Dealer)
	if err != nil {
		return err
	}
	dealer := keygen.Dealer(accused)
	if dealer == nil || dealer.Exclusion != types.EXCLUSION_UNSPECIFIED {
		return types.ErrFalseComplaint.Wrapf("no deal of %s counts in this round", accused)
	}
	if err := m.verifyComplaint(ctx, keygen, from, dealer.Index, msg.Complaint); err != nil {
		return err
	}

	dealer.Exclusion = types.EXCLUSION_BAD_SHARE
	if cheat, _ := keygen.Candidate(accused); cheat != nil {
		cheat.Exclusion = types.EXCLUSION_BAD_SHARE
	}
	// Without this deal every share is different, so all must store theirs and confirm again.
	// A dealer can be excluded only once, which bounds how long the round can be drawn out.
	keygen.Revision++
	for i := range keygen.Candidates {
		keygen.Candidates[i].Confirmed = false
	}
	if err := m.restartClock(ctx, &keygen); err != nil {
		return err
	}
	return m.record(ctx, keygen, &types.EventKeygenExclusion{Round: keygen.Round, Address: accused, Exclusion: dealer.Exclusion})
}

func (m *Machine) verifyComplaint(ctx sdk.Context, keygen types.Keygen, accuser types.Prover, dealerIndex uint32, complaint []byte) error {
	deal, err := m.deals.Get(ctx, dealerIndex)
	if err != nil {
		return err
	}
	recipients, err := chargeForDeal(ctx, keygen)
	if err != nil {
		return err
	}
	_, index := keygen.Candidate(accuser.Sender)
	dealt := types.Prover{ChainID: deal.ChainId, Sender: deal.Dealer}.Deal(keygen.Round)
	err = threshold.VerifyComplaint(accuser.Complaint(keygen.Round, dealerIndex), dealt, deal.Dealing.Native(), recipients, index, complaint)
	return refusal.Of(err, types.ErrFalseComplaint)
}

// Confirm notes that a candidate has stored its share.
func (m *Machine) Confirm(ctx sdk.Context, from types.Prover, msg *types.MsgConfirmShare) error {
	keygen, err := m.awaiting(ctx, from, msg.Round, types.KEYGEN_PHASE_CONFIRMING)
	if err != nil {
		return err
	}
	if msg.Revision != keygen.Revision {
		return types.ErrWrongRevision.Wrapf("a complaint has changed the shares; store yours for revision %d, and confirm that", keygen.Revision)
	}
	candidate, _ := keygen.Candidate(from.Sender)
	candidate.Confirmed = true
	return m.recordContribution(ctx, keygen, from)
}

// awaiting returns the round if it is in that phase and the sender is one of those it waits for.
func (m *Machine) awaiting(ctx sdk.Context, from types.Prover, round uint64, phase types.KeygenPhase) (types.Keygen, error) {
	keygen, err := m.round.Get(ctx)
	if err != nil {
		return keygen, kv.OrMissing(err, types.ErrWrongKeygenPhase, "no round has been opened")
	}
	if keygen.Round != round || keygen.Phase != phase {
		return keygen, types.ErrWrongKeygenPhase.Wrapf("round %d is in %s", keygen.Round, keygen.Phase)
	}
	done, missing := keygen.Progress()
	if slices.Contains(done, from.Sender) {
		return keygen, types.ErrAlreadyContributed.Wrap("wait for the next phase")
	}
	if !slices.Contains(missing, from.Sender) {
		return keygen, types.ErrNotParticipant.Wrapf("%s was not named for %s, or has been excluded", from.Sender, phase)
	}
	return keygen, nil
}

func (m *Machine) recordContribution(ctx sdk.Context, keygen types.Keygen, from types.Prover) error {
	return m.record(ctx, keygen, &types.EventKeygenContribution{Round: keygen.Round, Phase: keygen.Phase, Address: from.Sender})
}

// VerifyKey checks a proof that the sender knows the secret of a key that it offers, for transport or as a reporter.
func VerifyKey(ctx sdk.Context, context transcript.Context, key, proof []byte) error {
	ctx.GasMeter().ConsumeGas(types.GasPerCheckedPoint+2*types.GasPerMultiplication, "kite key proof")
	_, err := threshold.VerifyKey(context, key, proof)
	return refusal.Of(err, types.ErrInvalidProof)
}
