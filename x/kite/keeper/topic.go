package keeper

import (
	"slices"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (h holdings) override(topic string) *types.Delegation {
	if i := slices.IndexFunc(h.topics, func(d types.Delegation) bool { return d.Topic == topic }); i >= 0 {
		return &h.topics[i]
	}
	return nil
}

// delegateTopic sets or replaces the holder's override for one topic.
func (k *Keeper) delegateTopic(ctx sdk.Context, p proposed, held holdings) ([]byte, error) {
	params, power, err := k.checkProposed(ctx, p)
	if err != nil {
		return nil, err
	}
	if !p.amount.Amount.Equal(held.general.Amount) {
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
	committee, err := k.committee(ctx)
	if err != nil {
		return nil, err
	}
	if committee.KeyId != held.general.KeyId {
		return nil, types.ErrStaleDelegation.Wrap("redelegate with no topic first")
	}
	delegation, fresh, err := k.verifyProposed(ctx, p, power)
	if err != nil {
		return nil, err
	}
	old, err := storedAllocation(ctx, *replaced)
	if err != nil {
		return nil, err
	}
	if err := k.shiftPower(ctx, table{delegation.KeyId, p.topic}, fresh, old, types.GasPerPowerRecord, types.GasPerPowerRecord); err != nil {
		return nil, err
	}
	return delegation.Id, k.recordDelegation(ctx, delegation, p.amount)
}

func (k *Keeper) undelegateTopic(ctx sdk.Context, held holdings, topic string) error {
	override := held.override(topic)
	if override == nil {
		return types.ErrNoDelegation.Wrapf("%s has no delegation for the topic %q", held.general.Delegator, topic)
	}
	general, err := storedAllocation(ctx, *held.general)
	if err != nil {
		return err
	}
	return k.dropOverride(ctx, *override, general)
}

// dropOverride hands a topic back to the general delegation.
func (k *Keeper) dropOverride(ctx sdk.Context, override types.Delegation, general allocation) error {
	params, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	own, err := storedAllocation(ctx, override)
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
func (k *Keeper) rebaseTopics(ctx sdk.Context, held holdings, fresh allocation) (allocation, error) {
	old, err := storedAllocation(ctx, *held.general)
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
