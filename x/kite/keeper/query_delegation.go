package keeper

import (
	"cmp"
	"context"
	"slices"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (q queryServer) Delegates(ctx context.Context, request *types.QueryDelegatesRequest) (*types.QueryDelegatesResponse, error) {
	present := func(_ uint32, delegate types.Delegate) (types.Delegate, error) {
		if request.GetOmitStatements() {
			delegate.Statement = ""
		}
		return q.k.withParticipation(ctx, delegate)
	}
	var (
		response types.QueryDelegatesResponse
		err      error
	)
	page := capped(request.GetPagination(), smallItemsPerPage)
	if !request.GetActiveOnly() && !request.GetIdleOnly() {
		response.Delegates, response.Pagination, err = query.CollectionPaginate(ctx, q.k.delegates, page, present)
		return &response, err
	}
	response.Delegates, response.Pagination, err = query.CollectionPaginate(ctx, q.k.activeSlots, page,
		func(slot uint32, _ collections.NoValue) (types.Delegate, error) {
			delegate, err := q.k.delegates.Get(ctx, slot)
			if err != nil {
				return delegate, err
			}
			return present(slot, delegate)
		})
	if err == nil && request.IdleOnly {
		response.Delegates, err = q.onlyIdle(sdk.UnwrapSDKContext(ctx), response.Delegates)
	}
	return &response, err
}

func (q queryServer) onlyIdle(ctx sdk.Context, delegates []types.Delegate) ([]types.Delegate, error) {
	params, err := q.k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	clock, err := kv.Optional(q.k.idleClock.Get(ctx))
	return slices.DeleteFunc(delegates, func(d types.Delegate) bool { return !clock.Idle(d, types.OrZero(params.IdlePeriod), ctx.BlockTime()) }), err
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
	delegate, err := q.k.findDelegate(ctx, owner.text)
	if err != nil || delegate == nil {
		return types.Delegate{}, cmp.Or(err, types.ErrNotDelegate.Wrapf("%s has never registered", owner.text))
	}
	return *delegate, nil
}

func (q queryServer) Delegation(ctx context.Context, request *types.QueryDelegationRequest) (*types.QueryDelegationResponse, error) {
	owner, err := q.k.parseAccount(request.GetAddress())
	if err != nil {
		return nil, err
	}
	held, err := q.k.holdingsOf(ctx, owner.text)
	if err != nil {
		return nil, err
	}
	committee, err := q.k.committees.Present(ctx)
	response := &types.QueryDelegationResponse{
		Delegation: *held.general, Topics: held.topics, Stale: held.general.KeyId != committee.KeyId, Follower: held.follower,
	}
	return response, cmp.Or(err, into(&response.Stamp)(q.k.stampOf(ctx, owner.text)))
}

func (q queryServer) Powers(ctx context.Context, request *types.QueryPowersRequest) (*types.QueryPowersResponse, error) {
	if err := types.ValidateTopic(request.GetTopic()); err != nil {
		return nil, err
	}
	committee, err := q.k.committees.Find(ctx)
	if err != nil {
		return nil, err
	}
	slots, page, err := query.CollectionPaginate(ctx, q.k.activeSlots, capped(request.GetPagination(), smallItemsPerPage),
		func(slot uint32, _ collections.NoValue) (uint32, error) { return slot, nil })
	if err != nil {
		return nil, err
	}
	powers, err := q.k.wholePowers(sdk.UnwrapSDKContext(ctx), table{committee.GetKeyId(), request.GetTopic()}, slots)
	return &types.QueryPowersResponse{Powers: powers, Pagination: page}, err
}
