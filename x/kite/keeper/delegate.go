package keeper

import (
	"cmp"
	"context"
	stdmath "math"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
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
	active, err := k.activeCount.Peek(ctx)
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
		if err := k.follow(ctx, *follower, delegateLoweringGas); err != nil {
			return nil, err
		}
	}
	return &types.MsgRegisterResponse{Slot: after.Slot},
		emit(ctx, &types.EventRegistered{Address: sender.text, Slot: after.Slot, Stake: msg.Stake})
}

// admit checks that sender may join the active delegates, and returns its inactive record: its old one, or
// one for the next slot, with that slot's fee.
func (k *Keeper) admit(ctx sdk.Context, params types.Params, sender account, active uint64) (record types.Delegate, fee sdk.Coin, err error) {
	existing, err := k.findDelegate(ctx, sender.text)
	if err != nil {
		return record, fee, err
	}
	if existing.GetActive() {
		return record, fee, types.ErrAlreadyRegistered.Wrap("use add-stake, reduce-stake or edit-delegate to change your registration")
	}
	if delegating, err := k.delegations.Has(ctx, generalKey(sender.text)); err != nil || delegating {
		return record, fee, cmp.Or(err, types.ErrRoleConflict.Wrap("undelegate first, or register from another account"))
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
	slot, err := k.slotCount.Peek(ctx)
	if err != nil || slot >= stdmath.MaxUint32 {
		return record, fee, cmp.Or(err, types.ErrTooManyDelegates.Wrap("every slot has been used"))
	}
	record, err = k.withParticipation(ctx, types.Delegate{Slot: uint32(slot), Address: sender.text, Stake: math.ZeroInt()})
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

// deactivate frees a delegate's seat, and returns its stake.
func (k *Keeper) deactivate(ctx sdk.Context, params types.Params, owner account, before types.Delegate) error {
	after := before
	after.Active, after.Stake, after.FollowsStake, after.StakedPower = false, math.ZeroInt(), false, 0
	follower, err := kv.Optional(k.followers.Get(ctx, owner.text))
	if err != nil {
		return err
	}
	if err := k.changeDelegate(ctx, params, owner, before, after); err != nil {
		return err
	}
	if err := k.unfollow(ctx, follower); err != nil {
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
	active, err := k.activeCount.Peek(ctx)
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
	holder, err := k.nameHolder(ctx, params, after)
	if err != nil {
		return err
	}
	if err := k.changeLock(ctx, params, owner, backing{before.Stake, before.StakedPower}, backing{after.Stake, after.StakedPower}); err != nil {
		return err
	}
	if holder != nil {
		if err := k.releaseName(ctx, *holder); err != nil {
			return err
		}
	}
	if before.Active != after.Active {
		if err := k.markSeen(ctx, &after); err != nil {
			return err
		}
	}
	return k.storeDelegate(ctx, before, after)
}

// storeDelegate writes a record, and brings the indexes from what before implies to what after does.
func (k *Keeper) storeDelegate(ctx sdk.Context, before, after types.Delegate) error {
	slots, err := k.slotCount.Peek(ctx)
	if err != nil {
		return err
	}
	if uint64(after.Slot) == slots {
		if err := cmp.Or(k.slotCount.Set(ctx, slots+1), k.slotByAddress.Set(ctx, after.Address, after.Slot)); err != nil {
			return err
		}
	}
	if before.Name != after.Name {
		if err := k.rename(ctx, after.Slot, before.Name, after.Name); err != nil {
			return err
		}
	}
	if before.Active != after.Active {
		if err := k.setActive(ctx, after.Slot, after.Active); err != nil {
			return err
		}
	}
	return k.delegates.Set(ctx, after.Slot, after)
}

func (k *Keeper) rename(ctx sdk.Context, slot uint32, from, to string) error {
	if err := k.slotByName.Remove(ctx, types.FoldName(from)); err != nil || to == "" {
		return err
	}
	return k.slotByName.Set(ctx, types.FoldName(to), slot)
}

func (k *Keeper) setActive(ctx sdk.Context, slot uint32, active bool) error {
	count, err := k.activeCount.Peek(ctx)
	if err != nil {
		return err
	}
	if active {
		return cmp.Or(k.activeSlots.Set(ctx, slot), k.activeCount.Set(ctx, count+1))
	}
	return cmp.Or(k.activeSlots.Remove(ctx, slot), k.activeCount.Set(ctx, count-1))
}

// findDelegate returns the record of an address, active or not, or nil if it never registered.
func (k *Keeper) findDelegate(ctx context.Context, address string) (*types.Delegate, error) {
	slot, err := kv.Optional(k.slotByAddress.Get(ctx, address))
	if err != nil || slot == nil {
		return nil, err
	}
	delegate, err := k.delegates.Get(ctx, *slot)
	if err != nil {
		return nil, err
	}
	delegate, err = k.withParticipation(ctx, delegate)
	return &delegate, err
}

func (k *Keeper) activeDelegate(ctx context.Context, sender account) (types.Delegate, error) {
	delegate, err := k.findDelegate(ctx, sender.text)
	if err != nil {
		return types.Delegate{}, err
	}
	if !delegate.GetActive() {
		return types.Delegate{}, types.ErrNotDelegate.Wrapf("%s must register first", sender.text)
	}
	return *delegate, nil
}

func (k *Keeper) activeDelegateWithParams(ctx context.Context, sender account) (types.Params, types.Delegate, error) {
	params, err := k.params.Get(ctx)
	if err != nil {
		return params, types.Delegate{}, err
	}
	delegate, err := k.activeDelegate(ctx, sender)
	return params, delegate, err
}

// withParticipation counts the snapshots taken since the record was written, so that a snapshot need not
// rewrite every delegate.
func (k *Keeper) withParticipation(ctx context.Context, delegate types.Delegate) (types.Delegate, error) {
	taken, err := k.snapshotCount.Peek(ctx)
	if delegate.Active {
		delegate.ElectionsEligible += taken - delegate.SnapshotsCounted
	}
	delegate.SnapshotsCounted = taken
	return delegate, err
}
