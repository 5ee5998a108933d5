// Package stake records the accounts whose power follows their stake, and the checks that they wait for.
package stake

import (
	"context"
	"time"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// BaseLoweringGas covers the small records that any lowering rewrites.
const BaseLoweringGas = 40_000

// Followers alone holds the followers and the queue of their checks. It keeps these true:
//
//   - A follower is in the queue, once, exactly while it has a CheckBy, and under that time.
//   - A mark only ever brings a check forward. Only Settle and Unfollow take it away.
//   - A follower whose power or delegations grow has then paid for two lowerings.
//
// A method that takes a follower expects the CheckBy that is stored.
type Followers struct {
	followers collections.Map[string, types.Follower]
	// checks is keyed by the Unix nanoseconds of CheckBy, then the address.
	checks collections.KeySet[collections.Pair[int64, string]]
}

// NewFollowers adds the followers' collections to a schema.
func NewFollowers(b *collections.SchemaBuilder, cdc codec.BinaryCodec) *Followers {
	prefix, text := collections.NewPrefix[int], collections.StringKey
	return &Followers{
		followers: collections.NewMap(b, prefix(34), "followers", text, codec.CollValue[types.Follower](cdc)),
		checks:    collections.NewKeySet(b, prefix(35), "stake_checks", collections.PairKeyCodec(collections.Int64Key, text)),
	}
}

// Find returns nil for an account that does not follow its stake.
func (f *Followers) Find(ctx context.Context, address string) (*types.Follower, error) {
	return kv.Optional(f.followers.Get(ctx, address))
}

// Get refuses an account that does not follow its stake.
func (f *Followers) Get(ctx context.Context, address string) (types.Follower, error) {
	follower, err := f.followers.Get(ctx, address)
	return follower, kv.OrMissing(err, types.ErrNotFollowing, "%s has not delegated or registered with its stake", address)
}

// Follow stores a follower whose power or delegations have grown, and charges what it lacks for two lowerings.
func (f *Followers) Follow(ctx sdk.Context, follower types.Follower, loweringGas uint64) error {
	gas := 2*loweringGas - min(follower.PrepaidGas, 2*loweringGas)
	ctx.GasMeter().ConsumeGas(gas, "kite lowering")
	follower.LoweringGas, follower.PrepaidGas = loweringGas, follower.PrepaidGas+gas
	return f.announce(ctx, follower)
}

// Shrink stores the lowering gas of a follower that has dropped a delegation.
func (f *Followers) Shrink(ctx sdk.Context, follower types.Follower, loweringGas uint64) error {
	follower.LoweringGas = loweringGas
	return f.followers.Set(ctx, follower.Address, follower)
}

// Settle replaces a follower whose stake has just been read, so that it waits for no check.
func (f *Followers) Settle(ctx sdk.Context, before, after types.Follower) error {
	if err := f.dropCheck(ctx, before); err != nil {
		return err
	}
	after.CheckBy = nil
	switch {
	case after.Multiplier > before.Multiplier:
		return f.Follow(ctx, after, after.LoweringGas)
	case after.Multiplier < before.Multiplier:
		return f.announce(ctx, after)
	default:
		return f.followers.Set(ctx, after.Address, after)
	}
}

// announce stores a follower, and says what power it has.
func (f *Followers) announce(ctx sdk.Context, follower types.Follower) error {
	if err := f.followers.Set(ctx, follower.Address, follower); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventStakeFollowed{Address: follower.Address, Power: follower.Power()})
}

// Unfollow forgets a follower, which may be nil.
func (f *Followers) Unfollow(ctx sdk.Context, follower *types.Follower) error {
	if follower == nil {
		return nil
	}
	if err := f.dropCheck(ctx, *follower); err != nil {
		return err
	}
	return f.followers.Remove(ctx, follower.Address)
}

// Mark has a follower's stake checked by a time, unless that is due sooner already.
func (f *Followers) Mark(ctx sdk.Context, follower types.Follower, by time.Time) error {
	if follower.CheckBy != nil && !follower.CheckBy.After(by) {
		return nil
	}
	if err := f.dropCheck(ctx, follower); err != nil {
		return err
	}
	follower.CheckBy = &by
	return f.Add(ctx, follower)
}

// Add stores a follower that is not in the queue, such as one from a genesis, with its check if it has one.
func (f *Followers) Add(ctx sdk.Context, follower types.Follower) error {
	if err := f.followers.Set(ctx, follower.Address, follower); err != nil || follower.CheckBy == nil {
		return err
	}
	return f.checks.Set(ctx, collections.Join(follower.CheckBy.UnixNano(), follower.Address))
}

func (f *Followers) dropCheck(ctx sdk.Context, follower types.Follower) error {
	if follower.CheckBy == nil {
		return nil
	}
	return f.checks.Remove(ctx, collections.Join(follower.CheckBy.UnixNano(), follower.Address))
}

// Marked lists up to most of the addresses that wait for a check, or all if that is 0. The one that is due soonest is first.
func (f *Followers) Marked(ctx sdk.Context, most uint64) (marked []string, err error) {
	err = f.checks.Walk(ctx, nil, func(key collections.Pair[int64, string]) (bool, error) {
		marked = append(marked, key.K2())
		return uint64(len(marked)) == most, nil
	})
	return marked, err
}

// CheckLag refuses a snapshot while a check is overdue, since unbonded tokens could then also count elsewhere.
func (f *Followers) CheckLag(ctx sdk.Context) error {
	return f.checks.Walk(ctx, nil, func(oldest collections.Pair[int64, string]) (bool, error) {
		if oldest.K1() < ctx.BlockTime().UnixNano() {
			return true, types.ErrStakeUnchecked.Wrapf("try again in a few blocks, or send sync-stake for %s", oldest.K2())
		}
		return true, nil
	})
}

// Export adds the followers to a genesis.
func (f *Followers) Export(ctx context.Context, g *types.GenesisState) (err error) {
	g.Followers, err = kv.Values(ctx, f.followers, nil)
	return err
}
