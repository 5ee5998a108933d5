package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const browserTools = "testdata/browser"

// browserTool returns the path of a file among the npm packages that the browser tests need.
func browserTool(t *testing.T, name string) string {
	path, err := filepath.Abs(filepath.Join(browserTools, "node_modules", name))
	require.NoError(t, err)
	if _, err := os.Stat(path); err != nil {
		require.NotEqual(t, "true", os.Getenv("CI"), "CI must have the browser tests' packages")
		t.Skip("run `npm install --ignore-scripts` in tests/e2e/" + browserTools)
	}
	return path
}

// publicSite is `kited ui --public`, with a home of its own.
type publicSite struct {
	chain
	url  *url.URL
	home string
	// wallet is the script that puts Keplr's mock in a page.
	wallet string
}

// newPublicSite gives its flags the address of user9, as $SPONSOR.
func newPublicSite(t *testing.T, newChain func() chain, flags ...string) publicSite {
	slow(t)
	wallet := user{t, browserTools, os.Environ()}.run("%q wallet.js --bundle --minify --log-level=error --inject:./globals.js "+
		"--define:global=globalThis --alias:stream=stream-browserify", browserTool(t, ".bin/esbuild"))
	c, host := newChain(), newUser(t)
	server := host.with("SPONSOR="+c.run("%s keys show user9 --address", c.Chain.Binary)).
		start("%s ui --public --listen 127.0.0.1:0 --node %s %s", c.Chain.Binary, c.Ports.NodeURI(), strings.Join(flags, " ")).await("http://127.0.0.1:")
	address, err := url.Parse(regexp.MustCompile(`http://127.0.0.1:\d+`).FindString(server.text()))
	require.NoError(t, err)
	return publicSite{c, address, host.dir, wallet}
}

// request is all that the host can tell of one, but for its time.
type request struct {
	method, target   string
	headers, content int
}

// visitor has a browser with a wallet, an account made after genesis, and a proxy of the host's that notes its requests.
type visitor struct {
	browser
	Address, Mnemonic string
	origin            string

	mutex    sync.Mutex
	requests []request
}

func (s publicSite) newVisitor(name string, ledger bool) *visitor {
	v := s.newStranger(name, ledger)
	s.run("kited tx bank send user0 %s 100kite -y", v.Address)
	return v
}

// newStranger is a visitor whose account the chain does not have yet.
func (s publicSite) newStranger(name string, ledger bool) *visitor {
	var key struct{ Address, Mnemonic string }
	require.NoError(s.t, json.Unmarshal([]byte(s.run("kited keys add %s --output json", name)), &key))
	return s.visitorWith(name, key.Address, key.Mnemonic, ledger)
}

// visitorWith has an empty browser profile, and a wallet with that account.
func (s publicSite) visitorWith(name, address, mnemonic string, ledger bool) *visitor {
	v := &visitor{browser: newBrowser(s.t), Address: address, Mnemonic: mnemonic}
	proxy := httptest.NewServer(v.noting(&httputil.ReverseProxy{
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(s.url)
			r.Out.Host = r.In.Host
			// Each visitor has an allowance of its own, as it would behind a real proxy.
			r.Out.Header.Set("X-Forwarded-For", fmt.Sprintf("192.0.2.%d", name[0]))
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
	}))
	s.t.Cleanup(func() { proxy.CloseClientConnections(); proxy.Close() })
	v.origin = proxy.URL

	script := fmt.Sprintf("((settings) => {%s\n})({mnemonic: %q, ledger: %t})", s.wallet, v.Mnemonic, ledger)
	_, err := chromedp.Call(v.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	require.NoError(s.t, err)
	return v
}

func (v *visitor) noting(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		content, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(content))
		// How often a page refreshes itself depends on how long it is open. What it asks for is its own address.
		if r.Header.Get("X-Kite-Refresh") == "" {
			var headers bytes.Buffer
			_ = r.Header.Write(&headers)
			v.mutex.Lock()
			v.requests = append(v.requests, request{r.Method, strings.ReplaceAll(r.URL.RequestURI(), v.Address, "ME"), headers.Len(), len(content)})
			v.mutex.Unlock()
		}
		next.ServeHTTP(w, r)
	})
}

func (v *visitor) open(path string) {
	v.t.Helper()
	v.do(chromedp.Navigate(v.origin + path))
}

// click presses a button by its text. On the public page, most do not lead to another.
func (v *visitor) click(text string) {
	v.t.Helper()
	v.clickOn(fmt.Sprintf(`(//*[self::button][starts-with(normalize-space(), %q)])[1]`, text))
}

// clickOn does not aim at a point, since the page's script may move things down as it fills in a receipt's part.
func (v *visitor) clickOn(xpath string) {
	v.t.Helper()
	v.do(chromedp.WaitVisible(chromedp.Search(xpath)))
	get(v.browser, chromedp.Evaluate[bool](fmt.Sprintf("document.evaluate(%q, document).iterateNext().click(), true", xpath)))
}

func (v *visitor) choose(option string) {
	v.t.Helper()
	v.clickOn(fmt.Sprintf(`//input[@name="rank0"][@value=%q]`, option))
}

func (v *visitor) connect() {
	v.t.Helper()
	v.open("/elections")
	v.press("Connect wallet")
	v.sees("Disconnect")
}

func (v *visitor) review(button string) {
	v.t.Helper()
	v.click(button)
	v.sees("Becomes public")
}

func (v *visitor) send(done string) {
	v.t.Helper()
	v.press("Sign and send")
	v.sees(done)
}

// tellWallet sets what wallet.js reads, as the wallet's user would by its buttons.
func (v *visitor) tellWallet(name, value string) {
	v.t.Helper()
	get(v.browser, chromedp.Evaluate[bool](fmt.Sprintf("sessionStorage.setItem(%q, %q), true", "wallet."+name, value)))
}

func (v *visitor) signed() []string {
	v.t.Helper()
	return strings.Fields(get(v.browser, chromedp.Evaluate[string](`sessionStorage.getItem("wallet.signed") ?? ""`)))
}

// requireAccessible has axe-core check the open page, light and dark.
func (v *visitor) requireAccessible(name string) {
	v.t.Helper()
	axe, err := os.ReadFile(browserTool(v.t, "axe-core/axe.min.js"))
	require.NoError(v.t, err)
	get(v.browser, chromedp.Evaluate[bool](string(axe)+"\n;true"))
	for _, scheme := range []string{"dark", "light"} {
		_, err := chromedp.Call(v.ctx, emulation.SetEmulatedMedia,
			emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
		require.NoError(v.t, err)
		report := get(v.browser, chromedp.Evaluate[struct {
			Passes int
			Faults []string
		}](`axe.run({preload: false}).then(({passes, violations}) => ({
			passes: passes.length,
			faults: violations.filter(({impact}) => impact === "serious" || impact === "critical")
				.flatMap(({id, nodes}) => nodes.map(({html, failureSummary}) => id + ": " + html + " " + failureSummary)),
		}))`, chromedp.EvalAwaitPromise))
		require.Positive(v.t, report.Passes)
		assert.Empty(v.t, report.Faults, "%s, %s", name, scheme)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
