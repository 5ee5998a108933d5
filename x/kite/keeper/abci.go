package keeper

import (
	"context"
	"fmt"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/types"
)

// EndBlock moves key generation, elections and noisy releases on. Its work is bounded by the caps on
// members, open elections, starts, active delegates, stake checks and refunds, and does not grow with ballots or delegations.
func (k *Keeper) EndBlock(goCtx context.Context) error {
	ctx := sdk.UnwrapSDKContext(goCtx)
	if err := k.checkGovWiring(ctx); err != nil {
		return err
	}
	// Key generation comes first, so that no snapshot is taken under a key that this block replaces.
	k.isolate(ctx, "key generation", func(ctx sdk.Context) error { return k.committees.Advance(ctx, k.resetOpenElections) })
	k.isolate(ctx, "stake checks", func(ctx sdk.Context) error { return k.checkStakes(ctx, false) })

	open, err := k.listOpenElections(ctx)
	if err != nil {
		return err
	}
	for _, entry := range open {
		if entry.Value == startingNow || entry.Value <= ctx.BlockTime().UnixNano() {
			k.isolate(ctx, "election", func(ctx sdk.Context) error { return k.advanceElection(ctx, entry.Key) })
		}
	}
	k.isolate(ctx, "unanswered reads", k.refundReads)
	k.isolate(ctx, "noisy releases", k.advanceReleases)
	k.isolate(ctx, "unused key chunks", k.keys.DropExpired)
	return nil
}

// advanceElection takes an election whose deadline has come to its next phase.
func (k *Keeper) advanceElection(ctx sdk.Context, id uint64) error {
	election, err := k.Election(ctx, id)
	// A hook may have moved the election on since the deadlines were read.
	if err != nil || election.Phase == types.PHASE_ENDED || ctx.BlockTime().Before(election.Deadline()) {
		return err
	}
	switch election.Phase {
	case types.PHASE_STARTING:
		return k.takeSnapshot(ctx, election)
	case types.PHASE_VOTING:
		election.Phase = types.PHASE_TALLYING
		if err := k.storeElection(ctx, election); err != nil {
			return err
		}
		if err := emit(ctx, &types.EventVotingEnded{ElectionId: id}); err != nil {
			return err
		}
		return k.beginBlindTally(ctx, election)
	default:
		return k.endElection(ctx, election, types.Result{Outcome: types.OUTCOME_EXPIRED})
	}
}

// isolate is atomically for work whose failure must not fail the caller. It logs the failure, and reports success.
func (k *Keeper) isolate(ctx sdk.Context, step string, work func(sdk.Context) error) bool {
	err := atomically(ctx, work)
	if err != nil {
		ctx.Logger().Error("dropped a step that failed", "module", "x/"+types.ModuleName, "step", step, "error", err)
	}
	return err == nil
}

// withOwnMeter counts gas from zero, with no limit, and charges none of it to the sender.
func withOwnMeter(ctx sdk.Context) sdk.Context {
	return ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
}

// atomically keeps work's writes and events only if it succeeds, and turns its panic into an error.
func atomically(ctx sdk.Context, work func(sdk.Context) error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case storetypes.ErrorOutOfGas, storetypes.ErrorGasOverflow:
			err = sdkerrors.ErrOutOfGas.Wrap("send it again with more gas")
		default:
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	branch, commit := ctx.CacheContext()
	if err := work(branch); err != nil {
		return err
	}
	commit()
	return nil
}
