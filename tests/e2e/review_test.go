package e2e

import (
	"html"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

// open asks for a page, or sends its form, without a browser. It returns where that led, and the page's source.
func (c chain) open(target string, form url.Values) (path, source string) {
	c.t.Helper()
	base, err := url.Parse(c.PageURL)
	require.NoError(c.t, err)
	address, err := base.Parse(target)
	require.NoError(c.t, err)
	method := http.MethodGet
	if form != nil {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, address.String(), strings.NewReader(form.Encode()))
	require.NoError(c.t, err)
	request.Header = http.Header{"Origin": {"http://" + base.Host}, "Content-Type": {"application/x-www-form-urlencoded"}}
	response, err := http.DefaultClient.Do(request)
	require.NoError(c.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(c.t, err)
	return response.Request.URL.Path, html.UnescapeString(string(body))
}

func TestTheTerminalAndThePageShowTheSameProposal(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.MinGasPrices, config.Params.Deposit, config.Params.PlaceFee, config.Params.Timelock = "0.01ukite", math.NewInt(9_000_000), 2, time.Hour
	})
	message := `{"@type": "/cosmos.distribution.v1beta1.MsgUpdateParams", "authority": "` + types.TreasuryAddress().String() + `", "params": {"community_tax": "0.25"}}`
	u := c.with("M=" + message)
	const create = `kited tx kite create-election --title Taxes --messages <(echo "$M") --spend user3:40kite --from user0`
	require.Regexp(t, `Warning: message 1 .*community_tax: 0.02 → 0.25; withdraw_addr_enabled: true → false`, u.notes(create+" --generate-only"))

	form := url.Values{"action": {"create"}, "title": {"Taxes"}, "messages": {message}, "recipient": {"user3"}, "payment": {"40"}}
	_, page := c.open("as/user0/elections/new", form)
	terminal := u.notes("echo y | " + create)
	for _, fact := range []string{"withdraw_addr_enabled: true → false", "Pay 40 KITE from the treasury to " + c.address("user3"), "yes, no, abstain",
		"11 KITE, lost if the election is not started in time or misses its quorum; cancelling loses 2 KITE", "worked in a trial run", " KITE, for up to "} {
		require.Contains(t, page, fact)
		require.Contains(t, terminal, fact)
	}
	_, back := c.open(regexp.MustCompile(`href="([^"]*)">Back`).FindStringSubmatch(page)[1], nil)
	require.Contains(t, back, `value="Taxes"`)
	require.Contains(t, back, message)

	form.Set("payment", "2000000")
	_, refused := c.open("as/user0/elections/new", form)
	require.Regexp(t, `(?s)role="alert">The proposal would fail if it ran now: message 2: [^<]*2,000,000 KITE.*name="force"`, refused)
	form.Set("force", "on")
	review, _ := c.open("as/user0/elections/new", form)
	_, forced := c.open(review, url.Values{})
	require.Contains(t, forced, "The proposal would fail if it ran now")
	require.Regexp(t, `Dry run +the proposal would fail`, c.run("kited q kite election 2"))
	require.Regexp(t, `^ID .*\n2 +pending .*Taxes$`, c.run("kited tx kite start-election 1 --from user0 -y >&2; kited q kite elections --status Pending --creator user0"))

	require.Regexp(t, `(?s)Title: +Taxes.*Creator: +`+c.address("user0")+`.*Pay 40 KITE`, c.notes("echo y | kited tx kite vote 1 yes --from delegate0"))
	require.Regexp(t, `delegate0 +kite1\w+ +1 +yes`, c.run("kited q kite ballots 1"))
	waiting := c.start("kited q kite result 1 --wait").await("Waiting: election 1 is voting")
	c.endVote(1)
	require.NoError(t, waiting.await("More power voted yes than no").wait())
}

func TestAHolderIsWarned(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.01ukite" })
	require.Contains(t, c.notes("kited tx kite register 1kite --name d\u0435legate1 --from user1 -y"), "looks like that of another delegate, delegate1 (")
	require.Equal(t, 2, strings.Count(c.run("kited q kite delegates"), "[look-alike]"))
	require.Contains(t, c.run("kited q kite delegate d\u0435legate1"), c.address("user1"))
	_, list := c.open("as/user0/delegates", nil)
	require.Equal(t, 2, strings.Count(list, "Look-alike name"))

	require.Regexp(t, `(?s)Warning: the name of delegate1 .* looks like.*Warning: .*exact totals.*Warning: leaving needs a fee`,
		c.notes("kited tx kite delegate delegate1 1000000kite --from user0 --generate-only --gas 500000"))
	require.NotContains(t, c.notes("kited tx kite delegate delegate0 5kite delegate2 all --from user0 -y"), "leaving needs a fee")
	require.Regexp(t, `(?s)999,999 KITE → 9 KITE.*In place of 999,994 KITE to delegate2`, c.notes("echo y | kited tx kite redelegate delegate0 9kite --from user0"))

	_, small := c.open("as/user0/power", url.Values{"action": {"redelegate"}, "delegate0": {"delegate0"}, "amount0": {"9"}, "set_size": {"2"}})
	require.Regexp(t, `only 2 of the 4 active delegates.*gives away who has support`, small)
	_, refused := c.open("as/user0/power", url.Values{"action": {"delegate"}, "delegate0": {"nobody"}, "amount0": {"5"}})
	require.Contains(t, refused, `is called "nobody"; see the list under Delegates</p>`)
	require.Contains(t, c.notes("kited q kite params -o json | grep -v Warning"), "Warning: max_disclosure is weaker than in the strict profile")
}

func TestTheGuardsOfAStrictChainAreShown(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.Params.RequireTopicGrants, config.Params.ObjectionPeriod, config.Params.Timelock = true, new(time.Minute), time.Hour
		config.Params.SeatPrice, config.Params.StorageFee = 1, 3
	})
	c.run(`kited tx kite draft params guardian=%s | kited tx kite create-election --title Guard --messages - --from user0 -y`, c.address("user5"))
	c.decide(1, "user0", "delegate0")
	c.endTimelock(1)
	c.tx("user0", "execute 1")

	require.Contains(t, c.notes("kited tx kite create-election --title Raid --spend user0:9kite --topic art --from user0 -y"), "beyond the grant of the topic art")
	require.Contains(t, c.run("kited q kite grants"), "No topic has a grant")
	c.decide(2, "user0", "delegate0")
	require.Regexp(t, `(?s)from [^\n]* you can only vote no.*beyond the grant.*Veto +the guardian `+c.address("user5"), c.run("kited q kite election 2"))
	c.result(2)
	_, others := c.open("as/user0/elections/2", nil)
	require.NotContains(t, others, `value="veto"`)
	_, guardians := c.open("as/user5/elections/2", nil)
	require.Contains(t, guardians, `value="veto"`)
	review, shown := c.open("as/user5/elections/2", url.Values{"action": {"veto"}})
	require.Contains(t, shown, "Pay 9 KITE")
	_, vetoed := c.open(review, url.Values{})
	require.Contains(t, vetoed, "The guardian vetoed it")

	require.Regexp(t, `(?s)least stake +4 KITE.*Storage fee +3 KITE`, c.run("kited q kite prices"))
	require.Regexp(t, `Storage fee: +3 KITE goes to the treasury`, c.notes("echo y | kited tx kite register 4kite --from user1"))
	require.Equal(t, "No delegate is idle.", c.run("kited q kite delegates --idle"))
}
