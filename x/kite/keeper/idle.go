package keeper

import (
	"cmp"
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) EvictDelegate(goCtx context.Context, msg *types.MsgEvictDelegate) (*types.MsgEvictDelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	owner, err := k.parseAccount(msg.Delegate)
	if err != nil {
		return nil, err
	}
	params, delegate, err := k.activeDelegateWithParams(ctx, owner)
	if err != nil {
		return nil, err
	}
	if err := k.checkEvictable(ctx, params, delegate); err != nil {
		return nil, err
	}
	if err := k.deactivate(ctx, params, owner, delegate); err != nil {
		return nil, err
	}
	return &types.MsgEvictDelegateResponse{}, emit(ctx, &types.EventDelegateEvicted{Address: owner.text, Slot: delegate.Slot, EvictedBy: sender.text})
}

func (k *Keeper) checkEvictable(ctx sdk.Context, params types.Params, delegate types.Delegate) error {
	if types.OrZero(params.IdlePeriod) == 0 {
		return types.ErrNotIdle.Wrap("this chain frees no seats; its idle_period param is zero")
	}
	if idle, err := k.idle(ctx, params, delegate); err != nil || !idle {
		return cmp.Or(err, types.ErrNotIdle.Wrapf("a seat is freed only after %s without a vote, in which three elections reached their quorum", types.OrZero(params.IdlePeriod)))
	}
	// While seats are plentiful, an eviction could serve only to keep a sleeping delegate out of a snapshot.
	active, err := k.activeCount.Peek(ctx)
	if err == nil && 2*active < uint64(params.MaxActiveDelegates) {
		return types.ErrNotIdle.Wrapf("only %d of %d seats are taken, and none is freed until half are", active, params.MaxActiveDelegates)
	}
	return err
}

func (k *Keeper) idle(ctx sdk.Context, params types.Params, delegate types.Delegate) (bool, error) {
	clock, err := kv.Optional(k.idleClock.Get(ctx))
	return clock.Idle(delegate, types.OrZero(params.IdlePeriod), ctx.BlockTime()), err
}

// markSeen notes that a delegate has registered, voted or left. The caller stores the record.
func (k *Keeper) markSeen(ctx sdk.Context, delegate *types.Delegate) error {
	running, err := k.idleClock.Has(ctx)
	if running {
		delegate.LastSeen = new(ctx.BlockTime())
	}
	return err
}

// runIdleClock starts or stops the clock. Nothing is noted while it is stopped, so it starts afresh.
func (k *Keeper) runIdleClock(ctx sdk.Context, run bool) error {
	running, err := k.idleClock.Has(ctx)
	switch {
	case err != nil || running == run:
		return err
	case run:
		return k.idleClock.Set(ctx, types.IdleClock{Since: ctx.BlockTime()})
	default:
		return k.idleClock.Remove(ctx)
	}
}

// countTowardIdleness holds an ended election against the delegates who missed it, if it reached its quorum.
func (k *Keeper) countTowardIdleness(ctx sdk.Context, election types.Election) error {
	if outcome := election.Result.Outcome; !outcome.Tallied() || outcome == types.OUTCOME_NO_QUORUM {
		return nil
	}
	clock, err := kv.Optional(k.idleClock.Get(ctx))
	if err != nil || clock == nil {
		return err
	}
	clock.Count(election.VotingEnd.Add(-election.Terms.VotingPeriod))
	return k.idleClock.Set(ctx, *clock)
}

// nameHolder returns the other delegate whose name claimant may take, or nil if the name is free.
func (k *Keeper) nameHolder(ctx sdk.Context, params types.Params, claimant types.Delegate) (*types.Delegate, error) {
	slot, err := kv.Optional(k.slotByName.Get(ctx, types.FoldName(claimant.Name)))
	if err != nil || slot == nil || *slot == claimant.Slot {
		return nil, err
	}
	holder, err := k.delegates.Get(ctx, *slot)
	if err != nil {
		return nil, err
	}
	if idle, err := k.idle(ctx, params, holder); err != nil || holder.Active || !idle {
		return nil, cmp.Or(err, types.ErrNameTaken.Wrapf("the delegate in slot %d is called %q; choose another name", *slot, claimant.Name))
	}
	return &holder, nil
}

func (k *Keeper) releaseName(ctx sdk.Context, holder types.Delegate) error {
	nameless := holder
	nameless.Name = ""
	return cmp.Or(k.storeDelegate(ctx, holder, nameless), emit(ctx, &types.EventNameReleased{Address: holder.Address, Slot: holder.Slot, Name: holder.Name}))
}
