package client

import (
	"context"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

// ProposalView is one of x/gov's proposals, on a chain where privately lent stake counts in them.
type ProposalView struct {
	ProposalID uint64 `json:"proposal_id,string"`
	Title      string `json:"title"`
	// Status is a clause for people.
	Status string `json:"status"`
	// Open is true while it takes votes.
	Open bool `json:"open"`
	// OwnVote is empty if the account has not voted, and once x/gov has its verdict and has dropped the votes.
	OwnVote string `json:"own_vote,omitempty"`
	// Delegates are those of the present general delegation. There are none without its receipt, or if the chain
	// has not kept the delegates' votes.
	Delegates []DelegateVote `json:"delegates"`
}

// DelegateVote is the option to which a delegate's vote in x/gov gives the power that is lent to it.
type DelegateVote struct {
	Address string          `json:"address"`
	Name    string          `json:"name"`
	Option  types.GovOption `json:"option"`
}

func (c *Client) viewProposals(ctx context.Context, state *viewState) ([]ProposalView, error) {
	if !state.params.CountForGov {
		return nil, nil
	}
	proposals, err := ask.Proposals(ctx, c.Conn())
	if err != nil {
		return nil, err
	}
	var chosen []types.Delegate
	if state.held != nil && !state.held.Stale && c.home != "" {
		// The view of the delegation warns of a lost receipt.
		_, chosen, _ = c.openDelegation(state.held.Delegation, state.delegates)
	}
	views := make([]ProposalView, len(proposals))
	for i, p := range proposals {
		views[i] = ProposalView{ProposalID: p.Id, Title: p.Title, Status: explain.GovStatus(p), Open: p.Open(), Delegates: []DelegateVote{}}
		if p.Open() || p.Count.Held {
			own, err := ask.GovVote(ctx, c.Conn(), p.Id, c.Address())
			if err != nil {
				return nil, err
			}
			views[i].OwnVote = explain.GovVote(own)
		}
		if p.Open() || p.Count.Latest() != nil {
			for _, delegate := range chosen {
				views[i].Delegates = append(views[i].Delegates, DelegateVote{delegate.Address, delegate.Name, types.OptionOf(p.Choices(), delegate.Slot)})
			}
		}
	}
	return views, nil
}

// Summary says how the delegate voted, in a few words.
func (d DelegateVote) Summary() string { return explain.GovChoice(d.Option) }
