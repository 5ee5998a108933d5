package e2e

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// script runs statements in the open page, which may await and return a text.
func (v *visitor) script(format string, args ...any) string {
	v.t.Helper()
	return get(v.browser, chromedp.Evaluate[string](fmt.Sprintf("(async () => {"+format+"; return ''})()", args...), chromedp.EvalAwaitPromise))
}

func (v *visitor) refusedAt(button, want string) {
	v.t.Helper()
	v.click(button)
	v.sees(want)
}

func (v *visitor) importReceipt(text, want string) {
	v.t.Helper()
	v.script(`const files = new DataTransfer(); files.items.add(new File([%q], "r.json")); document.querySelector("[name=receipt]").files = files.files`, text)
	v.refusedAt("Import", want)
}

func (s publicSite) awaitInDirectory(want string) {
	s.t.Helper()
	require.Eventually(s.t, func() bool {
		reply, err := http.Get(s.url.String() + "/directory.json")
		if err != nil {
			return false
		}
		defer reply.Body.Close()
		text, _ := io.ReadAll(reply.Body)
		return strings.Contains(string(text), want)
	}, patience, time.Second)
}

func TestThePublicPageExplainsWhatGoesWrong(t *testing.T) {
	s := siteWithFees(t)
	const markup = `<img src=x onerror=alert(1)>`
	s.with("M="+markup).tx("user1", `register 1kite --name "$M" --statement "$M"`)
	// The directory was built before that, and must catch up by itself.
	s.awaitInDirectory("onerror")
	v := s.newVisitor("ana", false)

	v.open("/elections")
	v.script(`keplr.enable = async () => { throw new Error("Keyring is locked") }`)
	v.refusedAt("Connect wallet", "Your wallet is locked")
	v.script(`keplr.enable = async () => { throw new Error("There is no chain info") };
		keplr.experimentalSuggestChain = async (chain) => { throw new Error("cannot add " + chain.chainId + " for " + chain.feeCurrencies[0].gasPriceStep.low) }`)
	v.refusedAt("Connect wallet", "cannot add "+s.ChainID+" for 0.01")
	v.connect()

	v.open("/delegates")
	v.fill("q", "onerror")
	v.refusedAt("Search", "1 found")
	v.press(markup)
	v.sees("Own stake")
	v.look("profile")
	require.Equal(t, "0", v.script(`return String(document.querySelectorAll("main img").length)`))
	v.press("Delegate to them")
	v.sees("The prover is ready")
	for amount, want := range map[string]string{"1,5": "is not an amount", "1.5": "whole units of 1 KITE", "500": "the account can spend"} {
		v.fill("amount0", amount)
		v.refusedAt("Review", want)
	}
	v.fill("amount0", "6")
	v.script(`navigator.locks.request("kite/%s/%s/lock", () => new Promise((free) => { window.free = free }))`, s.ChainID, v.Address)
	v.refusedAt("Review", "Another tab is making a transaction")
	v.script(`free()`)
	v.review("Review")
	v.click("Back")
	v.review("Review")
	v.sees("6 KITE to " + markup)
	v.look("public-review")
	v.script(`const sign = keplr.signAmino.bind(keplr);
		keplr.signAmino = (...request) => new Promise((answer) => {
			document.body.append("The wallet asks");
			window.approve = () => { keplr.signAmino = sign; answer(sign(...request)) };
		})`)
	v.refusedAt("Sign and send", "The wallet asks")
	s.run("kited tx bank send ana user0 1kite -y")
	v.script(`approve()`)
	v.sees("Another transaction of this account came first")
	v.click("Back")
	v.review("Review")
	v.clickOn(`//input[@name="seal"]`)
	v.send("6 KITE to " + markup)
	v.look("public-power")

	downloaded := v.script(`return decodeURIComponent(document.querySelector("a[download]").href.split(",")[1])`)
	require.NoError(t, os.WriteFile(filepath.Join(s.dir, "receipt.json"), []byte(downloaded), 0o600))
	require.Contains(t, s.run("kited view check-receipt receipt.json"), "6 KITE to "+markup)
	v.script(`for (const name of Object.keys(localStorage)) localStorage.setItem(name, "{")`)
	v.open("/power")
	v.sees("receipt of your choice is damaged")
	v.script(`localStorage.clear()`)

	s.run("kited tx staking delegate validator0 20kite --from ana -y")
	s.tx("ana", "redelegate delegate2 4kite")
	v.open("/power")
	v.sees("has no receipt of your choice")
	exported := s.run("kited view export-receipt --from ana")
	v.importReceipt(downloaded, "has been replaced")
	v.importReceipt(strings.Replace(exported, `"weight": 4`, `"weight": 5`, 1), "do not open the commitment")
	v.importReceipt(exported, "4 KITE to delegate2")

	v.do(chromedp.Click(chromedp.CSS("[name=staked]")))
	v.fill("delegate0", "Delegate1")
	v.click("Max")
	v.review("Review")
	v.sees("In place of 4 KITE to delegate2")
	v.send("20 KITE to delegate1")

	v.open("/elections/new")
	v.fill("title", "From a wallet", "recipient", v.Address, "payment", "9000000")
	v.refusedAt("Review", "would fail if it ran now")
	v.do(chromedp.Click(chromedp.CSS("[name=force]")))
	v.review("Review")
	v.send("You created this election")

	require.Contains(t, v.script(`const { Prover } = await import("/prover/prover.js");
		return new Prover().start({keyUrl: "/static/app.css", keyHash: document.body.dataset.keyHash}).catch((error) => error.message)`), "the proving key is damaged")
	for _, r := range v.requests {
		require.NotRegexp(t, "onerror|kite1", r.target, "no request names a delegate or a search")
	}
}
