package keeper

import (
	"cosmossdk.io/math"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// endElection is the one way that an election gets its result.
func (k *Keeper) endElection(ctx sdk.Context, election types.Election, result types.Result) error {
	result.EndedAt = ctx.BlockTime()
	election.Phase, election.Result = types.PHASE_ENDED, &result
	election.Execution = election.NewExecution()
	election.DepositState = k.settleDeposit(ctx, election)
	if err := k.storeElection(ctx, election); err != nil {
		return err
	}
	if err := k.roster.CountTowardIdleness(ctx, election); err != nil {
		return err
	}
	// A blind tally's steps stay, for audits.
	if election.Disclosure == types.DISCLOSURE_BLIND {
		if err := k.blindTallies.Remove(ctx, election.Id); err != nil {
			return err
		}
	}
	if err := emit(ctx, &types.EventElectionEnded{ElectionId: election.Id, Result: result, DepositState: election.DepositState}); err != nil {
		return err
	}
	countResult(ctx, election)
	for _, hook := range k.hooks {
		k.isolate(ctx.WithGasMeter(storetypes.NewGasMeter(types.GasPerHook)), "hook", func(ctx sdk.Context) error {
			return hook.AfterElectionEnded(ctx, election)
		})
	}
	return nil
}

// settleDeposit forfeits the deposit of an election that wasted a place: one that was never started,
// or that missed quorum. It refunds any other, less the place fee of a cancelled one, and always what is
// left of the tally fee. If the bank refuses, all that stays in escrow and the election still ends.
func (k *Keeper) settleDeposit(ctx sdk.Context, election types.Election) types.DepositState {
	outcome := election.Result.Outcome
	forfeit := outcome == types.OUTCOME_NO_QUORUM || outcome == types.OUTCOME_EXPIRED && election.VotingEnd == nil

	// The transfer has its own meter, so that a reporter cannot strand the deposit by running short of gas.
	ctx.GasMeter().ConsumeGas(types.GasPerSettlement, "kite deposit")
	paid := k.isolate(withOwnMeter(ctx), "deposit", func(ctx sdk.Context) error {
		lost := sdk.Coin{Denom: election.Deposit.Denom, Amount: math.ZeroInt()}
		switch {
		case forfeit:
			lost = election.Deposit
		case outcome == types.OUTCOME_CANCELLED && election.PlaceFee != nil:
			lost = *election.PlaceFee
		}
		if err := k.send(ctx, types.EscrowAddress(), types.TreasuryAddress(), lost); err != nil {
			return err
		}
		creator, err := k.parseAccount(election.Creator)
		if err != nil {
			return err
		}
		unpaid, err := k.unpaidTallyFee(ctx, election)
		if err != nil {
			return err
		}
		return k.send(ctx, types.EscrowAddress(), creator.bytes, election.Deposit.Sub(lost).AddAmount(unpaid))
	})
	switch {
	case !paid:
		return types.DEPOSIT_STATE_HELD
	case forfeit:
		return types.DEPOSIT_STATE_FORFEITED
	default:
		return types.DEPOSIT_STATE_REFUNDED
	}
}
