package cli

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

func TestElectionFilters(t *testing.T) {
	elections := []types.Election{
		{Id: 1, Phase: types.PHASE_ENDED, Title: "Old Mural", Topic: "art", Result: &types.Result{Outcome: types.OUTCOME_NO_QUORUM}},
		{Id: 2, Phase: types.PHASE_ENDED, Result: &types.Result{Outcome: types.OUTCOME_PASSED}, Execution: &types.Execution{State: types.EXECUTION_STATE_VETOED}},
		{Id: 3, Phase: types.PHASE_VOTING, Title: "New mural", Topic: "art", Creator: "cy"},
		{Id: 4, Phase: types.PHASE_PENDING, Creator: "cy"},
	}
	for _, test := range []struct {
		filter   electionFilter
		want     []uint64
		openOnly bool
	}{
		{electionFilter{}, []uint64{1, 2, 3, 4}, false},
		{electionFilter{statuses: []string{"open"}}, []uint64{3, 4}, true},
		{electionFilter{statuses: []string{"no-quorum", "pending"}}, []uint64{1, 4}, false},
		{electionFilter{statuses: []string{"vetoed"}}, []uint64{2}, false},
		{electionFilter{topic: "art", creator: "cy"}, []uint64{3}, false},
		{electionFilter{search: "MURAL"}, []uint64{1, 3}, false},
	} {
		var kept []uint64
		for _, e := range elections {
			if test.filter.keeps(e) {
				kept = append(kept, e.Id)
			}
		}
		require.Equal(t, test.want, kept, "%+v", test.filter)
		require.Equal(t, test.openOnly, test.filter.openOnly(), "%+v", test.filter)
	}
}
