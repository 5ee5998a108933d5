package keeper

import (
	"cmp"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// delegateTopic sets or replaces the holder's override for one topic.
func (k *Keeper) delegateTopic(ctx sdk.Context, p proposed, held holdings) ([]byte, error) {
	params, delegation, err := k.checkProposed(ctx, p)
	switch {
	case err != nil:
		return nil, err
	case held.follower != nil && p.parts != held.general.Parts:
		return nil, types.ErrWrongParts.Wrapf("your delegation follows your stake, so a topic delegation spreads its %d parts", held.general.Parts)
	case !sameWeight(*held.general, delegation):
		return nil, types.ErrInvalidAmount.Wrapf("a topic delegation allocates all that is in escrow, %s; redelegate with no topic to change that",
			params.Coin(held.general.Amount))
	}
	replaced := held.override(p.topic)
	if replaced == nil {
		if len(held.topics) >= int(params.MaxTopics) {
			return nil, types.ErrTooManyTopics.Wrapf("the most is %d; undelegate one topic first", params.MaxTopics)
		}
		replaced = held.general
	}
	if delegation.KeyId != held.general.KeyId {
		return nil, types.ErrStaleDelegation.Wrap("redelegate with no topic first")
	}
	next := held.without(p.topic)
	next.topics = append(next.topics, delegation)
	fresh, err := k.verifyProposed(ctx, params, next, &delegation)
	if err != nil {
		return nil, err
	}

	old, err := storedAllocation(ctx, *replaced, held.multiplier())
	if err != nil {
		return nil, err
	}
	if err := k.shiftPower(ctx, table{delegation.KeyId, p.topic}, fresh, old, types.GasPerPowerRecord, types.GasPerPowerRecord); err != nil {
		return nil, err
	}
	return delegation.Id, k.recordDelegation(ctx, params, next, delegation)
}

func (k *Keeper) undelegateTopic(ctx sdk.Context, held holdings, topic string) error {
	override := held.override(topic)
	if override == nil {
		return types.ErrNoDelegation.Wrapf("%s has no delegation for the topic %q", held.general.Delegator, topic)
	}
	general, err := storedAllocation(ctx, *held.general, held.multiplier())
	if err != nil {
		return err
	}
	if follower := held.follower; follower != nil {
		if err := k.followers.Shrink(ctx, *follower, held.without(topic).loweringGas()); err != nil {
			return err
		}
	}
	return cmp.Or(k.dropOverride(ctx, *override, held.multiplier(), general), k.stamp(ctx, override.Delegator))
}

// dropOverride hands a topic back to the general delegation.
func (k *Keeper) dropOverride(ctx sdk.Context, override types.Delegation, multiplier uint64, general allocation) error {
	params, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	own, err := storedAllocation(ctx, override, multiplier)
	if err != nil {
		return err
	}
	if err := k.shiftPower(ctx, table{override.KeyId, override.Topic}, general, own, types.GasPerPowerUpdate, types.GasPerPowerUpdate); err != nil {
		return err
	}
	if err := k.delegations.Remove(ctx, collections.Join(override.Delegator, override.Topic)); err != nil {
		return err
	}
	return emit(ctx, &types.EventUndelegated{Delegator: override.Delegator, Topic: override.Topic, Refund: params.Coin(math.ZeroInt())})
}

// rebaseTopics makes each override cancel the new general vector instead of the old one, which it returns.
func (k *Keeper) rebaseTopics(ctx sdk.Context, held holdings, multiplier uint64, fresh allocation) (allocation, error) {
	old, err := storedAllocation(ctx, *held.general, multiplier)
	if err != nil {
		return old, err
	}
	for _, override := range held.topics {
		if err := k.shiftPower(ctx, table{override.KeyId, override.Topic}, old, fresh, types.GasPerPowerUpdate, types.GasPerPowerRecord); err != nil {
			return old, err
		}
	}
	return old, nil
}
