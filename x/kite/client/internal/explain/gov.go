package explain

import (
	"context"
	"fmt"
	"strings"

	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// GovOption is the word for one of x/gov's options.
func GovOption(option types.GovOption) string { return display.Enum(option, "GOV_OPTION_") }

// GovVote lists a vote's options. It is empty for nil.
func GovVote(vote *govv1.Vote) string {
	var words []string
	for _, weighted := range vote.GetOptions() {
		words = append(words, GovOption(types.GovOption(weighted.GetOption())))
	}
	if len(words) > 1 {
		return "a split of " + strings.Join(words, " and ")
	}
	return strings.Join(words, "")
}

// GovStatus says in a clause where a proposal stands.
func GovStatus(p ask.Proposal) string {
	status := display.Enum(p.Status, "PROPOSAL_STATUS_")
	switch count := p.Count.Latest(); {
	case p.Open():
		return "open until " + display.Date(*p.VotingEndTime)
	case p.Count.Held:
		return Hold(p.Count)
	case count == nil:
		return status
	default:
		return status + "; " + GovMethod(count.Method)
	}
}

// Hold says what a held proposal waits for.
func Hold(state *types.QueryGovCountResponse) string {
	switch count := state.Latest(); {
	case state.Blind != nil && count.GetDeadline() != nil:
		return fmt.Sprintf("held for the committee, until %s at the latest; the count is %s", display.Date(*count.Deadline), state.Progress())
	case count.GetPending() > 0:
		return "held while the chain takes out the power of " + display.Count(count.Pending, "holder") + " who voted"
	default:
		return "held until the end of this block"
	}
}

// GovMethod says how a count got its verdict.
func GovMethod(method types.GovMethod) string {
	switch method {
	case types.GOV_METHOD_FOREGONE:
		return "privately lent power could not have changed that"
	case types.GOV_METHOD_BLIND:
		return "the committee counted the privately lent power, which the public tally leaves out"
	case types.GOV_METHOD_FALLBACK:
		return "the committee did not finish, so lent stake counted for its validators"
	default:
		return "there is no verdict yet"
	}
}

// GovCount lists a count's public figures.
func GovCount(tokens display.Token, c types.GovCount) []Fact {
	var facts []Fact
	for cell, amount := range c.PublicTally {
		facts = append(facts, Fact{"Public " + GovOption(types.GovOption(cell+1)), tokens.FormatAmount(amount)})
	}
	return append(facts, Fact{"Hidden", tokens.FormatPower(c.HiddenPower) + ", with " + display.Count(len(c.Choices), "delegate") + " voting"})
}

func (v Reviewer) govVote(ctx context.Context, m *govv1.MsgVote) (Review, error) {
	r := plain("Vote", "Voted", fmt.Sprintf("%s on proposal %d", GovOption(types.GovOption(m.Option)), m.ProposalId))
	reply, err := govv1.NewQueryClient(v.Conn).Proposal(ctx, &govv1.QueryProposalRequest{ProposalId: m.ProposalId})
	r.add("Proposal", display.Title(reply.GetProposal().GetTitle()))
	r.add("Then", "all of your stake counts for this vote, in place of your validators' and your delegates'")
	r.Public = []string{"Your address, your stake and this vote, but not whom you had chosen"}
	return r, err
}

// leavesValidators says what lending stake does to x/gov's votes.
func (v Reviewer) leavesValidators(ctx context.Context, r *Review) error {
	status, err := v.Query().GovStatus(ctx, &types.QueryGovStatusRequest{})
	if status.GetCounting() {
		r.add("Proposals", "in the chain's votes, open ones too, this stake stops following your validators: it follows your "+
			"general delegates, and counts for nothing if neither they nor you vote")
	} else {
		r.add("Proposals", "your stake goes on following your validators in the chain's votes, until the committee has a new key and you lend it again")
	}
	return err
}

// GovChoice says what a delegate's vote does with the power that is lent to it.
func GovChoice(option types.GovOption) string {
	if option == types.GOV_OPTION_UNSPECIFIED {
		return "no vote"
	}
	return GovOption(option)
}
