package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

func fetch(t *testing.T, url string, cookies ...*http.Cookie) string {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	require.NoError(t, err)
	for _, cookie := range cookies {
		request.AddCookie(cookie)
	}
	reply, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, reply.StatusCode, "%s", text)
	return string(text)
}

func TestRealParsersReadTheFeedAndTheCalendar(t *testing.T) {
	t.Parallel()
	browserTool(t, "ical.js")
	s := newPublicSite(t, func() chain { return newChain(t) }, "--url https://vote.example.org/ --name 'Parks & Roads'")
	titles := []string{`]]></title><script>alert("&amp;")</script>`, `a\nEND:VEVENT;b,c\`, strings.Repeat("é𝄞", 40)}
	for i, title := range titles {
		s.with("T="+title).tx("user0", `create-election --title "$T"`, fmt.Sprint("start-election ", i+1))
	}
	s.with("R=<b>One</b>\nBEGIN:VEVENT").tx("delegate0", "vote 1 no", `vote 1 yes --reason "$R"`)
	for _, name := range []string{"feed.atom", "calendar.ics"} {
		text := fetch(t, s.url.String()+"/"+name)
		require.Equal(t, text, fetch(t, s.url.String()+"/"+name, &http.Cookie{Name: "kite-account", Value: s.address("user0")}))
		require.NoError(t, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600))
	}
	type item struct {
		ID, Title, Link, Text string
		At                    time.Time
	}
	var read struct{ Entries, Events []item }
	require.NoError(t, json.Unmarshal([]byte(user{t, browserTools, os.Environ()}.run("node feeds.js %s/feed.atom %[1]s/calendar.ics", s.dir)), &read))

	require.Len(t, read.Events, len(titles))
	entries := map[string]item{}
	for _, entry := range read.Entries {
		entries[strings.TrimPrefix(entry.ID, "urn:kite:"+s.ChainID+":election:")] = entry
	}
	require.Len(t, entries, 2*len(titles)+1)
	for i, title := range titles {
		require.Equal(t, "Voting is open: "+title, entries[fmt.Sprint(i+1, ":opened")].Title)
		require.Equal(t, "Voting ends: "+title, read.Events[i].Title)
		require.Equal(t, fmt.Sprint("https://vote.example.org/elections/", i+1), read.Events[i].Link)
		require.WithinDuration(t, *must(s.client("user0").Election(t.Context(), uint64(i+1))).VotingEnd, read.Events[i].At, time.Second)
	}
	require.Equal(t, "delegate0 voted (yes): "+titles[0], entries["1:ballot:0:2"].Title)
	require.Contains(t, entries["1:ballot:0:2"].Text, "<b>One</b>\nBEGIN:VEVENT")

	preview := fetch(t, s.url.String()+"/elections/1?q=private")
	require.Contains(t, preview, `<meta property="og:title" content="]]&gt;&lt;/title&gt;`)
	require.Contains(t, preview, `<meta property="og:site_name" content="Parks &amp; Roads">`)
	require.Contains(t, preview, `<meta property="og:url" content="https://vote.example.org/elections/1">`)
}

func (v *visitor) seesInOrder(texts ...string) {
	v.t.Helper()
	for _, text := range texts {
		v.sees(text)
	}
	rest := v.text()
	for _, text := range texts {
		_, after, found := strings.Cut(rest, text)
		require.True(v.t, found, "%q comes too early in:\n%s", text, v.text())
		rest = after
	}
}

func TestANewHolderFindsItsWay(t *testing.T) {
	logo := filepath.Join(t.TempDir(), "logo.svg")
	require.NoError(t, os.WriteFile(logo, []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="teal"/></svg>`), 0o600))
	s := newPublicSite(t, func() chain {
		return newChain(t, func(config *localnet.Config) { config.Delegates, config.MinGasPrices = 55, "0.01ukite" })
	}, "--name 'Harbour DAO' --logo "+logo+` --fee-granter "$SPONSOR"`)
	s.tx("user1", `register 90kite --name "Alice Chen" --statement "I fund **audits** first."`)
	s.awaitInDirectory("Alice Chen")
	v := s.newStranger("ana", false)
	must(chromedp.Call(v.ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "Asia/Tokyo"}))

	must(chromedp.Call(v.ctx, emulation.SetTouchEmulationEnabled, emulation.SetTouchEmulationEnabledParams{Enabled: true}))
	v.open("/delegates#secret")
	v.script(`delete window.keplr`)
	v.refusedAt("Connect wallet", "Open in Keplr")
	require.Regexp(t, `^https://deeplink.keplr.app/web-browser\?url=http%3A.*delegates$`, v.script(`return document.querySelector("dialog a").href`))
	v.requireAccessible("the links to wallets")
	must(chromedp.Call(v.ctx, emulation.SetTouchEmulationEnabled, emulation.SetTouchEmulationEnabledParams{}))

	v.open("/power")
	v.script(`window.leap = keplr; window.keplr = { enable: () => Promise.reject(new Error("Request rejected")) }`)
	v.refusedAt("Connect wallet", "Choose a wallet")
	v.look("wallets")
	v.press("Leap")
	v.seesInOrder("Harbour DAO", v.Address[:10]+"…", "Disconnect", "This account has 0 KITE to lend")
	require.NotContains(t, v.text(), proverReady)

	// All that it has is staked, so it needs the page's fee granter.
	s.run(`kited tx bank send user0 ana 40kite -y; kited tx feegrant grant user9 ana -y --spend-limit 1kite
		kited tx staking delegate validator0 40kite --from ana --fee-granter %s -y`, s.address("user9"))
	v.open("/delegates?sort=stake")
	cards := `return [...document.querySelectorAll("#list .card")].slice(0, 50).map((card) => card.outerHTML).join()`
	listed := v.script(cards)
	require.Contains(t, listed, "I fund audits first.")
	v.look("delegates")
	v.refusedAt("Show all", "56 found")
	require.Equal(t, listed, v.script(cards))
	v.press("Choose")
	v.sees("Your tokens stay with their validators")
	v.sees(proverReady)
	require.Equal(t, "Alice Chen 100%", v.script(`return document.querySelector("[name=delegate0]").value + " " + document.querySelector("[name=amount0]").value`))
	v.clickOn(`//input[@name="staked"]`)
	v.sees("These tokens move from your account into escrow")
	v.clickOn(`//input[@name="staked"]`)
	v.script(`document.querySelector("[name=delegate0]").value = ""`)
	v.do(chromedp.SendKeys(chromedp.CSS("[name=delegate0]"), "alice"))
	v.look("picker")
	v.requireAccessible("the picker")
	v.click("Alice Chen")
	v.review("Review")
	v.sees("fee granter pays it")
	v.send("40 KITE to Alice Chen")

	s.tx("user2", `create-election --title "Fund the audit" --description "It is overdue." --spend user3:1kite --disclose blind`, "start-election 1")
	s.tx("user1", `vote 1 yes --reason "See https://forum.example.org/t/1?a=1&b=2."`)
	s.awaitInDirectory("forum.example.org")
	v.open("/")
	v.seesInOrder("Open now", "Fund the audit", "GMT+9", "Lend your vote")
	v.look("front")
	v.press("Fund the audit")
	v.seesInOrder("It is overdue.", "If it passes", "40 KITE with Alice Chen", "Vote yourself", "it will have no figures")
	require.Equal(t, "https://forum.example.org/t/1?a=1&b=2", v.script(`return document.querySelector("#mine .reason a").href`))
	require.NotContains(t, v.text(), "UTC")
	v.look("holder-election")

	s.result(1)
	// Ten later elections push this one out of the directory.
	for id := 2; id <= 11; id++ {
		s.tx("user2", "create-election --title Later", fmt.Sprint("start-election ", id))
	}
	s.awaitInDirectory(`"election_id":"11"`)
	v.open("/elections/1")
	v.seesInOrder("there are no figures", "It is overdue.", "If it passes", "40 KITE with Alice Chen", "yes", "forum.example.org")
	v.look("holder-ended")
	v.open("/elections/2")
	v.choose("no")
	v.review("Review")
	v.send("Voted")
	s.endVote(2)
	v.open("/elections/2")
	v.seesInOrder("Your power in this election", "Your ballot")
}
