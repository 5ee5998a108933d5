package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

func (c clock) beginHoldersPeriod(ids ...int) {
	c.skipToLatest(ids, "holders' period", func(e types.Election) (time.Time, bool) { return e.HoldersStart() })
}

func TestConfidentialBallotsOnTheCommandLine(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.MinGasPrices, config.Settings = "0.01ukite", []string{"holders_period=20m", "least_reading_power=10", "require_holder_overrule=true"}
	})
	c.tx("user0", "delegate delegate0 30kite delegate1 12kite delegate2 5kite --recoverable")
	c.tx("user1", "delegate delegate0 9kite")
	c.tx("user2", "delegate delegate1 20kite")
	c.tx("user3", "create-election --title Pay --spend user3:1kite --ballots confidential --disclose totals", "start-election 1",
		"create-election --title Where --options Oslo,Lima,Seoul --ranks 2 --ballots confidential --disclose totals", "start-election 2")
	require.Regexp(t, `(?s)Ballots +confidential.*in the last 20m`, c.run("kited q kite election 1"))
	require.Contains(t, c.run("echo y | kited tx kite vote 1 no --from delegate0 2>&1"), "can read it, and prove it to others")
	c.tx("delegate0", "vote 1 yes", "vote 2 Lima,Oslo")
	c.tx("delegate1", "vote 1 no")
	for _, command := range []string{"read-ballots 1", "vote 1 no"} {
		c.fails("kited tx kite "+command+" --from user0 -y", "the holders' period has not begun")
	}
	c.fails("echo n | kited tx kite undelegate --from user0", "or read their ballots")
	c.tx("user4", "delegate delegate0 50kite")

	c.beginHoldersPeriod(1, 2)
	c.fails("kited tx kite vote 1 no --from delegate2 -y", "the delegates' ballots are final")
	c.fails("kited tx kite read-ballots 1 --from user1 -y", "too little power to read: election 1 counts 9 KITE of yours, and reading takes 10 KITE")
	c.fails("kited tx kite read-ballots 1 --from user4 -y", "not the one that the snapshot counted")
	c.fails("kited tx kite read-ballots 1 --from user5 -y", "has not delegated")
	c.run(`cp -r "$KITED_HOME/kite/receipts" kept; rm -r "$KITED_HOME/kite/receipts"`)
	for _, command := range []string{"read-ballots 1", "vote 1 no"} {
		c.fails("kited tx kite "+command+" --from user2 -y", "there is no receipt")
	}

	// Its receipt is gone too, but it is sealed.
	require.JSONEq(t, `{"election_id": "1", "power": "47", "totals": ["30", "12", "0"], "summary": "30 KITE voted yes; 12 KITE voted no; 5 KITE did not vote"}`,
		c.run("kited tx kite read-ballots 1 --from user0 -y -o json"))
	require.Contains(t, c.run("kited tx kite read-ballots 1 --from user0"), "30 KITE voted yes", "a second look sends nothing")
	require.Contains(t, c.run("kited tx kite read-ballots 2 --from user0 -y --short-signature"), "30 KITE voted rank 1: Lima; 30 KITE voted rank 2: Oslo; 17 KITE did not vote")
	c.run(`cp -r kept/* "$KITED_HOME/kite/receipts"`)

	c.tx("user0", "redelegate delegate2 47kite", "vote 1 no", "vote 1 abstain")
	c.tx("user1", "vote 1 no", "vote 2 Seoul")
	c.tx("user2", "vote 1 yes", "undelegate")
	require.Contains(t, c.run("kited tx kite read-ballots 1 --from user2 -y"), "20 KITE voted no")
	require.Regexp(t, `(?s)you voted abstain yourself.*Your read of election 1, Pay: 30 KITE voted yes`, c.run("kited view --from user0"))
	require.Contains(t, c.run("kited view export-receipt --election 1 --from user1 | kited view check-receipt -"), "no in election 1")
	require.Equal(t, 5, strings.Count(c.run("kited q kite ballots 1"), "private"))

	require.Equal(t, []string{"21", "10", "47"}, c.result(1).Totals)
	require.Equal(t, []string{"0", "31", "9", "31", "0", "0"}, c.result(2).Totals)
	require.Regexp(t, `(?s)its receipt here opens it to abstain.*Holders' private ballots \(3\)`, c.run("kited audit export 1 | kited audit verify - --voter user0"))
	c.fails("kited tx kite read-ballots 1 --from user1 -y", "voting has closed")
}

func TestConfidentialBallotsOnBothPages(t *testing.T) {
	s := siteWithFees(t)
	v := s.newVisitor("ana", false)
	s.tx("ana", "register 4kite --name Ana")
	s.tx("user0", "delegate Ana 30kite")
	v.connect()
	v.open("/elections/new")
	v.fill("title", "Secret", "ballots", "confidential", "disclose", "totals")
	v.review("Review")
	v.send("You created this election")
	s.tx("ana", "start-election 1")
	v.open("/elections/1")
	v.choose("abstain")
	v.review("Review")
	v.send("Your ballot now: abstain")

	s.beginHoldersPeriod(1)
	v.open("/elections/1")
	v.sees("Your ballot now: abstain")
	require.NotContains(t, v.text(), "Change your vote")
	b := newBrowser(t)
	b.do(chromedp.Navigate(s.PageURL))
	b.press("Elections")
	b.press("Secret")
	b.sign("Read their ballots", "30 KITE voted abstain")
	b.do(chromedp.Click(chromedp.CSS(`[name=rank0][value=yes]`)))
	b.sign("Review", "Your ballot now: yes")
	require.Equal(t, []string{"30", "0", "4"}, s.result(1).Totals)
}
