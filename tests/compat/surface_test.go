package compat

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/tests/internal/release"
	"github.com/kitevote/kite/tests/internal/surface"
)

func TestEveryFactOfAReleaseStillHolds(t *testing.T) {
	if testing.Short() {
		t.Skip("links a program for each release")
	}
	now := describe(t, release.Checkout(t))
	for _, r := range release.All() {
		t.Run(r.String(), func(t *testing.T) {
			then := describe(t, r.Source(t))
			// A kind of fact that went unseen in both builds would pass for ever.
			require.Subset(t, then, surface.Facts{
				"command `kited query` has the alias q",
				"flag `kited tx kite vote --yes` has the shorthand -y",
				"message kite.v1.MsgUndelegate has the options [amino.name=kite/MsgUndelegate cosmos.msg.v1.signer=sender]",
				"route GET /kite/v1/elections/{election_id} is served",
				"route POST /cosmos/tx/v1beta1/txs is served",
				"the chain decodes kite.v1.MsgUndelegate as a cosmos.base.v1beta1.Msg",
				"error ErrWrongDenom has the code 2",
			}, "the description lacks a kind of fact")
			require.NotContains(t, strings.Join(then, "\n"), "route GET /cosmos/gov/", "the chain has no x/gov, so this route is not served")
			for _, fact := range then.LostIn(now) {
				t.Errorf("no longer true: %s", fact)
			}
			t.Logf("%d facts then, %d now", len(then), len(now))
		})
	}
}

// describe builds today's package surface into the source at root, through an overlay that changes no file.
func describe(t *testing.T, root string) (facts surface.Facts) {
	here, err := os.Getwd()
	require.NoError(t, err)
	probe := filepath.Join(root, "tests", "compat", "probe")
	overlay := map[string]string{
		filepath.Join(probe, "main.go"): filepath.Join(here, "testdata", "probe.go"),
		filepath.Join(probe, "root.go"): filepath.Join(here, "testdata", "root.go"),
	}
	if commands := filepath.Join(root, "internal", "kited"); len(goFiles(t, commands)) > 0 {
		overlay[filepath.Join(commands, "export_root.go")] = filepath.Join(here, "testdata", "export_root.go")
		overlay[filepath.Join(probe, "root.go")] = filepath.Join(here, "testdata", "root_internal.go")
	}
	for _, file := range goFiles(t, filepath.Join(root, "tests", "internal", "surface")) {
		overlay[file] = ""
	}
	for _, file := range goFiles(t, filepath.Join(here, "..", "internal", "surface")) {
		overlay[filepath.Join(root, "tests", "internal", "surface", filepath.Base(file))] = file
	}
	encoded, err := json.Marshal(map[string]any{"Replace": overlay})
	require.NoError(t, err)
	overlayFile := filepath.Join(t.TempDir(), "overlay.json")
	require.NoError(t, os.WriteFile(overlayFile, encoded, 0o600))
	require.NoError(t, json.Unmarshal([]byte(release.Run(t, root, "go", "run", "-overlay", overlayFile, "./tests/compat/probe")), &facts))
	return append(facts, errorCodes(t, root)...)
}

var registeredError = regexp.MustCompile(`\b(Err\w+) += \w+\((\d+),`)

// errorCodes reads the source, since a running program does not know its variables' names.
func errorCodes(t *testing.T, root string) (facts surface.Facts) {
	for _, file := range goFiles(t, filepath.Join(root, "x", "kite", "types")) {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range registeredError.FindAllSubmatch(text, -1) {
			facts = append(facts, fmt.Sprintf("error %s has the code %s", match[1], match[2]))
		}
	}
	return facts
}

func goFiles(t *testing.T, dir string) []string {
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	require.NoError(t, err)
	return files
}
