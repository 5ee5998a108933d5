package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/tests/internal/testclock"
	"github.com/kitevote/kite/tests/internal/testgenesis"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

const clockPoll = 50 * time.Millisecond

// clock skips the waits of a running chain. Each method returns once a block with the new time is committed.
//
// A jump passes every other deadline on the way: make none while a key generation or a noisy release
// must finish. Texts such as "in 5 minutes" that go by the wall clock grow by the jump.
type clock struct {
	test   *testing.T
	driver *testclock.Clock
	rpc    *rpchttp.HTTP
	reader *client.Client
}

func newClock(t *testing.T, driver *testclock.Clock, ports localnet.Ports) clock {
	rpc, err := rpchttp.New(ports.NodeURI(), "/websocket")
	require.NoError(t, err)
	cdc := app.NewEncoding().Codec
	return clock{t, driver, rpc, client.New(sdkclient.Context{}.WithCodec(cdc).WithInterfaceRegistry(cdc.InterfaceRegistry()).WithClient(rpc))}
}

// drive makes any kited that runs in the validators' homes follow the returned clock, until the test ends.
func drive(t *testing.T, ports localnet.Ports, homes ...string) clock {
	driver := new(testclock.Clock)
	var signers sync.WaitGroup
	t.Cleanup(signers.Wait)
	for i, home := range homes {
		config := editSettings(t, home, func(config settings) {
			config.Comet.PrivValidatorListenAddr = fmt.Sprint("tcp://127.0.0.1:", ports.Node(i+1)-1)
			testclock.Tolerate(config.Comet)
		})
		genesis := testgenesis.Read(t, testgenesis.File(home))
		signers.Go(func() { driver.DriveRemote(t.Context(), config.Comet, genesis.ChainID) })
	}
	return newClock(t, driver, ports)
}

func (c clock) skip(wait time.Duration) {
	c.test.Helper()
	c.skipTo(c.driver.Now().Add(wait))
}

func (c clock) skipTo(moment time.Time) {
	c.test.Helper()
	c.driver.AdvanceTo(moment)
	require.Eventually(c.test, func() bool {
		// The block store is a block ahead of the app for a while.
		info, err := c.rpc.ABCIInfo(c.test.Context())
		if err != nil || info.Response.LastBlockHeight == 0 {
			return false
		}
		last, err := c.rpc.Header(c.test.Context(), &info.Response.LastBlockHeight)
		return err == nil && last.Header != nil && !last.Header.Time.Before(moment)
	}, patience, clockPoll, "no block reached %s", moment)
}

// endDelay skips to when the elections may be started.
func (c clock) endDelay(ids ...int) {
	c.test.Helper()
	c.skipToLatest(ids, "its start", func(e types.Election) (time.Time, bool) { return e.StartAfter, true })
}

// endVote skips to when the elections, which must have been started, take no more ballots.
func (c clock) endVote(ids ...int) {
	c.test.Helper()
	c.skipToLatest(ids, "the end of its vote", func(e types.Election) (time.Time, bool) {
		if e.Result != nil || e.VotingEnd == nil {
			return time.Time{}, e.Result != nil
		}
		return *e.VotingEnd, true
	})
}

// endTimelock ends the proposals' votes, waits for them to pass, and skips to when they may be executed.
func (c clock) endTimelock(ids ...int) {
	c.test.Helper()
	c.endVote(ids...)
	c.skipToLatest(ids, "its result", func(e types.Election) (time.Time, bool) {
		if e.Result == nil {
			return time.Time{}, false
		}
		require.NotNil(c.test, e.Execution, "election %d ended with %s, and has nothing to execute", e.Id, e.Result.Outcome)
		return e.Execution.ExecuteAfter, true
	})
}

// skipToLatest waits until each election knows its moment, and then makes one jump.
func (c clock) skipToLatest(ids []int, what string, moment func(types.Election) (at time.Time, known bool)) {
	c.test.Helper()
	var latest time.Time
	deadline := time.Now().Add(patience)
	for _, id := range ids {
		for ; ; time.Sleep(clockPoll) {
			election, err := c.reader.Election(c.test.Context(), uint64(id))
			require.NoError(c.test, err)
			if at, known := moment(election); known {
				if at.After(latest) {
					latest = at
				}
				break
			}
			require.True(c.test, time.Now().Before(deadline), "election %d is in %s, and still lacks %s", id, election.Phase, what)
		}
	}
	if !latest.IsZero() {
		c.skipTo(latest)
	}
}

// slow leaves a test to the full suite.
func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("left to `make test`")
	}
}

// developer works in the repository's root, with this process's environment.
func developer(t *testing.T) user { return user{t, filepath.Join("..", ".."), os.Environ()} }

func TestTheBinaryHasNoTestClock(t *testing.T) {
	t.Parallel()
	imports := developer(t).run("go list -deps ./cmd/...")
	require.Contains(t, imports, "kite/cmd/localnet")
	require.NotContains(t, imports, "kite/tests/internal/testclock")
}
