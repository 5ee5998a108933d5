package keeper

import (
	"math/bits"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// A delegate's power in a topic is the sum of three parts:
//
//	own stake, in escrow or with validators     public, in the delegate's record
//	+ delegated[key, "", slot]                  Σ general vectors
//	+ delegated[key, topic, slot]               Σ (topic vector − general vector), over the topic's overrides
//
// The vectors of a holder that follows its stake count times its multiplier.
// Each committee key has its own tables, so replacing the key voids every delegation in one step.
// power_page.go has how they are stored.

// allocation is a delegation's vector, decoded, over its set.
type allocation struct {
	set    []uint32
	vector elgamal.Vector
}

// table names one of the maps from slot to delegated power.
type table struct {
	keyID uint64
	topic string
}

// storedAllocation is the power that a delegation lends, where each unit of its vector carries multiplier.
func storedAllocation(ctx sdk.Context, d types.Delegation, multiplier uint64) (allocation, error) {
	vector, err := kv.Vector(ctx, d.Vector, len(d.AnonymitySet))
	return allocation{set: d.AnonymitySet, vector: vector}.times(ctx, multiplier), err
}

func (a allocation) times(ctx sdk.Context, multiplier uint64) allocation {
	if multiplier != 1 {
		ctx.GasMeter().ConsumeGas(multiplyGas(a.set, multiplier), "kite multiplier")
		a.vector = types.Multiply(a.vector, multiplier)
	}
	return a
}

func multiplyGas(set []uint32, multiplier uint64) uint64 {
	return uint64(len(set)*bits.Len64(multiplier)) * types.GasPerMultiplierBit
}

// shiftPower adds one allocation to a table and subtracts another, for the given gas an entry, and the gas of
// each page that they touch. Either may be empty. A slot that is in both is rewritten once, at the higher price.
func (k *Keeper) shiftPower(ctx sdk.Context, t table, add, subtract allocation, addGas, subtractGas uint64) error {
	slots := slices.Concat(add.set, subtract.set)
	slices.Sort(slots)
	slots = slices.Compact(slots)
	added, subtracted := uint64(len(add.set)), uint64(len(subtract.set))
	shared := added + subtracted - uint64(len(slots))
	ctx.GasMeter().ConsumeGas(added*addGas+subtracted*subtractGas-shared*min(addGas, subtractGas)+countPages(slots)*types.GasPerPowerPage, "kite power update")
	pages, err := k.loadPages(kv.Prepaid(ctx), t, slots)
	if err != nil {
		return err
	}
	powers, err := pages.powers(slots)
	if err != nil {
		return err
	}
	add.applyTo(powers, slots, elgamal.Ciphertext.Add)
	subtract.applyTo(powers, slots, elgamal.Ciphertext.Sub)
	pages.setPowers(slots, powers)
	return k.storePages(kv.Prepaid(ctx), t, pages)
}

// applyTo combines each entry with its slot's power. slots is sorted, and holds the allocation's set.
func (a allocation) applyTo(powers elgamal.Vector, slots []uint32, combine func(power, entry elgamal.Ciphertext) elgamal.Ciphertext) {
	for i, slot := range a.set {
		at, _ := slices.BinarySearch(slots, slot)
		powers[at] = combine(powers[at], a.vector[i])
	}
}

func (k *Keeper) delegatedPowers(ctx sdk.Context, t table, slots []uint32) (elgamal.Vector, error) {
	pages, err := k.loadPages(ctx, t, slots)
	if err != nil {
		return nil, err
	}
	return pages.powers(slots)
}

// wholePowers sums the parts of those delegates' power in a topic, as it stands now.
func (k *Keeper) wholePowers(ctx sdk.Context, t table, slots []uint32) ([]types.EncryptedPower, error) {
	if len(slots) == 0 {
		return nil, nil
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	sums, err := k.delegatedPowers(ctx, table{keyID: t.keyID}, slots)
	if err != nil {
		return nil, err
	}
	if t.topic != "" {
		overrides, err := k.delegatedPowers(ctx, t, slots)
		if err != nil {
			return nil, err
		}
		addInto(sums, overrides)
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
func (k *Keeper) activePowers(ctx sdk.Context, t table) ([]types.EncryptedPower, error) {
	slots, err := k.roster.ActiveSlots(ctx)
	if err != nil {
		return nil, err
	}
	return k.wholePowers(ctx, t, slots)
}

func addInto(sum, other elgamal.Vector) {
	for i := range sum {
		sum[i] = sum[i].Add(other[i])
	}
}
