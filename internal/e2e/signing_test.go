package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/internal/localnet"
)

// sent waits for the block of one of the SDK's commands, which only broadcast.
func (u user) sent(command string) {
	u.t.Helper()
	accepted := u.run("kited tx %s -y -o json", command)
	require.Contains(u.t, accepted, `"code":0`)
	_, hash, _ := strings.Cut(accepted, `"txhash":"`)
	require.Contains(u.t, u.eventually("kited q tx %.64s -o json", hash), `"code":0`)
}

func TestEveryWayToSignADelegation(t *testing.T) {
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.01ukite" })
	const fees = " --gas-prices 0.01ukite"
	delegated := func(t *testing.T, key string) {
		require.Contains(t, c.run("kited view --from %s", key), "7 KITE to delegate1")
	}
	generate := func(from string) {
		c.run("kited tx kite delegate delegate1 7kite --from %s --generate-only%s > unsigned.json", c.address(from), fees)
	}
	c.fails("kited tx kite delegate delegate1 7kite --from user0 -y", "add --gas-prices")

	generate("user0")
	c.run("kited tx sign unsigned.json --from user0 --offline --account-number 0 --sequence 0 > signed.json")
	c.sent("broadcast signed.json")
	delegated(t, "user0")

	require.Contains(t, c.run("kited tx kite undelegate --from user0 --generate-only --offline -a 0 -s 1"), "MsgUndelegate")

	c.tx("user1", "delegate delegate1 7kite --sign-mode amino-json"+fees, "create-election --title Amino --spend user2:1kite --sign-mode amino-json"+fees)
	delegated(t, "user1")

	c.run("kited keys add team --multisig user2,user3,user4 --multisig-threshold 2")
	c.sent("bank send user2 " + c.address("team") + " 9000000ukite" + fees)
	generate("team")
	c.run(`for key in user2 user4; do kited tx sign unsigned.json --from $key --multisig team --sign-mode amino-json > $key.json; done
		kited tx multi-sign unsigned.json team user2.json user4.json > signed.json`)
	c.sent("broadcast signed.json")
	delegated(t, "team")

	c.run("kited keys add agent")
	c.sent("feegrant grant user6 " + c.address("agent") + fees)
	c.sent("authz grant " + c.address("agent") + " generic --msg-type /kite.v1.MsgDelegate --from user5" + fees)
	generate("user5")
	c.sent("authz exec unsigned.json --from agent --gas auto --gas-adjustment 1.5 --fee-granter " + c.address("user6") + fees)
	delegated(t, "user5")

	c.sent("bank send user6 " + c.address("agent") + " 7000000ukite" + fees)
	c.tx("agent", "delegate delegate1 7kite --fee-granter "+c.address("user6")+fees)
	delegated(t, "agent")
}
