// Package explain says what the chain's facts mean: what an election asks, what its messages would do, why it
// ended as it did, and what a transaction does and gives away. A new warning, or row of a review, belongs here.
//
// The terminal and the page both show its words, so they cannot differ. All of them are safe for a terminal.
package explain

import (
	gogogrpc "github.com/cosmos/gogoproto/grpc"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Chain is where the facts come from.
type Chain struct {
	Conn   gogogrpc.ClientConn
	Codec  codec.Codec
	Tokens display.Token
	// Blocks may be nil, and then nothing is said of when a height is reached.
	Blocks Blocks
}

// Query returns the module's query service.
func (c Chain) Query() types.QueryClient { return types.NewQueryClient(c.Conn) }

// Fact is one row of a table. Its text may have several lines.
type Fact struct{ Label, Text string }
