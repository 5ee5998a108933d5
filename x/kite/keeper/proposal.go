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

// gasPerProposalByte pays for writing a message as JSON and reading it back.
const gasPerProposalByte = 30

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

	var run proposalRun
	err = atomically(ctx, func(ctx sdk.Context) error {
		// Marked first, so that a message cannot run its own proposal again.
		election.Execution.State = types.EXECUTION_STATE_EXECUTED
		if err := k.storeElection(ctx, election); err != nil {
			return err
		}
		if err := k.runProposal(ctx, election, messages, &run); err != nil {
			return err
		}
		return emit(ctx, &types.EventExecuted{ElectionId: election.Id})
	})
	switch {
	case err == nil:
		return &types.MsgExecuteResponse{Results: run.results}, nil
	case errors.Is(err, sdkerrors.ErrOutOfGas):
		return nil, err
	}
	place := "the messages together"
	if run.failed > 0 {
		place = fmt.Sprint("message ", run.failed)
	}
	return nil, types.ErrExecutionFailed.Wrapf("%s: %s; nothing was done, and it may be tried again until %s", place, err, formatTime(election.Execution.ExecuteBy))
}

// proposalRun is how far a proposal's messages got. It outlives a panic in one of them.
type proposalRun struct {
	results [][]byte
	// failed is the message that has begun and not finished, from 1.
	failed uint32
}

// runProposal runs an election's messages, and checks what they have done together. The caller undoes a failure.
func (k *Keeper) runProposal(before sdk.Context, election types.Election, messages []sdk.Msg, run *proposalRun) error {
	if election.Terms.WithinTopicGrant {
		if err := k.checkGrantedTypes(before, election.Topic, messages); err != nil {
			return err
		}
	}
	ctx, commit := before.CacheContext()
	for _, message := range messages {
		run.failed++
		result, err := k.router.Handler(message)(ctx, message)
		if err != nil {
			return err
		}
		if election.Terms.WithinTopicGrant {
			if err := k.spendBudget(ctx, election.Topic, message, result.GetEvents()); err != nil {
				return err
			}
		}
		ctx.EventManager().EmitEvents(result.GetEvents())
		run.results = append(run.results, result.Data)
	}
	run.failed = 0
	if k.host != nil {
		if err := k.host.CheckProposal(before, ctx); err != nil {
			return err
		}
	}
	commit()
	return nil
}

// dryRun is runProposal on a state that is then dropped.
func (k *Keeper) dryRun(ctx sdk.Context, election types.Election, messages []sdk.Msg) (run proposalRun, err error) {
	branch, _ := ctx.WithExecMode(sdk.ExecModeSimulate).CacheContext()
	err = atomically(branch, func(ctx sdk.Context) error { return k.runProposal(ctx, election, messages, &run) })
	return run, err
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
	case types.EXECUTION_STATE_VETOED:
		return types.ErrVetoed.Wrapf("election %d will never run; propose it again, or remove the guardian first", election.Id)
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

// newProposalMessages is proposalMessages at creation, which also refuses what voters could not read.
// The transaction's decoder leaves some nested messages unread.
func (k *Keeper) newProposalMessages(ctx sdk.Context, packed []*codectypes.Any) ([]sdk.Msg, error) {
	messages, err := k.proposalMessages(packed)
	if err != nil {
		return nil, err
	}
	for i, one := range packed {
		ctx.GasMeter().ConsumeGas(uint64(len(one.Value))*gasPerProposalByte, "kite proposal text")
		if err := types.CheckPrintable(k.cdc, one); err != nil {
			return nil, types.ErrInvalidProposalMsg.Wrapf("message %d (%.100q) cannot be shown to voters: %s", i+1, one.TypeUrl, err)
		}
	}
	return messages, nil
}
