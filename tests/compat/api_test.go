package compat

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/tests/internal/release"
)

const module = "github.com/kitevote/kite"

var apidiff = flag.String("apidiff", "", "the absolute path of golang.org/x/exp/cmd/apidiff, which go.mod leaves out")

var (
	// Each new rpc adds a method to these. Only generated code implements the clients, and a server embeds
	// its Unimplemented type.
	addedRPC     = regexp.MustCompile(`^x/kite/types\.(Msg|Query)(Client|Server)\.\w+: added$`)
	changedValue = regexp.MustCompile(`^(\S+): value changed from (\d+) to (\d+)$`)

	// gasPrices follow what the work is measured to cost, up or down.
	gasPrices = []string{
		"x/kite/types.ExitStepGas", "x/kite/types.GasHeldPerEntry", "x/kite/types.GasPerCheckedPoint",
		"x/kite/types.GasPerPowerRecord", "x/kite/types.GasPerPowerUpdate", "x/kite/types.GasPerSnapshotEntry",
		"x/kite/types.GasPerStoredPoint",
	}
	// versionsAndLimits may only rise.
	versionsAndLimits = []string{
		"x/kite.ConsensusVersion", "x/kite/audit.Version", "x/kite/types.GenesisVersion", "x/kite/types.MaxDescriptionLength",
	}
)

// tolerated reports whether a change that apidiff calls incompatible is one that Kite allows itself.
func tolerated(change string) bool {
	match := changedValue.FindStringSubmatch(change)
	if match == nil {
		return addedRPC.MatchString(change)
	}
	from, _ := strconv.ParseUint(match[2], 10, 64)
	to, _ := strconv.ParseUint(match[3], 10, 64)
	return slices.Contains(gasPrices, match[1]) || slices.Contains(versionsAndLimits, match[1]) && to > from
}

// exportAPI returns a file that describes the module at root.
func exportAPI(t *testing.T, root string) string {
	if *apidiff == "" {
		t.Skip("needs -apidiff: run `make compat`")
	}
	file := filepath.Join(t.TempDir(), "api")
	release.Run(t, root, *apidiff, "-m", "-w", file, module)
	return file
}

func apiBreaks(t *testing.T, before, after string) (breaks []string) {
	for line := range strings.Lines(release.Run(t, "", *apidiff, "-m", "-incompatible", before, after)) {
		if change := strings.TrimPrefix(strings.TrimPrefix(strings.TrimSpace(line), "- "), "./"); !tolerated(change) {
			breaks = append(breaks, change)
		}
	}
	return breaks
}

func TestTheGoAPIOfAReleaseStillCompiles(t *testing.T) {
	now := exportAPI(t, release.Checkout(t))
	for _, r := range release.All() {
		t.Run(r.String(), func(t *testing.T) {
			for _, change := range apiBreaks(t, exportAPI(t, r.Source(t)), now) {
				t.Error(change)
			}
		})
	}
}

func TestWhichChangesBreakTheGoAPI(t *testing.T) {
	api := func(code string) string {
		root := t.TempDir()
		types := filepath.Join(root, "x", "kite", "types")
		require.NoError(t, os.MkdirAll(types, 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(root, "go.mod"), []byte("module "+module+"\n\ngo 1.26\n"), 0o600))
		require.NoError(t, os.WriteFile(filepath.Join(types, "types.go"), []byte("package types\n"+code), 0o600))
		return exportAPI(t, root)
	}
	before := api(`
		const GasPerPowerUpdate, GenesisVersion, MaxDescriptionLength, MaxTitleLength = 9, 1, 16, 256
		type QueryServer interface{ Params() }
		type MsgServer interface{ Vote() }
		type BankKeeper interface{ Send() }
		func Gone() {}
		func Changed(int) {}`)
	after := api(`
		const GasPerPowerUpdate, GenesisVersion, MaxDescriptionLength, MaxTitleLength = 5, 2, 8, 512
		type QueryServer interface{ Params(); Prices() }
		type MsgServer interface{}
		type BankKeeper interface{ Send(); Burn() }
		func New() {}
		func Changed(string) {}`)
	require.ElementsMatch(t, []string{
		"x/kite/types.MaxDescriptionLength: value changed from 16 to 8",
		"x/kite/types.MaxTitleLength: value changed from 256 to 512",
		"x/kite/types.MsgServer.Vote: removed",
		"x/kite/types.BankKeeper.Burn: added",
		"x/kite/types.Gone: removed",
		"x/kite/types.Changed: changed from func(int) to func(string)",
	}, apiBreaks(t, before, after))
}
