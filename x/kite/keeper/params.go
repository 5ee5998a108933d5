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

func (k *Keeper) setParams(ctx sdk.Context, params types.Params) error {
	if limit := ctx.ConsensusParams().Block.GetMaxGas(); limit > 0 {
		if err := checkFit(params, uint64(limit)); err != nil {
			return err
		}
	}
	return k.params.Set(ctx, params)
}

// CheckBlockGas says whether the block gas limit may change from the one in ctx to limit. The limit is not
// Kite's to store, so an app calls this wherever its consensus params can change.
func (k *Keeper) CheckBlockGas(ctx sdk.Context, limit int64) error {
	if limit <= 0 {
		return types.ErrInvalidParams.Wrap("a block of proofs needs a gas limit; set max_gas above 0")
	}
	// Delegations outlive the params that they were made under, and must still find their way out.
	if present := ctx.ConsensusParams().Block.GetMaxGas(); (present <= 0 || limit < present) && uint64(limit) < types.ExitStepGas {
		return types.ErrInvalidParams.Wrapf("ending a delegation made under earlier params can take %d gas; do not lower max_gas below that", types.ExitStepGas)
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	return checkFit(params, uint64(limit))
}

// checkFit refuses caps under which tokens could be locked in, or no election could start.
func checkFit(params types.Params, blockGas uint64) error {
	if gas := params.ExitGas(); gas > blockGas {
		return types.ErrInvalidParams.Wrapf("the costliest undelegation takes %d gas, and a block holds %d; lower max_anonymity_set or max_topics", gas, blockGas)
	}
	if gas := params.StartGas(); gas > blockGas {
		return types.ErrInvalidParams.Wrapf("the costliest start takes %d gas, and a block holds %d; lower max_active_delegates", gas, blockGas)
	}
	return nil
}
