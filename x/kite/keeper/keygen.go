package keeper

import (
	"cmp"
	"context"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/refusal"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) JoinKeygen(goCtx context.Context, msg *types.MsgJoinKeygen) (*types.MsgJoinKeygenResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	keygen, err := k.keygenAwaiting(ctx, sender, msg.Round, types.KEYGEN_PHASE_JOINING)
	if err != nil {
		return nil, err
	}
	if err := verifyKey(ctx, sender.prover(ctx).Join(msg.Round), msg.TransportKey, msg.KeyProof); err != nil {
		return nil, err
	}
	candidate, _ := keygen.Candidate(sender.text)
	candidate.TransportKey = msg.TransportKey
	// Once the round can go on without them, the rest get a whole timeout to join.
	if joined, _ := keygen.Progress(); len(joined) == int(keygen.LeastMembers()) {
		if err := k.restartClock(ctx, &keygen); err != nil {
			return nil, err
		}
	}
	return &types.MsgJoinKeygenResponse{}, k.recordContribution(ctx, keygen, sender)
}

func (k msgServer) SubmitDeal(goCtx context.Context, msg *types.MsgSubmitDeal) (*types.MsgSubmitDealResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	keygen, err := k.keygenAwaiting(ctx, sender, msg.Round, types.KEYGEN_PHASE_DEALING)
	if err != nil {
		return nil, err
	}
	if len(msg.Dealing.Commitments) != int(keygen.Threshold)*elgamal.PointSize {
		return nil, types.ErrInvalidDeal.Wrapf("the commitments have %d bytes; send exactly %d points", len(msg.Dealing.Commitments), keygen.Threshold)
	}
	recipients, err := chargeForDeal(ctx, keygen)
	if err != nil {
		return nil, err
	}
	commitments, err := threshold.VerifyDeal(sender.prover(ctx).Deal(msg.Round), msg.Dealing.Native(), int(keygen.Threshold), recipients)
	if err != nil {
		return nil, refusal.Of(err, types.ErrInvalidDeal)
	}
	if keygen.Purpose == types.KEYGEN_PURPOSE_RESHARE {
		present, err := k.committee(ctx)
		if err != nil {
			return nil, err
		}
		if err := present.CheckReshare(sender.text, commitments); err != nil {
			return nil, err
		}
	}
	dealer := keygen.Dealer(sender.text)
	dealer.Dealt = true
	deal := types.Deal{Dealer: sender.text, Index: dealer.Index, Dealing: msg.Dealing, ChainId: ctx.ChainID()}
	return &types.MsgSubmitDealResponse{}, cmp.Or(k.deals.Set(ctx, deal.Index, deal), k.recordContribution(ctx, keygen, sender))
}

// chargeForDeal pays for checking a deal or a complaint, and for the deal's part in the final sum.
func chargeForDeal(ctx sdk.Context, keygen types.Keygen) ([]threshold.Recipient, error) {
	// Beside the commitments and the transport keys, a proof has at most eight points.
	points := uint64(keygen.Threshold) + uint64(len(keygen.Candidates)) + 8
	ctx.GasMeter().ConsumeGas(points*(types.GasPerCheckedPoint+2*types.GasPerMultiplication), "kite deal")
	return keygen.Recipients()
}

func (k msgServer) Complain(goCtx context.Context, msg *types.MsgComplain) (*types.MsgComplainResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	keygen, err := k.keygenAwaiting(ctx, sender, msg.Round, types.KEYGEN_PHASE_CONFIRMING)
	if err != nil {
		return nil, err
	}
	accused, err := k.parseAccount(msg.Dealer)
	if err != nil {
		return nil, err
	}
	dealer := keygen.Dealer(accused.text)
	if dealer == nil || dealer.Exclusion != types.EXCLUSION_UNSPECIFIED {
		return nil, types.ErrFalseComplaint.Wrapf("no deal of %s counts in this round", accused.text)
	}
	if err := k.verifyComplaint(ctx, keygen, sender, dealer.Index, msg.Complaint); err != nil {
		return nil, err
	}

	dealer.Exclusion = types.EXCLUSION_BAD_SHARE
	if cheat, _ := keygen.Candidate(accused.text); cheat != nil {
		cheat.Exclusion = types.EXCLUSION_BAD_SHARE
	}
	// Without this deal every share is different, so all must store theirs and confirm again.
	// A dealer can be excluded only once, which bounds how long the round can be drawn out.
	keygen.Revision++
	for i := range keygen.Candidates {
		keygen.Candidates[i].Confirmed = false
	}
	if err := k.restartClock(ctx, &keygen); err != nil {
		return nil, err
	}
	event := &types.EventKeygenExclusion{Round: keygen.Round, Address: accused.text, Exclusion: dealer.Exclusion}
	return &types.MsgComplainResponse{}, cmp.Or(k.keygen.Set(ctx, keygen), emit(ctx, event))
}

func (k *Keeper) verifyComplaint(ctx sdk.Context, keygen types.Keygen, accuser account, dealerIndex uint32, complaint []byte) error {
	deal, err := k.deals.Get(ctx, dealerIndex)
	if err != nil {
		return err
	}
	recipients, err := chargeForDeal(ctx, keygen)
	if err != nil {
		return err
	}
	_, index := keygen.Candidate(accuser.text)
	dealt := types.Prover{ChainID: deal.ChainId, Sender: deal.Dealer}.Deal(keygen.Round)
	err = threshold.VerifyComplaint(accuser.prover(ctx).Complaint(keygen.Round, dealerIndex), dealt, deal.Dealing.Native(), recipients, index, complaint)
	return refusal.Of(err, types.ErrFalseComplaint)
}

func (k msgServer) ConfirmShare(goCtx context.Context, msg *types.MsgConfirmShare) (*types.MsgConfirmShareResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	keygen, err := k.keygenAwaiting(ctx, sender, msg.Round, types.KEYGEN_PHASE_CONFIRMING)
	if err != nil {
		return nil, err
	}
	if msg.Revision != keygen.Revision {
		return nil, types.ErrWrongRevision.Wrapf("a complaint has changed the shares; store yours for revision %d, and confirm that", keygen.Revision)
	}
	candidate, _ := keygen.Candidate(sender.text)
	candidate.Confirmed = true
	return &types.MsgConfirmShareResponse{}, k.recordContribution(ctx, keygen, sender)
}

// keygenAwaiting returns the round if it is in that phase and sender is one of those it waits for.
func (k *Keeper) keygenAwaiting(ctx sdk.Context, sender account, round uint64, phase types.KeygenPhase) (types.Keygen, error) {
	keygen, err := k.keygen.Get(ctx)
	if err != nil {
		return keygen, kv.OrMissing(err, types.ErrWrongKeygenPhase, "no round has been opened")
	}
	if keygen.Round != round || keygen.Phase != phase {
		return keygen, types.ErrWrongKeygenPhase.Wrapf("round %d is in %s", keygen.Round, keygen.Phase)
	}
	done, missing := keygen.Progress()
	if slices.Contains(done, sender.text) {
		return keygen, types.ErrAlreadyContributed.Wrap("wait for the next phase")
	}
	if !slices.Contains(missing, sender.text) {
		return keygen, types.ErrNotParticipant.Wrapf("%s was not named for %s, or has been excluded", sender.text, phase)
	}
	return keygen, nil
}

func (k *Keeper) recordContribution(ctx sdk.Context, keygen types.Keygen, sender account) error {
	return cmp.Or(k.keygen.Set(ctx, keygen), emit(ctx, &types.EventKeygenContribution{Round: keygen.Round, Phase: keygen.Phase, Address: sender.text}))
}
