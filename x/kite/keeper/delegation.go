package keeper

import (
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) Delegate(goCtx context.Context, msg *types.MsgDelegate) (*types.MsgDelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	delegate, err := k.roster.Find(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if delegate.GetActive() {
		return nil, types.ErrRoleConflict.Wrap("unregister first, or delegate from another account")
	}
	exists, err := k.ledger.Lends(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if exists {
		return nil, types.ErrAlreadyDelegated.Wrap("use redelegate to change the delegates or the amount")
	}
	// A first delegation is a redelegation from nothing.
	asked := &types.MsgRedelegate{
		Amount: msg.Amount, Parts: msg.Parts, AnonymitySet: msg.AnonymitySet, Vector: msg.Vector, Proof: msg.Proof, SealedReceipt: msg.SealedReceipt,
	}
	id, err := k.delegateGeneral(ctx, sender, asked, ledger.Holdings{})
	return &types.MsgDelegateResponse{Id: id}, err
}

func (k msgServer) Redelegate(goCtx context.Context, msg *types.MsgRedelegate) (*types.MsgRedelegateResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	held, err := k.ledger.Holdings(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	delegate := k.delegateGeneral
	if msg.Topic != "" {
		delegate = k.delegateTopic
	}
	id, err := delegate(ctx, sender, msg, held)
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
	held, err := k.ledger.Holdings(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if msg.Topic != "" {
		return &types.MsgUndelegateResponse{}, k.ledger.WithdrawTopic(ctx, held, msg.Topic)
	}
	if err := k.changeLock(ctx, params, sender, backingOf(held), backingOf(ledger.Holdings{})); err != nil {
		return nil, err
	}
	if err := k.deductBeforeChange(ctx, sender.text); err != nil {
		return nil, err
	}
	if err := k.ledger.Withdraw(ctx, held); err != nil {
		return nil, err
	}
	if err := k.rebook(ctx, params, sender, held.General.KeyId, 0); err != nil {
		return nil, err
	}
	return &types.MsgUndelegateResponse{},
		emit(ctx, &types.EventUndelegated{Delegator: sender.text, Refund: params.Coin(held.General.Amount)})
}

// delegateGeneral makes a general delegation, in place of the one held, if any.
func (k *Keeper) delegateGeneral(ctx sdk.Context, sender account, msg *types.MsgRedelegate, held ledger.Holdings) ([]byte, error) {
	params, delegation, err := k.checkProposed(ctx, sender, msg)
	if err != nil {
		return nil, err
	}
	next := held.With(delegation)
	if msg.Parts > 0 {
		if next.Follower, err = k.newFollower(ctx, params, sender, held.Follower, msg.Parts); err != nil {
			return nil, err
		}
	}
	lock, err := k.planLock(ctx, params, sender, backingOf(held), backingOf(next))
	if err != nil {
		return nil, err
	}
	lent, err := k.verifyProposed(ctx, params, next, &delegation)
	if err != nil {
		return nil, err
	}
	if err := k.applyLock(ctx, lock); err != nil {
		return nil, err
	}
	if err := k.deductBeforeChange(ctx, sender.text); err != nil {
		return nil, err
	}
	if err := k.rebook(ctx, params, sender, delegation.KeyId, next.Follower.Power()); err != nil {
		return nil, err
	}
	return delegation.Id, k.lend(ctx, params, held, next, delegation, lent)
}

// delegateTopic sets or replaces the holder's override for one topic.
func (k *Keeper) delegateTopic(ctx sdk.Context, sender account, msg *types.MsgRedelegate, held ledger.Holdings) ([]byte, error) {
	params, delegation, err := k.checkProposed(ctx, sender, msg)
	switch {
	case err != nil:
		return nil, err
	case held.Follower != nil && msg.Parts != held.General.Parts:
		return nil, types.ErrWrongParts.Wrapf("your delegation follows your stake, so a topic delegation spreads its %d parts", held.General.Parts)
	case !held.SameWeight(delegation):
		return nil, types.ErrInvalidAmount.Wrapf("a topic delegation allocates all that is in escrow, %s; redelegate with no topic to change that",
			params.Coin(held.General.Amount))
	case held.Override(msg.Topic) == nil && len(held.Topics) >= int(params.MaxTopics):
		return nil, types.ErrTooManyTopics.Wrapf("the most is %d; undelegate one topic first", params.MaxTopics)
	case delegation.KeyId != held.General.KeyId:
		return nil, types.ErrStaleDelegation.Wrap("redelegate with no topic first")
	}
	next := held.With(delegation)
	lent, err := k.verifyProposed(ctx, params, next, &delegation)
	if err != nil {
		return nil, err
	}
	return delegation.Id, k.lend(ctx, params, held, next, delegation, lent)
}

// checkProposed applies the checks that need no curve work, and returns the record that the message asks for.
func (k *Keeper) checkProposed(ctx sdk.Context, sender account, msg *types.MsgRedelegate) (types.Params, types.Delegation, error) {
	d := types.Delegation{
		Delegator: sender.text, Topic: msg.Topic, Amount: math.ZeroInt(), Parts: msg.Parts, AnonymitySet: msg.AnonymitySet, Vector: msg.Vector, Proof: msg.Proof,
		SealedReceipt: msg.SealedReceipt,
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return params, d, err
	}
	if len(msg.SealedReceipt) > 0 && !params.SealedReceipts {
		return params, d, types.ErrNoSealedReceipts.Wrap("the sealed_receipts param is off; delegate without one, and keep a copy of the receipt")
	}
	if msg.Parts == 0 {
		if err := params.CheckEscrow(); err != nil {
			return params, d, err
		}
		if _, err := params.Power(msg.Amount); err != nil {
			return params, d, err
		}
		d.Amount = msg.Amount.Amount
	}
	if len(msg.AnonymitySet) > int(params.MaxAnonymitySet) {
		return params, d, types.ErrSetSize.Wrapf("got %d slots; this chain allows %d", len(msg.AnonymitySet), params.MaxAnonymitySet)
	}
	// Any slot that ever registered will do: a decoy who leaves must not force a retry with a new set.
	slots, err := k.roster.SlotCount(ctx)
	if err != nil {
		return params, d, err
	}
	if last := msg.AnonymitySet[len(msg.AnonymitySet)-1]; uint64(last) >= slots {
		return params, d, types.ErrUnknownSlot.Wrapf("slot %d has never registered; there are %d slots, from 0", last, slots)
	}
	committee, err := k.committees.Find(ctx)
	d.KeyId = committee.GetKeyId()
	return params, d, err
}

// verifyProposed completes a record whose proof holds, and returns the power that it lends among next.
func (k *Keeper) verifyProposed(ctx sdk.Context, params types.Params, next ledger.Holdings, d *types.Delegation) (ledger.Allocation, error) {
	if err := next.CheckLoweringGas(); err != nil {
		return ledger.Allocation{}, err
	}
	weight, err := d.Weight(params)
	if err != nil {
		return ledger.Allocation{}, err
	}
	_, committeeKey, err := k.committees.PresentWithKey(ctx)
	if err != nil {
		return ledger.Allocation{}, err
	}
	statement := account{text: d.Delegator}.prover(ctx).Delegation(d.Topic, d.AnonymitySet, weight, committeeKey)
	vector, origin, err := k.verifyFold(ctx, statement, d.Vector, d.Proof)
	if err != nil {
		return ledger.Allocation{}, err
	}
	d.Id, d.Origin = types.DelegationID(d.AnonymitySet, d.Vector), origin
	return ledger.Allot(ctx, d.AnonymitySet, vector, next.Multiplier()), nil
}

func (k *Keeper) lend(ctx sdk.Context, params types.Params, held, next ledger.Holdings, d types.Delegation, lent ledger.Allocation) error {
	if err := k.ledger.Lend(ctx, held, next, d, lent); err != nil {
		return err
	}
	size := uint32(len(d.AnonymitySet))
	return emit(ctx, &types.EventDelegated{Delegator: d.Delegator, Topic: d.Topic, Amount: params.Coin(d.Amount), AnonymitySetSize: size, Parts: d.Parts})
}
