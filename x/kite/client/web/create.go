package web

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

type createView struct {
	Params      types.Params
	Deposit     string
	TallyFee    string
	Disclosures []disclosure
	Tabs        []tab
	Kind        string
	// The rest is for one kind of form each.
	Treasury           sdk.Coin
	Groups             []paramGroup
	Rows               int
	Members, Threshold string
}

type disclosure struct {
	types.Disclosure
	Label    string
	Selected bool
}

func loadCreate(v *visit) (any, error) {
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	next, err := v.explainer().PlannedQuestion(v.ctx, params)
	if err != nil {
		return nil, err
	}
	view := &createView{
		Params: params, Disclosures: disclosures(params, v.Value("disclose")),
		Deposit: explain.Deposit(v.Tokens, next), TallyFee: explain.TallyFee(v.Tokens, next),
	}
	view.Tabs, view.Kind = v.tabs("kind", electionKinds)
	return view, view.prefill(v)
}

func (view *createView) prefill(v *visit) error {
	switch view.Kind {
	case "payment":
		reply, err := v.Query().Treasury(v.ctx, &types.QueryTreasuryRequest{})
		view.Treasury = reply.GetBalance()
		return err
	case "params":
		view.Groups, view.Rows = paramGroups(v.Tokens, view.Params), paramRows
	case "committee":
		reply, err := v.Query().Committee(v.ctx, &types.QueryCommitteeRequest{})
		for _, member := range reply.GetCommittee().GetMembers() {
			view.Members += member.Address + "\n"
		}
		view.Threshold = fmt.Sprint(reply.GetCommittee().GetThreshold())
		return err
	}
	return nil
}

// disclosures are those that the chain allows.
func disclosures(params types.Params, chosen string) (allowed []disclosure) {
	for _, d := range []disclosure{
		{Disclosure: types.DISCLOSURE_BLIND, Label: "Blind: totals unseen"},
		{Disclosure: types.DISCLOSURE_OUTCOME, Label: "The outcome only"},
		{Disclosure: types.DISCLOSURE_PERCENT, Label: "Percentages"},
		{Disclosure: types.DISCLOSURE_TOTALS, Label: "Exact totals"},
	} {
		if d.Rank() <= params.MaxDisclosure.Rank() && (params.BlindTally || d.Disclosure != types.DISCLOSURE_BLIND) {
			d.Selected = d.Word() == cmp.Or(chosen, params.DefaultDisclosure().Word())
			allowed = append(allowed, d)
		}
	}
	return allowed
}

func createElection(v *visit) (*client.Prepared, error) {
	msg := &types.MsgCreateElection{
		Sender: v.Address(), Title: strings.TrimSpace(display.Prose(v.Value("title"))), Description: display.Prose(v.Value("description")),
		PrivateBallots: v.Value("ballots") == "private", ConfidentialBallots: v.Value("ballots") == "confidential",
	}
	var optionsErr, ranksErr, disclosureErr, thresholdErr, topicErr, packErr error
	msg.Options, optionsErr = input.List(v.Value("options"))
	msg.Ranks, ranksErr = input.Whole[uint32](cmp.Or(v.Value("ranks"), "0"))
	msg.Disclosure, disclosureErr = read.Disclosure(v.Value("disclose"))
	msg.Threshold, thresholdErr = read.Threshold(v.Value("share"))
	msg.Topic, topicErr = read.Topic(v.Value("topic"))
	messages, messagesErr := v.proposalMessages()
	msg.Messages, packErr = txtypes.SetMsgs(messages)
	if err := errors.Join(optionsErr, ranksErr, disclosureErr, thresholdErr, topicErr, messagesErr, packErr); err != nil {
		return nil, err
	}
	chain := v.explainer()
	if v.Value("force") == "" {
		proposal := chain.Proposal(v.ctx, types.Election{Topic: msg.Topic, Messages: msg.Messages})
		if proposal.Failure != nil {
			// A warning may name the cause better than the failure does.
			v.WouldFail, v.Warnings = true, proposal.Warnings
			return nil, proposal.Failure
		}
		if proposal.Untried != nil {
			return nil, proposal.Untried
		}
	}
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	// The form always names a disclosure. One that the visitor left alone gives way to a threshold.
	if params.NewElection(msg).Terms.Threshold != nil && msg.Disclosure == params.DefaultDisclosure() {
		msg.Disclosure = types.DISCLOSURE_BLIND
	}
	return &client.Prepared{Msg: msg}, chain.CapPrices(v.ctx, params, msg)
}

func (v *visit) proposalMessages() (messages []sdk.Msg, err error) {
	if propose := commonProposals[v.Value("kind")]; propose != nil {
		msg, err := propose(v, types.TreasuryAddress().String())
		if basic, ok := msg.(sdk.HasValidateBasic); ok && err == nil {
			err = basic.ValidateBasic()
		}
		if err != nil {
			return nil, err
		}
		return []sdk.Msg{msg}, nil
	}
	if text := v.Value("messages"); strings.TrimSpace(text) != "" {
		file, err := read.ProposalReader{Codec: v.server.config.Context.Codec, Units: v.Tokens.Units}.Read(strings.NewReader(text))
		if err != nil {
			return nil, fmt.Errorf("the messages: %w", err)
		}
		if messages = file.Messages; len(messages) == 0 {
			return nil, errors.New("the messages: this proposal has none; leave the field empty")
		}
	}
	to := strings.TrimSpace(v.Value("recipient"))
	if to == "" && v.amount("payment") == "" && v.Value("kind") != "payment" {
		return messages, nil
	}
	recipient, err := v.account(to)
	if err != nil {
		return nil, fmt.Errorf("the payment: %w", err)
	}
	amount, err := read.Coin(v.Tokens, v.amount("payment"))
	if err != nil {
		return nil, err
	}
	return append(messages, banktypes.NewMsgSend(types.TreasuryAddress(), recipient, sdk.Coins{amount})), nil
}
