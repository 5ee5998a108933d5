package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/types"
)

// A snapshot cannot visit every holder. So a follower notes what the open elections counted just before its
// multiplier changes, in its own record. That has at most one entry for each open election, loses those of ended
// ones at the next change, and goes when the holder redelegates or leaves.

// snapshotNumber is the place of an election's snapshot among the chain's, or 0 if it has none. An earlier version
// numbered a snapshot only where holders may vote, and noted no multipliers: complete is false for those.
func (k *Keeper) snapshotNumber(ctx context.Context, electionID uint64) (number uint64, complete bool, err error) {
	stored, err := kv.Optional(k.snapshotNumbers.Get(ctx, electionID))
	if err != nil {
		return 0, false, err
	}
	if stored != nil {
		return *stored, true, nil
	}
	snapshot, err := kv.Optional(k.snapshots.Get(ctx, electionID))
	return snapshot.GetNumber(), false, err
}

// countedMultiplier is the multiplier of a holder's delegations in a snapshot that counted them. It is known
// for as long as the election is open.
func countedMultiplier(held ledger.Holdings, electionID, snapshotNumber uint64) (multiplier uint64, known bool) {
	past := held.Follower.GetPast()
	if snapshotNumber > past.GetSnapshots() {
		return held.Multiplier(), true
	}
	return notedMultiplier(past, electionID)
}

func notedMultiplier(past *types.PastMultipliers, electionID uint64) (multiplier uint64, found bool) {
	for _, entry := range past.GetElections() {
		if entry.ElectionId == electionID {
			return entry.Multiplier, true
		}
	}
	return 0, false
}

// pastMultipliers is what a following holder must keep if its multiplier changes now.
func (k *Keeper) pastMultipliers(ctx sdk.Context, follower types.Follower) (*types.PastMultipliers, error) {
	taken, err := k.snapshotCount.Peek(ctx)
	if err != nil || taken == 0 {
		return nil, err
	}
	stamp, err := k.ledger.StampOf(ctx, follower.Address)
	if err != nil {
		return nil, err
	}
	open, err := k.listOpenElections(ctx)
	if err != nil {
		return nil, err
	}
	// The snapshots after this one counted the present delegations at the present multiplier.
	lastChange := max(stamp, follower.Past.GetSnapshots())
	past := &types.PastMultipliers{Snapshots: taken}
	for _, election := range open {
		multiplier, counted := notedMultiplier(follower.Past, election.Key)
		if !counted && taken > lastChange {
			number, _, err := k.snapshotNumber(ctx, election.Key)
			if err != nil {
				return nil, err
			}
			multiplier, counted = follower.Multiplier, number > lastChange
		}
		if counted {
			past.Elections = append(past.Elections, types.CountedMultiplier{ElectionId: election.Key, Multiplier: multiplier})
		}
	}
	return past, nil
}
