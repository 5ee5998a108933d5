package explain

import (
	"context"
	"fmt"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	ifItPasses = "If it passes"
	// descriptionWidth is enough to tell which text it is. Its author has read the rest.
	descriptionWidth = 160
)

func (v Reviewer) create(ctx context.Context, m *types.MsgCreateElection) (Review, error) {
	r := plain("Create", "Created", "the election “"+display.Title(m.Title)+"”")
	params, err := ask.Params(ctx, v.Query())
	if err != nil {
		return r, err
	}
	e, err := v.Planned(ctx, params, m)
	if err != nil {
		return r, err
	}
	proposal := v.Proposal(ctx, e)
	if proposal.TopicDeclined {
		e.Topic, e.DeclinedTopic = "", e.Topic
	}
	if m.Description != "" {
		r.add("Description", fmt.Sprintf("%s (%s)", display.Brief(m.Description, descriptionWidth), display.Count(len(m.Description), "byte")))
	}
	r.Facts = append(r.Facts, Terms(v.Tokens, e)...)
	if m.MaxDeposit != nil {
		r.add("Deposit limit", "nothing is created if the deposit has risen above "+v.Tokens.Format(*m.MaxDeposit))
	}
	if m.MaxTallyFee != nil {
		r.add("Tally fee limit", "nothing is created if the tally fee has risen above "+v.Tokens.Format(*m.MaxTallyFee))
	}
	wait := "at once"
	if params.VotingDelay > 0 {
		wait = "after " + display.ExactDuration(params.VotingDelay)
	}
	r.add("Start", fmt.Sprintf("you may start it %s, and have %s to do so; the vote then lasts %s",
		wait, display.ExactDuration(params.StartWindow), display.ExactDuration(params.VotingPeriod)))
	r.messages(proposal, ifItPasses)
	return r, nil
}

func (r *Review) messages(proposal Proposal, label string) {
	for _, message := range proposal.Messages {
		r.add(label, message)
	}
	if proposal.Trial != "" {
		r.add("Dry run", proposal.Trial)
	}
}

func (v Reviewer) election(ctx context.Context, id uint64) (types.Election, error) {
	reply, err := v.Query().Election(ctx, &types.QueryElectionRequest{ElectionId: id})
	return reply.GetElection(), err
}

// onElection says which election an id stands for, and shows its messages under label.
func (v Reviewer) onElection(ctx context.Context, r Review, id uint64, label string) (Review, types.Election, error) {
	e, err := v.election(ctx, id)
	if err != nil {
		return r, e, err
	}
	r.add("Title", display.Title(e.Title))
	r.add("Creator", display.Line(e.Creator))
	r.messages(v.Proposal(ctx, e), label)
	return r, e, nil
}

func (v Reviewer) start(ctx context.Context, m *types.MsgStartElection) (Review, error) {
	r, e, err := v.onElection(ctx, plain("Start", "Started", fmt.Sprint("election ", m.ElectionId)), m.ElectionId, ifItPasses)
	if err != nil {
		return r, err
	}
	r.add("Then", "each delegate's power is fixed, the vote lasts "+display.ExactDuration(e.Terms.VotingPeriod)+", and you can no longer cancel")
	if Positive(&e.Deposit) {
		r.add("Deposit", v.Tokens.Format(e.Deposit)+", lost if the election misses its quorum")
	}
	if fee := TallyFee(v.Tokens, e); fee != "" {
		r.add("Tally fee", fee)
	}
	return r, nil
}

func (v Reviewer) cancel(ctx context.Context, m *types.MsgCancelElection) (Review, error) {
	r, e, err := v.onElection(ctx, plain("Cancel", "Cancelled", fmt.Sprint("election ", m.ElectionId)), m.ElectionId, "This drops")
	switch {
	case err != nil || !Positive(&e.Deposit):
	case Positive(e.PlaceFee):
		r.add("Deposit", fmt.Sprintf("%s comes back to your account, and %s goes to the treasury",
			v.Tokens.FormatAmount(e.Deposit.Amount.Sub(e.PlaceFee.Amount)), v.Tokens.Format(*e.PlaceFee)))
	default:
		r.add("Deposit", v.Tokens.Format(e.Deposit)+" comes back to your account")
	}
	if Positive(e.TallyFee) {
		r.add("Tally fee", v.Tokens.Format(*e.TallyFee)+" comes back to your account")
	}
	return r, err
}

func (v Reviewer) vote(ctx context.Context, r Review, id, revision uint64, reason string, asHolder bool) (Review, error) {
	r, e, err := v.onElection(ctx, r, id, ifItPasses)
	if err != nil {
		return r, err
	}
	r.add("Options", display.Names(e.Options, ", "))
	if reason != "" {
		r.add("Reason", display.Block(reason, "| "))
	}
	if revision > 1 {
		r.add("Replaces", "your earlier ballot")
	}
	if e.VotingEnd != nil {
		until := "you can vote again until " + display.Date(*e.VotingEnd)
		if start, ok := e.HoldersStart(); ok && !asHolder {
			until = "you can vote again until " + display.Date(start)
			r.Private = append(r.Private, "From "+display.Date(start)+", anyone who has lent you "+v.Tokens.FormatPower(max(e.Terms.LeastReadingPower, 1))+
				", or a part of that, can read it, and prove it to others")
		}
		if start, ok := e.ObjectionStart(); ok {
			until += "; from " + display.Date(start) + " you can only vote no"
		}
		r.add("Changes", until)
	}
	return r, nil
}
