package prover

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/internal/testbrowser"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/internal/holder"
)

func TestFilesAreServedOnlyIfAllAreBuilt(t *testing.T) {
	folder := fstest.MapFS{".gitignore": {}}
	for _, name := range names {
		_, err := serve(folder)
		require.ErrorIs(t, err, ErrNotBuilt)
		folder[name] = &fstest.MapFile{Data: []byte(name)}
	}
	handler, err := serve(folder)
	require.NoError(t, err)
	get := func(name, tag string) *httptest.ResponseRecorder {
		request, reply := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/any/"+name, nil), httptest.NewRecorder()
		request.Header.Set("If-None-Match", tag)
		handler.ServeHTTP(reply, request)
		return reply
	}
	first := get(program, "")
	require.Equal(t, program, first.Body.String())
	require.Equal(t, http.StatusNotModified, get(program, first.Header().Get("ETag")).Code)
	require.Equal(t, http.StatusNotFound, get(".gitignore", "").Code)
}

// built serves a fresh build, whatever this test's own binary embeds.
func built(t *testing.T) http.Handler {
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, assets()))
	output, err := exec.CommandContext(t.Context(), "go", "run", "./build", folder).CombinedOutput()
	require.NoError(t, err, "%s", output)
	require.FileExists(t, filepath.Join(folder, program))
	handler, err := serve(os.DirFS(folder))
	require.NoError(t, err)
	return handler
}

// host has an empty page under a strict policy, the prover, and a good and a damaged key. It lists its requests.
func host(t *testing.T, key []byte) (url string, requests func() []string) {
	mux := http.NewServeMux()
	mux.Handle("/prover/", built(t))
	for path, content := range map[string][]byte{"/key": key, "/damaged": key[1:]} {
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(content) })
	}
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; worker-src 'self'")
		_, _ = io.WriteString(w, "<!doctype html><title>Host</title>")
	})
	var (
		mutex sync.Mutex
		paths []string
	)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mutex.Lock()
		paths = append(paths, r.URL.Path)
		mutex.Unlock()
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, func() []string {
		mutex.Lock()
		defer mutex.Unlock()
		return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "/favicon.ico" })
	}
}

func TestChromiumProvesInAWorkerAndAsksForNothingMore(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the WebAssembly, and proves in a browser")
	}
	key, secret := testkeys.Pairs(t)[0].ProvingKey, elgamal.RandomScalar()
	browser, hash, committee := testbrowser.Start(t, 8*time.Minute), sha256.Sum256(key), elgamal.BaseMulVarTime(secret)
	url, requests := host(t, key)
	require.NoError(t, chromedp.Do(browser, chromedp.Navigate(url)))
	sender := holder.Prover{ChainID: "kite-1", Sender: "a12uel5l"} // the shortest bech32 string

	run(t, browser, nil, `const { Prover } = await import("/prover/prover.js");
		globalThis.stages = new Set();
		globalThis.prover = new Prover({ onProgress: ({ stage }) => stages.add(stage) });`)
	for keyURL, want := range map[string]string{"/nowhere": "the proving key could not be downloaded", "/damaged": "the proving key is damaged"} {
		var refusal string
		run(t, browser, &refusal, `return prover.start({ keyUrl: %s, keyHash: %s }).catch((error) => error.message)`, keyURL, hash[:])
		require.Contains(t, refusal, want)
	}
	run(t, browser, nil, `await prover.start({ keyUrl: "/key", keyHash: %s })`, hash[:])
	before := requests()

	var got struct {
		Reply struct {
			Vector  []byte
			Proof   circuits.Proof
			Receipt string
		}
		Read   struct{ Receipt string }
		Stages []string
		Ticks  int
	}
	run(t, browser, &got, `let ticks = 0;
		prover.delegate({}).catch(() => {});
		const proving = prover.delegate({ ...%s, committee_key: %s, params: { power_unit: "10", max_anonymity_set: 9 },
			delegates: [{ slot: 0, address: "ann", active: true }, { slot: 4, address: "bo", active: true }], choices: [{ delegate: "bo", amount: "50" }] });
		setInterval(() => ticks++, 1);
		const reply = await proving;
		return { reply, ticks, stages: [...stages].sort(), read: await prover.readReceipt(new TextEncoder().encode(reply.receipt)) };`, sender, committee.Bytes())
	entries, err := fold.Verify(testkeys.Verifying(t, circuits.Fold), sender.Delegation("", []uint32{0, 4}, 5, committee), got.Reply.Vector, got.Reply.Proof)
	require.NoError(t, err)
	require.True(t, entries[1].Decrypt(secret).Equal(elgamal.Plain(5).C2))
	require.Equal(t, got.Reply.Receipt, got.Read.Receipt)
	require.Equal(t, []string{"key", "program", "proving", "ready", "warming"}, got.Stages)
	require.Greater(t, got.Ticks, 1, "the page goes on while the worker proves")
	require.Equal(t, before, requests())
}

// run evaluates the body of an async function, with each %s replaced by a value as JSON.
func run(t *testing.T, browser context.Context, result any, body string, values ...any) { //nolint:revive // t comes first in a helper
	t.Helper()
	for i, value := range values {
		encoded, err := json.Marshal(value)
		require.NoError(t, err)
		values[i] = encoded
	}
	script := "(async () => {" + fmt.Sprintf(body, values...) + "})().then((result) => JSON.stringify(result ?? null))"
	text, err := chromedp.Run(browser, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
	require.NoError(t, err)
	if result != nil {
		require.NoError(t, json.Unmarshal([]byte(text), result))
	}
}
