package keeper

import (
	"context"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/internal/govlink"
	"github.com/kitevote/kite/x/kite/types"
)

// Staking calls its hooks in the middle of a move between validators, and of a slash, when the stake is not what
// it will be. So the hook only marks a follower, and the end of the block lowers its power if need be.
//
// A wallet fixes a staking transaction's gas without knowing of Kite, so the hook charges none. A follower pays for
// two lowerings with the message that gives it power. Later ones are unpaid, and could buy a hundred times the gas of
// an unbonding. So all unpaid lowerings share a small allowance, and paid ones go past those that wait for it.

const (
	// stakeCheckGas is the work after which the end of a block leaves the other marked followers to the next.
	stakeCheckGas = 25_000_000
	// unpaidLoweringGas is the part of that which an ordinary block gives to unpaid lowerings.
	unpaidLoweringGas = stakeCheckGas / 10
	// catchUpInterval is how often a block gives them all of it, so that the largest has its turn.
	catchUpInterval = 10
)

// FollowStake lets power follow staked tokens. Call it while wiring the app, and add the hooks that it returns
// to x/staking's: without them, unbonded tokens would count twice.
func (k *Keeper) FollowStake(staking types.StakingKeeper) stakingtypes.StakingHooks {
	k.staking = staking
	return stakingHooks{k: k}
}

// stakingHooks gets the hooks that do nothing from an empty list of them.
type stakingHooks struct {
	stakingtypes.MultiStakingHooks
	k *Keeper
}

// BeforeDelegationSharesModified comes before every way in which tokens leave a delegation, but a slash of its validator.
func (h stakingHooks) BeforeDelegationSharesModified(goCtx context.Context, delegator sdk.AccAddress, _ sdk.ValAddress) error {
	// A few reads and writes, beside the dozens that staking has charged for.
	ctx := withOwnMeter(sdk.UnwrapSDKContext(goCtx))
	if err := h.k.markStake(ctx, delegator); err != nil {
		ctx.Logger().Error("could not mark a stake", "module", "x/"+types.ModuleName, "error", err)
	}
	return nil
}

// BeforeValidatorModified shows x/gov's count that x/staking has these hooks.
func (stakingHooks) BeforeValidatorModified(ctx context.Context, _ sdk.ValAddress) error {
	govlink.Answer(ctx)
	return nil
}

func (k *Keeper) markStake(ctx sdk.Context, delegator sdk.AccAddress) error {
	address, err := k.accounts.AddressCodec().BytesToString(delegator)
	if err != nil {
		return err
	}
	follower, err := k.followers.Find(ctx, address)
	if err != nil || follower.Power() == 0 {
		return err
	}
	lag, err := k.harmlessLag(ctx)
	if err != nil {
		return err
	}
	return k.followers.Mark(ctx, *follower, ctx.BlockTime().Add(lag))
}

// harmlessLag is how long a lowering may wait. Unbonding tokens can count nowhere else until they are free.
func (k *Keeper) harmlessLag(ctx sdk.Context) (time.Duration, error) {
	if k.staking == nil {
		return 0, nil
	}
	unbonding, err := k.staking.UnbondingTime(ctx)
	return min(unbonding/2, year), err
}

// importFollower marks a follower that has more power than stake, as overdue: no locked tokens are known to back the
// rest. It cannot be refused, since a slash leaves such followers, nor lowered, since its stake may be imported later.
func (k *Keeper) importFollower(ctx sdk.Context, follower types.Follower) error {
	if follower.CheckBy != nil {
		return k.followers.Add(ctx, follower)
	}
	owner, err := k.parseAccount(follower.Address)
	if err != nil {
		return err
	}
	_, multiplier, err := k.multiplierOfStake(ctx, owner, follower)
	if err != nil {
		return err
	}
	if multiplier < follower.Multiplier {
		follower.CheckBy = new(ctx.BlockTime().Add(-time.Nanosecond))
	}
	return k.followers.Add(ctx, follower)
}

// checkStakes takes the marked followers, the oldest mark first. The close of an x/gov vote gets what a snapshot does.
func (k *Keeper) checkStakes(ctx sdk.Context, closing bool) error {
	marked, err := k.followers.Marked(ctx, stakeCheckGas/types.GasPerStakeCheck)
	if err != nil || len(marked) == 0 {
		return err
	}
	ctx = withOwnMeter(ctx)
	allowance, err := k.newUnpaidAllowance(ctx, closing)
	if err != nil {
		return err
	}
	for _, address := range marked {
		if ctx.GasMeter().GasConsumed() >= stakeCheckGas {
			break
		}
		k.isolate(ctx, "stake check", func(ctx sdk.Context) error { return k.checkMarked(ctx, address, allowance) })
	}
	return nil
}

// unpaidAllowance is what one block has left for followers that have not paid for their lowering.
type unpaidAllowance struct {
	gas uint64
	// A check that is due by urgentBy needs no allowance, so that a wait for one never stops elections.
	urgentBy time.Time
}

func (k *Keeper) newUnpaidAllowance(ctx sdk.Context, closing bool) (*unpaidAllowance, error) {
	lag, err := k.harmlessLag(ctx)
	if err != nil {
		return nil, err
	}
	starts, err := k.startsInBlock(ctx)
	if err != nil {
		return nil, err
	}
	allowance := &unpaidAllowance{gas: unpaidLoweringGas, urgentBy: ctx.BlockTime().Add(lag / 2)}
	if closing || starts > 0 || ctx.BlockHeight()%catchUpInterval == 0 {
		allowance.gas = types.MaxLoweringGas
	}
	return allowance, nil
}

// checkMarked checks a marked follower, unless it must wait for another block.
func (k *Keeper) checkMarked(ctx sdk.Context, address string, a *unpaidAllowance) error {
	follower, err := k.followers.Get(ctx, address)
	if err != nil {
		return err
	}
	if follower.PrepaidGas >= follower.LoweringGas || !follower.CheckBy.After(a.urgentBy) {
		return k.checkStake(ctx, follower)
	}
	if follower.LoweringGas > a.gas {
		return nil
	}
	before := ctx.GasMeter().GasConsumed()
	err = k.checkStake(ctx, follower)
	a.gas -= min(a.gas, ctx.GasMeter().GasConsumed()-before)
	return err
}

func (k *Keeper) checkStake(ctx sdk.Context, follower types.Follower) error {
	owner, err := k.parseAccount(follower.Address)
	if err != nil {
		return err
	}
	params, multiplier, err := k.multiplierOfStake(ctx, owner, follower)
	if err != nil {
		return err
	}
	if multiplier = min(multiplier, follower.Multiplier); multiplier < follower.Multiplier {
		follower.PrepaidGas -= min(follower.PrepaidGas, follower.LoweringGas)
	}
	return k.settle(ctx, params, owner, follower, multiplier)
}
