package explain

import (
	"context"
	"errors"
	"fmt"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Locked says what an account can do with the tokens that vesting has locked. It is empty if there are none.
func (c Chain) Locked(ctx context.Context, address string) (string, error) {
	params, err := ask.Params(ctx, c.Query())
	if err != nil {
		return "", err
	}
	funds, err := ask.Balance(ctx, c.Conn, address, params.Denom)
	if err != nil || funds.Locked.IsZero() {
		return "", err
	}
	text := c.Tokens.Format(params.Coin(funds.Locked)) + " of the account's balance is locked by vesting, and cannot pay fees or go into escrow"
	if params.FollowStake {
		text += "; stake it with a validator, and its power can count from there"
	}
	return text, nil
}

// WithLocked adds Locked to a refusal of an amount, which would puzzle an account whose balance is far larger.
func (c Chain) WithLocked(ctx context.Context, address string, refusal error) error {
	if !errors.Is(refusal, types.ErrInsufficientFunds) && !errors.Is(refusal, sdkerrors.ErrInsufficientFunds) && !errors.Is(refusal, types.ErrInvalidAmount) {
		return refusal
	}
	locked, err := c.Locked(ctx, address)
	if err != nil || locked == "" {
		return refusal
	}
	return fmt.Errorf("%w; %s", display.Error(refusal), locked)
}
