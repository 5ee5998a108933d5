package commands

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/ceremony"
)

func TestContributorsAreCountedInEachPhase(t *testing.T) {
	report := &ceremony.Report{Steps: []ceremony.Step{{Phase: 1, Kind: ceremony.KindInit}}}
	after := func(phase int, kind ceremony.Kind, labels ...string) (stdout, stderr string) {
		for _, label := range labels {
			report.Steps = append(report.Steps, ceremony.Step{Phase: phase, Kind: kind, Label: label})
		}
		var out, warnings strings.Builder
		cmd := new(cobra.Command)
		cmd.SetOut(&out)
		cmd.SetErr(&warnings)
		countContributors(cmd, report)
		return out.String(), warnings.String()
	}

	after(1, ceremony.KindContribution, "ann", "bo", "cy")
	after(1, ceremony.KindFinalize, "beacon")
	stdout, stderr := after(2, ceremony.KindContribution, "bo")
	require.Contains(t, stdout, "Phase 1 has 3 contributors.\nPhase 2 has 1 contributor.\n")
	require.Empty(t, stderr, "others may still contribute")

	after(2, ceremony.KindContribution, "bo")
	stdout, stderr = after(2, ceremony.KindFinalize, "beacon")
	require.Contains(t, stdout, "Phase 2 has 1 contributor by name, in 2 contributions.")
	require.Contains(t, stdout, "each phase has an honest contributor")
	require.Equal(t, "warning: only \"bo\" contributed to phase 2, and could forge proofs by keeping that randomness\n", stderr)
}
