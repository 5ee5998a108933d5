package review

import (
	"context"
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/lists"
	"github.com/kitevote/kite/x/kite/types"
)

const startedElections = "those that have started keep the powers that they started with"

func (v Reviewer) allocation(p *client.Prepared, verb string, amount sdk.Coin, setSize int, topic string) Review {
	object := v.Tokens.Format(amount)
	if topic != "" {
		object += " for the topic " + display.Line(topic)
	}
	r := plain(verb, verb+"d", object)
	r.Public = []string{"Your address, the amount and the time", "The set of " + display.Count(setSize, "delegate") + " that hides your choice"}
	for _, chosen := range p.Delegates {
		r.Private = append(r.Private, v.Tokens.Format(chosen.Amount)+" to "+display.Account(chosen.Name, chosen.Address))
	}
	return r
}

func (v Reviewer) delegate(ctx context.Context, p *client.Prepared, m *types.MsgDelegate) (Review, error) {
	r := v.allocation(p, "Delegate", m.Amount, len(m.AnonymitySet), "")
	r.add("Escrow", v.Tokens.Format(m.Amount)+" leaves your account until you take it back, which you can do at any time")
	r.add("Elections", startedElections)
	err := v.secrecy(ctx, &r)
	return r, err
}

// secrecy says whom a holder of any size trusts with its choice.
func (v Reviewer) secrecy(ctx context.Context, r *Review) error {
	params, paramsErr := v.Params(ctx)
	reply, committeeErr := v.Query().Committee(ctx, &types.QueryCommitteeRequest{})
	committee := reply.GetCommittee()
	text := fmt.Sprintf("any %d of the committee's %s could decrypt your choice", committee.GetThreshold(), display.Count(len(committee.GetMembers()), "member"))
	if params.MaxDisclosure != types.DISCLOSURE_BLIND {
		text += ", and one alone could work it out from the totals of elections that are not blind"
	}
	r.add("Trust", text)
	return errors.Join(paramsErr, committeeErr)
}

func (v Reviewer) held(ctx context.Context, address string) (*types.QueryDelegationResponse, error) {
	return v.Query().Delegation(ctx, &types.QueryDelegationRequest{Address: address})
}

func (v Reviewer) redelegate(ctx context.Context, p *client.Prepared, m *types.MsgRedelegate) (Review, error) {
	r := v.allocation(p, "Redelegate", m.Amount, len(m.AnonymitySet), m.Topic)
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
	// A topic with no delegation of its own has followed the general one.
	replaced := ""
	for _, override := range held.Topics {
		if override.Topic == m.Topic {
			replaced = m.Topic
		}
	}
	if replaced == m.Topic {
		r.add("Replaces", "all of your "+display.DelegationName(m.Topic))
	} else {
		r.add("Replaces", "your general delegation, in this topic's elections only")
	}
	if m.Topic == "" && (held.Stale || !change.IsZero()) {
		r.ends(held.Topics)
	}
	r.add("Elections", startedElections)
	err = errors.Join(v.secrecy(ctx, &r), v.givesUp(ctx, &r, replaced))
	return r, err
}

func (r *Review) ends(topics []types.Delegation) {
	for _, override := range topics {
		r.add("Ends", "your "+display.DelegationName(override.Topic))
	}
}

// givesUp adds whom a delegation chose. It asks the node the same whether or not there is a receipt.
func (v Reviewer) givesUp(ctx context.Context, r *Review, topic string) error {
	active, err := lists.ActiveNames(ctx, v.Query())
	if err != nil {
		return err
	}
	receipt, missing := v.Sender.DelegationReceipt(ctx, topic)
	if missing != nil {
		r.Private = append(r.Private, "In place of a choice that this machine has no receipt for")
		return ctx.Err()
	}
	known := lists.ByAddress(active)
	for _, choice := range receipt.Choices {
		r.Private = append(r.Private,
			fmt.Sprintf("In place of %s to %s", v.Tokens.FormatPower(choice.Weight), display.Account(known[choice.Delegate].Name, choice.Delegate)))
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
	r.refund(v.Tokens.FormatAmount(held.Delegation.Amount))
	r.ends(held.Topics)
	r.add("Elections", startedElections)
	return r, nil
}

func (r *Review) refund(amount string) {
	r.add("Escrow", amount+" comes back to your account")
	r.Done += ". " + amount + " is back in your account"
}
