package e2e

import (
	"net/url"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

func TestAStrictChainShowsWhatATallyCostsAndWhatIsOff(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.UseStrictProfile() })
	require.Contains(t, c.notes("kited q kite params"), "Warning: require_holder_overrule is off")
	c.fails("kited tx kite draft params voting_period=5ms", "voting_period would be 5ms")
	require.Regexp(t, "Warning: .*tally_window would be 1h", c.notes("kited tx kite draft params tally_window=1h"))

	quoted := regexp.MustCompile(`Its tally fee +([\d.]+ KITE)`).FindStringSubmatch(c.run("kited q kite prices"))
	require.NotEmpty(t, quoted)
	_, form := c.open("as/user0/elections/new", nil)
	require.Contains(t, form, "Tally fee of a yes/no election: "+quoted[1])

	_, review := c.open("as/user0/elections/new", url.Values{"action": {"create"}, "title": {"Tree"}, "options": {"Ash, Elm, Oak, Yew"}})
	shown := regexp.MustCompile(`[\d.]+ KITE beside the deposit`).FindString(review)
	require.NotEmpty(t, shown)
	require.Contains(t, c.notes("echo y | kited tx kite create-election --title Tree --options Ash,Elm,Oak,Yew --from user0"), shown)
	require.Contains(t, c.run("kited q kite election 1"), shown, "the chain took what was shown")
	require.Contains(t, c.notes("kited tx kite create-election --title Quiet --from user0 -y"), "Tally fee: at most")
}

func TestDoubtfulUpgradesAndDenomsAreWarnedOf(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	propose := func(name, height string) string {
		return `echo '{"@type": "/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade", "authority": "treasury", "plan": {"name": "` + name + `", "height": "` + height + `"}}' |
			kited tx kite create-election --title Upgrade --messages - --from user0 -y`
	}
	require.Regexp(t, "Warning: message 1 .* will have passed", c.notes(propose("soon", "700")+" --generate-only"))
	c.fails("kited tx kite create-election --title Atoms --spend user1:5uatom --from user0 -y", `Warning: message 1 names the denom "uatom"`)

	require.NotContains(t, c.notes(propose("first", "8000000")+" && "+propose("second", "9000000")), "Warning")
	c.decide(1, "user0", "delegate0")
	c.decide(2, "user0", "delegate0")
	c.endTimelock(1, 2)
	c.tx("user0", "execute 1")
	const replaces = "replaces the upgrade “first”, which is planned for block 8,000,000"
	_, page := c.open("as/user0/elections/2", nil)
	require.Contains(t, page, replaces)
	for _, command := range []string{propose("third", "7000000"), "kited q kite election 2", "kited tx kite execute 2 --from user0 -y"} {
		require.Contains(t, c.notes(command), replaces, command)
	}
}
