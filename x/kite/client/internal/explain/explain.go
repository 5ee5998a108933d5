// Package explain says what an election asks, what its messages would do, and why it ended as it did.
// The terminal and the page both show its words, so they cannot differ. All of them are safe for a terminal.
package explain

import (
	"context"
	"time"

	gogogrpc "github.com/cosmos/gogoproto/grpc"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

// Chain is where the facts come from.
type Chain struct {
	Conn   gogogrpc.ClientConn
	Codec  codec.Codec
	Tokens token.Token
	// Blocks may be nil, and then nothing is said of when a height is reached.
	Blocks Blocks
}

// Query returns the module's query service.
func (c Chain) Query() types.QueryClient { return types.NewQueryClient(c.Conn) }

// Params returns the params in force.
func (c Chain) Params(ctx context.Context) (types.Params, error) {
	reply, err := c.Query().Params(ctx, &types.QueryParamsRequest{})
	return reply.GetParams(), err
}

// Now is the time of the last block that the node has run. A message is tried against that, and not against
// this machine's clock, which stands in only if the node does not say: after a state sync, it holds no block yet.
func Now(ctx context.Context, clientCtx sdkclient.Context) time.Time {
	if node, err := clientCtx.GetNode(); err == nil {
		if info, err := node.ABCIInfo(ctx); err == nil {
			height := info.Response.LastBlockHeight
			if blocks, err := node.BlockchainInfo(ctx, height, height); err == nil && len(blocks.BlockMetas) > 0 {
				return blocks.BlockMetas[0].Header.Time
			}
		}
	}
	return time.Now()
}

// Fact is one row of a table. Its text may have several lines.
type Fact struct{ Label, Text string }
