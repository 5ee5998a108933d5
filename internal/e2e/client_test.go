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
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/internal/localnet"
)

// call is a request to CometBFT's RPC.
type call struct {
	Method string
	Params struct{ Path, Data string }
}

// through returns a user whose node is a proxy, which shows each exchange to watch and sends on what that returns.
func (c chain) through(watch func(request call, reply []byte) []byte) user {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var request call
		assert.NoError(c.t, json.Unmarshal(body, &request))
		response, err := http.Post("http://"+c.Config.Ports.RPC(), "application/json", bytes.NewReader(body))
		if !assert.NoError(c.t, err) {
			return
		}
		defer response.Body.Close()
		reply, _ := io.ReadAll(response.Body)
		_, _ = w.Write(watch(request, reply))
	}))
	c.t.Cleanup(proxy.Close)
	return c.with("KITED_NODE=" + proxy.URL)
}

func TestTheNodeLearnsNothingOfTheChoice(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	var (
		mutex sync.Mutex
		asked []string
	)
	u := c.through(func(request call, reply []byte) []byte {
		mutex.Lock()
		defer mutex.Unlock()
		if request.Params.Path == "/app/simulate" {
			request.Params.Data = fmt.Sprint(len(request.Params.Data), " digits of ciphertext")
		}
		asked = append(asked, fmt.Sprint(request))
		return reply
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
	_, withReceipt := observe("kited view --from user0 | grep delegate2")
	require.NoError(t, os.RemoveAll(filepath.Join(c.Config.Home, "kite", "receipts")))
	_, without := observe("kited view --from user0 | grep 'your tokens are safe'")
	require.Equal(t, withReceipt, without)
	c.tx("user0", "undelegate")
}

func TestAKilledClientLosesNothing(t *testing.T) {
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.Delegates = 30 })
	c.tx("user0", "delegate delegate0 5kite")
	c.start("kited tx kite redelegate delegate1 9kite --from user0").await("Sign and send?").kill()
	require.Contains(t, c.run("kited view --from user0"), "5 KITE to delegate0")

	sender := make(chan *process, 1)
	sender <- c.through(func(request call, reply []byte) []byte {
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

	require.NoError(t, filepath.WalkDir(filepath.Join(c.Config.Home, "kite"), func(path string, entry fs.DirEntry, err error) error {
		require.NoError(t, err)
		info, err := entry.Info()
		require.Zero(t, info.Mode().Perm()&0o077, path)
		return err
	}))
}

func TestAWrongProvingKeyIsRefused(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	liar := c.through(func(request call, reply []byte) []byte {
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

func TestReceiptsAndWarnings(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "delegate delegate0 5kite delegate1 2kite", "create-election --title Missed", "start-election 1")
	c.run("kited view export-receipt --from user0 > receipt.json")
	elsewhere := c.with("KITED_HOME="+t.TempDir(), "KITED_NODE="+c.Config.Ports.NodeURI(), "KITED_KEYRING_BACKEND=test")
	elsewhere.run("kited view import-receipt receipt.json")
	require.Contains(t, elsewhere.run("kited view --from %s", c.address("user0")), "2 KITE to delegate1")
	c.fails("sed s/"+c.address("delegate1")+"/"+c.address("delegate2")+"/ receipt.json | kited view check-receipt -", "does not match the chain")
	c.fails(`sed 's/"weight": 5/"weight": 6/' receipt.json | kited view check-receipt -`, "do not open the commitment")

	c.tx("delegate1", "unregister")
	c.result(1)
	require.Regexp(t, `(?s)delegate0 .* has missed the last election.*delegate1 .* has left`, c.run("kited view --from user0"))
	c.tx("user0", "redelegate delegate2 7kite")
	c.fails("kited view check-receipt receipt.json", "has been replaced")
}

func TestMistakesAreExplained(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	c.tx("user1", "register 1kite --name user2", "create-election --title Early")
	c.tx("delegate2", "unregister")
	c.tx("user3", "delegate Delegate0 2KITE")
	for command, want := range map[string]string{
		"tx kite delegate delegat0 5kite --from user0 -y":                      `did you mean "delegate0"`,
		"tx kite delegate user2 5kite --from user0 -y":                         "could mean two accounts",
		"tx kite delegate delegate2 5kite --from user0 -y":                     "has left",
		"tx kite delegate delegate0 1.5kite --from user0 -y":                   "the nearest are 1000000ukite and 2000000ukite",
		"tx kite delegate delegate0 5 --from user0 -y":                         "has no unit",
		"tx kite delegate delegate0 5kit --from user0 -y":                      `did you mean "kite"`,
		"tx kite delegate delegate0 2000000kite --from user0 -y":               "the account can spend",
		"tx kite delegate delegate0 --from user0 -y":                           "give each delegate and then its amount",
		"tx kite delegate delegate0 5kite --from user3 -y":                     "use redelegate",
		"tx kite delegate delegate0 5kite --from user0 < /dev/null":            "nothing was sent",
		"tx kite delegate delegate0 5kite --form user0":                        "did you mean --from?",
		"tx kite delegate delegate0 5kite":                                     "add --from KEY",
		"tx kite undelegate --topic '' --from user3 -y":                        "leave it out to withdraw everything",
		"tx kite undelegate --from user3 -y --fees lots":                       "--fees and --gas-prices take",
		"tx kite delgate delegate0 5kite --from user0":                         "did you mean delegate",
		"tx kite undelegate --from nobody":                                     `has no key "nobody"`,
		"tx kite vote 1 yse --from delegate0 -y":                               `did you mean "yes"`,
		"tx kite vote 1 yes --from delegate0 -y":                               "once its creator has started it",
		"tx kite create-election --title $'\\e[2J' --from user0 -y":            "invalid text",
		"tx kite create-election --title T --spend nobody:1kite --from user0":  "neither an address nor a key",
		"tx kite create-election --title T --messages <(echo [{) --from user0": "line 1, column 3",
		"tx kite draft params quorom=1":                                        `did you mean "quorum"`,
		"q kite election 9":                                                    "there is no election 9",
		"q kite result 1 -o json":                                              "is pending",
		"q kite params -o yaml":                                                "text or json",
		"start --home nowhere":                                                 "run `kited init`",
		"export":                                                               "stop it first",
	} {
		c.fails("kited "+command, want)
	}
	included, reason, err := c.try("kited tx kite undelegate --from user3 -y --gas 45000")
	require.Contains(t, included, "txhash")
	require.Contains(t, reason, "out of gas")
	require.Error(t, err, "a transaction that fails in its block must exit non-zero")
}
