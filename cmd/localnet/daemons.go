package localnet

import (
	"context"
	"fmt"
	"sync"
	"time"

	"cosmossdk.io/log/v2"

	sdkclient "github.com/cosmos/cosmos-sdk/client"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/committee"
	"github.com/kitevote/kite/x/kite/types"
)

// daemons runs the committee daemon of each member or candidate whose key is in the localnet's
// keyring, so the localnet goes on tallying after a proposal has changed the committee.
type daemons struct {
	net    *Net
	query  types.QueryClient
	logger log.Logger

	running map[string]context.CancelFunc // by address
	done    sync.WaitGroup
	failed  chan error
}

func newDaemons(net *Net, clientCtx sdkclient.Context, logger log.Logger) *daemons {
	return &daemons{
		net: net, query: client.New(clientCtx).Query(), logger: logger,
		running: map[string]context.CancelFunc{}, failed: make(chan error, 1),
	}
}

// keepUntil starts the daemons that the chain calls for, until enough is true of it.
func (d *daemons) keepUntil(ctx context.Context, enough func(*types.QueryCommitteeResponse) bool) error {
	return poll(ctx, d.pollInterval(), func() (bool, error) {
		select {
		case err := <-d.failed:
			return false, err
		default:
		}
		state, err := d.query.Committee(ctx, &types.QueryCommitteeRequest{})
		if err != nil {
			d.logger.Warn("could not read the committee; trying again", "error", err)
			return false, nil
		}
		if enough(state) {
			return true, nil
		}
		if state.Committee == nil && len(d.running) == 0 {
			d.net.progress("The committee is making its key")
		}
		for _, member := range state.Committee.GetMembers() {
			d.start(ctx, member.Address)
		}
		for _, candidate := range state.Keygen.GetCandidates() {
			d.start(ctx, candidate.Address)
		}
		return false, nil
	})
}

func (d *daemons) pollInterval() time.Duration { return min(d.net.BlockTime, time.Second) }

func (d *daemons) start(ctx context.Context, address string) {
	if d.running[address] != nil {
		return
	}
	clientCtx, err := d.net.Context(address)
	if err != nil {
		return // The member's key is elsewhere, and so is its daemon.
	}
	ctx, d.running[address] = context.WithCancel(ctx)
	d.done.Go(func() {
		err := committee.Run(ctx, committee.Config{
			Context:       clientCtx,
			ClientOptions: d.net.clientOptions(),
			Logger:        d.logger.With("key", clientCtx.FromName),
			PollInterval:  d.pollInterval(),
		})
		if err != nil {
			select {
			case d.failed <- fmt.Errorf("the daemon of %s cannot start (--no-tally leaves it to you): %w", clientCtx.FromName, err):
			default:
			}
		}
	})
}

func (d *daemons) stop() {
	for _, cancel := range d.running {
		cancel()
	}
	d.done.Wait()
}
