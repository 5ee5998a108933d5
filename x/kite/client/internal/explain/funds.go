package explain

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"

	"cosmossdk.io/math"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/types"
)

// Funds divides an account's balance of one denom. Only a vesting account has any that is Locked.
type Funds struct{ Spendable, Locked math.Int }

// Funds reads an account's balance.
func (c Chain) Funds(ctx context.Context, address, denom string) (Funds, error) {
	bank := banktypes.NewQueryClient(c.Conn)
	var header metadata.MD
	free, err := bank.SpendableBalanceByDenom(ctx, &banktypes.QuerySpendableBalanceByDenomRequest{Address: address, Denom: denom}, grpc.Header(&header))
	if err != nil {
		return Funds{}, err
	}
	request := &banktypes.QueryBalanceRequest{Address: address, Denom: denom}
	all, err := bank.Balance(ctx, request)
	if err != nil {
		return Funds{}, err
	}
	// A payment between the two queries would pass for a lock.
	if heights := header.Get(grpctypes.GRPCBlockHeightHeader); len(heights) == 1 && all.Balance.String() != free.Balance.String() {
		all, err = bank.Balance(metadata.AppendToOutgoingContext(ctx, grpctypes.GRPCBlockHeightHeader, heights[0]), request)
		if err != nil {
			return Funds{}, err
		}
	}
	if free.Balance == nil || all.Balance == nil {
		return Funds{}, errors.New("the node's reply about the balance is incomplete: use another node")
	}
	return Funds{free.Balance.Amount, math.MaxInt(all.Balance.Amount.Sub(free.Balance.Amount), math.ZeroInt())}, nil
}

// Locked says what an account can do with the tokens that vesting has locked. It is empty if there are none.
func (c Chain) Locked(ctx context.Context, address string) (string, error) {
	params, err := c.Params(ctx)
	if err != nil {
		return "", err
	}
	funds, err := c.Funds(ctx, address, params.Denom)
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
	return fmt.Errorf("%w; %s", chainerr.Tidy(refusal), locked)
}
