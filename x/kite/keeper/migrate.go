package keeper

import (
	"cmp"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
)

// migrationBatch bounds how many powers a migration reads at once.
const migrationBatch = 4096

// Migrate1to2 moves the powers into pages, and queues the key chunks that are not in force. Params that
// version 1 lacks read as zero, so no rule changes. The module registers it with the app's configurator.
func (k *Keeper) Migrate1to2(ctx sdk.Context) error {
	for rest := new(collections.Range[powerKey]); ; {
		var batch []collections.KeyValue[powerKey, []byte]
		err := k.unpagedPowers.Walk(ctx, rest, func(key powerKey, power []byte) (bool, error) {
			batch = append(batch, collections.KeyValue[powerKey, []byte]{Key: key, Value: power})
			return len(batch) == migrationBatch, nil
		})
		if err != nil {
			return err
		}
		if len(batch) == 0 {
			return k.keys.QueueUnused(ctx, nil)
		}
		if err := kv.Each(batch, func(entry collections.KeyValue[powerKey, []byte]) error {
			return k.pagePower(ctx, entry.Key, entry.Value)
		}); err != nil {
			return err
		}
		rest = new(collections.Range[powerKey]).StartExclusive(batch[len(batch)-1].Key)
	}
}

func (k *Keeper) pagePower(ctx sdk.Context, key powerKey, power []byte) error {
	t, slot := table{key.K1(), key.K2()}, key.K3()
	loaded, err := k.loadPages(ctx, t, []uint32{slot})
	if err != nil {
		return err
	}
	*loaded.entry(slot) = power
	return cmp.Or(k.storePages(ctx, t, loaded), k.unpagedPowers.Remove(ctx, key))
}

// Migrate2to3 rewrites nothing: whatever version 3 adds to the store reads as zero where it is missing, and
// zero means what version 2 did. The version rises so that every validator takes up the new rules in one block.
func (k *Keeper) Migrate2to3(sdk.Context) error { return nil }
