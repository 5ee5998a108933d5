package testchain

import (
	"context"
	"errors"
	"math"

	"google.golang.org/grpc"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/types"
)

// connection answers queries from a branch of the chain's present state.
type connection struct {
	chain  *Chain
	router *baseapp.GRPCQueryRouter
}

func (c connection) Invoke(ctx context.Context, method string, request, response any, _ ...grpc.CallOption) error {
	branch, _ := c.chain.outsideBlock().CacheContext()
	helper := baseapp.QueryServiceTestHelper{GRPCQueryRouter: c.router, Ctx: branch}
	return helper.Invoke(ctx, method, request, response)
}

func (connection) NewStream(context.Context, *grpc.StreamDesc, string, ...grpc.CallOption) (grpc.ClientStream, error) {
	return nil, errors.New("kite has no streaming queries")
}

// Params returns the params in force.
func (c *Chain) Params() types.Params {
	c.t.Helper()
	return must(c.Query.Params(c.Context(), &types.QueryParamsRequest{}))(c).Params
}

// TotalPower returns all power in escrow.
func (c *Chain) TotalPower() uint64 {
	c.t.Helper()
	return must(c.Query.Treasury(c.Context(), &types.QueryTreasuryRequest{}))(c).TotalPower
}

// Delegates returns every delegate, active or not, in slot order.
func (c *Chain) Delegates() []types.Delegate {
	c.t.Helper()
	return allPages(func(page *query.PageRequest) ([]types.Delegate, *query.PageResponse) {
		response := must(c.Query.Delegates(c.Context(), &types.QueryDelegatesRequest{Pagination: page}))(c)
		return response.Delegates, response.Pagination
	})
}

// Election returns one election.
func (c *Chain) Election(id uint64) types.Election {
	c.t.Helper()
	return must(c.Query.Election(c.Context(), &types.QueryElectionRequest{ElectionId: id}))(c).Election
}

// TallyState returns a started election's encrypted sum, and its latest turn's shares.
func (c *Chain) TallyState(id uint64) (types.Tally, []types.DecryptionShare) {
	c.t.Helper()
	response := must(c.Query.Tally(c.Context(), &types.QueryTallyRequest{ElectionId: id}))(c)
	return response.Tally, response.Shares
}

// Committee returns the present committee. It is the zero value until the first key exists.
func (c *Chain) Committee() types.Committee {
	c.t.Helper()
	if committee := must(c.Query.Committee(c.Context(), &types.QueryCommitteeRequest{}))(c).Committee; committee != nil {
		return *committee
	}
	return types.Committee{}
}

// Keygen returns the latest round of key generation.
func (c *Chain) Keygen() types.Keygen {
	c.t.Helper()
	if keygen := must(c.Query.Committee(c.Context(), &types.QueryCommitteeRequest{}))(c).Keygen; keygen != nil {
		return *keygen
	}
	return types.Keygen{}
}

// Deals returns the latest round's deals.
func (c *Chain) Deals() []types.Deal {
	c.t.Helper()
	return must(c.Query.Deals(c.Context(), &types.QueryDealsRequest{}))(c).Deals
}

// Releases returns the unfinished noisy releases.
func (c *Chain) Releases() []types.ReleaseRecord {
	c.t.Helper()
	return allPages(func(page *query.PageRequest) ([]types.ReleaseRecord, *query.PageResponse) {
		response := must(c.Query.Releases(c.Context(), &types.QueryReleasesRequest{Pagination: page}))(c)
		return response.Releases, response.Pagination
	})
}

func allPages[V any](fetch func(*query.PageRequest) ([]V, *query.PageResponse)) (all []V) {
	for request := (&query.PageRequest{Limit: math.MaxUint32}); ; {
		items, page := fetch(request)
		all = append(all, items...)
		if request.Key = page.GetNextKey(); len(request.Key) == 0 {
			return all
		}
	}
}
