package keeper

import (
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (q queryServer) HolderStanding(goCtx context.Context, request *types.QueryHolderStandingRequest) (*types.QueryHolderStandingResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	holder, err := q.k.parseAccount(request.GetAddress())
	if err != nil {
		return nil, err
	}
	snapshot, err := q.k.snapshot(ctx, request.ElectionId)
	if err != nil {
		return nil, err
	}
	response, err := q.k.standing(ctx, snapshot, holder)
	if err != nil {
		return nil, err
	}
	if refusal := q.k.checkMayVoteAsHolder(ctx, request.ElectionId, holder); refusal != nil {
		response.Refusal = refusal.Error()
	}
	return response, nil
}

func (k *Keeper) standing(ctx sdk.Context, snapshot types.Snapshot, holder account) (*types.QueryHolderStandingResponse, error) {
	held, err := k.ledger.Holdings(ctx, holder.text)
	if types.ErrNoDelegation.Is(err) {
		return &types.QueryHolderStandingResponse{Standing: types.STANDING_NO_DELEGATION}, nil
	}
	if err != nil {
		return nil, err
	}
	number, complete, err := k.snapshotNumber(ctx, snapshot.ElectionId)
	if err != nil {
		return nil, err
	}
	stamp, err := k.ledger.StampOf(ctx, holder.text)
	if err != nil {
		return nil, err
	}
	switch {
	case number == 0:
		return &types.QueryHolderStandingResponse{}, nil
	case stamp >= number:
		return &types.QueryHolderStandingResponse{Standing: types.STANDING_CHANGED}, nil
	case held.General.KeyId != snapshot.KeyId:
		return &types.QueryHolderStandingResponse{Standing: types.STANDING_STALE}, nil
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	weight, err := held.General.Weight(params)
	if err != nil {
		return nil, err
	}
	multiplier, known := countedMultiplier(held, snapshot.ElectionId, number)
	return &types.QueryHolderStandingResponse{
		Standing: types.STANDING_COUNTED, Power: weight * multiplier, PowerKnown: known && (complete || held.Follower == nil),
	}, nil
}

// checkMayVoteAsHolder is why any ballot of the holder's would be refused now, or in a holders' period that is yet to come.
func (k *Keeper) checkMayVoteAsHolder(ctx sdk.Context, electionID uint64, holder account) error {
	election, err := k.votingElection(ctx, electionID)
	if err != nil {
		return err
	}
	voted, err := k.holderBallots.Has(ctx, collections.Join(electionID, holder.text))
	if err != nil || voted {
		return err
	}
	if proven, err := k.lentVotes.Has(ctx, collections.Join(electionID, holder.text)); err != nil || proven {
		return err
	}
	_, err = k.admitHolder(ctx, election, holder)
	return err
}
