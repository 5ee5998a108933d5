package review

import (
	"context"

	"github.com/kitevote/kite/x/kite/types"
)

// weakHiding warns the creator of a blind election whose tally would not hide well.
func (v Reviewer) weakHiding(ctx context.Context, m *types.MsgCreateElection) ([]string, error) {
	params, err := v.Params(ctx)
	if err != nil {
		return nil, err
	}
	if params.NewElection(m).Disclosure != types.DISCLOSURE_BLIND {
		return nil, nil
	}
	warning, err := v.WeakHiding(ctx, params)
	if warning == "" {
		return nil, err
	}
	return []string{warning}, nil
}
