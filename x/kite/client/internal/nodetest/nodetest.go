// Package nodetest stands in for a node, in tests of what is said about its replies.
package nodetest

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Node answers a query with the first of its replies that has the right type.
type Node []proto.Message

// Invoke sends the reply through its wire encoding.
func (n Node) Invoke(_ context.Context, method string, _, reply any, _ ...grpc.CallOption) error {
	into, _ := reply.(proto.Message)
	for _, known := range n {
		if proto.MessageName(known) == proto.MessageName(into) {
			encoded, err := proto.Marshal(known)
			return errors.Join(err, proto.Unmarshal(encoded, into))
		}
	}
	return fmt.Errorf("the node does not serve %s", method)
}

// NewStream is never used.
func (Node) NewStream(context.Context, *grpc.StreamDesc, string, ...grpc.CallOption) (grpc.ClientStream, error) {
	return nil, errors.New("the node has no streams")
}

// Params are the default ones.
func Params() types.Params { return types.DefaultParams("ukite") }

// Tokens is the token of Params, shown as KITE.
func Tokens() display.Token {
	return display.NewToken(Params(), banktypes.Metadata{Display: "kite", Symbol: "KITE", DenomUnits: []*banktypes.DenomUnit{{Denom: "kite", Exponent: 6}}})
}

// Kite is that many whole tokens.
func Kite(amount uint64) sdk.Coin { return Params().Coin(Params().Tokens(amount)) }

// Pack makes a proposal's messages.
func Pack(tb testing.TB, msgs ...sdk.Msg) []*codectypes.Any {
	tb.Helper()
	packed, err := txtypes.SetMsgs(msgs)
	require.NoError(tb, err)
	return packed
}
