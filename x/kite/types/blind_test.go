package types

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/threshold"
)

func TestBlindStepGasBoundsEveryMove(t *testing.T) {
	const (
		// A transaction's bytes cost 10 each, and reading the store 3.
		perTxByte, perReadByte = 10, 3
		// Reading the longest election, and a client's largest margin.
		besides = baseGas + 1_000_000 + 2_130_000
	)
	var costliest, longest uint64
	price := func(state blind.Tally) {
		state.Step = blind.Mask
		maskBytes := state.Cost().Bytes
		for state.Step = blind.Mask; state.Step <= blind.Read; state.Step++ {
			cost := state.Cost()
			// The state holds the field, less than a mask's bytes, and all the step's shares.
			stored := uint64(len(state.Field)) + maskBytes
			if !state.Step.InTurn() {
				stored += threshold.MaxMembers * cost.Bytes
			}
			costliest = max(costliest, BlindMoveGas(cost)+perTxByte*cost.Bytes+(perReadByte+GasPerBlindStateByte)*stored)
			longest = max(longest, cost.Bytes)
		}
	}
	for bits := range elgamal.MaxPlaintextBits + 1 {
		for options := 2; options <= tally.MaxCells; options++ {
			for ranks := range min(tally.MaxRanks, options, tally.MaxCells/options) + 1 {
				state := blind.Tally{State: blind.State{Threshold: threshold.MaxMembers, Stage: blind.Quorum}}
				state.TotalPower, state.Rules = 1<<bits-1, tally.Rules{Kind: tally.Plurality, Options: options}
				price(state)
				if ranks > 1 {
					state.Rules.Kind, state.Rules.Ranks, state.Stage = tally.Ranked, ranks, blind.Majority
					price(state)
				}
				width := 2 + int(math.Ceil(math.Log2(float64(options))))
				state.Stage, state.Field = blind.Bracket, make([]byte, options*width*elgamal.CiphertextSize)
				price(state)
			}
		}
	}
	t.Logf("the costliest move takes %d gas, and the longest %d bytes", costliest, longest)
	require.LessOrEqual(t, costliest+besides, BlindStepGas)
	require.Less(t, longest+1024, uint64(maxBlindMoveBytes))
	require.LessOrEqual(t, BlindStepGas, ExitStepGas/3, "it is a third of the smallest block at most")
}

func TestProgressIsInWords(t *testing.T) {
	var none *QueryBlindTallyResponse
	require.Empty(t, none.Progress())
	response := QueryBlindTallyResponse{Batches: 2, Tally: &BlindTally{
		Stage: BLIND_STAGE_QUORUM, Batch: 1, Step: BLIND_STEP_KIND_MASK, Threshold: 3, Acted: []uint32{4},
	}}
	require.Equal(t, "checking the quorum (batch 1 of 2): 1 of 3 members have masked", response.Progress())
	response.Tally.Step = BLIND_STEP_KIND_SOLVE
	require.Equal(t, "checking the quorum (batch 1 of 2): a member must solve the masked sums", response.Progress())
	require.Len(t, blindStageWords, len(BlindStage_name)-1)
}

func TestWeakHidingBeginsAt2To31Units(t *testing.T) {
	params := DefaultParams("ukite")
	require.Empty(t, params.WeakHiding(params.Tokens(1<<31).SubRaw(1)))
	require.Contains(t, params.WeakHiding(params.Tokens(1<<31)), "hides less well")
	params.BlindTally = false
	require.Empty(t, params.WeakHiding(params.Tokens(1<<40)))
}
