package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/stake"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) Register(goCtx context.Context, msg *types.MsgRegister) (*types.MsgRegisterResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := params.Power(msg.Stake); err != nil {
		return nil, err
	}
	active, err := k.roster.ActiveCount(ctx)
	if err != nil {
		return nil, err
	}
	if least := leastStake(params, active); msg.Stake.Amount.LT(least) {
		return nil, types.ErrStakeTooLow.Wrapf("register with at least %s", params.Coin(least))
	}
	before, fee, err := k.admit(ctx, params, sender, active)
	if err != nil {
		return nil, err
	}
	if err := k.checkFee(ctx, sender, fee, msg.Stake.Amount); err != nil {
		return nil, err
	}

	after := before
	after.Active, after.Stake = true, msg.Stake.Amount
	after.Name, after.Statement = cmp.Or(msg.Name, before.Name), cmp.Or(msg.Statement, before.Statement)

	var follower *types.Follower
	if msg.FollowStake {
		power, err := k.powerToFollow(ctx, params, sender)
		if err != nil {
			return nil, err
		}
		follower = &types.Follower{Address: sender.text, Parts: 1, Multiplier: power}
		after.FollowsStake, after.StakedPower = true, power
	}
	// The new delegate adds a power record, and an entry to each snapshot that this block has yet to take.
	ctx.GasMeter().ConsumeGas(types.GasPerPowerPage+types.GasPerPowerRecord+uint64(params.MaxStartsPerBlock)*types.GasPerSnapshotEntry, "kite registration")
	if err := k.changeDelegate(ctx, params, sender, before, after); err != nil {
		return nil, err
	}
	if err := k.send(ctx, sender.bytes, types.TreasuryAddress(), fee); err != nil {
		return nil, err
	}
	if follower != nil {
		if err := k.followers.Follow(ctx, *follower, stake.BaseLoweringGas); err != nil {
			return nil, err
		}
	}
	return &types.MsgRegisterResponse{Slot: after.Slot},
		emit(ctx, &types.EventRegistered{Address: sender.text, Slot: after.Slot, Stake: msg.Stake})
}

// admit checks that sender may join the active delegates, and returns its inactive record: its old one, or
// one for the next slot, with that slot's fee.
func (k *Keeper) admit(ctx sdk.Context, params types.Params, sender account, active uint64) (record types.Delegate, fee sdk.Coin, err error) {
	existing, err := k.roster.Find(ctx, sender.text)
	if err != nil {
		return record, fee, err
	}
	if existing.GetActive() {
		return record, fee, types.ErrAlreadyRegistered.Wrap("use add-stake, reduce-stake or edit-delegate to change your registration")
	}
	delegating, err := k.ledger.Lends(ctx, sender.text)
	if err != nil {
		return record, fee, err
	}
	if delegating {
		return record, fee, types.ErrRoleConflict.Wrap("undelegate first, or register from another account")
	}
	if active >= uint64(params.MaxActiveDelegates) {
		way := "try again when one has left"
		if types.OrZero(params.IdlePeriod) > 0 {
			way = "evict an idle one, or " + way
		}
		return record, fee, types.ErrTooManyDelegates.Wrapf("the most is %d; %s", params.MaxActiveDelegates, way)
	}
	if existing != nil {
		return *existing, params.Coin(math.ZeroInt()), nil
	}
	record, err = k.roster.Newcomer(ctx, sender.text)
	return record, storageFee(params), err
}

func (k msgServer) Unregister(goCtx context.Context, msg *types.MsgUnregister) (*types.MsgUnregisterResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, before, err := k.activeDelegateWithParams(ctx, sender)
	if err != nil {
		return nil, err
	}
	return &types.MsgUnregisterResponse{}, k.deactivate(ctx, params, sender, before)
}

func (k msgServer) EvictDelegate(goCtx context.Context, msg *types.MsgEvictDelegate) (*types.MsgEvictDelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	owner, err := k.parseAccount(msg.Delegate)
	if err != nil {
		return nil, err
	}
	params, delegate, err := k.activeDelegateWithParams(ctx, owner)
	if err != nil {
		return nil, err
	}
	if err := k.roster.CheckEvictable(ctx, params, delegate); err != nil {
		return nil, err
	}
	if err := k.deactivate(ctx, params, owner, delegate); err != nil {
		return nil, err
	}
	return &types.MsgEvictDelegateResponse{}, emit(ctx, &types.EventDelegateEvicted{Address: owner.text, Slot: delegate.Slot, EvictedBy: sender.text})
}

// deactivate frees a delegate's seat, and returns its stake.
func (k *Keeper) deactivate(ctx sdk.Context, params types.Params, owner account, before types.Delegate) error {
	after := before
	after.Active, after.Stake, after.FollowsStake, after.StakedPower = false, math.ZeroInt(), false, 0
	follower, err := k.followers.Find(ctx, owner.text)
	if err != nil {
		return err
	}
	if err := k.changeDelegate(ctx, params, owner, before, after); err != nil {
		return err
	}
	if err := k.followers.Unfollow(ctx, follower); err != nil {
		return err
	}
	return emit(ctx, &types.EventUnregistered{Address: owner.text, Slot: after.Slot, Refund: params.Coin(before.Stake)})
}

func (k msgServer) EditDelegate(goCtx context.Context, msg *types.MsgEditDelegate) (*types.MsgEditDelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, before, err := k.activeDelegateWithParams(ctx, sender)
	if err != nil {
		return nil, err
	}
	after := before
	after.Name, after.Statement = msg.Name, msg.Statement
	if err := k.changeDelegate(ctx, params, sender, before, after); err != nil {
		return nil, err
	}
	return &types.MsgEditDelegateResponse{}, emit(ctx, &types.EventDelegateEdited{Address: sender.text, Slot: after.Slot})
}

func (k msgServer) AddStake(ctx context.Context, msg *types.MsgAddStake) (*types.MsgAddStakeResponse, error) {
	return &types.MsgAddStakeResponse{}, k.changeStake(ctx, msg, msg.Sender, msg.Amount, math.Int.Add)
}

func (k msgServer) ReduceStake(ctx context.Context, msg *types.MsgReduceStake) (*types.MsgReduceStakeResponse, error) {
	return &types.MsgReduceStakeResponse{}, k.changeStake(ctx, msg, msg.Sender, msg.Amount, math.Int.Sub)
}

func (k *Keeper) changeStake(goCtx context.Context, msg sdk.Msg, signer string, amount sdk.Coin, apply func(stake, amount math.Int) math.Int) error {
	ctx, sender, err := k.begin(goCtx, msg, signer)
	if err != nil {
		return err
	}
	params, before, err := k.activeDelegateWithParams(ctx, sender)
	if err != nil {
		return err
	}
	if _, err := params.Power(amount); err != nil {
		return err
	}
	after := before
	after.Stake = apply(before.Stake, amount.Amount)
	active, err := k.roster.ActiveCount(ctx)
	if err != nil {
		return err
	}
	// A stake that a raised minimum has overtaken may still grow.
	if least := leastStake(params, active-1); after.Stake.LT(before.Stake) && after.Stake.LT(least) {
		return types.ErrStakeTooLow.Wrapf("of your %s, %s must stay; unregister to take it all", params.Coin(before.Stake), params.Coin(least))
	}
	if err := k.changeDelegate(ctx, params, sender, before, after); err != nil {
		return err
	}
	return emit(ctx, &types.EventStakeChanged{Address: sender.text, Slot: after.Slot, Stake: params.Coin(after.Stake)})
}

// changeDelegate moves the stake and stores the new record. What others have delegated to the slot is
// kept apart from the record, so no coming or going of the delegate can touch it.
func (k *Keeper) changeDelegate(ctx sdk.Context, params types.Params, owner account, before, after types.Delegate) error {
	return k.roster.Change(ctx, params, before, after, func() error {
		return k.changeLock(ctx, params, owner, backing{before.Stake, before.StakedPower}, backing{after.Stake, after.StakedPower})
	})
}

func (k *Keeper) activeDelegateWithParams(ctx context.Context, sender account) (types.Params, types.Delegate, error) {
	params, err := k.params.Get(ctx)
	if err != nil {
		return params, types.Delegate{}, err
	}
	delegate, err := k.roster.Active(ctx, sender.text)
	return params, delegate, err
}
