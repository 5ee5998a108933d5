package explain

import (
	"context"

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
