package roster

import (
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// OnlyIdle returns those of the delegates that are idle.
func (r *Roster) OnlyIdle(ctx sdk.Context, params types.Params, delegates ...types.Delegate) ([]types.Delegate, error) {
	clock, err := kv.Optional(r.idleClock.Get(ctx))
	return slices.DeleteFunc(delegates, func(d types.Delegate) bool { return !clock.Idle(d, types.OrZero(params.IdlePeriod), ctx.BlockTime()) }), err
}

// CheckEvictable says why an active delegate may keep its seat, if it may.
func (r *Roster) CheckEvictable(ctx sdk.Context, params types.Params, delegate types.Delegate) error {
	if types.OrZero(params.IdlePeriod) == 0 {
		return types.ErrNotIdle.Wrap("this chain frees no seats; its idle_period param is zero")
	}
	idle, err := r.OnlyIdle(ctx, params, delegate)
	if err != nil {
		return err
	}
	if len(idle) == 0 {
		return types.ErrNotIdle.Wrapf("a seat is freed only after %s without a vote, in which three elections reached their quorum", types.OrZero(params.IdlePeriod))
	}
	// While seats are plentiful, an eviction could serve only to keep a sleeping delegate out of a snapshot.
	active, err := r.activeCount.Peek(ctx)
	if err == nil && 2*active < uint64(params.MaxActiveDelegates) {
		return types.ErrNotIdle.Wrapf("only %d of %d seats are taken, and none is freed until half are", active, params.MaxActiveDelegates)
	}
	return err
}

// CountVote notes the first ballot in an election of a delegate that Active gave.
func (r *Roster) CountVote(ctx sdk.Context, delegate types.Delegate) error {
	delegate.ElectionsVoted++
	if err := r.markSeen(ctx, &delegate); err != nil {
		return err
	}
	return r.delegates.Set(ctx, delegate.Slot, delegate)
}

// NoteSeen notes a vote outside Kite's elections, if the account is an active delegate.
func (r *Roster) NoteSeen(ctx sdk.Context, address string) error {
	if running, err := r.idleClock.Has(ctx); err != nil || !running {
		return err
	}
	delegate, err := r.Find(ctx, address)
	if err != nil || !delegate.GetActive() {
		return err
	}
	delegate.LastSeen = new(ctx.BlockTime())
	return r.delegates.Set(ctx, delegate.Slot, *delegate)
}

// markSeen notes that a delegate has registered, voted or left. The caller stores the record.
func (r *Roster) markSeen(ctx sdk.Context, delegate *types.Delegate) error {
	running, err := r.idleClock.Has(ctx)
	if running {
		delegate.LastSeen = new(ctx.BlockTime())
	}
	return err
}

// RunIdleClock starts or stops the clock. Nothing is noted while it is stopped, so it starts afresh.
func (r *Roster) RunIdleClock(ctx sdk.Context, run bool) error {
	running, err := r.idleClock.Has(ctx)
	switch {
	case err != nil || running == run:
		return err
	case run:
		return r.idleClock.Set(ctx, types.IdleClock{Since: ctx.BlockTime()})
	default:
		return r.idleClock.Remove(ctx)
	}
}

// CountTowardIdleness holds an ended election against the delegates who missed it, if it reached its quorum.
func (r *Roster) CountTowardIdleness(ctx sdk.Context, election types.Election) error {
	if outcome := election.Result.Outcome; !outcome.Tallied() || outcome == types.OUTCOME_NO_QUORUM {
		return nil
	}
	clock, err := kv.Optional(r.idleClock.Get(ctx))
	if err != nil || clock == nil {
		return err
	}
	clock.Count(election.VotingEnd.Add(-election.Terms.VotingPeriod))
	return r.idleClock.Set(ctx, *clock)
}

// nameHolder returns the other delegate whose name claimant may take, or nil if the name is free.
func (r *Roster) nameHolder(ctx sdk.Context, params types.Params, claimant types.Delegate) (*types.Delegate, error) {
	slot, err := kv.Optional(r.slotByName.Get(ctx, types.FoldName(claimant.Name)))
	if err != nil || slot == nil || *slot == claimant.Slot {
		return nil, err
	}
	holder, err := r.delegates.Get(ctx, *slot)
	if err != nil {
		return nil, err
	}
	idle, err := r.OnlyIdle(ctx, params, holder)
	if err != nil {
		return nil, err
	}
	if holder.Active || len(idle) == 0 {
		return nil, types.ErrNameTaken.Wrapf("the delegate in slot %d is called %q; choose another name", *slot, claimant.Name)
	}
	return &holder, nil
}

func (r *Roster) releaseName(ctx sdk.Context, holder types.Delegate) error {
	nameless := holder
	nameless.Name = ""
	if err := r.store(ctx, holder, nameless); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventNameReleased{Address: holder.Address, Slot: holder.Slot, Name: holder.Name})
}
