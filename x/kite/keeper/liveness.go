package keeper

import (
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Only an election can mend the params, so these checks refuse those under which the next one could not be
// held. They add what needs the chain's state to Params.ValidateChange.

// supplier is the part of x/bank that types.BankKeeper does not ask for.
type supplier interface {
	GetSupply(ctx context.Context, denom string) sdk.Coin
}

// checkAmounts checks only those that rise: a test chain starts with a small supply. It leaves the treasury's
// tokens out, since only an election can move them.
func (k *Keeper) checkAmounts(ctx sdk.Context, current, next types.Params) error {
	bank, ok := k.bank.(supplier)
	if !ok {
		return nil
	}
	supply := bank.GetSupply(ctx, next.Denom).Amount
	if next.Supermajority.Text() != current.Supermajority.Text() {
		if err := next.Supermajority.CheckWidth(math.MinInt(supply.Quo(next.PowerUnit), math.NewInt(types.MaxTotalPower)).Uint64()); err != nil {
			return types.ErrInvalidParams.Wrapf("supermajority: %s", err)
		}
	}
	available := supply.Sub(k.bank.GetBalance(ctx, types.TreasuryAddress(), next.Denom).Amount)
	for _, need := range []struct {
		name   string
		amount func(types.Params) math.Int
	}{
		{"quorum, deposit, place_fee and tally_price", func(p types.Params) math.Int {
			return p.Deposit.Add(p.Tokens(p.Quorum + p.PlaceFee)).Add(leastTallyFee(p))
		}},
		{"min_delegate_stake, seat_price and storage_fee", func(p types.Params) math.Int { return leastStake(p, 1).Add(p.Tokens(p.StorageFee)) }},
	} {
		if amount := need.amount(next); amount.GT(need.amount(current)) && amount.GT(available) {
			return types.ErrInvalidParams.Wrapf("%s would need %s together, and the supply outside the treasury is %s; lower them",
				need.name, next.Coin(amount), next.Coin(available))
		}
	}
	return nil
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
	return k.checkFit(ctx, params, uint64(limit))
}

// checkFit refuses caps under which tokens could be locked in, or no election could start.
func (k *Keeper) checkFit(ctx sdk.Context, params types.Params, blockGas uint64) error {
	if gas := params.ExitGas(); gas > blockGas {
		return types.ErrInvalidParams.Wrapf("the costliest undelegation takes %d gas, and a block holds %d; lower max_anonymity_set or max_topics", gas, blockGas)
	}
	if gas := params.StartGas(); gas > blockGas {
		return types.ErrInvalidParams.Wrapf("the costliest start takes %d gas, and a block holds %d; lower max_active_delegates", gas, blockGas)
	}
	if params.MaxDisclosure == types.DISCLOSURE_BLIND && types.BlindStepGas > blockGas {
		return types.ErrInvalidParams.Wrapf("a step of a blind tally can take %d gas, and a block holds %d; raise max_gas", types.BlindStepGas, blockGas)
	}
	// Lowering the cap sends no delegate away.
	active, err := k.roster.ActiveCount(ctx)
	params.MaxActiveDelegates = uint32(active)
	if gas := params.StartGas(); err == nil && gas > blockGas {
		return types.ErrInvalidParams.Wrapf("a start with the %d active delegates takes %d gas, and a block holds %d; raise max_gas", active, gas, blockGas)
	}
	return err
}
