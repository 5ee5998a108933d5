package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

func TestThePageExplainsEveryParam(t *testing.T) {
	params := nodetest.Params()
	params.QuorumBasisPoints = 250
	shown := map[string]paramRow{}
	for _, group := range paramGroups(nodetest.Tokens(), params) {
		for _, row := range group.Params {
			shown[row.Name] = row
		}
	}
	require.Len(t, shown, len(params.Values()))
	for _, value := range params.Values() {
		require.NotEmpty(t, shown[value.Name].Value, value.Name)
	}
	for name, want := range map[string]string{"deposit": "1,000 KITE", "quorum": "100,000 KITE", "quorum_basis_points": "2.5%", "timelock": "2d", "guardian": "none", "idle_period": "no limit"} {
		require.Equal(t, want, shown[name].Value)
	}
	require.NotEmpty(t, shown["place_fee"].Risk)
}

func TestATimelineHasOnlyWhatHappenedOrStillCan(t *testing.T) {
	at := func(hour int) time.Time { return time.Time{}.Add(time.Duration(hour) * time.Hour) }
	told := func(e types.Election, hour int) string {
		var labels []string
		for _, s := range steps(e, at(hour)) {
			labels = append(labels, map[bool]string{true: "+", false: "-"}[s.Past]+s.Label)
		}
		return strings.Join(labels, " ")
	}
	e := types.Election{CreatedAt: at(1), StartAfter: at(3), StartBy: at(9), Terms: types.Terms{VotingPeriod: 10 * time.Hour, ObjectionPeriod: new(time.Hour)}}
	require.Equal(t, "+Created -It may be started -It expires unless started", told(e, 2))
	e.Result = &types.Result{Outcome: types.OUTCOME_CANCELLED, EndedAt: at(2)}
	require.Equal(t, "+Created +Cancelled", told(e, 4))
	e.Result, e.VotingEnd = nil, new(at(14))
	require.Equal(t, "+Created +The vote opened +Voters could only vote no from -The vote ends", told(e, 13))
	e.Result = &types.Result{Outcome: types.OUTCOME_EXPIRED, EndedAt: at(6)}
	require.Equal(t, "+Created +The vote opened +Expired", told(e, 20))
	e.Result = &types.Result{Outcome: types.OUTCOME_PASSED, EndedAt: at(15)}
	e.Execution = &types.Execution{State: types.EXECUTION_STATE_QUEUED, ExecuteAfter: at(17), ExecuteBy: at(30)}
	require.Contains(t, told(e, 18), "+The vote ended +Passed +It may be executed from -It lapses")
}

func TestDelegatesAreSortedAndPaged(t *testing.T) {
	all := newDirectory(nodetest.Tokens(), []types.Delegate{
		{Slot: 0, Stake: math.NewInt(9), ElectionsVoted: 1},
		{Slot: 1, Name: "b", Stake: math.NewInt(10), ElectionsVoted: 1},
		{Slot: 2, Name: "C", Stake: math.NewInt(2), ElectionsVoted: 3},
		{Slot: 3, Name: "A", Stake: math.NewInt(3)},
	}, []types.NoisyPower{{Slot: 3, Power: 8}, {Slot: 0, Power: -2}})
	for order, want := range map[string][]uint32{
		"votes": {2, 0, 1, 3}, "power": {3, 1, 2, 0}, "stake": {1, 0, 3, 2}, "newest": {3, 2, 1, 0}, "name": {3, 1, 2, 0},
	} {
		var slots []uint32
		for _, d := range all.sorted[order] {
			slots = append(slots, d.Slot)
		}
		require.Equal(t, want, slots, order)
	}
	for query, want := range map[string][]any{
		"":                 {1, 50, "", "?page=2"},
		"page=2&sort=name": {51, 100, "?page=1&sort=name", "?page=3&sort=name"},
		"page=99":          {101, 120, "?page=2", ""},
		"page=-1":          {1, 50, "", "?page=2"},
	} {
		var view delegatesView
		view.turnTo(&visit{request: httptest.NewRequest(http.MethodGet, "/?"+query, nil)}, 120)
		require.Equal(t, want, []any{view.First, view.Last, view.Previous, view.Next}, query)
	}
}
