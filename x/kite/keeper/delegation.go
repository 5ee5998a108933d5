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
	set    []uint32
	vector []byte
	proof  types.Proof
}

func (k msgServer) Delegate(goCtx context.Context, msg *types.MsgDelegate) (*types.MsgDelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	if delegate, err := k.findDelegate(ctx, sender.text); err != nil || delegate.GetActive() {
		return nil, cmp.Or(err, types.ErrRoleConflict.Wrap("unregister first, or delegate from another account"))
	}
	if exists, err := k.delegations.Has(ctx, generalKey(sender.text)); err != nil || exists {
		return nil, cmp.Or(err, types.ErrAlreadyDelegated.Wrap("use redelegate to change the delegates or the amount"))
	}
	id, err := k.delegateGeneral(ctx, proposed{sender, "", msg.Amount, msg.AnonymitySet, msg.Vector, msg.Proof}, holdings{})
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
	id, err := delegate(ctx, proposed{sender, msg.Topic, msg.Amount, msg.AnonymitySet, msg.Vector, msg.Proof}, held)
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
	if err := k.changeLock(ctx, params, sender, held.general.Amount, math.ZeroInt()); err != nil {
		return nil, err
	}
	if err := k.withdraw(ctx, held); err != nil {
		return nil, err
	}
	return &types.MsgUndelegateResponse{},
		emit(ctx, &types.EventUndelegated{Delegator: sender.text, Refund: params.Coin(held.general.Amount)})
}

// holdings are one holder's delegations. All share the general one's amount and committee key.
type holdings struct {
	general *types.Delegation
	topics  []types.Delegation
}

// holdingsOf reads the general delegation by its key, since an iterator charges twice for its first value.
func (k *Keeper) holdingsOf(ctx context.Context, delegator string) (holdings, error) {
	general, err := k.delegations.Get(ctx, generalKey(delegator))
	if err != nil {
		return holdings{}, orMissing(err, types.ErrNoDelegation, "%s has not delegated; use delegate first", delegator)
	}
	topics, err := values(ctx, k.delegations, collections.NewPrefixedPairRange[string, string](delegator).StartExclusive(""))
	return holdings{general: &general, topics: topics}, err
}

// delegateGeneral makes a general delegation, in place of the one held, if any.
func (k *Keeper) delegateGeneral(ctx sdk.Context, p proposed, held holdings) ([]byte, error) {
	params, power, err := k.checkProposed(ctx, p)
	if err != nil {
		return nil, err
	}
	locked := math.ZeroInt()
	if held.general != nil {
		locked = held.general.Amount
	}
	lock, err := k.planLock(ctx, params, p.sender, locked, p.amount.Amount)
	if err != nil {
		return nil, err
	}
	delegation, fresh, err := k.verifyProposed(ctx, p, power)
	if err != nil {
		return nil, err
	}

	if err := k.applyLock(ctx, lock); err != nil {
		return nil, err
	}
	var old allocation
	switch {
	case held.general == nil:
	case locked.Equal(delegation.Amount) && held.general.KeyId == delegation.KeyId:
		old, err = k.rebaseTopics(ctx, held, fresh)
	default:
		// A topic's vector proves the old amount under the old key. Keeping it would mint or hide power.
		err = k.withdraw(ctx, held)
	}
	if err != nil {
		return nil, err
	}
	if err := k.shiftPower(ctx, table{keyID: delegation.KeyId}, fresh, old, types.GasPerPowerUpdate, types.GasPerPowerUpdate); err != nil {
		return nil, err
	}
	return delegation.Id, k.recordDelegation(ctx, delegation, p.amount)
}

// withdraw takes all of a holder's delegations out of the powers, and deletes them.
func (k *Keeper) withdraw(ctx sdk.Context, held holdings) error {
	general, err := storedAllocation(ctx, *held.general)
	if err != nil {
		return err
	}
	for _, override := range held.topics {
		if err := k.dropOverride(ctx, override, general); err != nil {
			return err
		}
	}
	if err := k.shiftPower(ctx, table{keyID: held.general.KeyId}, allocation{}, general, 0, types.GasPerPowerUpdate); err != nil {
		return err
	}
	return k.delegations.Remove(ctx, generalKey(held.general.Delegator))
}

// checkProposed applies the checks that need no curve work, and returns the power that the amount carries.
func (k *Keeper) checkProposed(ctx sdk.Context, p proposed) (types.Params, uint64, error) {
	params, err := k.params.Get(ctx)
	if err != nil {
		return params, 0, err
	}
	power, err := params.Power(p.amount)
	if err != nil {
		return params, 0, err
	}
	if len(p.set) > int(params.MaxAnonymitySet) {
		return params, 0, types.ErrSetSize.Wrapf("got %d slots; this chain allows %d", len(p.set), params.MaxAnonymitySet)
	}
	// Any slot that ever registered will do: a decoy who leaves must not force a retry with a new set.
	slots, err := k.slotCount.Peek(ctx)
	if last := p.set[len(p.set)-1]; err == nil && uint64(last) >= slots {
		err = types.ErrUnknownSlot.Wrapf("slot %d has never registered; there are %d slots, from 0", last, slots)
	}
	return params, power, err
}

func (k *Keeper) verifyProposed(ctx sdk.Context, p proposed, power uint64) (types.Delegation, allocation, error) {
	committee, committeeKey, err := k.committeeWithKey(ctx)
	if err != nil {
		return types.Delegation{}, allocation{}, err
	}
	statement := p.sender.prover(ctx).Delegation(p.topic, p.set, power, committeeKey)
	vector, origin, err := k.verifyFold(ctx, statement, p.vector, p.proof)
	if err != nil {
		return types.Delegation{}, allocation{}, err
	}
	return types.Delegation{
		Delegator:    p.sender.text,
		Topic:        p.topic,
		Amount:       p.amount.Amount,
		KeyId:        committee.KeyId,
		Id:           types.DelegationID(p.set, p.vector),
		AnonymitySet: p.set,
		Vector:       p.vector,
		Proof:        p.proof,
		Origin:       origin,
	}, allocation{set: p.set, vector: vector}, nil
}

func (k *Keeper) recordDelegation(ctx sdk.Context, d types.Delegation, amount sdk.Coin) error {
	if err := k.delegations.Set(ctx, collections.Join(d.Delegator, d.Topic), d); err != nil {
		return err
	}
	size := uint32(len(d.AnonymitySet))
	return emit(ctx, &types.EventDelegated{Delegator: d.Delegator, Topic: d.Topic, Amount: amount, AnonymitySetSize: size})
}
