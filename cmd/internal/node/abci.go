package node

import (
	"context"
	"fmt"

	abciclient "github.com/cometbft/cometbft/abci/client"
	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/mempool"
	"github.com/cometbft/cometbft/proxy"

	"github.com/cosmos/cosmos-sdk/server"

	"github.com/kitevote/kite/cmd/chain"
)

// link connects CometBFT to the app in one process, and tells the app two things that ABCI does not: whether a
// check is for the mempool, and what waits there beyond the oldest block's worth.
type link struct {
	local proxy.ClientCreator
	// mempool is set before the node starts.
	mempool mempool.Mempool
	// halted hears of a block that the app refuses, as at a planned upgrade. CometBFT only logs that.
	halted chan error
}

func newLink(app chain.App) *link {
	halted := make(chan error, 1)
	return &link{local: proxy.NewLocalClientCreator(appEnd{server.NewCometABCIWrapper(app), app, halted}), halted: halted}
}

func (l *link) NewABCIClient() (abciclient.Client, error) {
	client, err := l.local.NewABCIClient()
	return cometEnd{client, l}, err
}

func (l *link) awaitHalt(ctx context.Context) error {
	select {
	case err := <-l.halted:
		return err
	case <-ctx.Done():
		return nil
	}
}

// cometEnd runs outside the lock that the app's calls share, and appEnd inside it.
type cometEnd struct {
	abciclient.Client
	link *link
}

type previewKey struct{}

type previewer interface {
	PreviewTx(tx []byte) *abci.ResponseCheckTx
}

// CheckTx serves the RPC's check_tx alone. The mempool calls CheckTxAsync.
func (c cometEnd) CheckTx(ctx context.Context, request *abci.RequestCheckTx) (*abci.ResponseCheckTx, error) {
	return c.Client.CheckTx(context.WithValue(ctx, previewKey{}, true), request)
}

// PrepareProposal offers the whole mempool. CometBFT stops at the first transaction that does not fit by its
// declared gas, so one that declares a whole block would hide all the others.
func (c cometEnd) PrepareProposal(ctx context.Context, request *abci.RequestPrepareProposal) (*abci.ResponsePrepareProposal, error) {
	request.Txs = c.link.mempool.ReapMaxTxs(-1).ToSliceOfBytes()
	return c.Client.PrepareProposal(ctx, request)
}

type appEnd struct {
	abci.Application
	app    chain.App
	halted chan<- error
}

func (a appEnd) CheckTx(ctx context.Context, request *abci.RequestCheckTx) (*abci.ResponseCheckTx, error) {
	if app, can := a.app.(previewer); can && ctx.Value(previewKey{}) != nil {
		return app.PreviewTx(request.Tx), nil
	}
	return a.Application.CheckTx(ctx, request)
}

func (a appEnd) FinalizeBlock(ctx context.Context, request *abci.RequestFinalizeBlock) (*abci.ResponseFinalizeBlock, error) {
	response, err := a.Application.FinalizeBlock(ctx, request)
	if err != nil {
		select {
		case a.halted <- fmt.Errorf("the chain halted at block %d: %w", request.Height, err):
		default:
		}
	}
	return response, err
}
