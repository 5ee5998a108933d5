package keeper

import (
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// payForTally pays sender for a message of an election's tally, as far as the fee lasts, and stores that in sum.
// Members are paid as they go, so that no flood of elections can empty their accounts first. A payment
// that the bank refuses stays with the creator, and the tally goes on.
func (k *Keeper) payForTally(ctx sdk.Context, election types.Election, sum types.Tally, sender account, gas uint64) error {
	if election.TallyFee == nil {
		return nil
	}
	// Members race, so the gas must not depend on who was paid before.
	ctx.GasMeter().ConsumeGas(types.GasPerSettlement, "kite tally fee")
	ctx = withOwnMeter(ctx)
	params, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	pay := params.Coin(math.MinInt(params.TallyPay(election, gas), election.UnpaidTallyFee(&sum)))
	if pay.IsZero() {
		return nil
	}
	paid := pay
	if sum.FeePaid != nil {
		paid = pay.Add(*sum.FeePaid)
	}
	sum.FeePaid = &paid
	k.isolate(ctx, "tally fee", func(ctx sdk.Context) error {
		if err := k.send(ctx, types.EscrowAddress(), sender.bytes, pay); err != nil {
			return err
		}
		if err := k.tallies.Set(ctx, election.Id, sum); err != nil {
			return err
		}
		return emit(ctx, &types.EventTallyPaid{ElectionId: election.Id, Member: sender.text, Amount: pay})
	})
	return nil
}

// unpaidTallyFee is what goes back to the creator of an election that has ended.
func (k *Keeper) unpaidTallyFee(ctx sdk.Context, election types.Election) (math.Int, error) {
	if election.TallyFee == nil {
		return math.ZeroInt(), nil
	}
	sum, err := kv.Optional(k.tallies.Get(ctx, election.Id))
	if err != nil {
		return math.Int{}, err
	}
	return election.UnpaidTallyFee(sum), nil
}

// leastTallyFee is what a chain must be able to pay for its next proposal, whatever its committee is by then.
func leastTallyFee(params types.Params) math.Int {
	fee := params.TallyFee(params.NewElection(&types.MsgCreateElection{}), threshold.MaxMembers)
	if fee == nil {
		return math.ZeroInt()
	}
	return fee.Amount
}
