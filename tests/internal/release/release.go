// Package release gives tests Kite's earlier releases, from git history.
//
// Sources and binaries are kept in the user's cache folder, so only a first run pays for them.
package release

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/require"
)

// Release is a commit whose API and stored data every later one must keep working.
type Release string

// First has no blind tally, no power that follows stake, and no holder's own vote.
const First Release = "726198f8d82358dc936392fe6bde22904d360ed4"

// All lists the releases, oldest first. Making a release ends with adding its commit here.
func All() []Release {
	return []Release{
		First,
		"4491be64fbc6000b4d2f697a659c89c763892df7",
	}
}

// String is the commit's short name.
func (r Release) String() string { return string(r[:7]) }

// Source returns a folder with the release's files. Callers must not change them.
func (r Release) Source(tb testing.TB) string {
	tb.Helper()
	return r.cached(tb, "source", func(dir string) {
		root := Checkout(tb)
		if exec.Command("git", "-C", root, "cat-file", "-e", string(r)).Run() != nil { //nolint:gosec // a commit from All
			lacks(tb, "the release "+r.String()+" is not in this checkout's git history: clone it, or run `git fetch --unshallow`")
		}
		archive := filepath.Join(tb.TempDir(), "source.tar")
		Run(tb, root, "git", "archive", "--output", archive, string(r))
		Run(tb, dir, "tar", "-xf", archive)
	})
}

// Bin returns a folder for the PATH, which holds the release's kited.
func (r Release) Bin(tb testing.TB) string {
	tb.Helper()
	source := r.Source(tb)
	return r.cached(tb, strings.Join([]string{runtime.Version(), runtime.GOOS, runtime.GOARCH}, "-"), func(dir string) {
		Run(tb, source, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", filepath.Join(dir, "kited"), "./cmd/kited")
	})
}

// cached returns a folder that fill has completed, in this run or an earlier one.
func (r Release) cached(tb testing.TB, name string, fill func(dir string)) string {
	tb.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = tb.TempDir()
	}
	dir := filepath.Join(cache, "kite", "releases", string(r), name)
	require.NoError(tb, os.MkdirAll(filepath.Dir(dir), 0o700))
	lock := flock.New(dir + ".lock")
	require.NoError(tb, lock.Lock())
	defer lock.Close()
	if _, err := os.Stat(dir); err != nil {
		staging := dir + ".partial"
		require.NoError(tb, os.RemoveAll(staging))
		require.NoError(tb, os.Mkdir(staging, 0o700))
		fill(staging)
		require.NoError(tb, os.Rename(staging, dir))
	}
	return dir
}

// Checkout returns the root of the source under test.
func Checkout(tb testing.TB) string {
	tb.Helper()
	return filepath.Dir(strings.TrimSpace(Run(tb, "", "go", "env", "GOMOD")))
}

// Run returns the stdout of a developer's tool, which must succeed in dir.
func Run(tb testing.TB, dir, tool string, args ...string) string {
	tb.Helper()
	var notes bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), tool, args...) //nolint:gosec // tests name the tool
	cmd.Dir, cmd.Stderr = dir, &notes
	cmd.Env = append(cmd.Environ(), "GOWORK=off")
	out, err := cmd.Output()
	require.NoError(tb, err, "%s in %s\n%s", cmd, dir, notes.String())
	return string(out)
}

// lacks skips a test that this machine cannot run. With CI=true it fails, so that a pipeline cannot pass by skipping.
func lacks(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}
