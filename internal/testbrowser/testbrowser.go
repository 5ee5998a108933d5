// Package testbrowser starts a headless Chromium for a test or a benchmark. It can reach only 127.0.0.1.
package testbrowser

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// Start returns the context of a tab with an empty profile, which closes with the test or after the timeout.
// It skips the test where there is no Chromium, unless CI=true.
func Start(tb testing.TB, timeout time.Duration) context.Context {
	tb.Helper()
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" && os.Getenv("CI") == "true" {
		tb.Fatal("CI must have Chromium")
	}
	if path == "" {
		tb.Skip("there is no chromium or google-chrome on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1100, 720),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(timeout))
	ctx, stopTimer := context.WithTimeout(context.Background(), timeout)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	tb.Cleanup(func() { closeTab(); stopBrowser(); stopTimer() })
	return ctx
}
