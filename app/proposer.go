package app

import (
	"math"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"

	"github.com/kitevote/kite/app/internal/packing"
)

// A transaction that times out within these may reach no proposer in time.
const (
	fleetingBlocks = 5
	fleetingTime   = 30 * time.Second
)

// proposeBlock takes the lanes' transactions first, and then whatever pays most for its gas. It proposes only what
// it is offered, and kited offers it the whole of CometBFT's mempool.
func (a *App) proposeBlock(ctx sdk.Context, request *abci.RequestPrepareProposal) (*abci.ResponsePrepareProposal, error) {
	var candidates []packing.Tx
	lanes := a.newLaneFinder(ctx)
	for _, encoded := range request.Txs {
		if candidate, err := a.describeTx(ctx, lanes, encoded); err == nil {
			candidates = append(candidates, candidate)
		}
	}
	return &abci.ResponsePrepareProposal{Txs: packing.Pack(candidates, blockGas(ctx), request.MaxTxBytes)}, nil
}

func blockGas(ctx sdk.Context) uint64 {
	if limit := ctx.ConsensusParams().Block.GetMaxGas(); limit > 0 {
		return uint64(limit)
	}
	return math.MaxInt64
}

// describeTx says how a transaction stands in the block of ctx.
func (a *App) describeTx(ctx sdk.Context, lanes *laneFinder, encoded []byte) (packing.Tx, error) {
	decoded, err := a.TxDecode(encoded)
	if err != nil {
		return packing.Tx{}, err
	}
	builder, err := a.Encoding.TxConfig.WrapTxBuilder(decoded)
	if err != nil {
		return packing.Tx{}, err
	}
	tx := builder.GetTx()
	signers, err := tx.GetSigners()
	if err != nil {
		return packing.Tx{}, err
	}
	lane, users := lanes.laneOf(tx.GetMsgs())
	return packing.Tx{
		Bytes: encoded, Size: cmttypes.ComputeProtoSizeForTxs([]cmttypes.Tx{encoded}),
		Gas: tx.GetGas(), Fee: tx.GetFee().AmountOf(Denom).BigInt(), Signers: signers,
		Late:     timedOut(tx, ctx.BlockHeight(), ctx.BlockTime()),
		Fleeting: timedOut(tx, ctx.BlockHeight()+fleetingBlocks, ctx.BlockTime().Add(fleetingTime)),
		Lane:     lane, Users: users,
	}, nil
}

// timedOut is true if a block of that height and time is too late for tx.
func timedOut(tx authsigning.Tx, height int64, now time.Time) bool {
	if last := tx.GetTimeoutHeight(); last > 0 && last < uint64(height) {
		return true
	}
	last := tx.GetTimeoutTimeStamp()
	return !last.IsZero() && last.Unix() != 0 && last.Before(now)
}
