package keeper

import (
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// Migrate1to2 moves the powers into pages, and queues the key chunks that are not in force. Params that
// version 1 lacks read as zero, so no rule changes. The module registers it with the app's configurator.
func (k *Keeper) Migrate1to2(ctx sdk.Context) error {
	if err := k.ledger.MigrateToPages(ctx); err != nil {
		return err
	}
	return k.keys.QueueUnused(ctx, nil)
}

// Migrate2to3 rewrites nothing: whatever version 3 adds to the store reads as zero where it is missing, and
// zero means what version 2 did. The version rises so that every validator takes up the new rules in one block.
func (k *Keeper) Migrate2to3(sdk.Context) error { return nil }
