package e2e

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

// notes returns the stderr of a script that must succeed.
func (u user) notes(script string) string {
	u.t.Helper()
	stdout, stderr, err := u.try(script)
	require.NoError(u.t, err, "%s\n%s%s", script, stdout, stderr)
	return stderr
}

func (u user) holds(key, want string) {
	u.t.Helper()
	require.Contains(u.t, u.run("kited q bank balance %s kite -o json", key), `"amount":"`+want+`"`)
}

func TestTheSDKsCommandsMeanWhatWasTyped(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.02ukite" })
	c.run("kited keys add fay && kited keys add gus")

	require.Regexp(t, `Fee: 0\.00\d+ KITE, at the node's gas price`, c.notes("kited tx bank send user0 fay 2.75kite -y"))
	c.holds("fay", "2750000")
	c.sent("bank send fay gus 0250000ukite --fees 0.02kite")
	c.holds("fay", "2480000")
	c.sent("bank send fay gus 1kite --gas 100000 --gas-prices 0.000002kite --timeout-duration 1d")
	c.holds("fay", "1280000")
	c.fails("kited tx bank send fay gus 9kite -y", "is smaller than 9 KITE")
	c.fails("kited tx bank send fay gus 1kite < /dev/null", "Send 1 KITE to "+c.address("gus"))
	require.Contains(t, c.notes("kited tx bank send fay gus 1kite --dry-run"), "gas estimate")

	// With a limit of its own nothing is tried first, so this fails in its block.
	included, reason, err := c.try("kited tx bank send fay gus 9kite --gas 150000 -y")
	require.Error(t, err)
	require.Contains(t, included, "txhash")
	require.Contains(t, reason, "insufficient funds")

	c.sent("bank send fay treasury all")
	c.holds("fay", "0")
	c.sent("staking delegate validator0 3kite --from user1")
	c.sent("staking unbond validator0 all --from user1")
	require.Contains(t, c.run("kited q staking unbonding-delegations user1 -o json"), `"balance":"3000000"`)
	c.sent("feegrant grant user1 fay --spend-limit 1kite --period 1d --period-limit 0.5kite --expiration 30d")
	c.sent("bank send user1 fay 1kite")
	c.sent("bank send fay gus all --fee-granter user1")
	c.holds("fay", "0")

	// As PowerShell's > saves a file.
	c.run(`kited tx bank send user2 fay 4kite --generate-only | iconv -t UTF-16 > unsigned.json
		kited tx sign unsigned.json --from user2 | iconv -t UTF-16 > signed.json`)
	c.sent("broadcast signed.json")
	c.sent("bank send user3 fay 1kite --offline -a 3 -s 0 --fees 0.01kite")
	c.holds("fay", "5000000")
	require.Contains(t, c.notes("kited tx bank send user2 fay 4kite --generate-only --node tcp://"+freePorts(t, 1).P2P()), "Warning: this has the default gas limit")

	require.Equal(t, "gas estimate: 100000000", c.run("kited tx kite register 1kite --from user4 --dry-run --gas-adjustment 5000"), "a limit above the block's")
	var used struct {
		Wanted int `json:"gas_wanted,string"`
		Used   int `json:"gas_used,string"`
	}
	require.NoError(t, json.Unmarshal([]byte(c.run("kited tx kite delegate delegate0 5kite --from user4 -y -o json")), &used))
	require.Less(t, used.Wanted, used.Used*11/10+40_000)
}

func TestGenesisTakesDisplayUnitsAndStaysQuiet(t *testing.T) {
	t.Parallel()
	u := newUser(t, "KITED_KEYRING_BACKEND=test")
	u.run(`kited init node --chain-id kite-1 && kited keys add op
		kited genesis add-genesis-account op 2500kite
		kited genesis gentx op 1200.5kite --commission-rate 7%% --min-self-delegation 010 --ip 127.0.0.1`)
	require.Less(t, len(u.run("kited genesis collect-gentxs 2>&1")), 500)
	genesis := u.run("kited genesis validate > /dev/null && cat .kited/config/genesis.json")
	for _, want := range []string{`"amount": "2500000000"`, `"amount": "1200500000"`, `"rate": "0.070000000000000000"`, `"min_self_delegation": "10"`} {
		require.Contains(t, genesis, want)
	}
	require.NotContains(t, genesis, `"amount": "2500"`)
	u.fails("kited genesis add-genesis-account op 1e3ukite", "not in plain decimal digits")
}
