package client

import (
	"context"
	"fmt"
	"time"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
)

const (
	// A chain has stopped once it has made no block for stallTime, nor for stallBlocks of its usual pauses.
	stallTime   = 30 * time.Second
	stallBlocks = 4
	// pollTimeout keeps a frozen node from holding up the watch.
	pollTimeout = 10 * time.Second
)

// pulse watches whether a chain is still making blocks.
type pulse struct {
	node   sdkclient.CometRPC
	height int64
	seen   time.Time
}

func newPulse(node sdkclient.CometRPC, height int64, now time.Time) *pulse {
	return &pulse{node: node, height: height, seen: now}
}

// check returns an error once the chain has stopped, or its node has been away for as long.
func (p *pulse) check(ctx context.Context, now time.Time) error {
	if now.Sub(p.seen) < stallTime/stallBlocks {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	status, err := p.node.Status(ctx)
	if err == nil && status.SyncInfo.LatestBlockHeight > p.height {
		p.height, p.seen = status.SyncInfo.LatestBlockHeight, now
	}
	quiet := now.Sub(p.seen)
	switch {
	case quiet < stallTime:
		return nil
	case err != nil:
		return fmt.Errorf("the node has stopped answering, and no block was seen for %s", quiet.Round(time.Second))
	case quiet < stallBlocks*p.lastPause(ctx):
		return nil
	default:
		return fmt.Errorf("the chain seems to have stopped: it has made no block for %s, since block %d", quiet.Round(time.Second), p.height)
	}
}

// lastPause is the time between the last two blocks, or zero if the node cannot tell.
func (p *pulse) lastPause(ctx context.Context) time.Duration {
	// The first block has the genesis file's time.
	if p.height < 3 {
		return 0
	}
	blocks, err := p.node.BlockchainInfo(ctx, p.height-1, p.height)
	if err != nil || len(blocks.BlockMetas) != 2 {
		return 0
	}
	return blocks.BlockMetas[0].Header.Time.Sub(blocks.BlockMetas[1].Header.Time).Abs()
}
