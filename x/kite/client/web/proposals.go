package web

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

var govOptions = []types.GovOption{types.GOV_OPTION_YES, types.GOV_OPTION_NO, types.GOV_OPTION_NO_WITH_VETO, types.GOV_OPTION_ABSTAIN}

type proposalsView struct {
	Proposals []proposalCard
	Options   []link
	// Receipt is that of the visitor's general delegation, for a public page's script.
	Receipt string
}

type proposalCard struct {
	client.ProposalView
	Summary string
	Facts   []explain.Fact
	// Choices is every delegate's vote by slot, as JSON, so that a browser can pick out its own. It is empty if they are not known.
	Choices string
}

func loadProposals(v *visit) (any, error) {
	if !v.CountsForGov {
		return nil, types.ErrElectionNotFound.Wrap("lent stake does not count in x/gov on this chain; see Elections")
	}
	proposals, err := v.proposals()
	if err != nil {
		return nil, err
	}
	var (
		view proposalsView
		own  []client.ProposalView
	)
	if v.Address() != "" {
		if own, view.Receipt, err = v.ownProposals(); err != nil {
			return nil, err
		}
	}
	for _, option := range govOptions {
		view.Options = append(view.Options, link{strconv.Itoa(int(option)), explain.GovOption(option)})
	}
	for _, p := range proposals {
		card := proposalCard{ProposalView: client.ProposalView{ProposalID: p.Id, Title: p.Title, Status: explain.GovStatus(p), Open: p.Open()}, Summary: p.Summary}
		if at := slices.IndexFunc(own, func(other client.ProposalView) bool { return other.ProposalID == p.Id }); at >= 0 {
			card.ProposalView = own[at]
		}
		count := p.Count.Latest()
		if count != nil && !p.Open() {
			card.Facts = explain.GovCount(v.Tokens, *count)
		}
		if count != nil || p.Open() {
			card.Choices = choicesJSON(p.Choices())
		}
		view.Proposals = append(view.Proposals, card)
	}
	return view, nil
}

func (v *visit) ownProposals() (proposals []client.ProposalView, receipt string, err error) {
	view, err := v.View(v.ctx)
	if err != nil {
		return nil, "", err
	}
	held, err := ask.Held(v.ctx, v.Query(), v.Address())
	if held != nil && !held.Stale {
		receipt = v.secretOf(held, held.Delegation).Receipt
	}
	return view.Proposals, receipt, err
}

func choicesJSON(choices []types.GovChoice) string {
	words := map[uint32]string{}
	for _, choice := range choices {
		words[choice.Slot] = explain.GovChoice(choice.Option)
	}
	encoded, _ := json.Marshal(words) // A map of numbers to text always encodes.
	return string(encoded)
}

func voteOnProposal(v *visit) (*client.Prepared, error) {
	id, idErr := strconv.ParseUint(v.Value("proposal"), 10, 64)
	option, optionErr := strconv.ParseInt(v.Value("option"), 10, 32)
	if idErr != nil || optionErr != nil || !slices.Contains(govOptions, types.GovOption(option)) {
		return nil, errors.New("choose one of the proposal's options")
	}
	return &client.Prepared{Msg: &govv1.MsgVote{ProposalId: id, Voter: v.Address(), Option: govv1.VoteOption(option)}}, nil
}
