package explain

import (
	"context"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

// WeakHiding warns if the chain now has too much power for a blind tally to hide well. Otherwise it is empty.
func (c Chain) WeakHiding(ctx context.Context, params types.Params) (string, error) {
	return c.weakHidingAt(ctx, params, nil)
}

// weakHidingAt counts the power as many times as a threshold's comparison does.
func (c Chain) weakHidingAt(ctx context.Context, params types.Params, threshold *types.Fraction) (string, error) {
	treasury, err := c.Query().Treasury(ctx, &types.QueryTreasuryRequest{})
	if err != nil {
		return "", err
	}
	power := params.Tokens(treasury.TotalPower)
	if warning := params.WeakHiding(power); warning != "" || threshold == nil {
		return warning, nil
	}
	if weight := max(threshold.Numerator, threshold.Denominator-threshold.Numerator); params.WeakHiding(power.MulRaw(int64(weight))) != "" {
		return "with a threshold as fine as " + threshold.Text() + ", a blind tally hides less well here; a simpler fraction, such as 2/3, hides better", nil
	}
	return "", nil
}

// weakHiding warns the creator of a blind election whose tally would not hide well.
func (v Reviewer) weakHiding(ctx context.Context, m *types.MsgCreateElection) (string, error) {
	params, err := ask.Params(ctx, v.Query())
	if err != nil {
		return "", err
	}
	e := params.NewElection(m)
	if e.Disclosure != types.DISCLOSURE_BLIND {
		return "", nil
	}
	return v.weakHidingAt(ctx, params, e.Terms.Threshold)
}
