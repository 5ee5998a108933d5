package e2e

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

var screenshots = flag.String("screenshots", "", "save pictures of the web page in this folder")

type browser struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) browser {
	slow(t)
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" {
		require.NotEqual(t, "true", os.Getenv("CI"), "CI must have Chromium")
		t.Skip("there is no chromium or google-chrome on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1100, 720),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(patience))
	ctx, stopTimer := context.WithTimeout(context.Background(), 2*patience)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser(); stopTimer() })
	return browser{t, ctx}
}

func (b browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, actions...))
}

func get[T any](b browser, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, action)
	require.NoError(b.t, err)
	return value
}

// press clicks a link or a button by its text, and waits for the next page.
func (b browser) press(text string) {
	b.t.Helper()
	target := chromedp.Search(fmt.Sprintf(`(//*[self::a or self::button][starts-with(normalize-space(), %q)])[1]`, text))
	b.do(chromedp.WaitVisible(target))
	_, err := chromedp.RunResponse(b.ctx, chromedp.Click(target))
	require.NoError(b.t, err)
}

// fill takes names of fields, each followed by its value.
func (b browser) fill(fields ...string) {
	b.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		b.do(chromedp.SetValue(chromedp.CSS("body [name="+fields[i]+"]"), fields[i+1]))
	}
}

// text is empty while one page gives way to the next.
func (b browser) text() string {
	text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText"))
	return text
}

// sees waits without reloading, so it also shows that the page keeps itself fresh.
func (b browser) sees(want string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience / 2); !strings.Contains(b.text(), want); time.Sleep(200 * time.Millisecond) {
		require.True(b.t, time.Now().Before(deadline), "no %q in:\n%s", want, b.text())
	}
}

func (b browser) sign(button, done string) {
	b.t.Helper()
	b.press(button)
	b.sees("Becomes public")
	b.press("Sign and send")
	b.sees(done)
}

func (b browser) become(account, section string) {
	b.t.Helper()
	b.fill("account", account)
	b.press("Switch")
	b.press(section)
}

// look checks that the page fits a phone, and saves pictures of it if asked to.
func (b browser) look(name string) {
	b.t.Helper()
	for _, screen := range []struct {
		scheme string
		width  int64
	}{{"dark", 375}, {"light", 375}, {"dark", 1100}, {"light", 1100}} {
		b.do(chromedp.EmulateViewport(screen.width, 640))
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
			emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: screen.scheme}}})
		require.NoError(b.t, err)
		require.LessOrEqual(b.t, get(b, chromedp.Evaluate[int64]("document.documentElement.scrollWidth")), screen.width, name)
		if *screenshots != "" {
			picture := get(b, chromedp.FullScreenshot(100))
			require.NoError(b.t, os.WriteFile(filepath.Join(*screenshots, fmt.Sprint(name, "-", screen.width, "-", screen.scheme, ".png")), picture, 0o600))
		}
	}
}

func TestAVoterInABrowser(t *testing.T) {
	b := newBrowser(t)
	c := newChain(t)
	c.tx("user1", "delegate delegate0 29kite delegate2 9kite")
	b.do(chromedp.Navigate(c.PageURL))
	b.sees("No elections yet")

	b.press("My power")
	b.fill("delegate0", "delegat1", "amount0", "59")
	b.press("Review")
	b.sees(`did you mean "delegate1"`)
	b.fill("delegate0", "delegate1")
	b.press("Review")
	b.sees("59 KITE to delegate1")
	b.look("review")
	b.press("Back")
	b.press("Review")
	b.sees("59 KITE to delegate1")
	b.press("Sign and send")
	b.sees("Hidden among 3 delegates")

	b.press("Elections")
	b.press("New election")
	b.fill("title", "Fund the security audit", "description", "## Scope\nThe **three circuits** and the keeper, before the first release.",
		"recipient", c.address("user9"), "payment", "5000")
	b.look("create")
	b.press("Review")
	b.sees("Pay 5,000 KITE from the treasury")
	b.look("review-create")
	b.press("Sign and send")
	b.sees("You created this election")
	c.tx("user0", "create-election --title 'Where do we meet?' --options Oslo,Lima,Seoul --ranks 2 --ballots private", "start-election 2")
	b.sign("Start", "Voting ends")
	c.tx("delegate0", "vote 1 no")
	c.tx("delegate2", "vote 1 abstain")

	b.become("delegate1", "Where do we meet?")
	b.fill("rank0", "Seoul", "rank1", "Oslo")
	b.sign("Review", "Your ballot now: Seoul > Oslo")
	b.press("Elections")
	b.press("Fund the security audit")
	b.do(chromedp.Click(chromedp.CSS("[value=yes]")))
	b.sign("Review", "3 of 3 voted")
	b.look("voting")
	c.endTimelock(1)
	c.endVote(2)
	b.sees("60%")
	b.sees("The timelock is over")
	b.sign("Execute", "Passed, executed")
	b.press("Elections")
	b.sees("Winner: Seoul")
	b.look("elections")
	b.press("Where do we meet?")
	b.sees("Round 1: Seoul has more than half")
	b.look("ranked")
	b.press("Elections")
	b.press("Fund the security audit")
	b.look("election")
	b.press("Audit")
	b.sees("Your ballot was counted")
	b.look("audit")
	b.press("Committee")
	b.sees("It takes 2 of these 3")
	b.look("committee")

	b.become("user2", "Delegates")
	b.fill("name", "Robin", "statement", "Audits first.", "stake", "5")
	b.sign("Review", "You are a delegate")
	b.look("delegates")
	b.fill("statement", "Grants first.")
	b.sign("Change", "Grants first.")
	b.fill("stake", "3")
	b.sign("Add", "Your stake: 8 KITE")
	b.fill("stake", "2")
	b.sign("Take back", "Your stake: 6 KITE")
	b.sign("Leave", "Become a delegate")
	b.press("delegate1")
	b.sees("voted privately")

	c.tx("delegate1", "unregister")
	b.become("user0", "My power")
	b.sees("has left, so your power with them is idle")
	b.fill("delegate0", "delegate0", "amount0", "59", "topic", "grants")
	b.do(chromedp.Click(chromedp.CSS("[name=seal]")))
	b.sign("Review", "Your delegation for the topic grants")
	receipt := get(b, chromedp.Evaluate[string](`fetch("receipt.json?topic=grants").then((reply) => reply.text())`, chromedp.EvalAwaitPromise))
	require.NoError(t, os.RemoveAll(filepath.Join(c.Home, "kite", "receipts")))
	b.sees("your delegation for the topic grants is not known here")
	require.NoError(t, os.WriteFile(filepath.Join(c.dir, "receipt.json"), []byte(receipt), 0o600))
	b.do(chromedp.SetUploadFiles(chromedp.CSS("[name=receipt]"), []string{filepath.Join(c.dir, "receipt.json")}))
	b.press("Import")
	b.sees("59 KITE to delegate0")
	b.look("power")
	b.sign("Withdraw all", "Withdrew all")
}

func TestWorkInProgressIsShown(t *testing.T) {
	b := newBrowser(t)
	c := newChain(t, func(config *localnet.Config) {
		config.Threshold, config.Members, config.NoTally = 1, 1, true
		config.Params.Noise.InterimInterval = 3 * time.Second
	})
	daemon := c.start("kited committee run --from member0 --poll-interval 300ms").await("holding a share")
	c.tx("user0", "create-election --title Running", "create-election --title Regretted")
	c.decide(1, "user0", "delegate0")
	require.Regexp(t, `(?s)With noise, as of 20.*yes +\d+ to \d+ KITE .*±.*abstain +\d+ to \d+ KITE .*±`, c.eventually("kited q kite interim 1"))
	daemon.interrupt()
	b.do(chromedp.Navigate(c.PageURL + "as/user0/elections/1"))
	b.sees("With noise, as of")
	b.sees("±")
	b.look("running")
	b.do(chromedp.Navigate(c.PageURL + "as/user0/elections/2"))
	b.sign("Cancel it", "Cancelled")
	record := get(b, chromedp.Evaluate[string](`(r => (r.open("GET", "2/record.json", false), r.send(), r.responseText))(new XMLHttpRequest)`))
	require.Contains(t, c.with("RECORD="+record).run(`echo "$RECORD" | kited audit verify -`), "nothing to count")
	c.endVote(1)
	b.press("Committee")
	b.sees("Running")
	b.sees("No member has claimed the report")
	require.Contains(t, c.run("kited q kite tally 1"), "1 ballot; no member has claimed the report")
}

func TestThePageOffersAnActionOnlyOnceTheChainWouldTakeIt(t *testing.T) {
	b := newBrowser(t)
	// The chain's time is all that counts: by this machine's clock, the delay lasts well past the test.
	c := newChain(t, func(config *localnet.Config) { config.Params.VotingDelay = time.Hour })
	b.do(chromedp.Navigate(c.PageURL + "as/user0/elections/new"))
	b.fill("title", "Soon")
	b.sign("Review", "You created this election")
	b.do(chromedp.WaitVisible(chromedp.CSS("[value=start]:disabled")))
	c.endDelay(1)
	b.do(chromedp.WaitVisible(chromedp.CSS("[value=start]:enabled")))
	b.press("Start")
	require.Contains(t, b.text(), "Becomes public")
}

func TestMarkupStaysText(t *testing.T) {
	b := newBrowser(t)
	c := newChain(t)
	const markup = `<img src=x onerror=alert(1)><script>alert(1)</script>`
	u := c.with("M=" + markup)
	u.tx("user0", `register 1kite --name "$M" --statement "$M"`,
		`create-election --title "$M" --options "$M,b" --description "$M [a](javascript:alert(1)) [b](/x) ![c](https://example.com/c.png)"`, "start-election 1")
	u.tx("user0", `vote 1 "$M"`)
	for _, path := range []string{"elections", "elections/1", "delegates", "delegates/" + c.address("user0"), "delegates?q=" + url.QueryEscape(markup)} {
		b.do(chromedp.Navigate(c.PageURL + "as/user0/" + path))
		require.Zero(t, get(b, chromedp.Evaluate[int](`document.querySelectorAll("main img, main script, .prose a").length`)), path)
		b.sees(markup)
	}
}

func TestThePageAnswersOnlyItself(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	page := strings.Fields(strings.SplitAfter(c.start("kited ui --from user0").await("http://").text(), "page.\n")[1])[0]
	address, err := url.Parse(page)
	require.NoError(t, err)
	require.Equal(t, "127.0.0.1", address.Hostname())
	self, power, form := "http://"+address.Host, page+"as/user0/power", "action=delegate&delegate0=delegate1&amount0=5"
	request := func(method, target, host, origin, body string) (int, string) {
		r, err := http.NewRequest(method, target, strings.NewReader(body))
		require.NoError(t, err)
		r.Host, r.Header = host, http.Header{"Origin": {origin}, "Content-Type": {"application/x-www-form-urlencoded"}}
		response, err := http.DefaultTransport.RoundTrip(r)
		require.NoError(t, err)
		defer response.Body.Close()
		_, _ = io.Copy(io.Discard, response.Body)
		require.Contains(t, response.Header.Get("Content-Security-Policy"), "default-src 'none'")
		return response.StatusCode, self + response.Header.Get("Location")
	}
	for name, test := range map[string]struct {
		method, target, host, origin, body string
		want                               int
	}{
		"the page itself":        {"GET", power, "", "", "", http.StatusOK},
		"no token":               {"GET", self + "/as/user0/power", "", "", "", http.StatusForbidden},
		"another run's token":    {"GET", self + strings.TrimPrefix(c.PageURL, fmt.Sprint("http://127.0.0.1:", c.Ports.Page())), "", "", "", http.StatusForbidden},
		"a foreign host":         {"GET", power, "example.com:" + address.Port(), "", "", http.StatusForbidden},
		"a foreign origin":       {"POST", power, "", "http://example.com", form, http.StatusForbidden},
		"another local origin":   {"GET", power, "", "http://127.0.0.1:1", "", http.StatusForbidden},
		"a form with no origin":  {"POST", power, "", "", form, http.StatusForbidden},
		"a key it was not given": {"POST", page + "as/user1/power", "", self, form, http.StatusServiceUnavailable},
		"an unknown election":    {"GET", page + "as/user0/elections/first", "", "", "", http.StatusNotFound},
		"an unknown delegate":    {"GET", page + "as/user0/delegates/" + c.address("user1"), "", "", "", http.StatusNotFound},
		"an unknown draft":       {"POST", page + "as/user0/review/none", "", self, "", http.StatusNotFound},
		"an unknown action":      {"POST", power, "", self, "action=other", http.StatusServiceUnavailable},
		"an oversized form":      {"POST", power, "", self, strings.Repeat("a", 700<<10), http.StatusRequestEntityTooLarge},
	} {
		status, _ := request(test.method, test.target, test.host, test.origin, test.body)
		require.Equal(t, test.want, status, name)
	}

	_, review := request("POST", page+"as/user0/elections/new", "", self, "action=create&title=Once")
	for range 2 {
		status, _ := request("POST", review, "", self, "")
		require.Equal(t, http.StatusSeeOther, status)
	}
	require.Equal(t, 1, strings.Count(c.run("kited q kite elections"), "Once"), "a second click must not send again")
}
