package keeper

import (
	"context"
	"errors"

	"cosmossdk.io/core/header"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/types"
)

func (q queryServer) DryRun(goCtx context.Context, request *types.QueryDryRunRequest) (*types.QueryDryRunResponse, error) {
	ctx := q.k.nextBlock(sdk.UnwrapSDKContext(goCtx))
	election, err := q.proposalToTry(ctx, request)
	if err != nil {
		return nil, err
	}
	var (
		response types.QueryDryRunResponse
		run      proposalRun
	)
	err = atomically(ctx, func(ctx sdk.Context) error {
		messages, err := q.k.newProposalMessages(ctx, election.Messages)
		if err != nil {
			return err
		}
		if election.Id == 0 {
			params, err := q.k.params.Get(ctx)
			if err != nil {
				return err
			}
			if err := q.k.applyGrant(ctx, params, &election, messages); err != nil {
				return err
			}
		}
		before := ctx.GasMeter().GasConsumed()
		run, err = q.k.dryRun(ctx, election, messages)
		response.GasUsed = ctx.GasMeter().GasConsumed() - before
		return err
	})
	switch {
	case errors.Is(err, sdkerrors.ErrOutOfGas):
		response.Failure = "it takes more gas than a block holds, or than this node gives a query; split the proposal"
	case err != nil:
		response.Failure = err.Error()
	}
	response.FailedMessage, response.TopicDeclined = run.failed, election.DeclinedTopic != ""
	return &response, nil
}

// proposalToTry is the stored election, or one with no id that holds the request's messages.
func (q queryServer) proposalToTry(ctx sdk.Context, request *types.QueryDryRunRequest) (types.Election, error) {
	if request.GetElectionId() != 0 {
		return q.k.Election(ctx, request.ElectionId)
	}
	draft := types.MsgCreateElection{Title: "Dry run", Topic: request.GetTopic(), Messages: request.GetMessages()}
	return types.Election{Topic: draft.Topic, Messages: draft.Messages}, draft.ValidateBasic()
}

// nextBlock makes a query's context like that of a transaction with all of the next block's gas.
func (k *Keeper) nextBlock(ctx sdk.Context) sdk.Context {
	params, gas := k.consensusParams(ctx), ctx.GasMeter().GasRemaining()
	if limit := params.Block.GetMaxGas(); limit > 0 {
		gas = min(gas, uint64(limit))
	}
	height := ctx.BlockHeight() + 1
	return ctx.WithConsensusParams(params).WithGasMeter(storetypes.NewGasMeter(gas)).WithBlockHeight(height).
		WithHeaderInfo(header.Info{ChainID: ctx.ChainID(), Height: height, Time: ctx.BlockTime()})
}
