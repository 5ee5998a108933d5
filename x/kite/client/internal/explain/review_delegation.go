package explain

import (
	"cmp"
	"context"
	"fmt"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const startedElections = "this applies to elections that start from now on; in those that have started, the power stays where it was"

func (v Reviewer) allocation(ctx context.Context, draft Draft, verb string, m *types.MsgRedelegate) (r Review, err error) {
	object := v.Tokens.Format(m.Amount)
	if m.Parts > 0 {
		if object, err = v.follows(ctx, &r, m.Sender); err != nil {
			return r, err
		}
		object = "your stake of " + object
	}
	if m.Topic != "" {
		object += " for the topic " + display.Line(m.Topic)
	}
	r.Action, r.Done = verb+" "+object, verb+"d "+object
	r.Public = []string{"Your address, the amount and the time", "The set of " + display.Count(len(m.AnonymitySet), "delegate") + " that hides your choice"}
	for _, chosen := range draft.Delegates {
		r.Private = append(r.Private, v.Tokens.Format(chosen.Amount)+" to "+display.Account(chosen.Name, chosen.Address))
	}
	switch {
	case v.AsksToSeal:
	case len(m.SealedReceipt) > 0:
		r.add("Receipt", "a sealed copy goes on chain, so that your key can find your choice again; "+SealReaders)
	default:
		r.add("Receipt", "only this machine will record your choice, so keep a copy of the receipt")
	}
	return r, nil
}

// SealReaders says who else can open a sealed receipt.
const SealReaders = "anyone who gets your key, and any site that gets your wallet to sign the text that unlocks it, can then read this and your other sealed choices, for good"

// follows says what it means for power to follow the account's stake, and returns that stake.
func (v Reviewer) follows(ctx context.Context, r *Review, address string) (string, error) {
	reply, err := v.Query().Stake(ctx, &types.QueryStakeRequest{Address: address})
	staked := v.Tokens.Format(reply.GetStaked())
	r.add("Stake", staked+" stays with your validators, and keeps earning; your power falls by itself when you unbond, and rises only when you ask")
	return staked, err
}

func (v Reviewer) sync(ctx context.Context, m *types.MsgSyncStake) (Review, error) {
	address := cmp.Or(m.Address, m.Sender)
	r := plain("Bring", "Brought", "the power of "+display.Line(address)+" to its stake")
	stake, err := v.Query().Stake(ctx, &types.QueryStakeRequest{Address: address})
	if err != nil || stake.Follower == nil {
		return r, err
	}
	before, after := stake.Follower.Power(), Synced(stake)
	if after < stake.Power {
		r = plain("Set", "Set", fmt.Sprintf("the power of %s to %s, of %s staked", display.Line(address), v.Tokens.FormatPower(after), v.Tokens.Format(stake.Staked)))
	}
	r.add("Power", v.Tokens.FormatPower(before)+" → "+v.Tokens.FormatPower(after))
	if after != before {
		r.add("Elections", startedElections)
	}
	return r, nil
}

func (v Reviewer) delegate(ctx context.Context, draft Draft, m *types.MsgDelegate) (Review, error) {
	r, err := v.allocation(ctx, draft, "Delegate", &types.MsgRedelegate{
		Sender: m.Sender, Amount: m.Amount, Parts: m.Parts, AnonymitySet: m.AnonymitySet, SealedReceipt: m.SealedReceipt,
	})
	if err != nil {
		return r, err
	}
	if m.Parts == 0 {
		r.add("Escrow", v.Tokens.Format(m.Amount)+" leaves your account until you take it back, which you can do at any time")
	}
	r.add("Elections", startedElections)
	err = v.secrecy(ctx, &r)
	return r, err
}

// secrecy says whom a holder of any size trusts with its choice.
func (v Reviewer) secrecy(ctx context.Context, r *Review) error {
	params, err := ask.Params(ctx, v.Query())
	if err != nil {
		return err
	}
	if params.CountForGov {
		if err := v.leavesValidators(ctx, r); err != nil {
			return err
		}
	}
	reply, err := v.Query().Committee(ctx, &types.QueryCommitteeRequest{})
	committee := reply.GetCommittee()
	text := fmt.Sprintf("any %d of the committee's %s could decrypt your choice", committee.GetThreshold(), display.Count(len(committee.GetMembers()), "member"))
	if params.MaxDisclosure != types.DISCLOSURE_BLIND {
		text += ", and one alone could work it out from the totals of elections that are not blind"
	}
	if types.OrZero(params.HoldersPeriod) > 0 {
		text += "; since holders can read confidential ballots here, so could anyone who can forge proofs"
	}
	r.add("Trust", text)
	return err
}

func (v Reviewer) held(ctx context.Context, address string) (*types.QueryDelegationResponse, error) {
	return v.Query().Delegation(ctx, &types.QueryDelegationRequest{Address: address})
}

func (v Reviewer) redelegate(ctx context.Context, draft Draft, m *types.MsgRedelegate) (Review, error) {
	r, err := v.allocation(ctx, draft, "Redelegate", m)
	if err != nil {
		return r, err
	}
	held, err := v.held(ctx, m.Sender)
	if err != nil {
		return r, err
	}
	change := m.Amount.Amount.Sub(held.Delegation.Amount)
	escrow := v.Tokens.FormatAmount(held.Delegation.Amount) + " → " + v.Tokens.Format(m.Amount) + "; " + v.Tokens.FormatAmount(change.Abs())
	switch {
	case change.IsPositive():
		r.add("Escrow", escrow+" more leaves your account")
	case change.IsNegative():
		r.add("Escrow", escrow+" comes back to your account")
	}
	replaced := Counted(held, m.Topic)
	if replaced.Topic == m.Topic {
		r.add("Replaces", "all of your "+display.DelegationName(m.Topic))
	} else {
		r.add("Replaces", "your general delegation, in this topic's elections only")
	}
	r.ends(Ended(held, m))
	r.add("Elections", startedElections)
	if err := v.secrecy(ctx, &r); err != nil {
		return r, err
	}
	err = v.givesUp(ctx, &r, m.Sender, replaced, Multiplier(held))
	return r, err
}

func (r *Review) ends(topics []types.Delegation) {
	for _, override := range topics {
		r.add("Ends", "your "+display.DelegationName(override.Topic))
	}
}

// givesUp adds whom a delegation chose. It asks the node the same whether or not there is a receipt.
func (v Reviewer) givesUp(ctx context.Context, r *Review, sender string, replaced types.Delegation, multiplier uint64) error {
	active, err := ask.ActiveNames(ctx, v.Query())
	if err != nil {
		return err
	}
	receipt, missing := v.Home.DelegationReceipt(sender, replaced.Id)
	if missing != nil {
		r.Private = append(r.Private, "In place of a choice that this machine has no receipt for")
		return nil //nolint:nilerr // a receipt is not needed to redelegate
	}
	known := ask.ByAddress(active)
	for _, choice := range receipt.Choices {
		r.Private = append(r.Private,
			fmt.Sprintf("In place of %s to %s", v.Tokens.FormatPower(choice.Weight*multiplier), display.Account(known[choice.Delegate].Name, choice.Delegate)))
	}
	return nil
}

func (v Reviewer) undelegate(ctx context.Context, m *types.MsgUndelegate) (Review, error) {
	if m.Topic != "" {
		r := plain("End", "Ended", "your "+display.DelegationName(m.Topic))
		r.add("Then", "your general delegation counts in this topic's elections")
		r.add("Elections", startedElections)
		return r, nil
	}
	r := plain("Withdraw", "Withdrew", "all your delegated tokens")
	held, err := v.held(ctx, m.Sender)
	if err != nil {
		return r, err
	}
	if held.Follower != nil {
		r = plain("Stop", "Stopped", "lending your stake, which stays with your validators")
	} else {
		r.refund(v.Tokens.FormatAmount(held.Delegation.Amount))
	}
	r.ends(held.Topics)
	r.add("Elections", startedElections)
	return r, nil
}

func (r *Review) refund(amount string) {
	r.add("Escrow", amount+" comes back to your account")
	r.Done += ". " + amount + " is back in your account"
}
