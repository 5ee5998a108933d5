package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestReceiptsAndWarnings(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "delegate delegate0 5kite delegate1 2kite", "create-election --title Missed", "start-election 1")
	c.run("kited view export-receipt --from user0 > receipt.json")
	elsewhere := c.with("KITED_HOME="+t.TempDir(), "KITED_NODE="+c.Ports.NodeURI(), "KITED_KEYRING_BACKEND=test")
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

func TestReceiptsOfBallotsAndTopics(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "create-election --title Venue --options Oslo,Lima,Seoul --ranks 2 --ballots private", "start-election 1")
	c.tx("delegate0", "vote 1 seoul,oslo")
	c.run("kited view export-receipt --election 1 --from delegate0 > ballot.json")
	require.Contains(t, c.run("kited view check-receipt ballot.json"), "Seoul > Oslo in election 1")
	require.Regexp(t, `(?s)You are a delegate.*Venue: .*Seoul > Oslo`, c.run("kited view --from delegate0"))
	c.fails("sed s/Oslo/Lima/ ballot.json | kited view check-receipt -", "not the option at that position")
	c.fails("sed s/"+c.ChainID+"/other/ ballot.json | kited view check-receipt -", `"other"`)
	c.fails("sed s/"+c.address("delegate0")+"/"+c.address("delegate1")+"/ ballot.json | kited view check-receipt -", "does not match the chain")
	c.tx("delegate0", "vote 1 lima,oslo")
	c.fails("kited view check-receipt ballot.json", "revision 2 counts")

	c.fails("kited view export-receipt --from user1", "has not delegated")
	c.tx("user1", "delegate delegate0 5kite", "redelegate delegate2 5kite --topic grants")
	require.Contains(t, c.run("kited view export-receipt --topic Grants --from user1 | kited view check-receipt -"), "5 KITE to delegate2")
	c.fails("kited view export-receipt --topic other --from user1", "none for the topic")
	require.Contains(t, c.run("kited tx kite redelegate delegate0 6kite --from user1 -y 2>&1"), "this ends your 1 topic delegation")
}
