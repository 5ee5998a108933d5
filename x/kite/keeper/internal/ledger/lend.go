package ledger

import (
	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// Lend stores a delegation whose proof holds, and moves the power. next is held.With(d), with the holder's
// follower if d has parts, and lent is d's vector at next's multiplier. A topic's delegation must have the
// weight and the key of the general one.
func (l *Ledger) Lend(ctx sdk.Context, held, next Holdings, d types.Delegation, lent Allocation) error {
	var err error
	if d.Topic == "" {
		err = l.replaceGeneral(ctx, held, next, lent)
	} else {
		err = l.replaceOverride(ctx, held, d.Topic, lent)
	}
	if err != nil {
		return err
	}
	if err := l.delegations.Set(ctx, collections.Join(d.Delegator, d.Topic), d); err != nil {
		return err
	}
	if err := l.stamp(ctx, d.Delegator); err != nil || next.Follower == nil {
		return err
	}
	return l.followers.Follow(ctx, *next.Follower, next.LoweringGas())
}

func (l *Ledger) replaceGeneral(ctx sdk.Context, held, next Holdings, lent Allocation) (err error) {
	var old Allocation
	switch {
	case held.fits(*next.General):
		old, err = l.rebaseTopics(ctx, held, next.Multiplier(), lent)
	case held.General != nil:
		err = l.dropAll(ctx, held)
	}
	if err != nil {
		return err
	}
	if next.Follower == nil {
		if err := l.followers.Unfollow(ctx, held.Follower); err != nil {
			return err
		}
	}
	return l.shift(ctx, table{keyID: next.General.KeyId}, lent, old, types.GasPerPowerUpdate, types.GasPerPowerUpdate)
}

// rebaseTopics takes the holdings to a multiplier, and makes each override cancel the new general vector
// instead of the old one, which it returns.
func (l *Ledger) rebaseTopics(ctx sdk.Context, held Holdings, multiplier uint64, lent Allocation) (Allocation, error) {
	if err := l.Rescale(ctx, held, multiplier); err != nil {
		return Allocation{}, err
	}
	old, err := storedAllocation(ctx, *held.General, multiplier)
	if err != nil {
		return old, err
	}
	return old, kv.Each(held.Topics, func(override types.Delegation) error {
		return l.shift(ctx, table{override.KeyId, override.Topic}, old, lent, types.GasPerPowerUpdate, types.GasPerPowerRecord)
	})
}

func (l *Ledger) replaceOverride(ctx sdk.Context, held Holdings, topic string, lent Allocation) error {
	old, err := storedAllocation(ctx, held.For(topic), held.Multiplier())
	if err != nil {
		return err
	}
	return l.shift(ctx, table{held.General.KeyId, topic}, lent, old, types.GasPerPowerRecord, types.GasPerPowerRecord)
}

// Withdraw takes a holder's power back, and forgets the holder.
func (l *Ledger) Withdraw(ctx sdk.Context, held Holdings) error {
	if err := l.dropAll(ctx, held); err != nil {
		return err
	}
	if err := l.followers.Unfollow(ctx, held.Follower); err != nil {
		return err
	}
	return l.stamps.Remove(ctx, held.General.Delegator)
}

// WithdrawTopic hands a topic back to the general delegation.
func (l *Ledger) WithdrawTopic(ctx sdk.Context, held Holdings, topic string) error {
	override := held.Override(topic)
	if override == nil {
		return types.ErrNoDelegation.Wrapf("%s has no delegation for the topic %q", held.General.Delegator, topic)
	}
	general, err := storedAllocation(ctx, *held.General, held.Multiplier())
	if err != nil {
		return err
	}
	if held.Follower != nil {
		if err := l.followers.Shrink(ctx, *held.Follower, held.without(topic).LoweringGas()); err != nil {
			return err
		}
	}
	if err := l.dropOverride(ctx, *override, held.Multiplier(), general); err != nil {
		return err
	}
	return l.stamp(ctx, override.Delegator)
}

// dropAll takes all of a holder's delegations out of the tables, and deletes them.
func (l *Ledger) dropAll(ctx sdk.Context, held Holdings) error {
	general, err := storedAllocation(ctx, *held.General, held.Multiplier())
	if err != nil {
		return err
	}
	for _, override := range held.Topics {
		if err := l.dropOverride(ctx, override, held.Multiplier(), general); err != nil {
			return err
		}
	}
	if err := l.shift(ctx, table{keyID: held.General.KeyId}, Allocation{}, general, 0, types.GasPerPowerUpdate); err != nil {
		return err
	}
	return l.delegations.Remove(ctx, generalKey(held.General.Delegator))
}

func (l *Ledger) dropOverride(ctx sdk.Context, override types.Delegation, multiplier uint64, general Allocation) error {
	params, err := l.params(ctx)
	if err != nil {
		return err
	}
	own, err := storedAllocation(ctx, override, multiplier)
	if err != nil {
		return err
	}
	if err := l.shift(ctx, table{override.KeyId, override.Topic}, general, own, types.GasPerPowerUpdate, types.GasPerPowerUpdate); err != nil {
		return err
	}
	if err := l.delegations.Remove(ctx, collections.Join(override.Delegator, override.Topic)); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventUndelegated{Delegator: override.Delegator, Topic: override.Topic, Refund: params.Coin(math.ZeroInt())})
}

// Rescale takes every vector of a holder from its multiplier to another. It needs no proof: the vectors stay.
// The caller then stores the follower with that multiplier.
func (l *Ledger) Rescale(ctx sdk.Context, held Holdings, to uint64) error {
	from := held.Multiplier()
	if from == to {
		return nil
	}
	shift := func(t table, gain, loss Allocation) error {
		gas := types.GasPerPowerUpdate
		if from == 0 && t.topic != "" {
			gas = types.GasPerPowerRecord
		}
		if to < from {
			gain, loss = loss, gain
		}
		return l.shift(ctx, t, gain, loss, gas, gas)
	}
	difference := max(from, to) - min(from, to)
	general, err := storedAllocation(ctx, *held.General, difference)
	if err != nil {
		return err
	}
	for _, override := range held.Topics {
		own, err := storedAllocation(ctx, override, difference)
		if err != nil {
			return err
		}
		if err := shift(table{override.KeyId, override.Topic}, own, general); err != nil {
			return err
		}
	}
	return shift(table{keyID: held.General.KeyId}, general, Allocation{})
}
