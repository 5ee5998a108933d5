// Package audit exports an election's public record and verifies it offline, with no node and no secret.
//
// Verification shows that the result follows from the ballots and the snapshot in the record. That those
// are the chain's is shown by comparing the report's digest with an export from a node that you trust.
package audit

import (
	"context"
	"maps"
	"slices"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/internal/paging"
	"github.com/kitevote/kite/x/kite/types"
)

// Version is the record format that this release writes.
const Version = 1

// Record is an ended election's public record.
type Record = types.AuditRecord

// Export reads an ended election's record. Every node gives the same record, at any time after the result.
// It keeps all of the record in memory; [ExportSpool] does not.
func Export(ctx context.Context, node types.QueryClient, chainID string, electionID uint64) (*Record, error) {
	r := new(Record)
	if err := inMemory(r).export(ctx, node, chainID, electionID); err != nil {
		return nil, err
	}
	return r, nil
}

func (p parts) export(ctx context.Context, node types.QueryClient, chainID string, electionID uint64) error {
	response, err := node.Election(ctx, &types.QueryElectionRequest{ElectionId: electionID})
	if err != nil {
		return err
	}
	election := response.Election
	if election.Phase != types.PHASE_ENDED {
		return types.ErrNoResult.Wrapf("election %d can be audited once it has ended", electionID)
	}
	// The record is of the moment of the result, whatever has been executed since.
	election.Execution = election.NewExecution()

	*p.head = Record{Version: Version, ChainId: chainID, Record: types.ElectionRecord{Election: election}}
	if election.VotingEnd != nil {
		for _, read := range []func(context.Context, types.QueryClient, *Record) error{
			readSnapshot, readBallots, readTally, p.readHolderBallots, p.readBlindSteps, p.readKeys, p.readCommittees,
		} {
			if err := read(ctx, node, p.head); err != nil {
				return err
			}
		}
	}
	for item, err := range p.items {
		if err != nil {
			return err
		}
		if err := p.manifest.add(item); err != nil {
			return err
		}
	}
	return nil
}

func readSnapshot(ctx context.Context, node types.QueryClient, r *Record) error {
	return paging.Each(paging.Capped, func(page *query.PageRequest) (*query.PageResponse, error) {
		response, err := node.Snapshot(ctx, &types.QuerySnapshotRequest{ElectionId: r.Record.Election.Id, Pagination: page})
		if err != nil {
			return nil, err
		}
		r.Record.Snapshot, r.Record.Powers = &response.Snapshot, append(r.Record.Powers, response.Powers...)
		return response.Pagination, nil
	})
}

func readBallots(ctx context.Context, node types.QueryClient, r *Record) error {
	return paging.Each(paging.Capped, func(page *query.PageRequest) (*query.PageResponse, error) {
		response, err := node.Ballots(ctx, &types.QueryBallotsRequest{ElectionId: r.Record.Election.Id, Pagination: page})
		r.Record.Ballots = append(r.Record.Ballots, response.GetBallots()...)
		return response.GetPagination(), err
	})
}

func readTally(ctx context.Context, node types.QueryClient, r *Record) error {
	response, err := node.Tally(ctx, &types.QueryTallyRequest{ElectionId: r.Record.Election.Id})
	if err == nil {
		r.Record.Tally, r.Record.Shares = &response.Tally, response.Shares
	}
	return err
}

func (p parts) readHolderBallots(ctx context.Context, node types.QueryClient, r *Record) error {
	// A node of the first release has no such query.
	if r.Record.Tally.HolderBallots == 0 {
		return nil
	}
	return paging.Each(paging.Growing, func(page *query.PageRequest) (*query.PageResponse, error) {
		response, err := node.HolderBallots(ctx, &types.QueryHolderBallotsRequest{ElectionId: r.Record.Election.Id, WithDelegations: true, Pagination: page})
		if err != nil {
			return nil, err
		}
		return response.Pagination, addAll(p.holders, response.Ballots)
	})
}

func (p parts) readBlindSteps(ctx context.Context, node types.QueryClient, r *Record) error {
	if r.Record.Election.Disclosure != types.DISCLOSURE_BLIND {
		return nil
	}
	return paging.Each(paging.Capped, func(page *query.PageRequest) (*query.PageResponse, error) {
		response, err := node.BlindSteps(ctx, &types.QueryBlindStepsRequest{ElectionId: r.Record.Election.Id, Pagination: page})
		if err != nil {
			return nil, err
		}
		return response.Pagination, addAll(p.steps, response.Steps)
	})
}

func (p parts) readKeys(ctx context.Context, node types.QueryClient, r *Record) error {
	versions := map[uint64]bool{r.Record.Tally.Origin.GetKeysVersion(): true}
	for _, ballot := range r.Record.Ballots {
		versions[ballot.Origin.GetKeysVersion()] = true
	}
	for ballot, err := range p.holders.all {
		if err != nil {
			return err
		}
		versions[ballot.Delegation.GetOrigin().KeysVersion] = true
		versions[ballot.LentVote.GetOrigin().KeysVersion], versions[ballot.Origin.GetKeysVersion()] = true, true
	}
	for _, version := range slices.Sorted(maps.Keys(versions)) {
		if version == 0 {
			continue
		}
		response, err := node.CircuitKeys(ctx, &types.QueryCircuitKeysRequest{Version: version})
		if err != nil {
			return err
		}
		r.CircuitKeys = append(r.CircuitKeys, response.CircuitKeys)
	}
	return nil
}

// readCommittees takes the turn's committee, or each that took a blind step, or else the first that held the snapshot's key.
func (p parts) readCommittees(ctx context.Context, node types.QueryClient, r *Record) error {
	var epochs []uint64
	for step, err := range p.steps.all {
		if err != nil {
			return err
		}
		epochs = append(epochs, step.Move.Epoch)
	}
	if len(epochs) == 0 {
		epochs = append(epochs, r.Record.Tally.Turn.GetEpoch())
	}
	for _, epoch := range slices.Compact(epochs) {
		committee, err := firstWithKey(ctx, node, r.Record.Snapshot.KeyId, epoch)
		if err != nil {
			return err
		}
		r.Committees = append(r.Committees, committee)
	}
	return nil
}

// firstWithKey searches from an epoch on. No key's first epoch is below its id.
func firstWithKey(ctx context.Context, node types.QueryClient, keyID, from uint64) (types.Committee, error) {
	for epoch := max(from, keyID); ctx.Err() == nil; epoch++ {
		response, err := node.Committee(ctx, &types.QueryCommitteeRequest{Epoch: epoch})
		if err != nil {
			return types.Committee{}, err
		}
		if response.Committee == nil {
			return types.Committee{}, types.ErrNoCommittee.Wrapf("the node has none for epoch %d; try another node", epoch)
		}
		if response.Committee.KeyId >= keyID {
			return *response.Committee, nil
		}
	}
	return types.Committee{}, ctx.Err()
}
