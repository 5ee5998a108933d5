package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Staking calls its hooks in the middle of a move between validators, and of a slash, when the stake is not what
// it will be. So the hook only marks a follower, and the end of the block lowers its power if need be.
//
// A follower pays for two lowerings in advance. The first serves its next unbonding, and its next staking action
// after that pays for another. If that transaction has less gas left than the price, it is not charged: the
// second lowering then takes the power to zero, from where it cannot fall, until the account sends MsgSyncStake.

// stakeCheckGas is the work after which the end of a block leaves the other marked followers to the next.
const stakeCheckGas = 25_000_000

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
	ctx := sdk.UnwrapSDKContext(goCtx)
	if err := h.k.markStake(ctx, delegator); err != nil {
		ctx.Logger().Error("could not mark a stake", "module", "x/"+types.ModuleName, "error", err)
	}
	return nil
}

func (k *Keeper) markStake(ctx sdk.Context, delegator sdk.AccAddress) error {
	address, err := k.accounts.AddressCodec().BytesToString(delegator)
	if err != nil {
		return err
	}
	follower, err := optional(k.followers.Get(ctx, address))
	if err != nil || follower.Power() == 0 || follower.CheckBy != nil {
		return err
	}
	ctx.GasMeter().ConsumeGas(types.GasPerStakeCheck, "kite stake check")
	ctx = prepaid(ctx)
	if owed(*follower) <= ctx.GasMeter().GasRemaining() {
		prepay(ctx, follower)
	}
	// Unbonding tokens can count nowhere else until they are free, so a lag well short of that is harmless.
	unbonding, err := k.staking.UnbondingTime(ctx)
	if err != nil {
		return err
	}
	follower.CheckBy = new(ctx.BlockTime().Add(min(unbonding/2, year)))
	return k.storeFollower(ctx, *follower)
}

func (k *Keeper) storeFollower(ctx sdk.Context, follower types.Follower) error {
	if err := k.followers.Set(ctx, follower.Address, follower); err != nil || follower.CheckBy == nil {
		return err
	}
	return k.stakeChecks.Set(ctx, stakeCheckKey(follower))
}

// owed is the gas that a follower lacks for two lowerings.
func owed(follower types.Follower) uint64 {
	return 2*follower.LoweringGas - min(follower.PrepaidGas, 2*follower.LoweringGas)
}

func prepay(ctx sdk.Context, follower *types.Follower) {
	gas := owed(*follower)
	ctx.GasMeter().ConsumeGas(gas, "kite lowering")
	follower.PrepaidGas += gas
}

// checkStakes takes the marked followers, the oldest mark first.
func (k *Keeper) checkStakes(ctx sdk.Context) error {
	var marked []string
	err := k.stakeChecks.Walk(ctx, nil, func(key collections.Pair[int64, string]) (bool, error) {
		marked = append(marked, key.K2())
		return uint64(len(marked)) == stakeCheckGas/types.GasPerStakeCheck, nil
	})
	ctx = withOwnMeter(ctx)
	for _, address := range marked {
		if ctx.GasMeter().GasConsumed() >= stakeCheckGas {
			break
		}
		k.isolate(ctx, "stake check", func(ctx sdk.Context) error { return k.checkStake(ctx, address) })
	}
	return err
}

func (k *Keeper) checkStake(ctx sdk.Context, address string) error {
	owner, ownerErr := k.parseAccount(address)
	follower, err := k.followers.Get(ctx, address)
	if err := cmp.Or(ownerErr, err); err != nil {
		return err
	}
	params, multiplier, err := k.multiplierOfStake(ctx, owner, follower)
	if err != nil {
		return err
	}
	if multiplier = min(multiplier, follower.Multiplier); multiplier < follower.Multiplier {
		if owed(follower) > 0 {
			multiplier = 0
		}
		follower.PrepaidGas -= min(follower.PrepaidGas, follower.LoweringGas)
	}
	_, err = k.settle(ctx, params, owner, follower, multiplier)
	return err
}

// checkStakeLag refuses a snapshot in which unbonded tokens could also count elsewhere.
func (k *Keeper) checkStakeLag(ctx sdk.Context) (refusal error) {
	err := k.stakeChecks.Walk(ctx, nil, func(oldest collections.Pair[int64, string]) (bool, error) {
		if oldest.K1() < ctx.BlockTime().UnixNano() {
			refusal = types.ErrStakeUnchecked.Wrapf("try again in a few blocks, or send sync-stake for %s", oldest.K2())
		}
		return true, nil
	})
	return cmp.Or(err, refusal)
}
