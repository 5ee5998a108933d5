package keeper

import (
	"context"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) Reshare(goCtx context.Context, msg *types.MsgReshare) (*types.MsgReshareResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	round, err := k.committees.Reshare(ctx, msg)
	return &types.MsgReshareResponse{Round: round}, err
}

func (k msgServer) ReplaceKey(goCtx context.Context, msg *types.MsgReplaceKey) (*types.MsgReplaceKeyResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	round, err := k.committees.ReplaceKey(ctx, msg)
	return &types.MsgReplaceKeyResponse{Round: round}, err
}

func (k msgServer) JoinKeygen(goCtx context.Context, msg *types.MsgJoinKeygen) (*types.MsgJoinKeygenResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	return &types.MsgJoinKeygenResponse{}, k.committees.Join(ctx, sender.prover(ctx), msg)
}

func (k msgServer) SubmitDeal(goCtx context.Context, msg *types.MsgSubmitDeal) (*types.MsgSubmitDealResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	return &types.MsgSubmitDealResponse{}, k.committees.Deal(ctx, sender.prover(ctx), msg)
}

func (k msgServer) Complain(goCtx context.Context, msg *types.MsgComplain) (*types.MsgComplainResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	return &types.MsgComplainResponse{}, k.committees.Complain(ctx, sender.prover(ctx), msg)
}

func (k msgServer) ConfirmShare(goCtx context.Context, msg *types.MsgConfirmShare) (*types.MsgConfirmShareResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	return &types.MsgConfirmShareResponse{}, k.committees.Confirm(ctx, sender.prover(ctx), msg)
}

// resetOpenElections ends the elections whose snapshots are under a key that is being replaced, and has the
// others wait until holders have had their time to redelegate.
func (k *Keeper) resetOpenElections(ctx sdk.Context, redelegateBy *time.Time) error {
	open, err := k.listOpenElections(ctx)
	if err != nil {
		return err
	}
	for _, entry := range open {
		election, err := k.Election(ctx, entry.Key)
		switch {
		case err != nil || election.Phase == types.PHASE_ENDED:
		case election.Phase == types.PHASE_VOTING || election.Phase == types.PHASE_TALLYING:
			err = k.endElection(ctx, election, types.Result{Outcome: types.OUTCOME_EXPIRED})
		case redelegateBy != nil && redelegateBy.After(ctx.BlockTime()) && redelegateBy.After(election.StartAfter):
			err = k.postpone(ctx, election, *redelegateBy)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// postpone gives an election that has no snapshot its whole start window again. It undoes a start in this block.
func (k *Keeper) postpone(ctx sdk.Context, election types.Election, until time.Time) error {
	election.Phase, election.VotingEnd = types.PHASE_PENDING, nil
	election.StartAfter, election.StartBy = until, until.Add(election.StartBy.Sub(election.StartAfter))
	if err := k.storeElection(ctx, election); err != nil {
		return err
	}
	return emit(ctx, &types.EventStartPostponed{ElectionId: election.Id, StartAfter: election.StartAfter, StartBy: election.StartBy})
}
