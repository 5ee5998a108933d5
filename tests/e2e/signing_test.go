package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

// sent sends one of the SDK's commands, which has ended only once its transaction is in a block.
func (u user) sent(command string) {
	u.t.Helper()
	included := u.run("kited tx %s -y -o json", command)
	require.Contains(u.t, included, `"code":0`)
	require.NotContains(u.t, included, `"height":"0"`)
}

func TestEveryWayToSignADelegation(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.01ukite" })
	const fees = " --gas-prices 0.01ukite"
	delegated := func(t *testing.T, key string) {
		require.Contains(t, c.run("kited view --from %s", key), "7 KITE to delegate1")
	}
	generate := func(from string) {
		c.run("kited tx kite delegate delegate1 7kite --from %s --generate-only%s > unsigned.json", c.address(from), fees)
	}
	c.fails("kited tx kite delegate delegate1 7kite --from user0 -y --fees 0kite", "add --gas-prices")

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
	// By its name, and now that the chain knows its key.
	for _, command := range []string{"kite redelegate delegate2 7kite --from team", "kite undelegate --from team", "bank send team user2 1kite"} {
		c.run(`kited tx %s --generate-only > unsigned.json
			for key in user3 user4; do kited tx sign unsigned.json --from $key --multisig team --sign-mode amino-json > $key.json; done
			kited tx multi-sign unsigned.json team user3.json user4.json > signed.json`, command)
		c.sent("broadcast signed.json")
	}
	c.fails("kited tx broadcast signed.json", "has sent that one")
	c.fails("kited tx broadcast unsigned.json", "is not signed")
	c.fails("kited tx kite delegate delegate1 1kite --from team -y", "add --generate-only")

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
