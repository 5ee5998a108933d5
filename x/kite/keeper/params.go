package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) UpdateParams(goCtx context.Context, msg *types.MsgUpdateParams) (*types.MsgUpdateParamsResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	current, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	if msg.Params.Denom != current.Denom || !msg.Params.PowerUnit.Equal(current.PowerUnit) {
		return nil, types.ErrInvalidParams.Wrapf("denom and power_unit are fixed at genesis; keep %s and %s", current.Denom, current.PowerUnit)
	}
	if err := k.setParams(ctx, msg.Params); err != nil {
		return nil, err
	}
	return &types.MsgUpdateParamsResponse{}, emit(ctx, &types.EventParamsUpdated{})
}

// setParams refuses caps under which tokens could be locked in, or no election could start.
func (k *Keeper) setParams(ctx sdk.Context, params types.Params) error {
	if limit := ctx.ConsensusParams().Block.GetMaxGas(); limit > 0 {
		if gas := params.ExitGas(); gas > uint64(limit) {
			return types.ErrInvalidParams.Wrapf("the costliest undelegation takes %d gas, and a block holds %d; lower max_anonymity_set or max_topics", gas, limit)
		}
		if gas := params.StartGas(); gas > uint64(limit) {
			return types.ErrInvalidParams.Wrapf("the costliest start takes %d gas, and a block holds %d; lower max_active_delegates", gas, limit)
		}
	}
	return k.params.Set(ctx, params)
}
