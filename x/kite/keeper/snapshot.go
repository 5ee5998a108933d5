package keeper

import (
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// takeSnapshot fixes the powers that an election counts, and opens its vote. The start has paid for it.
func (k *Keeper) takeSnapshot(ctx sdk.Context, election types.Election) error {
	committee, err := k.committees.Present(ctx)
	if err != nil {
		return err
	}
	powers, err := k.activePowers(ctx, committee.KeyId, election.Topic)
	if err != nil {
		return err
	}
	total, err := k.totalPower.Peek(ctx)
	if err != nil {
		return err
	}
	snapshot := types.Snapshot{
		ElectionId: election.Id,
		Height:     ctx.BlockHeight(),
		KeyId:      committee.KeyId,
		Root:       types.SnapshotRoot(powers),
		Delegates:  uint32(len(powers)),
		TotalPower: total,
	}
	taken, err := k.snapshotCount.Peek(ctx)
	if err != nil {
		return err
	}
	if err := k.snapshotNumbers.Set(ctx, election.Id, taken+1); err != nil {
		return err
	}
	if election.Terms.HolderVotes {
		snapshot.Number = taken + 1
	}
	empty := types.Tally{ElectionId: election.Id, Cells: make(elgamal.Vector, election.Cells()).Bytes()}
	election.Phase, election.Terms.Quorum = types.PHASE_VOTING, election.Terms.QuorumAt(total)
	if err := k.storeSnapshot(ctx, snapshot, powers, empty); err != nil {
		return err
	}
	if err := k.storeElection(ctx, election); err != nil {
		return err
	}
	return emit(ctx, &types.EventVotingStarted{ElectionId: election.Id, SnapshotRoot: snapshot.Root, VotingEnd: *election.VotingEnd})
}

func (k *Keeper) storeSnapshot(ctx sdk.Context, snapshot types.Snapshot, powers []types.EncryptedPower, sum types.Tally) error {
	for _, power := range powers {
		if err := k.snapshotPowers.Set(ctx, collections.Join(snapshot.ElectionId, power.Slot), power); err != nil {
			return err
		}
	}
	if _, err := kv.Increment(ctx, k.snapshotCount); err != nil {
		return err
	}
	if err := k.snapshots.Set(ctx, snapshot.ElectionId, snapshot); err != nil {
		return err
	}
	return k.tallies.Set(ctx, snapshot.ElectionId, sum)
}

// snapshot tells an election that does not exist from one that has not started.
func (k *Keeper) snapshot(ctx context.Context, id uint64) (types.Snapshot, error) {
	if _, err := k.Election(ctx, id); err != nil {
		return types.Snapshot{}, err
	}
	snapshot, err := k.snapshots.Get(ctx, id)
	return snapshot, kv.OrMissing(err, types.ErrVotingNotStarted, "election %d has no snapshot until its creator starts it", id)
}

func (k *Keeper) snapshotPower(ctx context.Context, id uint64, delegate types.Delegate) (types.EncryptedPower, error) {
	power, err := k.snapshotPowers.Get(ctx, collections.Join(id, delegate.Slot))
	return power, kv.OrMissing(err, types.ErrNotInSnapshot, "%s was not an active delegate when election %d started", delegate.Address, id)
}

// wholePowers is those delegates' power in a topic as it stands now: what holders lend them, and their own stake,
// in escrow or with validators.
func (k *Keeper) wholePowers(ctx sdk.Context, keyID uint64, topic string, slots []uint32) ([]types.EncryptedPower, error) {
	if len(slots) == 0 {
		return nil, nil
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	sums, err := k.ledger.Lent(ctx, keyID, topic, slots)
	if err != nil {
		return nil, err
	}
	powers := make([]types.EncryptedPower, len(slots))
	for i, slot := range slots {
		delegate, err := k.roster.At(ctx, slot)
		if err != nil {
			return nil, err
		}
		powers[i] = types.EncryptedPower{Slot: slot, Address: delegate.Address}
		sums[i] = sums[i].Add(elgamal.Plain(delegate.Stake.Quo(params.PowerUnit).Uint64() + delegate.StakedPower))
	}
	encoded := sums.Bytes()
	for i := range powers {
		end := (i + 1) * elgamal.CiphertextSize
		powers[i].Ciphertext = encoded[end-elgamal.CiphertextSize : end : end]
	}
	return powers, nil
}

// activePowers is wholePowers for every active delegate. The cap on those bounds it.
func (k *Keeper) activePowers(ctx sdk.Context, keyID uint64, topic string) ([]types.EncryptedPower, error) {
	slots, err := k.roster.ActiveSlots(ctx)
	if err != nil {
		return nil, err
	}
	return k.wholePowers(ctx, keyID, topic, slots)
}
