package client

import (
	"context"
	"errors"
	"fmt"
	"sync"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"google.golang.org/grpc"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/types"
)

var errOffline = errors.New("this needs to read the chain: leave out --offline, add --generate-only, and sign the result offline")

// Client talks to one node as one account. It is safe for concurrent use.
type Client struct {
	clientCtx  sdkclient.Context
	home       private.Home
	factory    tx.Factory
	progress   func(string)
	warn       func(string)
	oneAtATime bool
	// shortSignature is nil unless an option has decided.
	shortSignature *bool

	// signing is held from choosing a sequence number until the node has the transaction.
	signing sync.Mutex

	keysMutex      sync.Mutex
	provingKeys    map[circuits.Name]loadedKey
	testKeysWarned sync.Once

	// sealSignatures has what the key answered for each chain id, so that a device is asked once.
	sealSignatures sync.Map
}

// Option configures a Client.
type Option func(*Client)

// WithTxFactory sets the fees, memo, sign mode and so on of the client's transactions. Gas is estimated
// unless the factory has a limit of its own and does not ask for simulation. Without fees or gas prices,
// the client pays the least price that its node takes.
func WithTxFactory(factory tx.Factory) Option { return func(c *Client) { c.factory = factory } }

// WithProgress has report called before each step that may take a while.
func WithProgress(report func(message string)) Option { return func(c *Client) { c.progress = report } }

// WithWarnings has warn called with what the user should know before going on.
func WithWarnings(warn func(message string)) Option { return func(c *Client) { c.warn = warn } }

// OneAtATime has the client return ErrPending, and send nothing, while its node holds another transaction of
// the account. A program that sends whatever the chain still lacks would otherwise pay twice for it.
func OneAtATime() Option { return func(c *Client) { c.oneAtATime = true } }

// WithShortSignature says whether Send signs only a short grant for its one message, which a throwaway key
// then sends. Without this option, it does so where a Ledger needs it.
func WithShortSignature(always bool) Option { return func(c *Client) { c.shortSignature = &always } }

// New returns a client that acts as clientCtx's from-account, and keeps its files under clientCtx.HomeDir.
// Queries need no account, and an empty chain id is read from the node.
func New(clientCtx sdkclient.Context, options ...Option) *Client {
	c := &Client{
		clientCtx:   clientCtx,
		home:        private.Home(clientCtx.HomeDir),
		factory:     tx.Factory{}.WithFeeGranter(clientCtx.FeeGranter).WithFeePayer(clientCtx.FeePayer),
		progress:    func(string) {},
		warn:        func(string) {},
		provingKeys: map[circuits.Name]loadedKey{},
	}
	if clientCtx.SignModeStr == flags.SignModeLegacyAminoJSON {
		c.factory = c.factory.WithSignMode(signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON)
	}
	for _, option := range options {
		option(c)
	}
	return c
}

// Address is the account that the client acts as, or empty if it has none.
func (c *Client) Address() string { return c.clientCtx.FromAddress.String() }

// Query returns the module's query service. Calls end when their context does.
func (c *Client) Query() types.QueryClient { return types.NewQueryClient(c.Conn()) }

// Conn returns the connection behind Query, for other modules' query services.
func (c *Client) Conn() gogogrpc.ClientConn { return connection{c.clientCtx} }

type connection struct{ sdkclient.Context }

func (c connection) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	if c.Offline {
		return errOffline
	}
	return ask.Once(ctx, c.NodeURI, func(ctx context.Context) error {
		return c.WithCmdContext(ctx).Invoke(ctx, method, request, reply, options...)
	})
}

func (c *Client) node() (sdkclient.CometRPC, error) {
	if c.clientCtx.Offline {
		return nil, errOffline
	}
	return c.clientCtx.GetNode()
}

// ChainID returns the id of the node's chain. It refuses a node on another chain than the configured one.
func (c *Client) ChainID(ctx context.Context) (string, error) {
	node, err := c.node()
	if err != nil {
		return "", err
	}
	var status *coretypes.ResultStatus
	err = ask.Once(ctx, c.clientCtx.NodeURI, func(ctx context.Context) (err error) {
		status, err = node.Status(ctx)
		return err
	})
	if err != nil {
		return "", err
	}
	served := status.NodeInfo.Network
	if want := c.clientCtx.ChainID; want != "" && want != served {
		return "", input.Advise(fmt.Errorf("the node is on the chain %q, not %q", served, want), "correct --node or --chain-id")
	}
	return served, nil
}

func (c *Client) requireAccount() error {
	if c.clientCtx.FromAddress.Empty() {
		return input.Advise(errors.New("no account was named"), "add --from KEY")
	}
	return nil
}
