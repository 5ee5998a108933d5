package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) Veto(goCtx context.Context, msg *types.MsgVeto) (*types.MsgVetoResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	if err := k.checkGuardian(ctx, sender); err != nil {
		return nil, err
	}
	election, err := k.Election(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	if election.Execution.GetState() != types.EXECUTION_STATE_QUEUED {
		return nil, types.ErrNotVetoable.Wrapf("election %d is not queued; a veto comes after a proposal has passed, and before it runs", election.Id)
	}
	if election.OnlyChangesGuardian() {
		return nil, types.ErrNotVetoable.Wrapf("election %d only changes the guardian, who has no say in that", election.Id)
	}
	election.Execution.State = types.EXECUTION_STATE_VETOED
	if err := k.storeElection(ctx, election); err != nil {
		return nil, err
	}
	return &types.MsgVetoResponse{}, emit(ctx, &types.EventVetoed{ElectionId: election.Id, Guardian: sender.text})
}

func (k *Keeper) checkGuardian(ctx sdk.Context, sender account) error {
	params, err := k.params.Get(ctx)
	switch {
	case err != nil:
		return err
	case params.Guardian == "":
		return types.ErrNotGuardian.Wrap("this chain has none, so nobody may veto")
	case params.Guardian != sender.text:
		return types.ErrNotGuardian.Wrapf("only %s may veto", params.Guardian)
	case !ctx.BlockTime().Before(*params.GuardianExpiry):
		return types.ErrNotGuardian.Wrapf("your term ended at %s; only an election can renew it", formatTime(*params.GuardianExpiry))
	default:
		return nil
	}
}
