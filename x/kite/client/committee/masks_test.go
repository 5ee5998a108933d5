package committee

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/types"
)

func TestNoMemberOpensAMaskThatARollbackLetOthersFinishAgain(t *testing.T) {
	w, id := newBlindVote(t, 2, 3)
	opener, cheat, bystander := w.members[0], w.members[1], w.members[2]
	w.takeBlindSteps(id, 1, opener)
	halfMasked := w.Fork(t)
	w.takeBlindSteps(id, 2, cheat)
	w.takeBlindSteps(id, 3, opener)
	w.takeBlindSteps(id, 8, cheat, opener)
	require.Len(t, w.blindSteps(id), 8)
	// It comes only in the batch's last step.
	bystander.step()

	w.Chain = halfMasked
	w.takeBlindSteps(id, 2, cheat)
	for _, a := range []*actor{opener, bystander} {
		a.restart()
		a.sent = nil
		w.block(a, a, a)
		require.Empty(t, a.sent)
		require.Contains(t, a.logs.String(), "could show the exact margin; reshare")
	}

	w.reshare(2, w.members...)
	w.requirePassedBlind(id, w.members...)
	record, err := audit.Export(t.Context(), w.Query, w.ChainID, id)
	require.NoError(t, err)
	_, err = audit.Verify(record)
	require.NoError(t, err)
}

func TestARollbackThatSplitsNoMaskHoldsNothingUp(t *testing.T) {
	for _, steps := range []int{0, 2, 5} {
		w, id := newBlindVote(t, 2, 2)
		w.takeBlindSteps(id, steps, w.members...)
		earlier := w.Fork(t)
		w.requirePassedBlind(id, w.members...)
		w.Chain = earlier
		w.requirePassedBlind(id, w.members...)
		require.NotContains(t, w.members[0].logs.String(), "WRN")
	}
}

func TestAMaskIsKnownFromAnyLaterStep(t *testing.T) {
	w, id := newBlindVote(t, 2, 2)
	var first mask
	for steps := 2; steps < 9; steps++ {
		w.takeBlindSteps(id, steps, w.members...)
		due, err := w.Query.BlindTally(t.Context(), &types.QueryBlindTallyRequest{ElectionId: id})
		require.NoError(t, err)
		found, err := readMask(t.Context(), electionSteps(w.Query, id), *due.Tally)
		require.NoError(t, err)
		if first == nil {
			first = found
			due.Tally.Work[0]++
			_, err = readMask(t.Context(), electionSteps(w.Query, id), *due.Tally)
			require.ErrorContains(t, err, "do not lead to")
		}
		require.Equal(t, first, found, "after %d steps", steps)
	}
}

func TestADamagedListOfMasksIsNamedAndLeftAlone(t *testing.T) {
	w, id := newBlindVote(t, 1, 1)
	a := w.members[0]
	w.takeBlindSteps(id, 2, a)
	path := filepath.Join(a.daemon.vault.Dir(), "masks", "1.json")
	file, err := os.Stat(path)
	require.NoError(t, err)
	require.EqualValues(t, 0o600, file.Mode().Perm())
	require.NoError(t, os.WriteFile(path, []byte(`{"version": 2}`), 0o600))
	a.restart()
	w.block(a, a)
	require.Len(t, w.blindSteps(id), 2)
	require.Contains(t, a.logs.String(), path+" is damaged")
	require.NoError(t, os.Remove(path))
	w.requirePassedBlind(id, a)
}
