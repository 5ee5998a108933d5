// Package roster records the delegates: their slots, their names, and who is active or idle.
package roster

import (
	"context"
	stdmath "math"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// Roster alone holds the delegates' records and their indexes. It keeps these true:
//
//   - Slots run from 0 with no gap. An address keeps its slot for good, since delegations name slots.
//   - The active slots, and their count, are those of the records that are active.
//   - No two records have names that fold alike. Only a delegate who left and is idle can lose its name.
//   - A delegate is noted as seen only while the idle clock runs.
type Roster struct {
	delegates     collections.Map[uint32, types.Delegate]
	slotCount     collections.Sequence
	slotByAddress collections.Map[string, uint32]
	slotByName    collections.Map[string, uint32]
	activeSlots   collections.KeySet[uint32]
	activeCount   collections.Sequence
	idleClock     collections.Item[types.IdleClock]

	snapshotCount kv.Reader[uint64]
}

// New adds the roster's collections to a schema.
func New(b *collections.SchemaBuilder, cdc codec.BinaryCodec, snapshotCount kv.Reader[uint64]) *Roster {
	prefix, slot, text := collections.NewPrefix[int], collections.Uint32Key, collections.StringKey
	return &Roster{
		delegates:     collections.NewMap(b, prefix(20), "delegates", slot, codec.CollValue[types.Delegate](cdc)),
		slotCount:     collections.NewSequence(b, prefix(21), "slot_count"),
		slotByAddress: collections.NewMap(b, prefix(22), "slot_by_address", text, collections.Uint32Value),
		slotByName:    collections.NewMap(b, prefix(23), "slot_by_name", text, collections.Uint32Value),
		activeSlots:   collections.NewKeySet(b, prefix(24), "active_slots", slot),
		activeCount:   collections.NewSequence(b, prefix(25), "active_count"),
		idleClock:     collections.NewItem(b, prefix(26), "idle_clock", codec.CollValue[types.IdleClock](cdc)),
		snapshotCount: snapshotCount,
	}
}

// SlotCount is how many delegates have ever registered.
func (r *Roster) SlotCount(ctx context.Context) (uint64, error) { return r.slotCount.Peek(ctx) }

// ActiveCount is how many delegates are active.
func (r *Roster) ActiveCount(ctx context.Context) (uint64, error) { return r.activeCount.Peek(ctx) }

// At returns a slot's record as it was written, so its participation may be behind.
func (r *Roster) At(ctx context.Context, slot uint32) (types.Delegate, error) {
	return r.delegates.Get(ctx, slot)
}

// Find returns the record of an address, active or not, or nil if it never registered.
func (r *Roster) Find(ctx context.Context, address string) (*types.Delegate, error) {
	slot, err := kv.Optional(r.slotByAddress.Get(ctx, address))
	if err != nil || slot == nil {
		return nil, err
	}
	delegate, err := r.current(ctx, *slot)
	return &delegate, err
}

// Active is Find for what only an active delegate may do.
func (r *Roster) Active(ctx context.Context, address string) (types.Delegate, error) {
	delegate, err := r.Find(ctx, address)
	if err != nil {
		return types.Delegate{}, err
	}
	if !delegate.GetActive() {
		return types.Delegate{}, types.ErrNotDelegate.Wrapf("%s must register first", address)
	}
	return *delegate, nil
}

// Newcomer returns an inactive record with the next slot, for an address that has none. Change stores it.
func (r *Roster) Newcomer(ctx context.Context, address string) (types.Delegate, error) {
	slot, err := r.slotCount.Peek(ctx)
	if err != nil {
		return types.Delegate{}, err
	}
	if slot >= stdmath.MaxUint32 {
		return types.Delegate{}, types.ErrTooManyDelegates.Wrap("every slot has been used")
	}
	return r.withParticipation(ctx, types.Delegate{Slot: uint32(slot), Address: address, Stake: math.ZeroInt()})
}

func (r *Roster) current(ctx context.Context, slot uint32) (types.Delegate, error) {
	delegate, err := r.delegates.Get(ctx, slot)
	if err != nil {
		return delegate, err
	}
	return r.withParticipation(ctx, delegate)
}

// withParticipation counts the snapshots taken since the record was written, so that a snapshot need not
// rewrite every delegate.
func (r *Roster) withParticipation(ctx context.Context, delegate types.Delegate) (types.Delegate, error) {
	taken, err := r.snapshotCount(ctx)
	if delegate.Active {
		delegate.ElectionsEligible += taken - delegate.SnapshotsCounted
	}
	delegate.SnapshotsCounted = taken
	return delegate, err
}

// ActiveSlots lists them all. The cap on active delegates bounds it.
func (r *Roster) ActiveSlots(ctx context.Context) ([]uint32, error) {
	iterator, err := r.activeSlots.Iterate(ctx, nil)
	if err != nil {
		return nil, err
	}
	return iterator.Keys()
}

// ActiveSlotsPage is one page of ActiveSlots.
func (r *Roster) ActiveSlotsPage(ctx context.Context, page *query.PageRequest) ([]uint32, *query.PageResponse, error) {
	return query.CollectionPaginate(ctx, r.activeSlots, page, func(slot uint32, _ collections.NoValue) (uint32, error) { return slot, nil })
}

// Page lists some delegates, by slot.
func (r *Roster) Page(ctx context.Context, page *query.PageRequest, activeOnly bool) ([]types.Delegate, *query.PageResponse, error) {
	if activeOnly {
		return query.CollectionPaginate(ctx, r.activeSlots, page, func(slot uint32, _ collections.NoValue) (types.Delegate, error) { return r.current(ctx, slot) })
	}
	return query.CollectionPaginate(ctx, r.delegates, page, func(_ uint32, d types.Delegate) (types.Delegate, error) { return r.withParticipation(ctx, d) })
}

// Change replaces the record before, which Find or Newcomer gave. It checks the new name, then calls moveStake,
// and writes nothing unless both succeed.
func (r *Roster) Change(ctx sdk.Context, params types.Params, before, after types.Delegate, moveStake func() error) error {
	holder, err := r.nameHolder(ctx, params, after)
	if err != nil {
		return err
	}
	if err := moveStake(); err != nil {
		return err
	}
	if holder != nil {
		if err := r.releaseName(ctx, *holder); err != nil {
			return err
		}
	}
	if before.Active != after.Active {
		if err := r.markSeen(ctx, &after); err != nil {
			return err
		}
	}
	return r.store(ctx, before, after)
}

// store writes a record, and brings the indexes from what before implies to what after does.
func (r *Roster) store(ctx sdk.Context, before, after types.Delegate) error {
	slots, err := r.slotCount.Peek(ctx)
	if err != nil {
		return err
	}
	if uint64(after.Slot) == slots {
		if err := r.slotCount.Set(ctx, slots+1); err != nil {
			return err
		}
		if err := r.slotByAddress.Set(ctx, after.Address, after.Slot); err != nil {
			return err
		}
	}
	if before.Name != after.Name {
		if err := r.rename(ctx, after.Slot, before.Name, after.Name); err != nil {
			return err
		}
	}
	if before.Active != after.Active {
		if err := r.setActive(ctx, after.Slot, after.Active); err != nil {
			return err
		}
	}
	return r.delegates.Set(ctx, after.Slot, after)
}

func (r *Roster) rename(ctx sdk.Context, slot uint32, from, to string) error {
	if err := r.slotByName.Remove(ctx, types.FoldName(from)); err != nil || to == "" {
		return err
	}
	return r.slotByName.Set(ctx, types.FoldName(to), slot)
}

func (r *Roster) setActive(ctx sdk.Context, slot uint32, active bool) error {
	count, err := r.activeCount.Peek(ctx)
	if err != nil {
		return err
	}
	if active {
		count, err = count+1, r.activeSlots.Set(ctx, slot)
	} else {
		count, err = count-1, r.activeSlots.Remove(ctx, slot)
	}
	if err != nil {
		return err
	}
	return r.activeCount.Set(ctx, count)
}

// Import stores the delegates and the idle clock of a valid genesis.
func (r *Roster) Import(ctx sdk.Context, g *types.GenesisState) error {
	if err := kv.Each(g.Delegates, func(d types.Delegate) error { return r.store(ctx, types.Delegate{}, d) }); err != nil || g.IdleClock == nil {
		return err
	}
	return r.idleClock.Set(ctx, *g.IdleClock)
}

// Export adds the delegates and the idle clock to a genesis.
func (r *Roster) Export(ctx context.Context, g *types.GenesisState) (err error) {
	if g.Delegates, err = kv.Values(ctx, r.delegates, nil); err != nil {
		return err
	}
	g.IdleClock, err = kv.Optional(r.idleClock.Get(ctx))
	return err
}
