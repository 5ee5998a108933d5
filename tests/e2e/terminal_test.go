package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestADelegateAndACreatorChangeTheirMinds(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "register 2kite --name Robin --statement 'Audits first.'", "edit-delegate --name Wren", "add-stake 5kite", "reduce-stake 3kite")
	require.Regexp(t, `Wren .*4 KITE.*Audits first`, c.run("kited q kite delegates"))
	c.tx("user0", "edit-delegate --statement 'Grants first.'")
	require.Regexp(t, `Wren .*Grants first`, c.run("kited q kite delegates"))

	require.Contains(t, c.run("kited tx kite create-election --title Dry --from %s --dry-run", c.address("user1")), "gas estimate")
	require.Contains(t, c.run("kited q kite elections"), "no elections yet")
	require.Contains(t, c.run("echo y | kited tx kite create-election --title Agreed --topic grants --description Why --from user1"), "txhash")
	c.tx("user1", "cancel-election 1")
	require.Regexp(t, `(?is)cancelled.*grants.*\| Why`, c.run("kited q kite election 1"))
}

func TestMistakesAreExplained(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user1", "register 1kite --name user2", "create-election --title Early")
	c.tx("delegate2", "unregister")
	c.tx("user3", "delegate Delegate0 2KITE")
	for command, want := range map[string]string{
		"tx kite delegate delegat0 5kite --from user0 -y":                      `did you mean "delegate0"`,
		"tx kite delegate user2 5kite --from user0 -y":                         "could mean two accounts",
		"tx kite delegate delegate2 5kite --from user0 -y":                     "has left",
		"tx kite delegate delegate0 1.5kite --from user0 -y":                   "the nearest are 1 KITE and 2 KITE",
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
		"tx kite delegate delegate0 5kite --from delegate1 -y":                 "use add-stake",
		"tx kite delegate delegate0 1kite Delegate0 1kite --from user0 -y":     "is named twice",
		"tx kite delegate user4 1kite --from user0 -y":                         "has never registered",
		"tx kite delegate delegate0 1kite --anonymity-set 0 --from user0 -y":   "a set holds at least",
		"tx kite delegate delegate0 1kite --from user0 --chain-id other -y":    `not "other"`,
		"tx kite redelegate delegate0 5kite --from user0 -y":                   "use delegate first",
		"tx kite redelegate delegate0 5kite --topic grants --from user3 -y":    "all that is in escrow",
		"tx kite edit-delegate --from delegate0 -y":                            "nothing to change",
		"tx kite create-election --title T --spend user1 --from user0":         "is not ADDRESS:AMOUNT",
		"tx kite upload-keys keys --from user0":                                "this signs and pays for",
		"tx kite draft params quorum":                                          "write NAME=VALUE",
		"tx kite draft reshare two user0":                                      "is not a threshold",
		"q kite election first":                                                "not an election's id",
		"q bank balances nobody":                                               "neither an address nor a key",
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
