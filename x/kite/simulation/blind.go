package simulation

import (
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// blindStepsPerTurn is few enough that blocks, and so exports, fall in the middle of a tally.
const blindStepsPerTurn = 8

// tallyBlind has members, picked at random, take some steps of a blind election's tally.
func (t *turn) tallyBlind(round types.Keygen, e types.Election) {
	cells := must(t.query.Tally(t.Context, &types.QueryTallyRequest{ElectionId: e.Id})).Tally.Cells
	for range 1 + t.R.Intn(blindStepsPerTurn) {
		due := must(t.query.BlindTally(t.Context, &types.QueryBlindTallyRequest{ElectionId: e.Id}))
		member, open := pick(t, due.Missing)
		if !open {
			return
		}
		state := due.Tally.Native(e, t.committeeKey(), cells)
		var move blind.Move
		if state.Step == blind.Solve {
			points, bound, err := state.MaskedSums()
			move = state.Solution(must(elgamal.WideDiscreteLogs(t.Context, must(points, err), bound, nil)))
		} else {
			move = must(state.Contribute(t.prover(member).BlindStep(e.Id), t.share(round, member)))
		}
		t.send(member, types.NewMsgSubmitBlindStep(member, e.Id, move))
	}
}
