package keeper

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/types"
)

// Execute leaves a proposal queued when a message fails. Anyone may send it, so a failure that counted
// as the one run would let anyone kill a proposal by sending too little gas.
func (k msgServer) Execute(goCtx context.Context, msg *types.MsgExecute) (*types.MsgExecuteResponse, error) {
	ctx, _, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	election, err := k.Election(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	if err := checkExecutable(ctx, election); err != nil {
		return nil, err
	}
	messages, err := k.proposalMessages(election.Messages)
	if err != nil {
		return nil, err
	}

	var response types.MsgExecuteResponse
	err = atomically(ctx, func(ctx sdk.Context) error {
		// Marked first, so that a message cannot run its own proposal again.
		election.Execution.State = types.EXECUTION_STATE_EXECUTED
		if err := k.storeElection(ctx, election); err != nil {
			return err
		}
		for _, message := range messages {
			result, err := k.router.Handler(message)(ctx, message)
			if err != nil {
				return err
			}
			ctx.EventManager().EmitEvents(result.GetEvents())
			response.Results = append(response.Results, result.Data)
		}
		return emit(ctx, &types.EventExecuted{ElectionId: election.Id})
	})
	if errors.Is(err, sdkerrors.ErrOutOfGas) {
		return nil, err
	}
	if err != nil {
		return nil, types.ErrExecutionFailed.Wrapf("message %d: %s; nothing was done, and it may be tried again until %s",
			len(response.Results)+1, err, formatTime(election.Execution.ExecuteBy))
	}
	return &response, nil
}

func checkExecutable(ctx sdk.Context, election types.Election) error {
	switch election.Execution.GetState() {
	case types.EXECUTION_STATE_QUEUED:
		if ctx.BlockTime().Before(election.Execution.ExecuteAfter) {
			return types.ErrTimelock.Wrapf("execute election %d from %s", election.Id, formatTime(election.Execution.ExecuteAfter))
		}
		return nil
	case types.EXECUTION_STATE_EXECUTED:
		return types.ErrAlreadyExecuted.Wrapf("election %d runs only once", election.Id)
	case types.EXECUTION_STATE_LAPSED:
		return types.ErrGracePeriodOver.Wrapf("election %d lapsed at %s; propose it again", election.Id, formatTime(election.Execution.ExecuteBy))
	default:
		return types.ErrNotExecutable.Wrapf("election %d has not passed, or carries no messages", election.Id)
	}
}

// proposalMessages decodes and checks a proposal's messages, at creation and again at execution.
func (k *Keeper) proposalMessages(packed []*codectypes.Any) ([]sdk.Msg, error) {
	messages := make([]sdk.Msg, len(packed))
	for i, one := range packed {
		place := fmt.Sprintf("message %d (%.100q)", i+1, one.TypeUrl)
		if err := k.cdc.UnpackAny(one, &messages[i]); err != nil || messages[i] == nil || k.router.Handler(messages[i]) == nil {
			return nil, types.ErrInvalidProposalMsg.Wrapf("%s is not a message that this chain can run", place)
		}
		signers, _, err := k.cdc.GetMsgV1Signers(messages[i])
		if err != nil || len(signers) != 1 || !bytes.Equal(signers[0], types.TreasuryAddress()) {
			return nil, types.ErrWrongSigner.Wrapf("%s must name the address that the treasury query gives", place)
		}
		if basic, ok := messages[i].(sdk.HasValidateBasic); ok {
			if err := basic.ValidateBasic(); err != nil {
				return nil, types.ErrInvalidProposalMsg.Wrapf("%s: %s", place, err)
			}
		}
	}
	return messages, nil
}
