package keeper

import (
	"context"
	"slices"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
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

// withoutUnfinishedMask drops the last steps of a tally if they leave a mask half made. Two chains that shared
// them could each finish that mask in another way, and the two sums that they opened would give the exact margin.
// A finished mask stays, since it opens to the same sum on every chain.
func (k *Keeper) withoutUnfinishedMask(ctx context.Context, election types.Election, steps []types.BlindStep) ([]types.BlindStep, error) {
	if election.Phase != types.PHASE_TALLYING || len(steps) == 0 {
		return steps, nil
	}
	committee, err := k.committees.Present(ctx)
	if err != nil {
		return nil, err
	}
	last := steps[len(steps)-1].Move
	masked := int(last.Turn) + 1
	// Nobody can go on with the mask of an earlier epoch.
	if last.Step != types.BLIND_STEP_KIND_MASK || last.Epoch != committee.Epoch || masked == int(committee.Threshold) {
		return steps, nil
	}
	return steps[:len(steps)-masked], nil
}

// exportBlindSteps returns the steps that another chain may start from.
func (k *Keeper) exportBlindSteps(ctx context.Context, election types.Election) ([]types.BlindStep, error) {
	steps, err := kv.Values(ctx, k.blindSteps, under(election.Id))
	if err != nil {
		return nil, err
	}
	return k.withoutUnfinishedMask(ctx, election, steps)
}

// importBlindSteps rebuilds an unfinished tally from its steps, so a genesis file cannot hold a
// ciphertext for members to open that no verified step led to. The committees must be in the store.
func (k *Keeper) importBlindSteps(ctx sdk.Context, record types.ElectionRecord) error {
	election := record.Election
	// Earlier releases exported an unfinished mask.
	steps, err := k.withoutUnfinishedMask(ctx, election, record.BlindSteps)
	if err != nil {
		return err
	}
	record.BlindSteps = steps
	for i, step := range steps {
		if err := k.blindSteps.Set(ctx, collections.Join(election.Id, uint32(i)), step); err != nil {
			return err
		}
	}
	if election.Disclosure != types.DISCLOSURE_BLIND || election.Phase != types.PHASE_TALLYING {
		return nil
	}
	committees, err := k.committees.All(ctx)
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
