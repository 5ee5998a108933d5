package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// firstBatchSteps is the length of a batch at a threshold of 3.
const firstBatchSteps = 13

// halfMasked returns a tally whose second batch two members have masked, of the three that must.
func halfMasked(t *testing.T) (*testchain.Chain, uint64) {
	c := newChain(t, testchain.WithCommittee(3, 3), blindQuorum(1))
	id := passingBlindVote(c)
	for range firstBatchSteps + 2 {
		c.BlindStep(id)
	}
	return c, id
}

func storedBlindSteps(t *testing.T, c *testchain.Chain, id uint64) []types.BlindStep {
	response, err := c.Query.BlindSteps(c.Context(), &types.QueryBlindStepsRequest{ElectionId: id})
	require.NoError(t, err)
	return response.Steps
}

func TestAnExportDropsAnUnfinishedMask(t *testing.T) {
	c, id := halfMasked(t)
	require.Len(t, c.Export().Kite.Elections[0].BlindSteps, firstBatchSteps)
	require.Len(t, storedBlindSteps(t, c, id), firstBatchSteps+2, "the chain itself goes on")
	next := c.Restart("kite-next")
	require.Equal(t, next.Hash(), next.Restart("kite-last").Hash())
}

func TestAnImportDropsTheUnfinishedMaskThatAReleaseExported(t *testing.T) {
	c, id := halfMasked(t)
	genesis := c.Export()
	genesis.Kite.Elections[0].BlindSteps = storedBlindSteps(t, c, id)
	fork, err := c.Import(genesis, c.ChainID)
	require.NoError(t, err)

	state, _ := fork.BlindTally(id)
	require.Equal(t, blind.Mask, state.Step)
	require.EqualValues(t, 2, state.Batch)
	require.Empty(t, state.Work)
	require.Len(t, storedBlindSteps(t, fork, id), firstBatchSteps)
	refused(t, fork, c.BlindStepMsg(members[2], id), types.ErrBlindTurn)

	require.Equal(t, types.OUTCOME_PASSED, fork.Tally(id).Outcome)
	record, err := audit.Export(t.Context(), fork.Query, fork.ChainID, id)
	require.NoError(t, err)
	_, err = audit.Verify(record)
	require.NoError(t, err)
}

func TestAMaskThatNobodyCanFinishAgainIsKept(t *testing.T) {
	base, id := halfMasked(t)
	for name, settle := range map[string]func(*testchain.Chain){
		"finished": func(c *testchain.Chain) { c.BlindStep(id) },
		"reshared": func(c *testchain.Chain) { c.Reshare(2, members[0], stranger) },
		"expired":  func(c *testchain.Chain) { c.EndBlockAt(c.Election(id).Deadline()) },
	} {
		c := base.Fork(t)
		settle(c)
		require.Equal(t, c.Hash(), c.Restart(c.ChainID).Hash(), name)
	}
}
