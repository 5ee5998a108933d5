package committee

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

// Stakes that no height, time or address in a log can be mistaken for.
const yesPower, noPower = 73_939_133, 31_415_927

// world steps daemons, one pass at a time, against the real keeper with no node in between.
type world struct {
	*testchain.Chain
	t       *testing.T
	members []*actor
}

// newWorld has a first round that waits for a threshold of size members.
func newWorld(t *testing.T, threshold uint32, size int, options ...testchain.Option) *world {
	t.Helper()
	options = append(options, testchain.WithShortProvingKeys(), testchain.BeforeKeygen(),
		testchain.WithCommittee(threshold, size), testchain.WithDelegates(yesPower, noPower))
	w := &world{Chain: testchain.New(t, options...), t: t}
	w.members = w.actors("member", size)
	return w
}

func newCommittee(t *testing.T, threshold uint32, size int, options ...testchain.Option) *world {
	t.Helper()
	w := newWorld(t, threshold, size, options...)
	w.finishRound(w.members...)
	return w
}

func (w *world) actors(prefix string, n int) []*actor {
	actors := make([]*actor, n)
	for i, address := range testchain.Addresses(prefix, n) {
		actors[i] = &actor{w: w, address: address, home: w.t.TempDir()}
		actors[i].restart()
	}
	return actors
}

// until gives each actor a pass and ends the block, again and again.
func (w *world) until(done func() bool, actors ...*actor) {
	w.t.Helper()
	for blocks := 0; !done(); blocks++ {
		require.Less(w.t, blocks, 40, "the daemons are stuck:\n%s", &actors[0].logs)
		w.block(actors...)
	}
}

func (w *world) block(actors ...*actor) {
	for _, a := range actors {
		a.step()
	}
	w.EndBlock()
}

func (w *world) finishRound(actors ...*actor) {
	w.t.Helper()
	round := w.Keygen().Round
	w.until(func() bool { return w.Committee().Round == round }, actors...)
}

func (w *world) reach(phase types.KeygenPhase, actors ...*actor) {
	w.t.Helper()
	w.until(func() bool { return w.Keygen().Phase == phase }, actors...)
}

func (w *world) reshare(threshold uint32, to ...*actor) {
	msg := &types.MsgReshare{Authority: testchain.Treasury(), Threshold: threshold}
	for _, a := range to {
		msg.Members = append(msg.Members, a.address)
	}
	w.MustDeliver(msg)
}

// vote opens an election in which both delegates have voted.
func (w *world) vote(disclosure types.Disclosure) uint64 {
	id := w.OpenElection(types.MsgCreateElection{Disclosure: disclosure})
	w.Vote(testchain.Address("delegate0"), id, 0)
	w.Vote(testchain.Address("delegate1"), id, 1)
	return id
}

func (w *world) endedVote() uint64 {
	id := w.vote(types.DISCLOSURE_TOTALS)
	w.CloseVoting(id)
	return id
}

func (w *world) requireTallied(id uint64, actors ...*actor) {
	w.t.Helper()
	w.until(func() bool { return w.Election(id).Result != nil }, actors...)
	require.Equal(w.t, []uint64{yesPower, noPower, 0}, w.Election(id).Result.Totals)
}

func (w *world) turn(id uint64) *types.Turn {
	sum, _ := w.TallyState(id)
	return sum.Turn
}

// actor is one member's daemon, and its node.
type actor struct {
	w             *world
	address, home string
	daemon        *daemon
	logs          logBuffer
	sent          []sdk.Msg
	// intercept stands between the daemon and the chain.
	intercept func(msgs []sdk.Msg, deliver func() error) error
	// headFault changes what the node says of itself.
	headFault func(*head) error
}

// restart forgets all that is not on disk.
func (a *actor) restart() {
	a.daemon = newDaemon(Config{
		Context:      sdkclient.Context{HomeDir: a.home, ChainID: a.w.ChainID, FromAddress: sdk.MustAccAddressFromBech32(a.address)},
		Logger:       log.NewLogger(&a.logs, log.ColorOption(false)),
		PollInterval: time.Nanosecond,
	}, a)
}

// step makes one pass, and lets the searches that it starts finish.
func (a *actor) step() {
	a.daemon.reconcile(a.w.t.Context())
	a.daemon.searches.running.Wait()
}

func (a *actor) Head(context.Context) (h head, err error) {
	h = head{chainID: a.w.ChainID, height: a.w.Height, now: a.w.Time}
	if a.headFault != nil {
		err = a.headFault(&h)
	}
	return h, err
}

func (a *actor) Query() types.QueryClient { return a.w.Query }

func (a *actor) OpenElections(ctx context.Context) ([]types.Election, error) {
	response, err := a.w.Query.Elections(ctx, &types.QueryElectionsRequest{OpenOnly: true})
	return response.GetElections(), err
}

func (a *actor) ProvingKey(_ context.Context, name circuits.Name) (*circuits.ProvingKey, error) {
	return testkeys.Proving(a.w.t, name), nil
}

func (a *actor) Send(_ context.Context, msgs ...sdk.Msg) (*sdk.TxResponse, error) {
	a.sent = append(a.sent, msgs...)
	deliver := func() error {
		for _, msg := range msgs {
			if _, err := a.w.Deliver(msg); err != nil {
				return err
			}
		}
		return nil
	}
	if a.intercept != nil {
		return &sdk.TxResponse{}, a.intercept(msgs, deliver)
	}
	return &sdk.TxResponse{}, deliver()
}

// held lists the secrets of the given kinds as a new process would find them.
func (a *actor) held(kinds ...vault.Kind) vault.Secrets {
	secrets, _, err := vault.At(a.home, a.address).Load()
	require.NoError(a.w.t, err)
	return slices.DeleteFunc(secrets, func(s vault.Secret) bool { return !slices.Contains(kinds, s.Kind) })
}

func (a *actor) lose(kinds ...vault.Kind) {
	for _, secret := range a.held(kinds...) {
		require.NoError(a.w.t, os.Remove(filepath.Join(a.daemon.vault.Dir(), secret.FileName())))
	}
}

func (a *actor) shareState() shareState {
	state, err := readView(a.w.t.Context(), a)
	require.NoError(a.w.t, err)
	share, err := state.shareState(member{address: a.address, vault: a.daemon.vault})
	require.NoError(a.w.t, err)
	return share
}

func sentOf[M sdk.Msg](a *actor) (msgs []M) {
	for _, msg := range a.sent {
		if typed, ok := msg.(M); ok {
			msgs = append(msgs, typed)
		}
	}
	return msgs
}

func requireNoSecret(t *testing.T, text string, secrets vault.Secrets) {
	t.Helper()
	require.NotEmpty(t, secrets)
	for _, secret := range secrets {
		value := secret.Value()
		for _, form := range []string{value.BigInt().String(), fmt.Sprintf("%x", value.BigInt()), base64.StdEncoding.EncodeToString(value.Bytes())} {
			require.NotContains(t, text, form)
		}
	}
}

type logBuffer struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.Write(p)
}

func (b *logBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.String()
}

func (b *logBuffer) count(text string) int { return strings.Count(b.String(), text) }
