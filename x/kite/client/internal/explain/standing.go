package explain

import (
	"context"
	"errors"
	"strconv"

	"google.golang.org/grpc/metadata"

	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

const doesNotCount = "your power does not count in this election: "

// Standing is what a started election's snapshot counted of one holder.
type Standing struct {
	// Delegation is nil if it counted none, or if that is not known.
	Delegation *types.Delegation
	// Multiplier was the power of each unit of the delegation's weight. It is 0 if that is not known.
	Multiplier uint64
	// Unknown is true if the node cannot tell whether a delegation was counted.
	Unknown bool
	// Note says why there is no Delegation.
	Note string
}

var unknownStanding = Standing{
	Unknown: true,
	Note:    "what this election counts of your power is not known: the node does not have the chain's state at its start, which an archive node may",
}

// Standing finds what an election's snapshot counted of an account, whose present delegations are held.
// The chain keeps only those, so after any change this reads its state at the snapshot's height.
func (c Chain) Standing(ctx context.Context, e types.Election, address string, held *types.QueryDelegationResponse) (Standing, error) {
	now, err := c.Query().HolderStanding(ctx, &types.QueryHolderStandingRequest{ElectionId: e.Id, Address: address})
	// A node of an earlier release lacks the query.
	if err := ask.UnlessRefused(err); err != nil {
		return Standing{}, err
	}
	if now.GetStanding() == types.STANDING_STALE {
		return staleStanding, nil
	}
	if held == nil || now.GetStanding() != types.STANDING_COUNTED {
		return c.pastStanding(ctx, e, address)
	}
	counted := Counted(held, e.Topic)
	if counted.Parts == 0 {
		return lent(counted, 1), nil
	}
	if now.PowerKnown {
		return lent(counted, now.Power/uint64(counted.Parts)), nil
	}
	past, err := c.pastStanding(ctx, e, address)
	if past.Unknown {
		return Standing{Delegation: &counted}, err
	}
	return past, err
}

var staleStanding = Standing{Note: doesNotCount + "when it started, your delegation was under a committee key that had been replaced"}

func lent(delegation types.Delegation, multiplier uint64) Standing {
	if multiplier == 0 {
		return Standing{Note: doesNotCount + "when it started, none of your stake counted"}
	}
	return Standing{Delegation: &delegation, Multiplier: multiplier}
}

func (c Chain) pastStanding(ctx context.Context, e types.Election, address string) (Standing, error) {
	request := &types.QuerySnapshotRequest{ElectionId: e.Id, Pagination: &query.PageRequest{Limit: 1}}
	reply, err := c.Query().Snapshot(ctx, request)
	if err != nil {
		return Standing{}, err
	}
	// A chain that was restarted from an export has other blocks at these heights, and had the snapshot all along.
	snapshot := reply.Snapshot
	_, err = c.Query().Snapshot(atHeight(ctx, snapshot.Height-1), request)
	if !errors.Is(err, types.ErrVotingNotStarted) && !errors.Is(err, types.ErrElectionNotFound) {
		return unknownStanding, ask.UnlessRefused(err)
	}
	held, err := ask.Held(atHeight(ctx, snapshot.Height), c.Query(), address)
	switch {
	case err != nil:
		return unknownStanding, ask.UnlessRefused(err)
	case held == nil:
		return Standing{Note: doesNotCount + "you had no delegation when it started"}, nil
	case held.Delegation.KeyId != snapshot.KeyId:
		return staleStanding, nil
	default:
		return lent(Counted(held, e.Topic), Multiplier(held)), nil
	}
}

// atHeight has queries read the state after that block. A node that has pruned it refuses them.
func atHeight(ctx context.Context, height int64) context.Context {
	return metadata.AppendToOutgoingContext(ctx, grpctypes.GRPCBlockHeightHeader, strconv.FormatInt(height, 10))
}
