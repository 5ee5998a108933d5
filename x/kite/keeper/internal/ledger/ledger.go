// Package ledger holds the delegations, and the encrypted power that they lend to each slot.
package ledger

import (
	"context"
	"math/bits"
	"slices"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/stake"
	"github.com/kitevote/kite/x/kite/types"
)

// Ledger alone holds the delegations and the tables of their sums. With every vector counted times its
// holder's multiplier, it keeps these true:
//
//   - table[key, ""] is Σ general vectors under that committee key. So replacing the key voids them all in one step.
//   - table[key, topic] is Σ (topic vector − general vector), over the topic's overrides.
//   - All of a holder's delegations have the amount, parts and key of its general one, so no topic has more or less power.
//   - A holder has a follower exactly while its delegations have parts.
//   - A holder's stamp is the number of snapshots taken before its delegations last changed.
//   - An election's deductions are Σ of the vectors given to Deduct. They change no other table.
//
// No method adds to a table but with a delegation. The ledger verifies no proof and moves no token: its caller does.
type Ledger struct {
	// delegations is keyed by delegator and topic, so a holder's general delegation comes first.
	delegations collections.Map[collections.Pair[string, string], types.Delegation]
	pages       collections.Map[pageKey, []byte]
	// unpaged is keyed by slot in place of page. Only version 1 has any, and only its migration reads them.
	unpaged collections.Map[pageKey, []byte]
	stamps  collections.Map[string, uint64]

	followers     *stake.Followers
	params        kv.Reader[types.Params]
	snapshotCount kv.Reader[uint64]
}

// New adds the ledger's collections to a schema.
func New(b *collections.SchemaBuilder, cdc codec.BinaryCodec, followers *stake.Followers, params kv.Reader[types.Params], snapshotCount kv.Reader[uint64]) *Ledger {
	prefix, text := collections.NewPrefix[int], collections.StringKey
	page := collections.TripleKeyCodec(collections.Uint64Key, text, collections.Uint32Key)
	return &Ledger{
		delegations:   collections.NewMap(b, prefix(30), "delegations", collections.PairKeyCodec(text, text), codec.CollValue[types.Delegation](cdc)),
		unpaged:       collections.NewMap(b, prefix(31), "delegated", page, collections.BytesValue),
		pages:         collections.NewMap(b, prefix(33), "power_pages", page, collections.BytesValue),
		stamps:        collections.NewMap(b, prefix(36), "holder_stamps", text, collections.Uint64Value),
		followers:     followers,
		params:        params,
		snapshotCount: snapshotCount,
	}
}

// table names one of the maps from slot to power. page.go has how they are stored.
type table struct {
	keyID uint64
	topic string
}

// deductions is the table of what holders have taken from each slot in an election. No topic has this name.
func deductions(electionID uint64) table { return table{keyID: electionID, topic: "#deductions"} }

// Lent returns what holders lend to those slots in a topic, under a committee key. It has none of the delegates' own stake.
func (l *Ledger) Lent(ctx sdk.Context, keyID uint64, topic string, slots []uint32) (elgamal.Vector, error) {
	sums, err := l.read(ctx, table{keyID: keyID}, slots)
	if err != nil || topic == "" {
		return sums, err
	}
	overrides, err := l.read(ctx, table{keyID, topic}, slots)
	for i := range overrides {
		sums[i] = sums[i].Add(overrides[i])
	}
	return sums, err
}

// HasPower reports whether any power is lent under a committee key.
func (l *Ledger) HasPower(ctx context.Context, keyID uint64) (found bool, err error) {
	err = l.pages.Walk(ctx, collections.NewSuperPrefixedTripleRange[uint64, string, uint32](keyID, ""), func(pageKey, []byte) (bool, error) {
		found = true
		return true, nil
	})
	return found, err
}

// Deduct adds a delegation to an election's deductions, and returns the power that it lent to each slot of its set.
func (l *Ledger) Deduct(ctx sdk.Context, electionID uint64, d types.Delegation, multiplier uint64) (elgamal.Vector, error) {
	lent, err := storedAllocation(ctx, d, multiplier)
	if err != nil {
		return nil, err
	}
	return lent.vector, l.shift(ctx, deductions(electionID), lent, Allocation{}, types.GasPerPowerRecord, 0)
}

// Deducted returns an election's deductions from those slots.
func (l *Ledger) Deducted(ctx sdk.Context, electionID uint64, slots ...uint32) (elgamal.Vector, error) {
	return l.read(ctx, deductions(electionID), slots)
}

// Allocation is the power that a delegation lends, decoded, over its set.
type Allocation struct {
	set    []uint32
	vector elgamal.Vector
}

// Allot is the allocation of a vector whose every unit carries multiplier. It charges for the multiplication.
func Allot(ctx sdk.Context, set []uint32, vector elgamal.Vector, multiplier uint64) Allocation {
	if multiplier != 1 {
		ctx.GasMeter().ConsumeGas(multiplyGas(set, multiplier), "kite multiplier")
		vector = types.Multiply(vector, multiplier)
	}
	return Allocation{set: set, vector: vector}
}

func storedAllocation(ctx sdk.Context, d types.Delegation, multiplier uint64) (Allocation, error) {
	vector, err := kv.Vector(ctx, d.Vector, len(d.AnonymitySet))
	if err != nil {
		return Allocation{}, err
	}
	return Allot(ctx, d.AnonymitySet, vector, multiplier), nil
}

func multiplyGas(set []uint32, multiplier uint64) uint64 {
	return uint64(len(set)*bits.Len64(multiplier)) * types.GasPerMultiplierBit
}

// shift adds one allocation to a table and subtracts another, for the given gas an entry, and the gas of
// each page that they touch. Either may be empty. A slot that is in both is rewritten once, at the higher price.
func (l *Ledger) shift(ctx sdk.Context, t table, add, subtract Allocation, addGas, subtractGas uint64) error {
	slots := slices.Concat(add.set, subtract.set)
	slices.Sort(slots)
	slots = slices.Compact(slots)
	added, subtracted := uint64(len(add.set)), uint64(len(subtract.set))
	shared := added + subtracted - uint64(len(slots))
	ctx.GasMeter().ConsumeGas(added*addGas+subtracted*subtractGas-shared*min(addGas, subtractGas)+countPages(slots)*types.GasPerPowerPage, "kite power update")
	pages, err := l.loadPages(kv.Prepaid(ctx), t, slots)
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
	return l.storePages(kv.Prepaid(ctx), t, pages)
}

// applyTo combines each entry with its slot's power. slots is sorted, and holds the allocation's set.
func (a Allocation) applyTo(powers elgamal.Vector, slots []uint32, combine func(power, entry elgamal.Ciphertext) elgamal.Ciphertext) {
	for i, slot := range a.set {
		at, _ := slices.BinarySearch(slots, slot)
		powers[at] = combine(powers[at], a.vector[i])
	}
}

func (l *Ledger) read(ctx sdk.Context, t table, slots []uint32) (elgamal.Vector, error) {
	pages, err := l.loadPages(ctx, t, slots)
	if err != nil {
		return nil, err
	}
	return pages.powers(slots)
}

// Import rebuilds the tables from the vectors, so a genesis file cannot hold power that no delegation backs.
// The followers must be in the store.
func (l *Ledger) Import(ctx sdk.Context, g *types.GenesisState) error {
	if err := kv.Each(g.HolderStamps, func(s types.HolderStamp) error { return l.stamps.Set(ctx, s.Address, s.Snapshots) }); err != nil {
		return err
	}
	return kv.Each(g.Delegations, func(d types.Delegation) error { return l.importDelegation(ctx, d) })
}

func (l *Ledger) importDelegation(ctx sdk.Context, d types.Delegation) error {
	follower, err := l.followers.Find(ctx, d.Delegator)
	if err != nil {
		return err
	}
	multiplier := Holdings{Follower: follower}.Multiplier()
	own, err := storedAllocation(ctx, d, multiplier)
	if err != nil {
		return err
	}
	var overridden Allocation
	if d.Topic != "" {
		general, err := l.delegations.Get(ctx, generalKey(d.Delegator))
		if err != nil {
			return err
		}
		if overridden, err = storedAllocation(ctx, general, multiplier); err != nil {
			return err
		}
	}
	if err := l.shift(ctx, table{d.KeyId, d.Topic}, own, overridden, 0, 0); err != nil {
		return err
	}
	return l.delegations.Set(ctx, collections.Join(d.Delegator, d.Topic), d)
}

// Export adds the delegations and the stamps to a genesis.
func (l *Ledger) Export(ctx context.Context, g *types.GenesisState) (err error) {
	if g.Delegations, err = kv.Values(ctx, l.delegations, nil); err != nil {
		return err
	}
	return l.stamps.Walk(ctx, nil, func(holder string, snapshots uint64) (bool, error) {
		g.HolderStamps = append(g.HolderStamps, types.HolderStamp{Address: holder, Snapshots: snapshots})
		return false, nil
	})
}
