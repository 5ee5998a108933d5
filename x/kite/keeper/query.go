package keeper

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/types"
)

// The most items in a page, so that the largest possible ones stay under gRPC's 4 MiB.
const (
	smallItemsPerPage = 2048
	ballotsPerPage    = 768
	largeItemsPerPage = 30
)

type queryServer struct{ k *Keeper }

// NewQueryServer returns the module's query handlers.
func NewQueryServer(k *Keeper) types.QueryServer { return queryServer{k} }

// capped gives a page request a limit of at most most. A request with no limit gets the SDK's usual page.
func capped(request *query.PageRequest, most uint64) *query.PageRequest {
	var page query.PageRequest
	if request != nil {
		page = *request
	}
	page.Limit = min(cmp.Or(page.Limit, query.DefaultLimit), most)
	return &page
}

func valueOnly[K, V any](_ K, value V) (V, error) { return value, nil }

// pageUnder lists one election's items.
func pageUnder[V any](ctx context.Context, m collections.Map[indexed, V], id uint64, page *query.PageRequest) ([]V, *query.PageResponse, error) {
	return query.CollectionPaginate(ctx, m, page, valueOnly[indexed, V], query.WithCollectionPaginationPairPrefix[uint64, uint32](id))
}

func (q queryServer) Params(ctx context.Context, _ *types.QueryParamsRequest) (*types.QueryParamsResponse, error) {
	params, err := q.k.params.Get(ctx)
	return &types.QueryParamsResponse{Params: params}, err
}

func (q queryServer) Treasury(ctx context.Context, _ *types.QueryTreasuryRequest) (*types.QueryTreasuryResponse, error) {
	params, err := q.k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	response := &types.QueryTreasuryResponse{Balance: q.k.bank.GetBalance(ctx, types.TreasuryAddress(), params.Denom)}
	if response.Address, err = q.k.accounts.AddressCodec().BytesToString(types.TreasuryAddress()); err != nil {
		return nil, err
	}
	if response.EscrowAddress, err = q.k.accounts.AddressCodec().BytesToString(types.EscrowAddress()); err != nil {
		return nil, err
	}
	response.Authority = q.k.authority
	response.TotalPower, err = q.k.totalPower.Peek(ctx)
	return response, err
}

func (q queryServer) Committee(ctx context.Context, request *types.QueryCommitteeRequest) (*types.QueryCommitteeResponse, error) {
	keygen, err := q.k.committees.Round(ctx)
	if err != nil {
		return nil, err
	}
	response := &types.QueryCommitteeResponse{Keygen: keygen}
	if request.GetEpoch() == 0 {
		response.Committee, err = q.k.committees.Find(ctx)
		return response, err
	}
	committee, err := q.k.committees.At(ctx, request.Epoch)
	response.Committee = &committee
	return response, err
}

func (q queryServer) Deals(ctx context.Context, _ *types.QueryDealsRequest) (*types.QueryDealsResponse, error) {
	keygen, err := q.k.committees.Round(ctx)
	if err != nil {
		return nil, err
	}
	deals, err := q.k.committees.Deals(ctx)
	return &types.QueryDealsResponse{Round: keygen.GetRound(), Deals: deals}, err
}

func (q queryServer) CircuitKeys(ctx context.Context, request *types.QueryCircuitKeysRequest) (*types.QueryCircuitKeysResponse, error) {
	keys, err := q.k.keys.At(ctx, request.GetVersion())
	return &types.QueryCircuitKeysResponse{CircuitKeys: keys}, err
}

func (q queryServer) KeyChunk(ctx context.Context, request *types.QueryKeyChunkRequest) (*types.QueryKeyChunkResponse, error) {
	hash, err := hex.DecodeString(request.GetHash())
	if err != nil || len(hash) != sha256.Size {
		return nil, types.ErrInvalidLength.Wrapf("a chunk's hash is %d hexadecimal digits", 2*sha256.Size)
	}
	data, err := q.k.keys.Chunk(ctx, hash)
	return &types.QueryKeyChunkResponse{Data: data}, err
}

func (q queryServer) Releases(ctx context.Context, request *types.QueryReleasesRequest) (*types.QueryReleasesResponse, error) {
	ledger, err := q.k.noiseLedger.Get(ctx)
	if err != nil {
		return nil, err
	}
	// A release carries up to 32 shares of 3 KiB.
	records, page, err := query.CollectionPaginate(ctx, q.k.releases, capped(request.GetPagination(), largeItemsPerPage),
		func(_ uint64, release types.Release) (types.ReleaseRecord, error) {
			return q.k.releaseRecord(ctx, release)
		})
	return &types.QueryReleasesResponse{Releases: records, Ledger: ledger, Pagination: page}, err
}

func (q queryServer) NoisyPowers(ctx context.Context, request *types.QueryNoisyPowersRequest) (*types.QueryNoisyPowersResponse, error) {
	powers, page, err := query.CollectionPaginate(ctx, q.k.noisyPowers, capped(request.GetPagination(), smallItemsPerPage), valueOnly[uint32, types.NoisyPower])
	return &types.QueryNoisyPowersResponse{NoisyPowers: powers, Pagination: page}, err
}
