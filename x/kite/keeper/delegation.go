package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func generalKey(delegator string) collections.Pair[string, string] {
	return collections.Join(delegator, "")
}

// proposed is a delegation that a message asks for, before its proof has been checked.
type proposed struct {
	sender account
	topic  string
	amount sdk.Coin
	parts  uint32
	set    []uint32
	vector []byte
	proof  types.Proof
}

func (k msgServer) Delegate(goCtx context.Context, msg *types.MsgDelegate) (*types.MsgDelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	if delegate, err := k.roster.Find(ctx, sender.text); err != nil || delegate.GetActive() {
		return nil, cmp.Or(err, types.ErrRoleConflict.Wrap("unregister first, or delegate from another account"))
	}
	if exists, err := k.delegations.Has(ctx, generalKey(sender.text)); err != nil || exists {
		return nil, cmp.Or(err, types.ErrAlreadyDelegated.Wrap("use redelegate to change the delegates or the amount"))
	}
	id, err := k.delegateGeneral(ctx, proposed{sender, "", msg.Amount, msg.Parts, msg.AnonymitySet, msg.Vector, msg.Proof}, holdings{})
	return &types.MsgDelegateResponse{Id: id}, err
}

func (k msgServer) Redelegate(goCtx context.Context, msg *types.MsgRedelegate) (*types.MsgRedelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	held, err := k.holdingsOf(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	delegate := k.delegateGeneral
	if msg.Topic != "" {
		delegate = k.delegateTopic
	}
	id, err := delegate(ctx, proposed{sender, msg.Topic, msg.Amount, msg.Parts, msg.AnonymitySet, msg.Vector, msg.Proof}, held)
	return &types.MsgRedelegateResponse{Id: id}, err
}

func (k msgServer) Undelegate(goCtx context.Context, msg *types.MsgUndelegate) (*types.MsgUndelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	held, err := k.holdingsOf(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if msg.Topic != "" {
		return &types.MsgUndelegateResponse{}, k.undelegateTopic(ctx, held, msg.Topic)
	}
	if err := k.changeLock(ctx, params, sender, held.backing(), noBacking()); err != nil {
		return nil, err
	}
	if err := cmp.Or(k.withdraw(ctx, held), k.followers.Unfollow(ctx, held.follower), k.holderStamps.Remove(ctx, sender.text)); err != nil {
		return nil, err
	}
	return &types.MsgUndelegateResponse{},
		emit(ctx, &types.EventUndelegated{Delegator: sender.text, Refund: params.Coin(held.general.Amount)})
}

// delegateGeneral makes a general delegation, in place of the one held, if any.
func (k *Keeper) delegateGeneral(ctx sdk.Context, p proposed, held holdings) ([]byte, error) {
	params, delegation, err := k.checkProposed(ctx, p)
	if err != nil {
		return nil, err
	}
	next := holdings{general: &delegation}
	// A topic's vector proves the old weight under the old key. Keeping it would mint or hide power.
	continues := held.general != nil && held.general.KeyId == delegation.KeyId && sameWeight(*held.general, delegation)
	if continues {
		next.topics = held.topics
	}
	if p.parts > 0 {
		if next.follower, err = k.newFollower(ctx, params, p.sender, held.follower, p.parts); err != nil {
			return nil, err
		}
	}
	lock, err := k.planLock(ctx, params, p.sender, held.backing(), next.backing())
	if err != nil {
		return nil, err
	}
	fresh, err := k.verifyProposed(ctx, params, next, &delegation)
	if err != nil {
		return nil, err
	}
	if err := k.applyLock(ctx, lock); err != nil {
		return nil, err
	}

	var old allocation
	switch {
	case continues:
		if err = k.rescale(ctx, held, next.multiplier()); err == nil {
			old, err = k.rebaseTopics(ctx, held, next.multiplier(), fresh)
		}
	case held.general != nil:
		err = k.withdraw(ctx, held)
	}
	if err == nil && next.follower == nil {
		err = k.followers.Unfollow(ctx, held.follower)
	}
	if err != nil {
		return nil, err
	}
	if err := k.shiftPower(ctx, table{keyID: delegation.KeyId}, fresh, old, types.GasPerPowerUpdate, types.GasPerPowerUpdate); err != nil {
		return nil, err
	}
	return delegation.Id, k.recordDelegation(ctx, params, next, delegation)
}

func sameWeight(a, b types.Delegation) bool { return a.Parts == b.Parts && a.Amount.Equal(b.Amount) }

// withdraw takes all of a holder's delegations out of the powers, and deletes them.
func (k *Keeper) withdraw(ctx sdk.Context, held holdings) error {
	general, err := storedAllocation(ctx, *held.general, held.multiplier())
	if err != nil {
		return err
	}
	for _, override := range held.topics {
		if err := k.dropOverride(ctx, override, held.multiplier(), general); err != nil {
			return err
		}
	}
	if err := k.shiftPower(ctx, table{keyID: held.general.KeyId}, allocation{}, general, 0, types.GasPerPowerUpdate); err != nil {
		return err
	}
	return k.delegations.Remove(ctx, generalKey(held.general.Delegator))
}

// checkProposed applies the checks that need no curve work, and returns the record that the message asks for.
func (k *Keeper) checkProposed(ctx sdk.Context, p proposed) (types.Params, types.Delegation, error) {
	d := types.Delegation{
		Delegator: p.sender.text, Topic: p.topic, Amount: math.ZeroInt(), Parts: p.parts, AnonymitySet: p.set, Vector: p.vector, Proof: p.proof,
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return params, d, err
	}
	if p.parts == 0 {
		if _, err := params.Power(p.amount); err != nil {
			return params, d, err
		}
		d.Amount = p.amount.Amount
	}
	if len(p.set) > int(params.MaxAnonymitySet) {
		return params, d, types.ErrSetSize.Wrapf("got %d slots; this chain allows %d", len(p.set), params.MaxAnonymitySet)
	}
	// Any slot that ever registered will do: a decoy who leaves must not force a retry with a new set.
	slots, err := k.roster.SlotCount(ctx)
	if last := p.set[len(p.set)-1]; err != nil || uint64(last) >= slots {
		return params, d, cmp.Or(err, types.ErrUnknownSlot.Wrapf("slot %d has never registered; there are %d slots, from 0", last, slots))
	}
	committee, err := k.committees.Find(ctx)
	d.KeyId = committee.GetKeyId()
	return params, d, err
}

// verifyProposed completes a record whose proof holds, and returns the power that it lends among next.
func (k *Keeper) verifyProposed(ctx sdk.Context, params types.Params, next holdings, d *types.Delegation) (allocation, error) {
	if err := next.checkLoweringGas(); err != nil {
		return allocation{}, err
	}
	weight, err := d.Weight(params)
	if err != nil {
		return allocation{}, err
	}
	_, committeeKey, err := k.committees.PresentWithKey(ctx)
	if err != nil {
		return allocation{}, err
	}
	statement := account{text: d.Delegator}.prover(ctx).Delegation(d.Topic, d.AnonymitySet, weight, committeeKey)
	vector, origin, err := k.verifyFold(ctx, statement, d.Vector, d.Proof)
	if err != nil {
		return allocation{}, err
	}
	d.Id, d.Origin = types.DelegationID(d.AnonymitySet, d.Vector), origin
	return allocation{set: d.AnonymitySet, vector: vector}.times(ctx, next.multiplier()), nil
}

// recordDelegation stores a new delegation, which is one of held.
func (k *Keeper) recordDelegation(ctx sdk.Context, params types.Params, held holdings, d types.Delegation) error {
	if err := cmp.Or(k.delegations.Set(ctx, collections.Join(d.Delegator, d.Topic), d), k.stamp(ctx, d.Delegator)); err != nil {
		return err
	}
	if held.follower != nil {
		if err := k.followers.Follow(ctx, *held.follower, held.loweringGas()); err != nil {
			return err
		}
	}
	size := uint32(len(d.AnonymitySet))
	return emit(ctx, &types.EventDelegated{Delegator: d.Delegator, Topic: d.Topic, Amount: params.Coin(d.Amount), AnonymitySetSize: size, Parts: d.Parts})
}
