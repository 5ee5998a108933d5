package app

import (
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
)

// newAnteHandler is the SDK's, except that a simulation gets no more gas than a block. The SDK gives it
// unlimited gas, so anyone could have a public node check proofs without end, for free.
func (a *App) newAnteHandler() (sdk.AnteHandler, error) {
	standard, err := ante.NewAnteHandler(ante.HandlerOptions{
		AccountKeeper:   a.AccountKeeper,
		BankKeeper:      a.BankKeeper,
		FeegrantKeeper:  a.FeegrantKeeper,
		SignModeHandler: a.Encoding.TxConfig.SignModeHandler(),
		SigGasConsumer:  ante.DefaultSigVerificationGasConsumer,
	})
	if err != nil {
		return nil, err
	}
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		ctx, err := standard(ctx, tx, simulate)
		if limit := ctx.ConsensusParams().Block.GetMaxGas(); err == nil && simulate && limit > 0 {
			meter := storetypes.NewGasMeter(uint64(limit))
			meter.ConsumeGas(ctx.GasMeter().GasConsumed(), "ante handler")
			ctx = ctx.WithGasMeter(meter)
		}
		if err == nil {
			return a.rememberSettings(ctx)
		}
		return ctx, err
	}, nil
}
