package keeper

import (
	"context"
	"slices"

	"cosmossdk.io/collections"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/stake"
	"github.com/kitevote/kite/x/kite/types"
)

// holdings are one holder's delegations. All share the general one's amount, parts and committee key.
type holdings struct {
	general *types.Delegation
	topics  []types.Delegation
	// follower is nil for tokens in escrow.
	follower *types.Follower
}

// holdingsOf reads the general delegation by its key, since an iterator charges twice for its first value.
func (k *Keeper) holdingsOf(ctx context.Context, delegator string) (held holdings, err error) {
	general, err := k.delegations.Get(ctx, generalKey(delegator))
	if err != nil {
		return held, kv.OrMissing(err, types.ErrNoDelegation, "%s has not delegated; use delegate first", delegator)
	}
	if held.general = &general; general.Parts > 0 {
		if held.follower, err = k.followers.Find(ctx, delegator); err != nil {
			return held, err
		}
	}
	held.topics, err = kv.Values(ctx, k.delegations, collections.NewPrefixedPairRange[string, string](delegator).StartExclusive(""))
	return held, err
}

func (h holdings) override(topic string) *types.Delegation {
	if i := slices.IndexFunc(h.topics, func(d types.Delegation) bool { return d.Topic == topic }); i >= 0 {
		return &h.topics[i]
	}
	return nil
}

func (h holdings) without(topic string) holdings {
	h.topics = slices.DeleteFunc(slices.Clone(h.topics), func(d types.Delegation) bool { return d.Topic == topic })
	return h
}

// multiplier is the power that each unit of the vectors carries.
func (h holdings) multiplier() uint64 {
	if h.follower == nil {
		return 1
	}
	return h.follower.Multiplier
}

func (h holdings) backing() backing {
	if h.general == nil {
		return noBacking()
	}
	return backing{escrowed: h.general.Amount, followed: h.follower.Power()}
}

// loweringGas bounds the gas of rescale to any lower multiplier, with the records that it reads and writes.
func (h holdings) loweringGas() uint64 {
	// A slot's number takes at most five bytes, and the rest of a record less than a kilobyte.
	read := storetypes.KVGasConfig().ReadCostPerByte
	prepare := func(set []uint32) uint64 {
		return 2*(1000+1024*read) + uint64(len(set))*((64+5)*read+2*types.GasPerStoredPoint) + multiplyGas(set, h.multiplier())
	}
	shift := func(set []uint32) uint64 {
		return uint64(len(set))*types.GasPerPowerUpdate + countPages(set)*types.GasPerPowerPage
	}
	general := h.general.AnonymitySet
	gas := stake.BaseLoweringGas + prepare(general) + shift(general)
	for _, override := range h.topics {
		gas += prepare(override.AnonymitySet) + shift(override.AnonymitySet) + shift(general)
	}
	return gas
}

func (h holdings) checkLoweringGas() error {
	if h.follower != nil && h.loweringGas() > types.MaxLoweringGas {
		return types.ErrTooDearToLower.Wrapf("lowering them would take %d gas, and the most is %d; use fewer topics or smaller sets",
			h.loweringGas(), types.MaxLoweringGas)
	}
	return nil
}

// rescale takes every vector of a holder from its multiplier to another. It needs no proof: the vectors stay.
func (k *Keeper) rescale(ctx sdk.Context, held holdings, to uint64) error {
	from := held.multiplier()
	if from == to {
		return nil
	}
	shift := func(t table, gain, loss allocation) error {
		gas := types.GasPerPowerUpdate
		if from == 0 && t.topic != "" {
			gas = types.GasPerPowerRecord
		}
		if to < from {
			gain, loss = loss, gain
		}
		return k.shiftPower(ctx, t, gain, loss, gas, gas)
	}
	difference := max(from, to) - min(from, to)
	general, err := storedAllocation(ctx, *held.general, difference)
	if err != nil {
		return err
	}
	for _, override := range held.topics {
		own, err := storedAllocation(ctx, override, difference)
		if err != nil {
			return err
		}
		if err := shift(table{override.KeyId, override.Topic}, own, general); err != nil {
			return err
		}
	}
	return shift(table{keyID: held.general.KeyId}, general, allocation{})
}

// stamp notes that a holder's delegations are no longer those of any snapshot taken so far.
// It is a small record of a fixed size, so it has the price of rewriting a page.
func (k *Keeper) stamp(ctx sdk.Context, holder string) error {
	ctx.GasMeter().ConsumeGas(types.GasPerPowerPage, "kite stamp")
	ctx = kv.Prepaid(ctx)
	taken, err := k.snapshotCount.Peek(ctx)
	if err != nil || taken == 0 {
		return err
	}
	return k.holderStamps.Set(ctx, holder, taken)
}

func (k *Keeper) stampOf(ctx context.Context, holder string) (uint64, error) {
	stamp, err := kv.Optional(k.holderStamps.Get(ctx, holder))
	if stamp == nil {
		return 0, err
	}
	return *stamp, nil
}
