// Package ask gets facts from a node: whole lists, a holder's state, the token and the time. A query belongs here
// once it takes paging, several calls, or an error that means "none". What the facts mean to a person is in explain.
package ask

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// answerTimeout is far more than the costliest query takes.
const answerTimeout = 30 * time.Second

// ErrSilent means that a node took a request, and gave no answer in time.
var ErrSilent = errors.New("the node does not answer")

// Once makes one call to the node at that address, and words its failure or its silence.
func Once(ctx context.Context, node string, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeoutCause(ctx, answerTimeout, ErrSilent)
	defer cancel()
	err := call(ctx)
	if cause := context.Cause(ctx); err != nil && cause != nil {
		err = cause
	}
	if errors.Is(err, ErrSilent) {
		return input.Advise(fmt.Errorf("%w at %s, so it may be frozen or overloaded", ErrSilent, node), "restart it, or name another with --node")
	}
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	if unreachable := (*net.OpError)(nil); errors.As(err, &unreachable) {
		return input.Advise(fmt.Errorf("cannot reach the node at %s (%w)", node, unreachable.Err), "start it, or name another with --node or --home")
	}
	return display.QueryError(err)
}

// UnlessRefused is nil if the node did answer, for a query that it need not serve.
func UnlessRefused(err error) error {
	if display.IsRefusal(err) {
		return nil
	}
	return err
}

// Params returns the params in force.
func Params(ctx context.Context, node types.QueryClient) (types.Params, error) {
	reply, err := node.Params(ctx, &types.QueryParamsRequest{})
	return reply.GetParams(), err
}

// ValidParams is Params for a caller that computes with them, which a faulty node's could make panic.
func ValidParams(ctx context.Context, node types.QueryClient) (types.Params, error) {
	params, err := Params(ctx, node)
	if err != nil {
		return params, err
	}
	return params, params.Validate()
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

// Token returns the voting token.
func Token(ctx context.Context, conn gogogrpc.ClientConn) (display.Token, error) {
	params, err := ValidParams(ctx, types.NewQueryClient(conn))
	if err != nil {
		return display.Token{}, err
	}
	reply, err := banktypes.NewQueryClient(conn).DenomMetadata(ctx, &banktypes.QueryDenomMetadataRequest{Denom: params.Denom})
	if err != nil && status.Code(err) != codes.NotFound {
		return display.Token{}, err
	}
	return display.NewToken(params, reply.GetMetadata()), nil
}
