package e2e

import (
	"fmt"
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/tests/internal/testgenesis"
	"github.com/kitevote/kite/x/kite/types"
)

// allowedOrigin is what a browser is told when a page from elsewhere reads that address.
func allowedOrigin(t *testing.T, address string) string {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+address, nil)
	require.NoError(t, err)
	request.Header.Set("Origin", "https://dao.example")
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, http.StatusOK, response.StatusCode)
	return response.Header.Get("Access-Control-Allow-Origin")
}

func TestJoiningAndServingBrowsersAsTheManualSays(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.MinGasPrices, config.BlockTime = "0.02ukite", 400*time.Millisecond
	})
	const params = "/kite/v1/params"
	require.Empty(t, allowedOrigin(t, c.Ports.REST()+params))

	u, steps := newUser(t, "KITED_KEYRING_BACKEND=test", "CHAIN_ID="+c.ChainID), blocks(t, "docs/operations.md", "Join as a validator", "sh")
	u.run("cp %q genesis.json\n%s", testgenesis.File(c.Home), steps[0])
	ports := freePorts(t, 1)
	editSettings(t, filepath.Join(u.dir, ".kited"), func(config settings) {
		config.listenOn(ports)
		config.App.API.Enable, config.Comet.Consensus.TimeoutCommit = false, c.BlockTime
	})

	u = u.with("KITED_NODE=" + ports.NodeURI())
	c.run("kited tx bank send user0 %s 1001kite -y", u.address("my-validator"))
	u.start("kited start --cors --minimum-gas-prices 0.00000003kite --p2p.persistent_peers %s@%s", c.run("kited comet show-node-id"), c.Ports.P2P())
	u.eventually(`kited status | grep '"catching_up":false' && kited q bank balances my-validator | grep 1001`)
	require.Contains(t, u.run("%s", steps[1]), `tokens: "1000000000"`)

	require.Equal(t, "*", allowedOrigin(t, ports.REST()+params))
	require.NotEmpty(t, allowedOrigin(t, ports.NodeURI()[len("tcp://"):]+"/status"))
	require.Regexp(t, `(?s)"address": "https://rpc.dao.example".*"chain_id": "kite-localnet".*"average_gas_price": 0.045,.*"fixed_min_gas_price": 0.03,`,
		u.run("kited chain-registry chain --rpc https://rpc.dao.example"))
	require.Regexp(t, `(?s)"exponent": 0.*"exponent": 6.*"symbol": "KITE"`, u.run("kited chain-registry assets"))
	u.fails("kited chain-registry chain --rest rest.dao.example", "is not an address such as")

	require.Contains(t, c.follow("The daemons' fees"), "Created election 1")
	require.Contains(t, c.with(fmt.Sprint("TREASURY=", types.TreasuryAddress().String()), "HEIGHT=900000").follow("Upgrade"), "Created election 2")
}
