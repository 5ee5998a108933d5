package app

import (
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// checkBlockGas undoes a transaction that moved the block gas limit to where Kite cannot work. It runs after
// all the messages, so it sees what a whole proposal leaves behind, in whatever order that changes params.
func (a *App) checkBlockGas(ctx sdk.Context, _ sdk.Tx, _, success bool) (sdk.Context, error) {
	unmetered := ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
	limit := a.GetConsensusParams(unmetered).Block.GetMaxGas()
	if !success || limit == ctx.ConsensusParams().Block.GetMaxGas() {
		return ctx, nil
	}
	return ctx, a.KiteKeeper.CheckBlockGas(unmetered, limit)
}
