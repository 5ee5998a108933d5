package model_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// TestPlantedFaultsAreCaught builds the keeper with one fault at a time, from an overlay that leaves the source alone.
func TestPlantedFaultsAreCaught(t *testing.T) {
	if !*long {
		t.Skip("it builds the keeper four times: run `make model`")
	}
	for name, fault := range map[string]struct{ file, right, wrong, symptom string }{
		"overwrite on re-registration": {
			"delegate.go", "after.Active, after.Stake = true, msg.Stake.Amount",
			`after.Active, after.Stake = true, msg.Stake.Amount
			committee, _ := k.committee(ctx)
			powers, _ := k.delegatedPowers(ctx, table{keyID: committee.KeyId}, []uint32{after.Slot})
			_ = k.shiftPower(ctx, table{keyID: committee.KeyId}, allocation{}, allocation{[]uint32{after.Slot}, powers}, 0, 0)`,
			"powers in the topic|plaintext is out of range",
		},
		"no subtraction on a vote change": {"ballot.go", "err = v.retract(ctx, cells)", "err = nil", "totals of election|plaintext is out of range"},
		"a topic delta not rebased": {
			"delegation.go", "old, err = k.rebaseTopics(ctx, held, fresh)", "old, err = storedAllocation(ctx, *held.general)", "powers in the topic|plaintext is out of range",
		},
		"votes counted from live power": {
			"ballot.go", "power, err := storedVector(ctx, entry.Ciphertext, 1)",
			`committee, _ := k.committee(ctx)
			live, _ := k.wholePowers(ctx, table{committee.KeyId, v.election.Topic}, []uint32{entry.Slot})
			power, err := storedVector(ctx, live[0].Ciphertext, 1)`,
			// A live power may be another ciphertext of the same value, which only an import notices.
			"totals of election|MsgVotePrivately|plaintext is out of range|not the sum of the ballots",
		},
	} {
		t.Run(name, func(t *testing.T) {
			path, err := filepath.Abs(filepath.Join("..", "..", "keeper", fault.file))
			require.NoError(t, err)
			source, err := os.ReadFile(path)
			require.NoError(t, err)
			require.Equal(t, 1, strings.Count(string(source), fault.right), "the fault no longer fits %s", path)
			faulty, overlay := filepath.Join(t.TempDir(), fault.file), filepath.Join(t.TempDir(), "overlay.json")
			replace, err := json.Marshal(map[string]any{"Replace": map[string]string{path: faulty}})
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(faulty, []byte(strings.Replace(string(source), fault.right, fault.wrong, 1)), 0o600))
			require.NoError(t, os.WriteFile(overlay, replace, 0o600))

			output, _ := exec.Command("go", "test", "-overlay", overlay, "-vet=off", "-timeout", "1h", "-run", "TestKeeperMatchesTheModel", ".", "-long").CombinedOutput()
			report := regexp.MustCompile(`.*\[rapid\] draw .*\n`).ReplaceAllString(string(output), "")
			require.Contains(t, report, "--- FAIL: TestKeeperMatchesTheModel")
			require.Regexp(t, fault.symptom, report)
		})
	}
}
