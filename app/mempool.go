package app

import (
	"cmp"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/cast"

	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/app/internal/packing"
)

// Transactions wait in CometBFT's flood mempool, and nowhere else. The app only says which may enter and stay.
//
// The SDK's mempools would be a second copy behind it that evicts nothing, and that makes a node vote against a
// block for one stale transaction. CometBFT's "app" type needs a mempool written here, passes a transaction to
// peers only once, never takes an evicted one again, and leaves the RPC's list of waiting ones empty.

func newGate(options servertypes.AppOptions) *packing.Gate {
	usual := cmtconfig.DefaultMempoolConfig()
	return packing.NewGate(
		cmp.Or(cast.ToInt(options.Get("mempool.size")), usual.Size),
		cmp.Or(cast.ToInt64(options.Get("mempool.max_txs_bytes")), usual.MaxTxsBytes),
	)
}

// CheckTx says whether a transaction may enter CometBFT's mempool, or stay there after a block.
func (a *App) CheckTx(request *abci.RequestCheckTx) (*abci.ResponseCheckTx, error) {
	if request.Type == abci.CheckTxType_Recheck {
		return a.recheck(request)
	}
	ctx := a.GetContextForCheckTx(request.Tx)
	response, keep := a.checkOnBranch(ctx, request.Tx)
	if response.IsErr() {
		return response, nil
	}
	tx, err := a.describeTx(ctx, a.newLaneFinder(ctx), request.Tx)
	if err != nil {
		return a.refusal(err), nil
	}
	if err := a.gate.Admit(tx, blockGas(ctx)); err != nil {
		return a.refusal(sdkerrors.ErrMempoolIsFull.Wrap(err.Error())), nil
	}
	keep()
	return response, nil
}

// PreviewTx checks a transaction that is not being sent, as the RPC's check_tx asks. Unlike CheckTx, it
// uses up no sequence number and no place in the mempool.
func (a *App) PreviewTx(tx []byte) *abci.ResponseCheckTx {
	response, _ := a.checkOnBranch(a.GetContextForCheckTx(tx), tx)
	return response
}

// checkOnBranch leaves the fee and the sequence number unspent for later checks, unless keep is called.
func (a *App) checkOnBranch(ctx sdk.Context, tx []byte) (response *abci.ResponseCheckTx, keep func()) {
	branch := ctx.MultiStore().CacheMultiStore()
	gas, _, events, err := a.RunTx(sdk.ExecModeCheck, tx, nil, -1, branch, nil)
	if err != nil {
		return sdkerrors.ResponseCheckTxWithEvents(err, gas.GasWanted, gas.GasUsed, events, a.Trace()), nil
	}
	return &abci.ResponseCheckTx{GasWanted: int64(gas.GasWanted), GasUsed: int64(gas.GasUsed)}, branch.Write
}

func (a *App) recheck(request *abci.RequestCheckTx) (response *abci.ResponseCheckTx, err error) {
	dropped := a.gate.Recheck(request.Tx, func() bool {
		response, err = a.BaseApp.CheckTx(request)
		return err == nil && response.IsOK()
	})
	if dropped != nil {
		response = a.refusal(sdkerrors.ErrMempoolIsFull.Wrap(dropped.Error()))
	}
	return response, err
}

func (a *App) refusal(err error) *abci.ResponseCheckTx {
	return sdkerrors.ResponseCheckTxWithEvents(err, 0, 0, nil, a.Trace())
}
