package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

// call is a request to CometBFT's RPC.
type call struct {
	ID     int
	Method string
	Params struct{ Path, Data, Height string }
}

// through returns a user whose node is a proxy. It replies with what answer returns, which may ask the real node.
func (c chain) through(answer func(request call, ask func() []byte) []byte) user {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var request call
		assert.NoError(c.t, json.Unmarshal(body, &request))
		_, _ = w.Write(answer(request, func() []byte {
			response, err := http.Post("http://"+c.Ports.RPC(), "application/json", bytes.NewReader(body))
			if !assert.NoError(c.t, err) {
				return nil
			}
			defer response.Body.Close()
			reply, _ := io.ReadAll(response.Body)
			return reply
		}))
	}))
	c.t.Cleanup(proxy.Close)
	return c.with("KITED_NODE=" + proxy.URL)
}

func TestTheNodeLearnsNothingOfTheChoice(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	var (
		mutex sync.Mutex
		asked []string
	)
	u := c.through(func(request call, ask func() []byte) []byte {
		mutex.Lock()
		defer mutex.Unlock()
		if request.Params.Path == "/app/simulate" {
			request.Params.Data = fmt.Sprint(len(request.Params.Data), " digits of ciphertext")
		}
		asked = append(asked, fmt.Sprint(request.Method, request.Params))
		return ask()
	})
	observe := func(script string) (string, []string) {
		output := u.run("%s", script)
		mutex.Lock()
		defer mutex.Unlock()
		defer func() { asked = nil }()
		return output, slices.Sorted(slices.Values(asked))
	}
	const generate = "kited tx kite delegate %s --from user0 --generate-only | grep -o '\"gas_limit\":\"[0-9]*'"
	observe(fmt.Sprintf(generate, "delegate0 9kite")) // This fetches the key.
	wantGas, wantQueries := observe(fmt.Sprintf(generate, "delegate0 9kite"))
	for _, choice := range []string{c.address("delegate2") + " 9kite", "delegate1 4kite delegate2 5kite"} {
		gas, queries := observe(fmt.Sprintf(generate, choice))
		require.Equal(t, wantGas, gas)
		require.Equal(t, wantQueries, queries)
	}

	c.tx("user0", "delegate delegate2 9kite", "create-election --title One", "start-election 1")
	const move = "kited tx kite redelegate %s --from user0 --generate-only 2>&1 | grep 'no longer vote yourself'"
	_, staying := observe(fmt.Sprintf(move, "delegate2 9kite"))
	_, moving := observe(fmt.Sprintf(move, "delegate0 4kite delegate1 5kite"))
	require.Equal(t, staying, moving)

	// The first election then counts an earlier delegation, which view reads from an earlier state.
	c.tx("user0", "redelegate delegate1 9kite", "create-election --title Two", "start-election 2")
	shown, withReceipts := observe("kited view --from user0")
	require.Regexp(t, `(?s)9 KITE to delegate1.*Two: not yet.*One: 9 KITE has not voted yet, with delegate2`, shown)
	require.NoError(t, os.RemoveAll(filepath.Join(c.Home, "kite", "receipts")))
	_, without := observe("kited view --from user0 | grep 'your tokens are safe'")
	require.Equal(t, withReceipts, without)
	c.tx("user0", "undelegate")
}

func TestAKilledClientLosesNothing(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.Delegates = 30 })
	c.tx("user0", "delegate delegate0 5kite")
	c.start("kited tx kite redelegate delegate1 9kite --from user0").await("Sign and send?").kill()
	require.Contains(t, c.run("kited view --from user0"), "5 KITE to delegate0")

	sender := make(chan *process, 1)
	sender <- c.through(func(request call, ask func() []byte) []byte {
		reply := ask()
		if request.Method == "broadcast_tx_sync" {
			(<-sender).kill()
		}
		return reply
	}).start("kited tx kite redelegate delegate2 9kite --from user0 -y")
	c.eventually("kited view --from user0 | grep '9 KITE to delegate2'")

	const smallSet = "kited tx kite delegate delegate7 1kite --anonymity-set 5 --from user1 --generate-only | grep -o '\"anonymity_set\":[^]]*'"
	first, warning, err := c.try(smallSet)
	require.NoError(t, err)
	require.Contains(t, warning, "only 5 of the 30")
	require.Equal(t, strings.TrimSpace(first), c.run(smallSet), "a retry with another set would give the choice away")

	require.NoError(t, filepath.WalkDir(filepath.Join(c.Home, "kite"), func(path string, entry fs.DirEntry, err error) error {
		require.NoError(t, err)
		info, err := entry.Info()
		require.Zero(t, info.Mode().Perm()&0o077, path)
		return err
	}))
}

func TestAWrongProvingKeyIsRefused(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	liar := c.through(func(request call, ask func() []byte) []byte {
		reply := ask()
		if request.Params.Path == "/kite.v1.Query/KeyChunk" {
			copy(reply[len(reply)/2:], "WrongKey")
		}
		return reply
	})
	liar.fails("kited tx kite delegate delegate0 5kite --from user0 -y", "served a wrong fold proving key")
	c.tx("user0", "delegate delegate0 5kite")
	c.run(`for key in "$KITED_HOME"/kite/keys/*; do echo damaged >> $key; done`)
	c.tx("user0", "redelegate delegate1 5kite")
}

func TestATransactionRunsOnceThroughAnUnreliableNode(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	// forgetful has no transaction index, and loses the first broadcast after it has accepted it.
	forgetful := func(meanwhile string) user {
		var lost atomic.Bool
		return c.through(func(request call, ask func() []byte) []byte {
			switch {
			case request.Method == "tx":
				return nil
			case request.Method == "broadcast_tx_sync" && !lost.Swap(true):
				_, stderr, err := c.try(meanwhile)
				assert.NoError(t, err, stderr)
				return fmt.Appendf(nil, `{"jsonrpc": "2.0", "id": %d, "result": {"code": 0}}`, request.ID)
			}
			return ask()
		})
	}
	forgetful("true").tx("user0", "create-election --title Lost")
	forgetful("kited tx kite create-election --title Rival --from user0 -y").tx("user0", "create-election --title Overtaken")
	for _, title := range []string{"Lost", "Rival", "Overtaken"} {
		require.Equal(t, 1, strings.Count(c.run("kited q kite elections"), title), title)
	}
}
