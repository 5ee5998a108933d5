package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

// as gives a subtest the chain, so that its failures are its own.
func (c chain) as(t *testing.T) chain {
	c.t, c.test = t, t
	return c
}

func (u user) view(key string) string {
	u.t.Helper()
	return u.run("kited view --from %s", key)
}

// section is the part of a local page that starts with the element of that id.
func (c chain) section(target, id, next string) string {
	c.t.Helper()
	_, source := c.open(target, nil)
	_, source, found := strings.Cut(source, fmt.Sprintf("id=%q", id))
	require.True(c.t, found, "%s has no %s", target, id)
	source, _, _ = strings.Cut(source, next)
	return source
}

// pruned is a user whose node keeps only its latest state.
func (c chain) pruned() user {
	return c.through(func(request call, ask func() []byte) []byte {
		if request.Method != "abci_query" || request.Params.Height == "0" {
			return ask()
		}
		const refusal = `{"jsonrpc": "2.0", "id": %d, "result": {"response": {"code": 38, "codespace": "sdk", "log": "failed to load state"}}}`
		return fmt.Appendf(nil, refusal, request.ID)
	})
}

func TestAHolderSeesWhatEachSnapshotCounted(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	for _, holder := range []string{"user0", "user2", "user3", "user5", "user6"} {
		c.tx(holder, "delegate delegate1 10kite")
	}
	c.tx("user3", "redelegate delegate2 10kite --topic art")
	c.sent("staking delegate validator0 1000kite --from user4")
	c.tx("user4", "delegate delegate1 100% --staked")
	c.tx("user9", "create-election --title Audit --disclose totals", "create-election --title Mural --topic art",
		"create-election --title Secret --ballots private", "start-election 1", "start-election 2", "start-election 3")
	c.vote(1, "delegate1", "yes", "delegate2", "no")
	c.vote(2, "delegate1", "yes", "delegate2", "no")
	onItsPage := func(c chain, holder string) string {
		return c.section("as/"+holder+"/elections/1", "mine", `id="actions"`)
	}

	t.Run("after a redelegation", func(t *testing.T) {
		c := c.as(t)
		c.tx("user0", "redelegate delegate2 12kite")
		view := c.view("user0")
		require.NotContains(t, view, "Audit: no")
		require.Contains(t, view, "Audit: 10 KITE voted yes, with delegate1")
		require.Contains(t, view, "Secret: 10 KITE has not voted yet, with delegate1")
		require.Regexp(t, `"election_id":"1","title":"Audit","standing":"lent"`, c.run("kited view --from user0 -o json"))
		require.Regexp(t, `(?s)10 KITE with .*delegate1.*<dd>yes`, onItsPage(c, "user0"))
		require.NotContains(t, c.section("as/user0/power", "holdings", `id="counted"`), "<dd>no")
		require.Regexp(t, `(?s)Audit.*10 KITE with .*delegate1.*<dd>yes`, c.section("as/user0/power", "counted", "<form"))
	})
	t.Run("after a late delegation", func(t *testing.T) {
		c := c.as(t)
		c.tx("user1", "delegate delegate0 10kite")
		view := c.view("user1")
		require.NotContains(t, view, "not yet")
		require.Contains(t, view, "Audit: your power does not count in this election")
		require.Contains(t, onItsPage(c, "user1"), "Your power does not count in this election")
	})
	t.Run("after leaving", func(t *testing.T) {
		c := c.as(t)
		c.tx("user2", "undelegate")
		require.Contains(t, c.view("user2"), "Audit: 10 KITE voted yes, with delegate1")
		require.Regexp(t, `(?s)10 KITE with .*delegate1.*<dd>yes`, onItsPage(c, "user2"))
		require.NotContains(t, c.view("user8"), "Audit", "one who never delegated")
	})
	t.Run("after a topic ends", func(t *testing.T) {
		c := c.as(t)
		c.tx("user3", "undelegate --topic art")
		require.Regexp(t, `(?s)10 KITE to delegate1.*Audit: yes\n.*Mural: 10 KITE voted no, with delegate2`, c.view("user3"))
	})
	t.Run("after unbonding", func(t *testing.T) {
		c := c.as(t)
		c.sent("staking unbond validator0 900kite --from user4")
		require.Regexp(t, `(?s)100 KITE to delegate1.*Audit: 1,000 KITE voted yes, with delegate1`, c.view("user4"))
	})
	t.Run("after an own vote", func(t *testing.T) {
		c := c.as(t)
		c.tx("user5", "vote 1 no")
		view := c.view("user5")
		require.NotContains(t, view, "Audit: yes")
		require.Contains(t, view, "Audit: you voted no yourself, with 10 KITE")
	})
	t.Run("on a node that keeps no earlier state", func(t *testing.T) {
		u := c.as(t).pruned()
		require.Contains(t, u.view("user0"), "Audit: what this election counts of your power is not known")
		require.Regexp(t, `(?s)Secret: not yet.*Audit: yes`, u.view("user6"), "an unchanged delegation needs none")
	})
	t.Run("without the earlier receipt", func(t *testing.T) {
		elsewhere := c.as(t).with("KITED_HOME="+t.TempDir(), "KITED_NODE="+c.Ports.NodeURI(), "KITED_KEYRING_BACKEND=test")
		require.Contains(t, elsewhere.view(c.address("user0")), "Audit: it counts 10 KITE of yours, but with whom is not known")
	})
	t.Run("after the end", func(t *testing.T) {
		c := c.as(t)
		require.Equal(t, []string{"1041", "11", "0"}, c.result(1).Totals)
		require.Contains(t, c.view("user4"), "Audit: 1,000 KITE voted yes, with delegate1")
		require.Regexp(t, `(?s)10 KITE with .*delegate1.*<dd>yes`, onItsPage(c, "user0"))
	})
}

func TestAHolderIsOfferedToVoteBeforeItLosesTheRight(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "delegate delegate0 10kite", "redelegate delegate1 10kite --topic art")
	c.tx("user1", "delegate delegate0 20kite")
	c.tx("user2", "delegate delegate0 40kite")
	c.tx("user9", "create-election --title Audit --disclose totals", "create-election --title Mural", "create-election --title Secret --ballots private",
		"create-election --title Voted", "start-election 1", "start-election 2", "start-election 3", "start-election 4")
	c.vote(1, "delegate0", "yes")
	c.tx("user0", "vote 4 no")
	const lost = `n "Audit" (election 1), your power stays with your old delegates, and you can no longer vote yourself`

	for _, change := range []string{"redelegate delegate2 10kite", "redelegate delegate2 10kite --topic roofs", "undelegate --topic art", "undelegate"} {
		notes := c.notes("kited tx kite " + change + " --from user0 --generate-only")
		require.Contains(t, notes, "Warning: i"+lost, change)
		require.Contains(t, notes, "kited tx kite vote 2 OPTION", change)
		require.NotRegexp(t, "Secret|Voted", notes, change)
	}
	for _, form := range []url.Values{{"action": {"withdraw"}}, {"action": {"redelegate"}, "delegate0": {"delegate2"}, "amount0": {"10"}}} {
		_, review := c.open("as/user0/power", form)
		require.Contains(t, review, "I"+lost)
		require.Regexp(t, `/as/user0/elections/1">Vote there first`, review)
	}

	// Latest first: it skips the mural, mistypes, votes, confirms the vote, and confirms the change.
	asked := c.notes(`printf 'v\n\nnope\nno\ny\ny\n' | kited tx kite redelegate delegate2 10kite --from user0`)
	require.Regexp(t, `(?s)v to vote first.*Mural.*Audit.*nope.*Vote no in election 1.*Redelegate 10 KITE`, asked)
	require.Regexp(t, `(?s)10 KITE to delegate2.*Audit: you voted no yourself`, c.view("user0"))
	require.NotContains(t, c.notes("kited tx kite undelegate --from user0 -y"), "Warning", "nothing is left to lose")

	c.fails("echo v | kited tx kite undelegate --from user1", "nothing was sent")
	require.Contains(t, c.notes("echo yes | kited tx kite undelegate --from user1"), lost, "a piped answer is never a ballot")
	require.Contains(t, c.notes("kited tx kite undelegate --from user2 -y"), lost)
	require.Equal(t, []string{"61", "10", "0"}, c.result(1).Totals)
}

func TestAFollowerIsToldOfStakeThatItsPartsLeaveOut(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.sent("staking delegate validator0 10000kite --from user0")
	c.tx("user0", "delegate delegate0 100% --staked")
	c.sent("staking unbond validator0 50kite --from user0")
	require.NotContains(t, c.view("user0"), "redelegating", "under a hundredth is left out")

	for _, step := range []struct{ unbond, want string }{{"9699", "redelegating would count 250 KITE"}, {"152", "redelegating would count all 99 KITE"}} {
		c.sent("staking unbond validator0 " + step.unbond + "kite --from user0")
		require.Contains(t, c.view("user0"), step.want)
		require.Contains(t, c.notes("kited tx kite sync-stake --from user0 -y"), step.want)
		require.NotContains(t, c.run("kited tx kite sync-stake --from user0 -y"), "to its stake")
		for _, form := range []url.Values{nil, {"action": {"sync"}}} {
			_, page := c.open("as/user0/power", form)
			require.Contains(t, page, step.want)
		}
	}
	c.tx("user0", "redelegate delegate0 100% --staked")
	view := c.view("user0")
	require.Contains(t, view, "99 KITE, of which 99 KITE counts")
	require.NotContains(t, view, "redelegating")
}

func TestAHolderIsWarnedOfItsDelegateOnABlindChain(t *testing.T) {
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.Params.MaxDisclosure, config.Params.RequirePrivateBallots = types.DISCLOSURE_BLIND, true
	})
	const warning = "our delegate could find out that you chose it, even from blind elections"
	require.Contains(t, c.notes("kited tx kite delegate delegate0 1kite --from user0 --generate-only"), "Warning: y"+warning)
	_, review := c.open("as/user0/power", url.Values{"action": {"delegate"}, "delegate0": {"delegate0"}, "amount0": {"1"}})
	require.Contains(t, review, warning)
	for _, path := range []string{"about", "power"} {
		_, page := c.open("as/user0/"+path, nil)
		require.NotRegexp(t, "not even|does not learn", page)
		require.Contains(t, page, "measur")
	}
	require.Regexp(t, `(?s)Answer a probe.*vote no.*abstain`, c.section("as/delegate0/delegates", "probe", "</section>"))
}

func TestAPublicPageWarnsOfWalletAddressesThatAreItsOwn(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	start := func(flags string) string {
		return c.start("kited ui --public --listen 127.0.0.1:0 %s", flags).await("Open this address").text()
	}
	require.Regexp(t, `(?s)Warning: .*localhost:26657.*--wallet-rpc.*Warning: .*localhost:1317.*--wallet-rest`, start(""))
	require.NotContains(t, start("--wallet-rpc https://rpc.example.org --wallet-rest https://rest.example.org"), "--wallet")
}
