package e2e

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAStakerSeesItsDelegatesReasonAndOverrulesIt(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	const lend = "kited tx kite delegate %s --staked --from user0 -y"
	refuses := func(choices, want string) { t.Helper(); c.fails(fmt.Sprintf(lend, choices), want) }
	refuses("delegate0 100%", "stake at least 1 KITE first")
	c.run("kited tx staking delegate validator0 1000kite --from user0 -y")
	refuses("delegate0 60% delegate1 30%", "add up to 90%")
	refuses("delegate0 99% delegate1 1%", "too small for this split")
	refuses("delegate0 5kite", "not a whole percentage")

	_, shown := c.open("as/user0/power", url.Values{
		"action": {"delegate"}, "staked": {"on"}, "delegate0": {"delegate0"}, "amount0": {"60"}, "delegate1": {"delegate1"}, "amount1": {"all"},
	})
	terminal := c.notes("echo y | kited tx kite delegate delegate0 60% delegate1 all --staked --from user0")
	for _, fact := range []string{"Delegate your stake of 1,000 KITE", "keeps earning", "600 KITE to delegate0", "400 KITE to delegate1"} {
		require.Contains(t, shown, fact)
		require.Contains(t, terminal, fact)
	}
	c.fails("kited tx kite redelegate delegate2 5kite --topic art --from user0 -y", "add --staked")
	c.tx("user0", "redelegate delegate2 100% --staked --topic art")
	require.Contains(t, c.run("kited view export-receipt --from user0 | kited view check-receipt -"), "600 KITE to delegate0")

	c.tx("user1", "create-election --title Mural --disclose totals", "start-election 1")
	review, _ := c.open("as/delegate0/elections/1", url.Values{"action": {"vote"}, "rank0": {"no"}, "reason": {"Too <b>dear</b>."}})
	c.open(review, url.Values{})
	require.Regexp(t, `(?s)Mural: no\n +\| Too <b>dear</b>.*You can vote yourself.*Mural: left to your delegates`, c.run("kited view --from user0"))
	_, election := c.open("as/user0/elections/1", nil)
	require.Regexp(t, `(?s)Your delegates.*delegate0.*Too <b>dear.*delegate1.*not yet.*Vote yourself.*can reveal whom you chose to anyone`, election)
	review, _ = c.open("as/user0/elections/1", url.Values{"action": {"vote"}, "rank0": {"yes"}})
	_, voted := c.open(review, url.Values{})
	require.Contains(t, voted, "1 holder voted directly")
	require.Regexp(t, `a holder of 1,000 KITE.* yes`, c.run("kited q kite ballots 1"))
	require.Equal(t, []string{"1000", "1", "0"}, c.result(1).Totals)

	c.run("kited tx staking delegate validator0 500kite --from user0 -y")
	require.Regexp(t, `(?s)1,500 KITE, of which 1,000 KITE counts.*sync-stake`, c.run("kited view --from user0"))
	review, shown = c.open("as/user0/power", url.Values{"action": {"sync"}})
	require.Contains(t, shown, "1,000 KITE → 1,500 KITE")
	_, synced := c.open(review, url.Values{})
	require.Contains(t, synced, "900 KITE to")
	require.Contains(t, c.run("kited tx kite undelegate --from user0 -y"), "Stopped lending your stake")
	c.tx("user0", "register 1kite --staked")
	require.Contains(t, c.run("kited q kite delegate user0"), "1 KITE, and 1,500 KITE with validators")
}
