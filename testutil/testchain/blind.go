package testchain

import (
	"context"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// BlindTally returns the state of a blind election that waits for its result, and who may go next.
func (c *Chain) BlindTally(id uint64) (state blind.Tally, missing []string) {
	c.t.Helper()
	response := must(c.Query.BlindTally(c.Context(), &types.QueryBlindTallyRequest{ElectionId: id}))(c)
	require.NotNil(c.t, response.Tally, "election %d has no blind tally under way", id)
	sum, _ := c.TallyState(id)
	return response.Tally.Native(c.Election(id), c.CommitteeKey(), sum.Cells), response.Missing
}

// BlindStepMsg is sender's move in the step that is due.
func (c *Chain) BlindStepMsg(sender string, id uint64) *types.MsgSubmitBlindStep {
	c.t.Helper()
	state, _ := c.BlindTally(id)
	return types.NewMsgSubmitBlindStep(sender, id, c.move(state, c.Prover(sender).BlindStep(id)))
}

func (c *Chain) move(state blind.Tally, bound transcript.Context) blind.Move {
	c.t.Helper()
	if state.Step == blind.Solve {
		return state.Solution(c.maskedSums(state))
	}
	return must(state.Contribute(bound, c.Share(bound.Sender)))(c)
}

// BlindStep has the first member that may go next make its move.
func (c *Chain) BlindStep(id uint64) Receipt {
	c.t.Helper()
	_, missing := c.BlindTally(id)
	return c.MustDeliver(c.BlindStepMsg(missing[0], id))
}

func (c *Chain) tallyBlind(id uint64) types.Result {
	c.t.Helper()
	for c.Election(id).Phase != types.PHASE_ENDED {
		c.BlindStep(id)
	}
	return *c.Election(id).Result
}

// maskedSums decrypts the masks, which no daemon can, and so is left with a search as short as a reporter's.
func (c *Chain) maskedSums(state blind.Tally) []uint64 {
	c.t.Helper()
	points, _, err := state.MaskedSums()
	require.NoError(c.t, err)
	bits, masks := c.Decrypt(state.Work, 1), make([]uint64, len(points))
	width := len(bits) / len(points)
	for i := range masks {
		for _, bit := range slices.Backward(bits[i*width:][:width]) {
			masks[i] = 2*masks[i] + bit
		}
		points[i] = points[i].Sub(elgamal.Plain(masks[i]).C2)
	}
	// What is left is below 2^(ℓ+1), and 2^ℓ is at most twice the top score.
	bound := 4 * (uint64(max(state.Rules.Ranks, 1))*state.TotalPower + 1)
	if len(state.Comparisons) > 0 {
		least, most := state.Comparisons[min(state.Compared(), len(state.Comparisons)-1)].Range(state.TotalPower)
		bound = max(bound, 4*uint64(max(most, -least)))
	}
	sums := must(elgamal.WideDiscreteLogs(context.Background(), points, bound, nil))(c)
	for i := range sums {
		sums[i] += masks[i]
	}
	return sums
}
