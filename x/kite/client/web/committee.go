package web

import (
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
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
	explain.Count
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
	open, err := ask.Elections(v.ctx, v.Query(), types.QueryElectionsRequest{OpenOnly: true, OmitDescriptions: true})
	for _, e := range open {
		if e.Phase == types.PHASE_TALLYING {
			progress, err := explain.Counting(v.ctx, v.Query(), e)
			if err != nil {
				return nil, err
			}
			view.Counts = append(view.Counts, count{e, progress})
		}
	}
	return view, err
}
