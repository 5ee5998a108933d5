package ask

import (
	"context"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/internal/paging"
	"github.com/kitevote/kite/x/kite/types"
)

// Delegates lists the delegates that request asks for, in slot order.
func Delegates(ctx context.Context, node types.QueryClient, request types.QueryDelegatesRequest) ([]types.Delegate, error) {
	return paging.All(paging.Growing, func(page *query.PageRequest) ([]types.Delegate, *query.PageResponse, error) {
		request.Pagination = page
		reply, err := node.Delegates(ctx, &request)
		return reply.GetDelegates(), reply.GetPagination(), err
	})
}

// Names is Delegates for a caller that needs all of them, but not their statements.
func Names(ctx context.Context, node types.QueryClient) ([]types.Delegate, error) {
	return Delegates(ctx, node, types.QueryDelegatesRequest{OmitStatements: true})
}

// ActiveNames is Names for the active delegates. The chain caps their number, while slots are never reused.
func ActiveNames(ctx context.Context, node types.QueryClient) ([]types.Delegate, error) {
	return Delegates(ctx, node, types.QueryDelegatesRequest{ActiveOnly: true, OmitStatements: true})
}

// ByAddress indexes delegates.
func ByAddress(delegates []types.Delegate) map[string]types.Delegate {
	index := make(map[string]types.Delegate, len(delegates))
	for _, delegate := range delegates {
		index[delegate.Address] = delegate
	}
	return index
}

// Elections lists the elections that request asks for, in id order.
func Elections(ctx context.Context, node types.QueryClient, request types.QueryElectionsRequest) ([]types.Election, error) {
	return paging.All(paging.Growing, func(page *query.PageRequest) ([]types.Election, *query.PageResponse, error) {
		request.Pagination = page
		reply, err := node.Elections(ctx, &request)
		return reply.GetElections(), reply.GetPagination(), err
	})
}

// Grants lists the topics' grants, in topic order.
func Grants(ctx context.Context, node types.QueryClient) ([]types.TopicGrant, error) {
	return paging.All(paging.Growing, func(page *query.PageRequest) ([]types.TopicGrant, *query.PageResponse, error) {
		reply, err := node.TopicGrants(ctx, &types.QueryTopicGrantsRequest{Pagination: page})
		return reply.GetGrants(), reply.GetPagination(), err
	})
}

// HolderBallots lists the ballots that holders cast for themselves in an election, in address order.
func HolderBallots(ctx context.Context, node types.QueryClient, electionID uint64) ([]types.HolderBallot, error) {
	return paging.All(paging.Growing, func(page *query.PageRequest) ([]types.HolderBallot, *query.PageResponse, error) {
		reply, err := node.HolderBallots(ctx, &types.QueryHolderBallotsRequest{ElectionId: electionID, Pagination: page})
		return reply.GetBallots(), reply.GetPagination(), err
	})
}
