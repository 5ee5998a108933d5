package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/types"
)

// maxValidatorsRead bounds the reading of a stake. Tokens with any further validators carry no power.
const maxValidatorsRead = 64

func (k msgServer) SyncStake(goCtx context.Context, msg *types.MsgSyncStake) (*types.MsgSyncStakeResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	owner, err := k.parseAccount(cmp.Or(msg.Address, msg.Sender))
	if err != nil {
		return nil, err
	}
	follower, err := k.followers.Get(ctx, owner.text)
	if err != nil {
		return nil, err
	}
	params, multiplier, err := k.multiplierOfStake(ctx, owner, follower)
	if err != nil {
		return nil, err
	}
	if multiplier > follower.Multiplier {
		if owner.text != sender.text {
			return nil, types.ErrRaiseByOther.Wrapf("%s has more staked than counts, so there is nothing to lower", owner.text)
		}
		if err := k.checkMayFollow(ctx, params); err != nil {
			return nil, err
		}
	}
	return &types.MsgSyncStakeResponse{Power: uint64(follower.Parts) * multiplier}, k.settle(ctx, params, owner, follower, multiplier)
}

// settle gives a follower whose stake has just been read a multiplier. Its vectors and the total power change together.
func (k *Keeper) settle(ctx sdk.Context, params types.Params, owner account, before types.Follower, multiplier uint64) error {
	after := before
	after.Multiplier = multiplier
	var err error
	if multiplier == before.Multiplier {
		err = k.refreshBook(ctx, params, owner)
	} else {
		err = k.resize(ctx, params, owner, before, &after)
	}
	if err != nil {
		return err
	}
	return k.followers.Settle(ctx, before, after)
}

// resize brings a delegate's record, or a holder's vectors, to the multiplier of after, and completes after.
func (k *Keeper) resize(ctx sdk.Context, params types.Params, owner account, before types.Follower, after *types.Follower) error {
	delegate, err := k.roster.Find(ctx, owner.text)
	if err != nil {
		return err
	}
	if delegate.GetFollowsStake() {
		changed := *delegate
		changed.StakedPower = after.Multiplier
		return k.changeDelegate(ctx, params, owner, *delegate, changed)
	}
	if after.Past, err = k.pastMultipliers(ctx, before); err != nil {
		return err
	}
	held, err := k.ledger.Holdings(ctx, owner.text)
	if err != nil {
		return err
	}
	next := held
	next.Follower = after
	if next.Multiplier() > held.Multiplier() {
		committee, err := k.committees.Present(ctx)
		if err != nil {
			return err
		}
		if committee.KeyId != held.General.KeyId {
			return types.ErrStaleDelegation.Wrap("redelegate, which counts your whole stake")
		}
		if err := next.CheckLoweringGas(); err != nil {
			return err
		}
	}
	if err := k.changeLock(ctx, params, owner, backingOf(held), backingOf(next)); err != nil {
		return err
	}
	if err := k.rebook(ctx, params, owner, held.General.KeyId, after.Power()); err != nil {
		return err
	}
	after.LoweringGas = next.LoweringGas()
	return k.ledger.Rescale(ctx, held, next.Multiplier())
}

// newFollower is the record of a holder that lends its whole stake in that many parts. It keeps what previous has paid.
func (k *Keeper) newFollower(ctx sdk.Context, params types.Params, owner account, previous *types.Follower, parts uint32) (*types.Follower, error) {
	power, err := k.powerToFollow(ctx, params, owner)
	if err != nil {
		return nil, err
	}
	if want := types.StakeParts(power); parts != want {
		return nil, types.ErrWrongParts.Wrapf("got %d, and your stake of %d power units now has %d; make the delegation again", parts, power, want)
	}
	return &types.Follower{
		Address: owner.text, Parts: parts, Multiplier: power / uint64(parts), PrepaidGas: previous.GetPrepaidGas(), CheckBy: previous.GetCheckBy(),
	}, nil
}

func (k *Keeper) checkMayFollow(ctx sdk.Context, params types.Params) error {
	if k.staking != nil && !params.FollowStake {
		return types.ErrNoStaking.Wrap("the follow_stake param is off; use tokens that are not staked")
	}
	return k.checkBondDenom(ctx, params)
}

func (k *Keeper) checkBondDenom(ctx context.Context, params types.Params) error {
	if k.staking == nil {
		return types.ErrNoStaking.Wrap("this chain gives Kite no staking module; use tokens that are not staked")
	}
	bonded, err := k.staking.BondDenom(ctx)
	if err == nil && bonded != params.Denom {
		return types.ErrWrongDenom.Wrapf("this chain stakes %s, but voting power comes from %s; put that in escrow", bonded, params.Denom)
	}
	return err
}

// powerToFollow is the power of the stake of an account that asks for it to count.
func (k *Keeper) powerToFollow(ctx sdk.Context, params types.Params, owner account) (uint64, error) {
	if err := k.checkMayFollow(ctx, params); err != nil {
		return 0, err
	}
	staked, power, err := k.stakeOf(ctx, params, owner)
	if err == nil && power == 0 {
		err = types.ErrNoStake.Wrapf("%s has %s with validators; stake at least %s first", owner.text, params.Coin(staked), params.Coin(params.PowerUnit))
	}
	return power, err
}

func (k *Keeper) multiplierOfStake(ctx sdk.Context, owner account, follower types.Follower) (types.Params, uint64, error) {
	params, err := k.params.Get(ctx)
	if err != nil {
		return params, 0, err
	}
	_, power, err := k.stakeOf(ctx, params, owner)
	return params, power / uint64(follower.Parts), err
}

// stakeOf counts tokens whatever their validator's standing, since all take the whole unbonding time to leave.
// A power past the bound is given as one more than that.
func (k *Keeper) stakeOf(ctx context.Context, params types.Params, owner account) (staked math.Int, power uint64, err error) {
	_, sum, err := k.delegationsOf(ctx, owner)
	if err != nil {
		return staked, 0, err
	}
	// Shares give their tokens back a hair short, which must not cost a whole power unit.
	staked = sum.RoundInt()
	return staked, math.MinInt(staked.Quo(params.PowerUnit), math.NewInt(types.MaxTotalPower+1)).Uint64(), nil
}

// delegationsOf reads an account's stake, and what it is worth.
func (k *Keeper) delegationsOf(ctx context.Context, owner account) (delegations []stakingtypes.Delegation, sum math.LegacyDec, err error) {
	if sum = math.LegacyZeroDec(); k.staking == nil {
		return nil, sum, nil
	}
	if delegations, err = k.staking.GetDelegatorDelegations(ctx, owner.bytes, maxValidatorsRead); err != nil {
		return nil, sum, err
	}
	for _, delegation := range delegations {
		operator, err := k.staking.ValidatorAddressCodec().StringToBytes(delegation.ValidatorAddress)
		if err != nil {
			return nil, sum, err
		}
		validator, err := k.staking.GetValidator(ctx, operator)
		if err != nil {
			return nil, sum, err
		}
		if validator.DelegatorShares.IsPositive() {
			sum = sum.Add(validator.TokensFromSharesTruncated(delegation.Shares))
		}
	}
	return delegations, sum, nil
}

func (q queryServer) Stake(ctx context.Context, request *types.QueryStakeRequest) (*types.QueryStakeResponse, error) {
	owner, err := q.k.parseAccount(request.GetAddress())
	if err != nil {
		return nil, err
	}
	params, err := q.k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	if err := q.k.checkBondDenom(ctx, params); err != nil {
		return nil, err
	}
	staked, power, err := q.k.stakeOf(ctx, params, owner)
	if err != nil {
		return nil, err
	}
	follower, err := q.k.followers.Find(ctx, owner.text)
	return &types.QueryStakeResponse{Staked: params.Coin(staked), Power: power, Parts: types.StakeParts(power), Follower: follower}, err
}
