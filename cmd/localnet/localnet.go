package localnet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/log/v2"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"

	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/web"
	"github.com/kitevote/kite/x/kite/types"
)

// Net is a running localnet.
type Net struct {
	Config
	// Resumed is true if the chain was there already.
	Resumed bool
	// PageURL opens the web page, which can act as any of the test keys.
	PageURL string

	stop  context.CancelFunc
	ended chan struct{}
	err   error
}

// Option changes CometBFT's settings, and the validator's signer, for one run. Tests drive the time with it.
type Option = node.Option

// Start makes or resumes the chain in config.Home. It returns once the node has added a block and the
// committee has a key. ctx limits only that wait: the localnet then runs until Stop.
func Start(ctx context.Context, config Config, options ...Option) (*Net, error) {
	home, resumed, err := config.prepare(ctx)
	if err != nil {
		return nil, err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	n := &Net{Config: config, Resumed: resumed, stop: stop, ended: make(chan struct{})}
	ready := make(chan struct{})
	go func() {
		defer close(n.ended)
		n.err = errors.Join(n.run(running, home, ready, options), home.release())
	}()
	select {
	case <-ready:
		return n, nil
	case <-n.ended:
		return nil, n.err
	case <-ctx.Done():
		return nil, errors.Join(ctx.Err(), n.Stop())
	}
}

// Stop ends the daemons and the node, and waits for them. It returns what ended the localnet, if not Stop.
func (n *Net) Stop() error {
	n.stop()
	<-n.ended
	return n.err
}

// Ended is closed once the localnet has stopped, or failed.
func (n *Net) Ended() <-chan struct{} { return n.ended }

// Context is a client context for the chain in c.Home that signs with the named key, or only queries if the name is empty.
func (c Config) Context(key string) (sdkclient.Context, error) {
	return node.ClientContext(c.Chain.Encoding, c.Home, key)
}

func (n *Net) run(ctx context.Context, home *folder, ready chan<- struct{}, options []Option) error {
	nodeLog, closeNodeLog, err := openLog(home.file(nodeLogFile))
	if err != nil {
		return err
	}
	defer closeNodeLog()
	committeeLog, closeCommitteeLog, err := openLog(home.file(committeeLogFile))
	if err != nil {
		return err
	}
	defer closeCommitteeLog()

	page, err := n.listen()
	if err != nil {
		return err
	}
	n.PageURL = page.URL()

	// The node outlives the daemons, so that they do not stop on a failed request.
	nodeCtx, stopNode := context.WithCancel(context.WithoutCancel(ctx))
	parts, ctx := errgroup.WithContext(ctx)
	started := make(chan struct{})
	n.progress("Starting the node")
	parts.Go(func() error { return page.Serve(ctx) })
	parts.Go(func() error {
		return node.Run(nodeCtx, n.Chain, home.path, nodeLog, func() { close(started) }, options...)
	})
	parts.Go(func() error {
		defer stopNode()
		select {
		case <-started:
		case <-ctx.Done():
			return nil
		}
		if err := n.attend(ctx, committeeLog, ready); ctx.Err() == nil {
			return err
		}
		return nil
	})
	return parts.Wait()
}

func (n *Net) listen() (*web.Server, error) {
	clientCtx, err := n.Context("")
	if err != nil {
		return nil, err
	}
	c := n.Config
	return web.Listen(web.Config{
		Context: clientCtx, ClientOptions: n.clientOptions(), Port: c.Ports.Page(),
		Accounts: slices.Concat(names(c.Accounts, User), names(c.Delegates, Delegate), names(c.Members, Member)),
	})
}

func names(count int, name func(int) string) []string {
	all := make([]string, count)
	for i := range all {
		all[i] = name(i)
	}
	return all
}

func (n *Net) clientOptions() []client.Option {
	return []client.Option{client.WithTxFactory(tx.Factory{}.WithGasPrices(n.MinGasPrices))}
}

// attend brings the committee to its first key, and then keeps it at work unless NoTally is set.
func (n *Net) attend(ctx context.Context, logger log.Logger, ready chan<- struct{}) error {
	clientCtx, err := n.Context("")
	if err != nil {
		return err
	}
	if err := n.awaitNewBlock(ctx, clientCtx); err != nil {
		return err
	}
	members := newDaemons(n, clientCtx, logger)
	err = members.keepUntil(ctx, func(state *types.QueryCommitteeResponse) bool { return state.Committee != nil })
	if err != nil || n.NoTally {
		members.stop()
	}
	if err != nil {
		return err
	}
	close(ready)
	if n.NoTally {
		<-ctx.Done()
		return nil
	}
	defer members.stop()
	return members.keepUntil(ctx, func(*types.QueryCommitteeResponse) bool { return false })
}

// awaitNewBlock waits until a block is committed, since a node that has just started checks
// transactions against an empty header.
func (n *Net) awaitNewBlock(ctx context.Context, clientCtx sdkclient.Context) error {
	first := int64(-1)
	return poll(ctx, minBlockTime, func() (bool, error) {
		info, err := clientCtx.Client.ABCIInfo(ctx)
		if err != nil {
			return false, fmt.Errorf("the node does not answer; see %s in %s: %w", nodeLogFile, n.Home, err)
		}
		if first < 0 {
			first = info.Response.LastBlockHeight
		}
		return info.Response.LastBlockHeight > first, nil
	})
}

func poll(ctx context.Context, pause time.Duration, done func() (bool, error)) error {
	for {
		if ok, err := done(); ok || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}
