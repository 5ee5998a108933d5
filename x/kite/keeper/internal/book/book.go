// Package book records which validators' shares the lent power rests on, for x/gov's count.
package book

import (
	"context"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// Book alone holds the lent stakes and their totals. It keeps these true:
//
//   - A committee key's power, and its shares of each validator, are the sums over the stakes lent under that key.
//     So a count reads one total for each validator however many holders there are, and a new key voids them all.
//   - No total of zero is stored.
type Book struct {
	stakes collections.Map[string, types.LentStake]
	shares collections.Map[collections.Pair[uint64, string], math.LegacyDec]
	power  collections.Map[uint64, uint64]
}

// New adds the book's collections to a schema.
func New(b *collections.SchemaBuilder, cdc codec.BinaryCodec) *Book {
	prefix, id, text := collections.NewPrefix[int], collections.Uint64Key, collections.StringKey
	return &Book{
		stakes: collections.NewMap(b, prefix(70), "lent_stakes", text, codec.CollValue[types.LentStake](cdc)),
		shares: collections.NewMap(b, prefix(71), "lent_shares", collections.PairKeyCodec(id, text), sdk.LegacyDecValue),
		power:  collections.NewMap(b, prefix(72), "lent_power", id, collections.Uint64Value),
	}
}

// Find returns nil for an account that lends no stake.
func (b *Book) Find(ctx context.Context, holder string) (*types.LentStake, error) {
	return kv.Optional(b.stakes.Get(ctx, holder))
}

// Power is all that is lent under a committee key.
func (b *Book) Power(ctx context.Context, keyID uint64) (uint64, error) {
	power, err := kv.Optional(b.power.Get(ctx, keyID))
	if power == nil {
		return 0, err
	}
	return *power, nil
}

// Shares are all of a validator's that are lent under a committee key.
func (b *Book) Shares(ctx context.Context, keyID uint64, validator string) (math.LegacyDec, error) {
	shares, err := kv.Optional(b.shares.Get(ctx, collections.Join(keyID, validator)))
	if shares == nil {
		return math.LegacyZeroDec(), err
	}
	return *shares, nil
}

// Add stores the stake of a holder that has none in the book.
func (b *Book) Add(ctx context.Context, lent types.LentStake) error {
	if err := b.shift(ctx, lent, 1); err != nil {
		return err
	}
	return b.stakes.Set(ctx, lent.Holder, lent)
}

// Remove takes out a stake that Find gave.
func (b *Book) Remove(ctx context.Context, lent types.LentStake) error {
	if err := b.shift(ctx, lent, -1); err != nil {
		return err
	}
	return b.stakes.Remove(ctx, lent.Holder)
}

func (b *Book) shift(ctx context.Context, lent types.LentStake, sign int64) error {
	err := kv.Each(lent.Shares, func(own types.LentShares) error {
		total, err := b.Shares(ctx, lent.KeyId, own.Validator)
		if err != nil {
			return err
		}
		if total = total.Add(own.Shares.MulInt64(sign)); total.IsZero() {
			return b.shares.Remove(ctx, collections.Join(lent.KeyId, own.Validator))
		}
		return b.shares.Set(ctx, collections.Join(lent.KeyId, own.Validator), total)
	})
	if err != nil {
		return err
	}
	power, err := b.Power(ctx, lent.KeyId)
	if err != nil {
		return err
	}
	if power = uint64(int64(power) + sign*int64(lent.Power)); power == 0 {
		return b.power.Remove(ctx, lent.KeyId)
	}
	return b.power.Set(ctx, lent.KeyId, power)
}

// Export adds the stakes to a genesis.
func (b *Book) Export(ctx context.Context, g *types.GenesisState) (err error) {
	g.LentStakes, err = kv.Values(ctx, b.stakes, nil)
	return err
}
