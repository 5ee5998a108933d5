package bench

import (
	"bufio"
	"fmt"
	"net"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/internal/testbrowser"
	"github.com/kitevote/kite/x/kite/client"
)

// countingListener adds up the bytes that its connections send.
type countingListener struct {
	net.Listener
	sent *atomic.Int64
}

type countingConn struct {
	net.Conn
	sent *atomic.Int64
}

func (l countingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return countingConn{conn, l.sent}, err
}

func (c countingConn) Write(b []byte) (int, error) {
	c.sent.Add(int64(len(b)))
	return c.Conn.Write(b)
}

// publicPage serves `kited ui --public` through a proxy that counts what it sends, headers included.
func publicPage(b *testing.B, chain *localnet.Net) (address string, sent *atomic.Int64) {
	host := exec.CommandContext(b.Context(), kited, "ui", "--public", "--node", chain.Ports.NodeURI(), "--home", b.TempDir())
	output := must(host.StdoutPipe())
	check(host.Start())
	b.Cleanup(func() { _ = host.Wait() }) // The context has ended it.
	page := must(url.Parse(strings.TrimSpace(must(bufio.NewReader(output).ReadString('\n')))))

	proxy, sent := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(page)), new(atomic.Int64)
	proxy.Listener = countingListener{proxy.Listener, sent}
	proxy.Start()
	b.Cleanup(proxy.Close)
	return proxy.URL, sent
}

func BenchmarkBrowser(b *testing.B) {
	browser := testbrowser.Start(b, 10*time.Minute)
	section("The public page in Chromium, 1,024 delegates")
	chain := startLocalnet(b, func(c *localnet.Config) { c.Delegates, c.NoTally, c.BlockTime = 1024, true, 5*time.Second })
	address, sent := publicPage(b, chain)
	script := func(body string) func() {
		return func() {
			must(chromedp.Run(browser, chromedp.Evaluate[bool]("(async () => {"+body+"; return true})()", chromedp.EvalAwaitPromise)))
		}
	}

	// A visitor opens the front page, connects an account, and opens the form, which starts the prover.
	check(chromedp.Do(browser, chromedp.Navigate(address)))
	script(fmt.Sprintf(`document.cookie = "kite-account=%s; path=/"`, client.New(must(chain.Context(localnet.User(0)))).Address()))()
	ready := timed(func() {
		check(chromedp.Do(browser, chromedp.Navigate(address+"/power")))
		script(`globalThis.secret = await import("/static/secret.js"); globalThis.prover = await secret.warm()`)()
	})
	first := timed(script(`const form = new FormData();
		form.set("delegate0", "delegate7");
		form.set("amount0", "50");
		const proved = await secret.delegation(form);
		if (proved.fields.set.split(" ").length !== 1024) throw new Error("the set is not full")`))
	downloaded := sent.Load()

	script(`globalThis.request = await (await fetch("/proving.json")).json();
		request.choices = [{ delegate: request.delegates[7].address, amount: request.params.power_unit }]`)()
	native := whole(proveDelegation(b, 1024))
	// A browser proves on one core. Against all of them, the ratio would measure how many this machine has.
	onOneCore := func() time.Duration {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		return native()
	}
	times := medians(9, whole(script(`await prover.delegate(request)`)), native, onOneCore)
	figure("from opening the form until the prover is warm", ready)
	figure("the first delegation after that", first)
	figure("a warm proof", times[0])
	figure("the same, natively", times[1])
	figure("the same, natively on one core", times[2])
	figure("browser over native", multiple(ratio(times[0], times[1])))
	target(b, "browser over native on one core", ratio(times[0], times[2]), "×", "at most", 7)
	target(b, "a first visit's downloads, up to its proof", float64(downloaded)/1e6, " MB", "at most", 6)
}
