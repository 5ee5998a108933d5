package explain

import (
	"context"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

// WeakHiding warns if the chain now has too much power for a blind tally to hide well. Otherwise it is empty.
func (c Chain) WeakHiding(ctx context.Context, params types.Params) (string, error) {
	treasury, err := c.Query().Treasury(ctx, &types.QueryTreasuryRequest{})
	if err != nil {
		return "", err
	}
	return params.WeakHiding(params.Tokens(treasury.TotalPower)), nil
}

// weakHiding warns the creator of a blind election whose tally would not hide well.
func (v Reviewer) weakHiding(ctx context.Context, m *types.MsgCreateElection) (string, error) {
	params, err := ask.Params(ctx, v.Query())
	if err != nil {
		return "", err
	}
	if params.NewElection(m).Disclosure != types.DISCLOSURE_BLIND {
		return "", nil
	}
	return v.WeakHiding(ctx, params)
}
