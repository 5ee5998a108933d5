package keeper

import (
	"context"
	"slices"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// blindState is the blind tally's part of the store's layout.
type blindState struct {
	// blindTallies holds the blind elections that wait for their result, and no others.
	blindTallies collections.Map[uint64, types.BlindTally]
	// blindSteps numbers each election's steps from 0.
	blindSteps collections.Map[indexed, types.BlindStep]
}

func newBlindState(b *collections.SchemaBuilder, cdc codec.BinaryCodec) blindState {
	indexedKey := collections.PairKeyCodec(collections.Uint64Key, collections.Uint32Key)
	return blindState{
		blindTallies: collections.NewMap(b, collections.NewPrefix(60), "blind_tallies", collections.Uint64Key, codec.CollValue[types.BlindTally](cdc)),
		blindSteps:   collections.NewMap(b, collections.NewPrefix(61), "blind_steps", indexedKey, codec.CollValue[types.BlindStep](cdc)),
	}
}

// importBlindSteps rebuilds an unfinished tally from its steps, so a genesis file cannot hold a
// ciphertext for members to open that no verified step led to. The committees must be in the store.
func (k *Keeper) importBlindSteps(ctx sdk.Context, record types.ElectionRecord) error {
	election := record.Election
	for i, step := range record.BlindSteps {
		if err := k.blindSteps.Set(ctx, collections.Join(election.Id, uint32(i)), step); err != nil {
			return err
		}
	}
	if election.Disclosure != types.DISCLOSURE_BLIND || election.Phase != types.PHASE_TALLYING {
		return nil
	}
	committees, err := values(ctx, k.committees, nil)
	if err != nil {
		return err
	}
	reached, err := record.BlindTally(committees)
	if err != nil {
		return err
	}
	return k.blindTallies.Set(ctx, election.Id, reached)
}

func (q queryServer) BlindTally(ctx context.Context, request *types.QueryBlindTallyRequest) (*types.QueryBlindTallyResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil || election.Disclosure != types.DISCLOSURE_BLIND || election.Phase != types.PHASE_TALLYING {
		return &types.QueryBlindTallyResponse{}, err
	}
	open, err := q.k.loadBlindTally(sdk.UnwrapSDKContext(ctx), election, nil)
	if err != nil {
		return nil, err
	}
	now := types.NewBlindTally(open.Tally, open.steps)
	response := &types.QueryBlindTallyResponse{Tally: &now, Batches: uint32(open.Batches())}
	for _, member := range open.committee.Members {
		if now.Step == types.BLIND_STEP_KIND_SOLVE || !slices.Contains(now.Acted, member.Index) {
			response.Missing = append(response.Missing, member.Address)
		}
	}
	return response, nil
}

func (q queryServer) BlindSteps(ctx context.Context, request *types.QueryBlindStepsRequest) (*types.QueryBlindStepsResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	steps, page, err := pageUnder(ctx, q.k.blindSteps, election.Id, capped(request.GetPagination(), blindStepsPerPage))
	return &types.QueryBlindStepsResponse{Steps: steps, Pagination: page}, err
}

// blindStepsPerPage keeps a page of the longest steps under gRPC's 4 MiB.
const blindStepsPerPage = 48
