package client

import (
	"context"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/internal/paging"
	"github.com/kitevote/kite/x/kite/types"
)

// Delegates lists every delegate that ever registered, in slot order.
func (c *Client) Delegates(ctx context.Context) ([]types.Delegate, error) {
	return ask.Delegates(ctx, c.Query(), types.QueryDelegatesRequest{})
}

// Elections lists every election, in id order.
func (c *Client) Elections(ctx context.Context) ([]types.Election, error) {
	return ask.Elections(ctx, c.Query(), types.QueryElectionsRequest{})
}

// OpenElections lists the elections that have not ended, in id order.
func (c *Client) OpenElections(ctx context.Context) ([]types.Election, error) {
	return ask.Elections(ctx, c.Query(), types.QueryElectionsRequest{OpenOnly: true})
}

// Snapshot returns a started election's snapshot and all of its powers, in slot order.
func (c *Client) Snapshot(ctx context.Context, electionID uint64) (types.Snapshot, []types.EncryptedPower, error) {
	var snapshot types.Snapshot
	powers, err := paging.All(paging.Capped, func(page *query.PageRequest) ([]types.EncryptedPower, *query.PageResponse, error) {
		reply, err := c.Query().Snapshot(ctx, &types.QuerySnapshotRequest{ElectionId: electionID, Pagination: page})
		snapshot = reply.GetSnapshot()
		return reply.GetPowers(), reply.GetPagination(), err
	})
	return snapshot, powers, err
}

// Ballots lists an election's ballots, in slot order.
func (c *Client) Ballots(ctx context.Context, electionID uint64) ([]types.Ballot, error) {
	return paging.All(paging.Capped, func(page *query.PageRequest) ([]types.Ballot, *query.PageResponse, error) {
		reply, err := c.Query().Ballots(ctx, &types.QueryBallotsRequest{ElectionId: electionID, Pagination: page})
		return reply.GetBallots(), reply.GetPagination(), err
	})
}

// AuditRecord returns an ended election's public record, for [audit.Verify].
func (c *Client) AuditRecord(ctx context.Context, electionID uint64) (*audit.Record, error) {
	chainID, err := c.ChainID(ctx)
	if err != nil {
		return nil, err
	}
	return audit.Export(ctx, c.Query(), chainID, electionID)
}

// NoisyPowers lists the last published estimates of the delegates' powers.
func (c *Client) NoisyPowers(ctx context.Context) ([]types.NoisyPower, error) {
	return paging.All(paging.Growing, func(page *query.PageRequest) ([]types.NoisyPower, *query.PageResponse, error) {
		reply, err := c.Query().NoisyPowers(ctx, &types.QueryNoisyPowersRequest{Pagination: page})
		return reply.GetNoisyPowers(), reply.GetPagination(), err
	})
}

// Releases lists the unfinished noisy releases, with the privacy budget spent.
func (c *Client) Releases(ctx context.Context) ([]types.ReleaseRecord, types.NoiseLedger, error) {
	var ledger types.NoiseLedger
	releases, err := paging.All(paging.Growing, func(page *query.PageRequest) ([]types.ReleaseRecord, *query.PageResponse, error) {
		reply, err := c.Query().Releases(ctx, &types.QueryReleasesRequest{Pagination: page})
		ledger = reply.GetLedger()
		return reply.GetReleases(), reply.GetPagination(), err
	})
	return releases, ledger, err
}
