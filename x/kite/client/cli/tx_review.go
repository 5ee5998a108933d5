package cli

import (
	"text/tabwriter"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/private"
)

func (s *session) reviewer() (explain.Reviewer, error) {
	chain, err := s.explainer()
	return explain.Reviewer{Chain: chain, Sender: s.Client, Home: private.Home(s.clientCtx.HomeDir)}, err
}

// caution warns of what the sender of a message may not have meant. If the node refuses its questions, the
// steps that follow say why, and a transaction that is only printed needs no answer.
func (s *session) caution(msg sdk.Msg) {
	reviewer, err := s.reviewer()
	if err != nil || s.clientCtx.Offline {
		return
	}
	warnings, _ := reviewer.Warnings(s.ctx, msg)
	s.warn(warnings...)
}

func (s *session) review(prepared *client.Prepared, fee client.Fee) (explain.Review, error) {
	reviewer, err := s.reviewer()
	if err != nil {
		return explain.Review{}, err
	}
	draft := explain.Draft{Msg: prepared.Msg, Options: prepared.Options, Gas: fee.Gas, Fee: fee.Amount}
	if fee.Grant != nil {
		draft.Grant = &explain.GrantFee{Gas: fee.Grant.Gas, Fee: fee.Grant.Amount}
	}
	for _, chosen := range prepared.Delegates {
		draft.Delegates = append(draft.Delegates, explain.Chosen(chosen))
	}
	return reviewer.Of(s.ctx, draft)
}

func (s *session) printReview(r explain.Review) {
	s.note("\n%s, from %s", r.Action, s.Address())
	p := &page{tabwriter.NewWriter(s.cmd.ErrOrStderr(), 0, 0, 2, ' ', 0)}
	for _, fact := range r.Facts {
		p.fact("  "+fact.Label+":", fact.Text)
	}
	for _, line := range r.Public {
		p.fact("  Public:", line)
	}
	for _, line := range r.Private {
		p.fact("  Private:", line)
	}
	p.fact("  Fee:", r.Fee)
	_ = p.Flush()
}
