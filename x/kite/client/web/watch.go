package web

import (
	"context"
	"slices"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
)

const (
	directoryKey = "directory"
	watchPause   = time.Second
	// directoryAge catches what changes with no transaction, such as the end of a vote.
	directoryAge = 30 * time.Second
)

// watcher keeps the directory ready, since its work grows with the delegates and no visitor should wait for that.
type watcher struct {
	server *Server
	zipped []byte
	built  time.Time
	// height is that of the last block that zipped is known to reflect.
	height int64
}

func (w *watcher) run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(watchPause):
			w.refresh(ctx)
		}
	}
}

// refresh gives up at any fault. The copy then expires, and the next visitor meets the fault and is told of it.
func (w *watcher) refresh(ctx context.Context) {
	height, changed, err := w.activity(ctx)
	if err != nil {
		return
	}
	if changed || time.Since(w.built) > directoryAge {
		v := &visit{Client: w.server.reader, Base: "/", Root: "/", server: w.server, ctx: ctx}
		if v.Tokens, err = ask.Token(ctx, v.Conn()); err != nil {
			return
		}
		zipped, err := v.zippedDirectory()
		if err != nil {
			return
		}
		w.zipped, w.built = zipped, time.Now()
	}
	w.height = height
	w.server.cache.put(directoryKey, w.zipped)
}

// activity reports whether a block since the last look may have held a transaction.
func (w *watcher) activity(ctx context.Context) (height int64, changed bool, err error) {
	node, err := w.server.config.Context.GetNode()
	if err != nil {
		return 0, false, err
	}
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	info, err := node.ABCIInfo(ctx)
	if err != nil {
		return 0, false, err
	}
	if height = info.Response.LastBlockHeight; height <= w.height {
		return height, height < w.height, nil
	}
	blocks, err := node.BlockchainInfo(ctx, w.height+1, height)
	if err != nil {
		return 0, false, err
	}
	// A node gives only the last few blocks of a long range.
	unseen := int64(len(blocks.BlockMetas)) < height-w.height
	return height, unseen || slices.ContainsFunc(blocks.BlockMetas, func(block *cmttypes.BlockMeta) bool { return block.NumTxs > 0 }), nil
}
