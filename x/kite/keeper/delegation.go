package keeper

import (
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/types"
)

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
	id, err := k.delegateGeneral(ctx, proposed{sender, "", msg.Amount, msg.Parts, msg.AnonymitySet, msg.Vector, msg.Proof}, ledger.Holdings{})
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
	if err := k.ledger.Withdraw(ctx, held); err != nil {
		return nil, err
	}
	return &types.MsgUndelegateResponse{},
		emit(ctx, &types.EventUndelegated{Delegator: sender.text, Refund: params.Coin(held.General.Amount)})
}

// delegateGeneral makes a general delegation, in place of the one held, if any.
func (k *Keeper) delegateGeneral(ctx sdk.Context, p proposed, held ledger.Holdings) ([]byte, error) {
	params, delegation, err := k.checkProposed(ctx, p)
	if err != nil {
		return nil, err
	}
	next := held.With(delegation)
	if p.parts > 0 {
		if next.Follower, err = k.newFollower(ctx, params, p.sender, held.Follower, p.parts); err != nil {
			return nil, err
		}
	}
	lock, err := k.planLock(ctx, params, p.sender, backingOf(held), backingOf(next))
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
	return delegation.Id, k.lend(ctx, params, held, next, delegation, lent)
}

// delegateTopic sets or replaces the holder's override for one topic.
func (k *Keeper) delegateTopic(ctx sdk.Context, p proposed, held ledger.Holdings) ([]byte, error) {
	params, delegation, err := k.checkProposed(ctx, p)
	switch {
	case err != nil:
		return nil, err
	case held.Follower != nil && p.parts != held.General.Parts:
		return nil, types.ErrWrongParts.Wrapf("your delegation follows your stake, so a topic delegation spreads its %d parts", held.General.Parts)
	case !held.SameWeight(delegation):
		return nil, types.ErrInvalidAmount.Wrapf("a topic delegation allocates all that is in escrow, %s; redelegate with no topic to change that",
			params.Coin(held.General.Amount))
	case held.Override(p.topic) == nil && len(held.Topics) >= int(params.MaxTopics):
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
	if err != nil {
		return params, d, err
	}
	if last := p.set[len(p.set)-1]; uint64(last) >= slots {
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
