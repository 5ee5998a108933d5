package explain

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

func TestABlindTallyShowsItsStepAndWhoIsMissing(t *testing.T) {
	blind := &types.QueryBlindTallyResponse{
		Tally:   &types.BlindTally{Stage: types.BLIND_STAGE_QUORUM, Batch: 1, Step: types.BLIND_STEP_KIND_MASK, Threshold: 2, Acted: []uint32{1}},
		Batches: 2, Missing: []string{"bob", "cy"},
	}
	count, err := Counting(t.Context(), chain(&types.QueryTallyResponse{}, blind).Query(), types.Election{Phase: types.PHASE_TALLYING, Disclosure: types.DISCLOSURE_BLIND})
	require.NoError(t, err)
	require.Equal(t, "the blind tally is checking the quorum (batch 1 of 2): 1 of 2 members have masked", count.Progress)
	require.Equal(t, []Fact{{"Yet to act", "bob"}, {"Yet to act", "cy"}}, count.Members)
}
