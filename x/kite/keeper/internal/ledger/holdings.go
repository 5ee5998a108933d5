package ledger

import (
	"cmp"
	"context"
	"slices"

	"cosmossdk.io/collections"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/stake"
	"github.com/kitevote/kite/x/kite/types"
)

// Holdings are one holder's delegations. The zero value is that of an account with none.
type Holdings struct {
	General *types.Delegation
	Topics  []types.Delegation
	// Follower is nil for tokens in escrow.
	Follower *types.Follower
}

func generalKey(delegator string) collections.Pair[string, string] {
	return collections.Join(delegator, "")
}

// Lends reports whether an account has a delegation.
func (l *Ledger) Lends(ctx context.Context, address string) (bool, error) {
	return l.delegations.Has(ctx, generalKey(address))
}

// General returns the general delegation of a holder.
func (l *Ledger) General(ctx context.Context, delegator string) (types.Delegation, error) {
	return l.delegations.Get(ctx, generalKey(delegator))
}

// Holdings reads the general delegation by its key, since an iterator charges twice for its first value.
func (l *Ledger) Holdings(ctx context.Context, delegator string) (held Holdings, err error) {
	general, err := l.General(ctx, delegator)
	if err != nil {
		return held, kv.OrMissing(err, types.ErrNoDelegation, "%s has not delegated; use delegate first", delegator)
	}
	if held.General = &general; general.Parts > 0 {
		if held.Follower, err = l.followers.Find(ctx, delegator); err != nil {
			return held, err
		}
	}
	held.Topics, err = kv.Values(ctx, l.delegations, collections.NewPrefixedPairRange[string, string](delegator).StartExclusive(""))
	return held, err
}

// Override returns the delegation for a topic, or nil if the general one stands.
func (h Holdings) Override(topic string) *types.Delegation {
	if i := slices.IndexFunc(h.Topics, func(d types.Delegation) bool { return d.Topic == topic }); i >= 0 {
		return &h.Topics[i]
	}
	return nil
}

// For returns the delegation that counts in a topic.
func (h Holdings) For(topic string) types.Delegation { return *cmp.Or(h.Override(topic), h.General) }

// With returns the holdings in which a new delegation has taken its place. A general one has no follower yet.
func (h Holdings) With(d types.Delegation) Holdings {
	switch {
	case d.Topic != "":
		h = h.without(d.Topic)
		h.Topics = append(h.Topics, d)
		return h
	case h.fits(d):
		return Holdings{General: &d, Topics: h.Topics}
	default:
		// A topic's vector proves the old weight under the old key. Keeping it would mint or hide power.
		return Holdings{General: &d}
	}
}

// fits reports whether d has the weight and the committee key of the holder's delegations.
func (h Holdings) fits(d types.Delegation) bool {
	return h.General != nil && h.General.KeyId == d.KeyId && h.SameWeight(d)
}

// SameWeight reports whether d spreads what the general delegation does.
func (h Holdings) SameWeight(d types.Delegation) bool {
	return h.General.Parts == d.Parts && h.General.Amount.Equal(d.Amount)
}

func (h Holdings) without(topic string) Holdings {
	h.Topics = slices.DeleteFunc(slices.Clone(h.Topics), func(d types.Delegation) bool { return d.Topic == topic })
	return h
}

// Multiplier is the power that each unit of the vectors carries.
func (h Holdings) Multiplier() uint64 {
	if h.Follower == nil {
		return 1
	}
	return h.Follower.Multiplier
}

// LoweringGas bounds the gas of Rescale to any lower multiplier, with the records that it reads and writes.
func (h Holdings) LoweringGas() uint64 {
	// A slot's number takes at most five bytes, and the rest of a record less than a kilobyte.
	read := storetypes.KVGasConfig().ReadCostPerByte
	prepare := func(set []uint32) uint64 {
		return 2*(1000+1024*read) + uint64(len(set))*((64+5)*read+2*types.GasPerStoredPoint) + multiplyGas(set, h.Multiplier())
	}
	shift := func(set []uint32) uint64 {
		return uint64(len(set))*types.GasPerPowerUpdate + countPages(set)*types.GasPerPowerPage
	}
	general := h.General.AnonymitySet
	gas := stake.BaseLoweringGas + prepare(general) + shift(general)
	for _, override := range h.Topics {
		gas += prepare(override.AnonymitySet) + shift(override.AnonymitySet) + shift(general)
	}
	return gas
}

// CheckLoweringGas refuses a follower's holdings that the end of a block could not afford to lower.
func (h Holdings) CheckLoweringGas() error {
	if h.Follower != nil && h.LoweringGas() > types.MaxLoweringGas {
		return types.ErrTooDearToLower.Wrapf("lowering them would take %d gas, and the most is %d; use fewer topics or smaller sets",
			h.LoweringGas(), types.MaxLoweringGas)
	}
	return nil
}

// stamp notes that a holder's delegations are no longer those of any snapshot taken so far.
// It is a small record of a fixed size, so it has the price of rewriting a page.
func (l *Ledger) stamp(ctx sdk.Context, holder string) error {
	ctx.GasMeter().ConsumeGas(types.GasPerPowerPage, "kite stamp")
	ctx = kv.Prepaid(ctx)
	taken, err := l.snapshotCount(ctx)
	if err != nil || taken == 0 {
		return err
	}
	return l.stamps.Set(ctx, holder, taken)
}

// StampOf is how many snapshots had been taken when a holder last changed its delegations.
func (l *Ledger) StampOf(ctx context.Context, holder string) (uint64, error) {
	stamp, err := kv.Optional(l.stamps.Get(ctx, holder))
	if stamp == nil {
		return 0, err
	}
	return *stamp, nil
}
