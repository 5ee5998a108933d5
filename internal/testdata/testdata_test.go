package testdata

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	verdict string
}

func (r *recorder) Skip(...any)  { r.verdict = "skip" }
func (r *recorder) Fatal(...any) { r.verdict = "fail" }

func TestMissingDataSkipsExceptInCI(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("KITE_TEST_DATA", dir)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "present"), nil, 0o600))
	for ci, want := range map[string]string{"": "skip", "true": "fail"} {
		t.Setenv("CI", ci)
		r := &recorder{TB: t}
		require.Equal(t, filepath.Join(dir, "present"), Path(r, "present"))
		require.Empty(t, r.verdict)
		Path(r, "absent")
		require.Equal(t, want, r.verdict)
	}
}

func TestENSVotesGiveThePublishedOutcomes(t *testing.T) {
	proposals, votes := ENS(t), 0
	require.Len(t, proposals, 38)
	for _, proposal := range proposals {
		totals := make(map[string]uint64)
		for _, vote := range proposal.Votes {
			require.Contains(t, []string{"yes", "no", "abstain"}, vote.Option)
			totals[vote.Option] += vote.Weight
		}
		votes += len(proposal.Votes)
		passed := totals["yes"] > totals["no"] && totals["yes"]+totals["abstain"] >= proposal.Quorum
		require.Equal(t, proposal.Outcome == "passed", passed, "proposal %d", proposal.ID)
	}
	require.Equal(t, 4775, votes)
}
