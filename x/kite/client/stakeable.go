package client

import (
	"context"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
)

// Stakeable is Delegable for staking with a validator, which also takes the tokens that vesting has locked.
func (c *Client) Stakeable(ctx context.Context) (math.Int, error) {
	free, err := c.Delegable(ctx)
	if err != nil {
		return math.Int{}, err
	}
	params, err := c.params(ctx)
	if err != nil {
		return math.Int{}, err
	}
	funds, err := ask.Balance(ctx, c.Conn(), c.Address(), params.Denom)
	if err != nil {
		return math.Int{}, err
	}
	return free.Add(funds.Locked), nil
}
