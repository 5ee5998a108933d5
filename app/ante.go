package app

import (
	"strings"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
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
		if err != nil {
			return ctx, withReadablePayers(err, tx)
		}
		if err := checkInTime(ctx, tx); err != nil {
			return ctx, err
		}
		if limit := ctx.ConsensusParams().Block.GetMaxGas(); simulate && limit > 0 {
			meter := storetypes.NewGasMeter(uint64(limit))
			meter.ConsumeGas(ctx.GasMeter().GasConsumed(), "ante handler")
			ctx = ctx.WithGasMeter(meter)
		}
		return a.rememberSettings(ctx)
	}, nil
}

// checkInTime keeps out of the mempool what times out with the last block. The SDK checks against that block, not the next.
func checkInTime(ctx sdk.Context, tx sdk.Tx) error {
	timed, ok := tx.(sdk.TxWithTimeoutHeight)
	if !ok || !ctx.IsCheckTx() {
		return nil
	}
	if timeout := timed.GetTimeoutHeight(); timeout > 0 && timeout <= uint64(ctx.BlockHeight()) {
		return sdkerrors.ErrTxTimeoutHeight.Wrapf("the next block is %d, and the timeout height is %d; sign it again with a later one", ctx.BlockHeight()+1, timeout)
	}
	return nil
}

// withReadablePayers mends the SDK's refusal of a fee grant, which has both addresses as raw bytes.
func withReadablePayers(err error, tx sdk.Tx) error {
	const refusal = " does not allow to pay fees for "
	paid, ok := tx.(sdk.FeeTx)
	if !ok || !strings.Contains(err.Error(), refusal) {
		return err
	}
	granter, payer := sdk.AccAddress(paid.FeeGranter()), sdk.AccAddress(paid.FeePayer())
	return reworded{err, strings.Replace(err.Error(), string(granter)+refusal+string(payer), granter.String()+refusal+payer.String(), 1)}
}

// reworded keeps an error's code, which the SDK finds through Cause.
type reworded struct {
	cause error
	text  string
}

func (r reworded) Error() string { return r.text }
func (r reworded) Cause() error  { return r.cause }
func (r reworded) Unwrap() error { return r.cause }
