package types

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/tally"
)

func TestOutcomesHaveTheCircuitsNumbers(t *testing.T) {
	e := Election{Options: []string{"north", "south"}}
	for native, want := range map[tally.Outcome]Outcome{
		tally.Passed: OUTCOME_PASSED, tally.Rejected: OUTCOME_REJECTED, tally.Winner: OUTCOME_WINNER,
		tally.Tie: OUTCOME_TIE, tally.NoQuorum: OUTCOME_NO_QUORUM,
	} {
		result := e.NewResult(tally.Result{Outcome: native})
		require.Equal(t, want, result.Outcome)
		back, err := e.NativeResult(result)
		require.NoError(t, err)
		require.Equal(t, native, back.Outcome)
	}
	require.Equal(t, OUTCOME_UNSPECIFIED, e.NewResult(tally.Result{Outcome: tally.NoQuorum + 1}).Outcome)
	// The circuit's outcome is one byte, so the last of these would pass for another.
	for _, outcome := range []Outcome{OUTCOME_UNSPECIFIED, OUTCOME_CANCELLED, OUTCOME_EXPIRED, 256 + OUTCOME_PASSED} {
		_, err := e.NativeResult(Result{Outcome: outcome})
		require.ErrorIs(t, err, ErrFalseResult)
	}
}
