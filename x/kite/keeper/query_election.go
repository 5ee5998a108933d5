package keeper

import (
	"context"
	"slices"

	"github.com/cometbft/cometbft/crypto/merkle"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (q queryServer) Elections(ctx context.Context, request *types.QueryElectionsRequest) (*types.QueryElectionsResponse, error) {
	elections, page, err := q.k.pageElections(ctx, capped(request.GetPagination(), largeItemsPerPage), request.GetOpenOnly())
	for i, election := range elections {
		if request.GetOmitDescriptions() {
			election.Description = ""
		}
		elections[i] = q.k.printable(withLapse(ctx, election))
	}
	return &types.QueryElectionsResponse{Elections: elections, Pagination: page}, err
}

func (k *Keeper) pageElections(ctx context.Context, page *query.PageRequest, openOnly bool) ([]types.Election, *query.PageResponse, error) {
	if openOnly {
		return query.CollectionPaginate(ctx, k.openElections, page, func(id uint64, _ int64) (types.Election, error) { return k.elections.Get(ctx, id) })
	}
	return query.CollectionPaginate(ctx, k.elections, page, valueOnly[uint64, types.Election])
}

func (q queryServer) Election(ctx context.Context, request *types.QueryElectionRequest) (*types.QueryElectionResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	return &types.QueryElectionResponse{Election: q.k.printable(election)}, err
}

// printable is an election as it may leave the store, for a reply or a file.
func (k *Keeper) printable(election types.Election) types.Election {
	election.Messages = types.PrintableMessages(k.cdc, election.Messages)
	return election
}

func (q queryServer) Snapshot(ctx context.Context, request *types.QuerySnapshotRequest) (*types.QuerySnapshotResponse, error) {
	snapshot, err := q.k.snapshot(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	powers, page, err := pageUnder(ctx, q.k.snapshotPowers, snapshot.ElectionId, capped(request.GetPagination(), smallItemsPerPage))
	return &types.QuerySnapshotResponse{Snapshot: snapshot, Powers: powers, Pagination: page}, err
}

func (q queryServer) SnapshotProof(ctx context.Context, request *types.QuerySnapshotProofRequest) (*types.QuerySnapshotProofResponse, error) {
	snapshot, err := q.k.snapshot(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	delegate, err := q.delegate(ctx, request.GetAddress())
	if err != nil {
		return nil, err
	}
	power, err := q.k.snapshotPower(ctx, snapshot.ElectionId, delegate)
	if err != nil {
		return nil, err
	}
	powers, err := kv.Values(ctx, q.k.snapshotPowers, under(snapshot.ElectionId))
	if err != nil {
		return nil, err
	}
	leaves := make([][]byte, len(powers))
	for i := range powers {
		leaves[i] = powers[i].Leaf()
	}
	_, proofs := merkle.ProofsFromByteSlices(leaves)
	index := slices.IndexFunc(powers, func(p types.EncryptedPower) bool { return p.Slot == power.Slot })
	return &types.QuerySnapshotProofResponse{
		Snapshot: snapshot,
		Power:    power,
		Index:    uint32(index),
		Path:     proofs[index].Aunts,
	}, nil
}

func (q queryServer) Ballots(ctx context.Context, request *types.QueryBallotsRequest) (*types.QueryBallotsResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	ballots, page, err := pageUnder(ctx, q.k.ballots, election.Id, capped(request.GetPagination(), ballotsPerPage))
	return &types.QueryBallotsResponse{Ballots: ballots, Pagination: page}, err
}

func (q queryServer) Ballot(ctx context.Context, request *types.QueryBallotRequest) (*types.QueryBallotResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	delegate, err := q.delegate(ctx, request.GetAddress())
	if err != nil {
		return nil, err
	}
	ballot, err := q.k.ballots.Get(ctx, collections.Join(election.Id, delegate.Slot))
	return &types.QueryBallotResponse{Ballot: ballot},
		kv.OrMissing(err, types.ErrBallotNotFound, "%s has not voted in election %d", delegate.Address, election.Id)
}

func (q queryServer) Tally(ctx context.Context, request *types.QueryTallyRequest) (*types.QueryTallyResponse, error) {
	snapshot, err := q.k.snapshot(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	sum, err := q.k.tallies.Get(ctx, snapshot.ElectionId)
	if err != nil {
		return nil, err
	}
	shares, err := kv.Values(ctx, q.k.shares, under(snapshot.ElectionId))
	return &types.QueryTallyResponse{Tally: sum, Shares: shares}, err
}

func (q queryServer) Result(ctx context.Context, request *types.QueryResultRequest) (*types.QueryResultResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	switch election.Phase {
	case types.PHASE_ENDED:
		return &types.QueryResultResponse{Result: *election.Result}, nil
	case types.PHASE_PENDING:
		return nil, types.ErrNoResult.Wrapf("election %d has not been started", election.Id)
	case types.PHASE_TALLYING:
		return nil, types.ErrNoResult.Wrapf("election %d is waiting for the committee's tally", election.Id)
	default:
		return nil, types.ErrNoResult.Wrapf("election %d takes ballots until %s", election.Id, formatTime(*election.VotingEnd))
	}
}

func (q queryServer) InterimTally(ctx context.Context, request *types.QueryInterimTallyRequest) (*types.QueryInterimTallyResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	interim, err := q.k.interimTallies.Get(ctx, election.Id)
	return &types.QueryInterimTallyResponse{InterimTally: interim},
		kv.OrMissing(err, types.ErrNoResult, "no running tally of election %d has been published", election.Id)
}
