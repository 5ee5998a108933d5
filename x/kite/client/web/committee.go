package web

import (
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

type committeeView struct {
	Committee *types.Committee
	// Round is nil unless key generation is under way, or has failed.
	Round   *types.Keygen
	Missing []string
	Counts  []count
}

type count struct {
	types.Election
	Progress string
}

func loadCommittee(v *visit) (any, error) {
	state, err := v.Query().Committee(v.ctx, &types.QueryCommitteeRequest{})
	if err != nil {
		return nil, err
	}
	view := &committeeView{Committee: state.Committee}
	if state.Keygen != nil && state.Keygen.Phase != types.KEYGEN_PHASE_SUCCEEDED {
		view.Round = state.Keygen
		_, view.Missing = state.Keygen.Progress()
	}
	open, err := v.OpenElections(v.ctx)
	for _, e := range open {
		if e.Phase == types.PHASE_TALLYING {
			progress, err := v.counting(e.Id)
			if err != nil {
				return nil, err
			}
			view.Counts = append(view.Counts, count{e, progress})
		}
	}
	return view, err
}

func (v *visit) counting(id uint64) (string, error) {
	sum, err := v.Query().Tally(v.ctx, &types.QueryTallyRequest{ElectionId: id})
	if err != nil {
		return "", err
	}
	state, err := v.Query().Committee(v.ctx, &types.QueryCommitteeRequest{Epoch: sum.Tally.Turn.GetEpoch()})
	return display.Counting(sum.Tally, state.GetCommittee().GetThreshold()), err
}
