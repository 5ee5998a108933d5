package keeper

import (
	"context"
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (q queryServer) GovStatus(goCtx context.Context, _ *types.QueryGovStatusRequest) (*types.QueryGovStatusResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	committee, err := q.k.committees.Find(ctx)
	if err != nil {
		return nil, err
	}
	var response types.QueryGovStatusResponse
	if response.Counting, err = q.k.countsForGov(ctx, committee.GetKeyId()); err != nil {
		return nil, err
	}
	if response.Counting {
		if response.LentPower, err = q.k.book.Power(ctx, committee.KeyId); err != nil {
			return nil, err
		}
	}
	response.HeldProposals, err = q.k.heldProposals(ctx)
	return &response, err
}

func (q queryServer) GovCount(goCtx context.Context, request *types.QueryGovCountRequest) (*types.QueryGovCountResponse, error) {
	ctx, id := sdk.UnwrapSDKContext(goCtx), request.GetProposalId()
	counts, err := kv.Values(ctx, q.k.govCounts, under(id))
	if err != nil {
		return nil, err
	}
	response := &types.QueryGovCountResponse{Counts: counts}
	if response.Held, err = q.k.holds.Has(ctx, id); err != nil {
		return nil, err
	}
	if !response.Held {
		response.Choices, err = q.k.presentChoices(ctx, id)
		return response, err
	}
	_, open, err := q.k.loadGovTally(ctx, id)
	if errors.Is(err, types.ErrTallyTooEarly) || errors.Is(err, types.ErrProposalNotHeld) {
		return response, nil
	}
	if err != nil {
		return nil, err
	}
	response.Blind = open.describe()
	return response, nil
}

// presentChoices lets a holder see how its delegates have voted, without asking about any one of them.
func (k *Keeper) presentChoices(ctx sdk.Context, proposalID uint64) (choices []types.GovChoice, err error) {
	if k.gov == nil {
		return nil, nil
	}
	if open, err := k.gov.InVote(ctx, proposalID); err != nil || !open {
		return nil, err
	}
	slots, err := k.roster.ActiveSlots(ctx)
	if err != nil {
		return nil, err
	}
	for _, slot := range slots {
		delegate, err := k.roster.At(ctx, slot)
		if err != nil {
			return nil, err
		}
		owner, err := k.parseAccount(delegate.Address)
		if err != nil {
			return nil, err
		}
		option, err := k.gov.Choice(ctx, proposalID, owner.bytes)
		if err != nil {
			return nil, err
		}
		if option != types.GOV_OPTION_UNSPECIFIED {
			choices = append(choices, types.GovChoice{Slot: slot, Option: option})
		}
	}
	return choices, nil
}

func (q queryServer) GovSteps(ctx context.Context, request *types.QueryGovStepsRequest) (*types.QueryGovStepsResponse, error) {
	steps, page, err := query.CollectionPaginate(ctx, q.k.govSteps, capped(request.GetPagination(), blindStepsPerPage), valueOnly[govStepKey, types.BlindStep],
		query.WithCollectionPaginationPairPrefix[[]byte, uint32](stepsOf(request.GetProposalId(), request.GetRound())))
	return &types.QueryGovStepsResponse{Steps: steps, Pagination: page}, err
}
