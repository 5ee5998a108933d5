package keeper

import (
	"context"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

const year = 365 * 24 * time.Hour

func (k msgServer) UpdateParams(ctx context.Context, msg *types.MsgUpdateParams) (*types.MsgUpdateParamsResponse, error) {
	return &types.MsgUpdateParamsResponse{}, k.changeParams(ctx, msg, msg.Authority, func(current types.Params) (types.Params, error) {
		return msg.Resulting(current), nil
	})
}

func (k msgServer) ChangeParams(ctx context.Context, msg *types.MsgChangeParams) (*types.MsgChangeParamsResponse, error) {
	return &types.MsgChangeParamsResponse{}, k.changeParams(ctx, msg, msg.Authority, func(current types.Params) (types.Params, error) {
		return current.With(msg.Changes...)
	})
}

func (k *Keeper) changeParams(goCtx context.Context, msg sdk.Msg, signer string, change func(types.Params) (types.Params, error)) error {
	ctx, err := k.beginAsAuthority(goCtx, msg, signer)
	if err != nil {
		return err
	}
	current, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	next, err := change(current)
	if err != nil {
		return err
	}
	if err := current.ValidateChange(next); err != nil {
		return err
	}
	if err := k.checkAmounts(ctx, current, next); err != nil {
		return err
	}
	if err := k.checkGovSwitch(ctx, current, next); err != nil {
		return err
	}
	if err := k.setParams(ctx, next); err != nil {
		return err
	}
	if err := k.switchGovCount(ctx, next); err != nil {
		return err
	}
	return emit(ctx, &types.EventParamsUpdated{})
}

func (k *Keeper) setParams(ctx sdk.Context, params types.Params) error {
	if limit := k.consensusParams(ctx).Block.GetMaxGas(); limit > 0 {
		if err := k.checkFit(ctx, params, uint64(limit)); err != nil {
			return err
		}
	}
	if params.Guardian != "" {
		if _, err := k.parseAccount(params.Guardian); err != nil {
			return types.ErrInvalidParams.Wrapf("guardian: %s", err)
		}
		if params.GuardianExpiry == nil {
			params.GuardianExpiry = new(ctx.BlockTime().Add(year))
		}
	}
	if err := k.params.Set(ctx, params); err != nil {
		return err
	}
	return k.roster.RunIdleClock(ctx, types.OrZero(params.IdlePeriod) > 0)
}
