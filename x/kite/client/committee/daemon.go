// Package committee is the daemon that a committee member leaves running, and the commands that
// look after its secrets.
//
// The daemon keeps no record of what it has done, only of the blind masks that it has seen.
// In each pass it reads the chain and its secrets, and sends whatever the chain still lacks from this member.
// A secret is on disk before the transaction that depends on it is sent, so the daemon and the
// node may each be killed at any point.
//
// The daemon believes its node. A node that lies could have it help to decrypt any ciphertext, so
// every member runs its own.
package committee

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"cosmossdk.io/log/v2"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	defaultPollInterval = 2 * time.Second
	// defaultKeepRetired leaves time to restart a chain from a height before a resharing.
	defaultKeepRetired = 72 * time.Hour
)

// Config is what a daemon needs. Only Context is required.
type Config struct {
	// Context names the member (its from-account), the node and the home directory. Secrets go in
	// committee/ADDRESS under that home. Without a chain id, the daemon keeps to the first that it sees.
	Context sdkclient.Context
	// ClientOptions set fees and gas: see [client.WithTxFactory].
	ClientOptions []client.Option
	// Logger hears what the daemon does and waits for, and never a secret or a total.
	Logger log.Logger
	// PollInterval is the pause between two looks at an idle chain: two seconds by default.
	PollInterval time.Duration
	// Passphrase encrypts the secrets at rest. Once one has been given, it is required.
	Passphrase string
	// KeepRetired is how long, in block time, a share outlives its epoch: three days by default.
	KeepRetired time.Duration

	// payment is what the command's flags say of fees, which ClientOptions hide.
	payment payment
}

// Run does the member's duties until ctx ends, and then returns nil. It returns an error only if it
// cannot start: later faults, an absent node among them, are logged and tried again. If another
// daemon is running for the same member and home, Run waits for it to stop.
func Run(ctx context.Context, config Config) error {
	if err := config.validate(); err != nil {
		return err
	}
	to := connect(config.Context, config.ClientOptions...)
	d := newDaemon(config, to)
	config.payment.granter = config.Context.FeeGranter.String()
	d.feeWarnings = func(ctx context.Context) ([]string, error) {
		means, err := to.funds(ctx, d.me.Sender)
		return means.warnings(config.payment), err
	}
	release, err := d.vault.TryAcquire()
	if errors.Is(err, vault.ErrBusy) {
		d.log.Info("another daemon is running for this member; waiting for it to stop", "dir", d.vault.Dir())
		if release, err = d.vault.Acquire(ctx); err != nil && ctx.Err() != nil {
			return nil
		}
	}
	if err != nil {
		return err
	}
	defer release()
	if err := openVault(d.vault, config.Passphrase); err != nil {
		return err
	}
	d.log.Info("committee daemon started", "member", d.me.Sender, "dir", d.vault.Dir(), "encrypted", d.vault.Encrypted())
	d.loop(ctx)
	return nil
}

func (c Config) validate() error {
	switch {
	case c.Context.FromAddress.Empty():
		return errors.New("no member: name its key with --from")
	case c.Context.HomeDir == "":
		return errors.New("no home directory for the member's secrets: give --home")
	case c.PollInterval < 0 || c.KeepRetired < 0:
		return errors.New("the poll interval and the time to keep retired shares cannot be negative")
	default:
		return nil
	}
}

func openVault(v *vault.Vault, passphrase string) error {
	err := v.Unlock(passphrase)
	if err == nil && passphrase != "" && !v.Encrypted() {
		err = v.SetPassphrase(passphrase)
	}
	if err != nil {
		return err
	}
	return v.Tidy()
}

// chain is all that the daemon needs of a node.
type chain interface {
	Head(ctx context.Context) (head, error)
	Query() types.QueryClient
	OpenElections(ctx context.Context) ([]types.Election, error)
	Send(ctx context.Context, msgs ...sdk.Msg) (*sdk.TxResponse, error)
	ProvingKey(ctx context.Context, name circuits.Name) (*circuits.ProvingKey, error)
}

// daemon holds what lasts from pass to pass. Apart from the vault, losing it costs only time.
type daemon struct {
	chain       chain
	vault       *vault.Vault
	me          types.Prover
	log         log.Logger
	poll        time.Duration
	keepRetired time.Duration
	tasks       map[string]*task
	searches    *searcher
	// feeWarnings is nil for a chain that takes no fees.
	feeWarnings func(context.Context) ([]string, error)
}

func newDaemon(config Config, node chain) *daemon {
	logger := config.Logger
	if logger == nil {
		logger = log.NewNopLogger()
	}
	member := config.Context.FromAddress.String()
	return &daemon{
		chain:       node,
		vault:       vault.At(config.Context.HomeDir, member),
		me:          types.Prover{ChainID: config.Context.ChainID, Sender: member},
		log:         logger,
		poll:        cmp.Or(config.PollInterval, defaultPollInterval),
		keepRetired: cmp.Or(config.KeepRetired, defaultKeepRetired),
		tasks:       map[string]*task{},
		searches:    newSearcher(),
	}
}

func (d *daemon) loop(ctx context.Context) {
	for ctx.Err() == nil {
		if d.reconcile(ctx) {
			continue
		}
		select {
		case <-ctx.Done():
		case <-d.searches.finished:
		case <-time.After(d.poll):
		}
	}
	for _, t := range d.tasks {
		t.stopSearch()
	}
	d.searches.running.Wait()
}

// pass is one look at the chain and the vault.
type pass struct {
	*daemon
	view
	secrets vault.Secrets
	// sent counts the transactions that went through.
	sent int
	// visited holds the names of the tasks that still exist.
	visited map[string]bool
}

// reconcile makes one pass, and reports whether it changed the chain.
func (d *daemon) reconcile(ctx context.Context) bool {
	p := &pass{daemon: d, visited: map[string]bool{}}
	chainTask := p.task("chain")
	if err := p.look(ctx); err != nil {
		// Tasks are kept, so that a search outlasts a restart of the node.
		if ctx.Err() == nil {
			chainTask.warn("waiting for the node or the disk", "error", err)
		}
		return false
	}
	chainTask.note("following the chain", "chain_id", d.me.ChainID)

	p.run(ctx, "fees", p.checkFees)
	p.run(ctx, "key generation", p.generateKey)
	p.run(ctx, "share", p.checkShare)
	for _, open := range p.tallies {
		p.run(ctx, fmt.Sprintf("election %d", open.election.Id), func(ctx context.Context, t *task) error { return p.tally(ctx, t, open) })
	}
	for _, held := range p.held {
		p.run(ctx, fmt.Sprintf("proposal %d", held.Latest().ProposalId), func(ctx context.Context, t *task) error { return p.tallyBlind(ctx, t, p.proposalJob(held)) })
	}
	p.run(ctx, "reads", p.answerReads)
	p.publishReleases(ctx)
	p.run(ctx, "old secrets", p.retireSecrets)
	p.dropEndedTasks()
	return p.sent > 0
}

func (p *pass) look(ctx context.Context) (err error) {
	if p.view, err = readView(ctx, p.chain); err != nil {
		return err
	}
	if p.me.ChainID = cmp.Or(p.me.ChainID, p.chainID); p.chainID != p.me.ChainID {
		return fmt.Errorf("the node serves chain %q, not %q; if the chain was renamed, start the daemon with the new --chain-id", p.chainID, p.me.ChainID)
	}
	if p.catchingUp {
		return errCatchingUp
	}
	secrets, faults, err := p.vault.Load()
	for name, fault := range faults {
		p.task(name).warn("cannot read a secret's file, and leaving it alone", "dir", p.vault.Dir(), "error", fault)
	}
	p.secrets = secrets
	return err
}

// send waits for the block. Only the loop sends, so transactions never compete for a sequence number.
func (p *pass) send(ctx context.Context, t *task, done string, msgs ...sdk.Msg) error {
	response, err := p.chain.Send(ctx, msgs...)
	if errors.Is(err, client.ErrResultDiscarded) {
		// The next pass sees on the chain whether it succeeded.
		t.log.Info("sent a transaction, and this node keeps no results", "meant_to_have", done, "height", response.Height)
		return nil
	}
	if err != nil {
		return err
	}
	p.sent++
	t.log.Info(done, "height", response.Height)
	return nil
}
