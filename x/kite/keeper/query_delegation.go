package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (q queryServer) Delegates(ctx context.Context, request *types.QueryDelegatesRequest) (*types.QueryDelegatesResponse, error) {
	delegates, page, err := q.k.roster.Page(ctx, capped(request.GetPagination(), smallItemsPerPage), request.GetActiveOnly() || request.GetIdleOnly())
	if err != nil {
		return nil, err
	}
	if request.GetIdleOnly() {
		params, err := q.k.params.Get(ctx)
		if err != nil {
			return nil, err
		}
		if delegates, err = q.k.roster.OnlyIdle(sdk.UnwrapSDKContext(ctx), params, delegates...); err != nil {
			return nil, err
		}
	}
	if request.GetOmitStatements() {
		for i := range delegates {
			delegates[i].Statement = ""
		}
	}
	return &types.QueryDelegatesResponse{Delegates: delegates, Pagination: page}, nil
}

func (q queryServer) Delegate(ctx context.Context, request *types.QueryDelegateRequest) (*types.QueryDelegateResponse, error) {
	delegate, err := q.delegate(ctx, request.GetAddress())
	return &types.QueryDelegateResponse{Delegate: delegate}, err
}

func (q queryServer) delegate(ctx context.Context, address string) (types.Delegate, error) {
	owner, err := q.k.parseAccount(address)
	if err != nil {
		return types.Delegate{}, err
	}
	delegate, err := q.k.roster.Find(ctx, owner.text)
	if err != nil {
		return types.Delegate{}, err
	}
	if delegate == nil {
		return types.Delegate{}, types.ErrNotDelegate.Wrapf("%s has never registered", owner.text)
	}
	return *delegate, nil
}

func (q queryServer) Delegation(ctx context.Context, request *types.QueryDelegationRequest) (*types.QueryDelegationResponse, error) {
	owner, err := q.k.parseAccount(request.GetAddress())
	if err != nil {
		return nil, err
	}
	held, err := q.k.ledger.Holdings(ctx, owner.text)
	if err != nil {
		return nil, err
	}
	committee, err := q.k.committees.Present(ctx)
	if err != nil {
		return nil, err
	}
	stamp, err := q.k.ledger.StampOf(ctx, owner.text)
	return &types.QueryDelegationResponse{
		Delegation: *held.General, Topics: held.Topics, Stale: held.General.KeyId != committee.KeyId, Follower: held.Follower, Stamp: stamp,
	}, err
}

func (q queryServer) Powers(ctx context.Context, request *types.QueryPowersRequest) (*types.QueryPowersResponse, error) {
	if err := types.ValidateTopic(request.GetTopic()); err != nil {
		return nil, err
	}
	committee, err := q.k.committees.Find(ctx)
	if err != nil {
		return nil, err
	}
	slots, page, err := q.k.roster.ActiveSlotsPage(ctx, capped(request.GetPagination(), smallItemsPerPage))
	if err != nil {
		return nil, err
	}
	powers, err := q.k.wholePowers(sdk.UnwrapSDKContext(ctx), committee.GetKeyId(), request.GetTopic(), slots)
	return &types.QueryPowersResponse{Powers: powers, Pagination: page}, err
}
