package web

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/client/internal/proposal"
	"github.com/kitevote/kite/x/kite/types"
)

func loadElections(v *visit) (any, error) {
	elections, err := v.Elections(v.ctx)
	slices.Reverse(elections)
	return elections, err
}

func loadParams(v *visit) (any, error) {
	reply, err := v.Query().Params(v.ctx, &types.QueryParamsRequest{})
	return reply.GetParams(), err
}

type electionView struct {
	types.Election
	Proposal []string
	Voters   []voter
	Eligible int
	// Interim and Counting are empty outside the vote and the count.
	Interim  []estimate
	Counting string
	// The rest is for the visitor's account.
	Mine                                     string
	CanStart, CanCancel, CanVote, CanExecute bool
}

type (
	voter    struct{ Name, Address, Ballot string }
	estimate struct{ Label, Power string }
)

func (v *visit) election() (types.Election, error) {
	id, err := strconv.ParseUint(v.request.PathValue("id"), 10, 64)
	if err != nil {
		return types.Election{}, types.ErrElectionNotFound.Wrap("ids count from 1")
	}
	return v.Election(v.ctx, id)
}

func loadElection(v *visit) (any, error) {
	e, err := v.election()
	if err != nil {
		return nil, err
	}
	view := &electionView{Election: e, CanCancel: e.Phase == types.PHASE_PENDING && e.Creator == v.Address()}
	if view.CanCancel {
		view.CanStart, err = v.chainReached(e.StartAfter)
	} else if e.Execution.GetState() == types.EXECUTION_STATE_QUEUED {
		view.CanExecute, err = v.chainReached(e.Execution.ExecuteAfter)
	}
	if err != nil {
		return nil, err
	}
	for _, message := range e.Messages {
		view.Proposal = append(view.Proposal, proposal.Describe(v.server.config.Context.Codec, v.Tokens, message))
	}
	if e.VotingEnd == nil {
		return view, nil
	}
	if e.Phase == types.PHASE_TALLYING {
		view.Counting, err = v.counting(e.Id)
	}
	return view, errors.Join(err, view.loadVoters(v), view.loadInterim(v))
}

// chainReached goes by the last block that the node has run. A message is tried against that block's time,
// which is behind the clock.
func (v *visit) chainReached(moment time.Time) (bool, error) {
	node, err := v.server.config.Context.GetNode()
	if err != nil {
		return false, err
	}
	info, err := node.ABCIInfo(v.ctx)
	if err != nil {
		return false, err
	}
	blocks, err := node.BlockchainInfo(v.ctx, info.Response.LastBlockHeight, info.Response.LastBlockHeight)
	// A node that has just joined by state sync holds no block yet.
	if err != nil || len(blocks.BlockMetas) == 0 {
		return false, err
	}
	return !blocks.BlockMetas[0].Header.Time.Before(moment), nil
}

func (e *electionView) loadVoters(v *visit) error {
	_, powers, snapshotErr := v.Snapshot(v.ctx, e.Id)
	ballots, ballotsErr := v.Ballots(v.ctx, e.Id)
	delegates, delegatesErr := v.Delegates(v.ctx)
	if err := errors.Join(snapshotErr, ballotsErr, delegatesErr); err != nil {
		return err
	}
	byAddress := map[string]types.Delegate{}
	for _, delegate := range delegates {
		byAddress[delegate.Address] = delegate
	}
	e.Eligible = len(powers)
	e.CanVote = e.Phase == types.PHASE_VOTING && byAddress[v.Address()].Active &&
		slices.ContainsFunc(powers, func(p types.EncryptedPower) bool { return p.Address == v.Address() })
	for _, ballot := range ballots {
		e.Voters = append(e.Voters, voter{byAddress[ballot.Voter].Name, ballot.Voter, display.Ballot(e.Election, ballot)})
		if ballot.Voter == v.Address() {
			e.Mine = client.Vote{Voted: true, Options: v.BallotOptions(e.Election, ballot)}.Summary()
		}
	}
	return nil
}

func (e *electionView) loadInterim(v *visit) error {
	if e.Phase != types.PHASE_VOTING || !e.Terms.InterimTallies {
		return nil
	}
	reply, err := v.Query().InterimTally(v.ctx, &types.QueryInterimTallyRequest{ElectionId: e.Id})
	if errors.Is(err, types.ErrNoResult) {
		return nil
	}
	interim := reply.GetInterimTally()
	for cell, total := range interim.Totals {
		e.Interim = append(e.Interim, estimate{display.Cell(e.Election, cell).Label(), v.Tokens.FormatNoisy(total, interim.Law)})
	}
	return err
}

var electionActions = map[string]action{
	"start": onElection(func(sender string, id uint64) sdk.Msg { return &types.MsgStartElection{Sender: sender, ElectionId: id} }),
	"cancel": onElection(func(sender string, id uint64) sdk.Msg {
		return &types.MsgCancelElection{Sender: sender, ElectionId: id}
	}),
	"execute": onElection(func(sender string, id uint64) sdk.Msg { return &types.MsgExecute{Sender: sender, ElectionId: id} }),
	"vote":    vote,
}

func onElection(build func(sender string, id uint64) sdk.Msg) action {
	return func(v *visit) (*client.Prepared, error) {
		e, err := v.election()
		return &client.Prepared{Msg: build(v.Address(), e.Id)}, err
	}
}

func vote(v *visit) (*client.Prepared, error) {
	e, err := v.election()
	if err != nil {
		return nil, err
	}
	var options []string
	for rank := range e.Columns() {
		if option := v.Value(fmt.Sprint("rank", rank)); option != "" {
			options = append(options, option)
		}
	}
	return v.PrepareVote(v.ctx, e.Id, options...)
}

func createElection(v *visit) (*client.Prepared, error) {
	msg := &types.MsgCreateElection{
		Sender: v.Address(), Title: strings.TrimSpace(v.Value("title")), Description: v.Value("description"),
		Options: match.List(v.Value("options")), PrivateBallots: v.Value("ballots") == "private",
	}
	ranks, _ := strconv.ParseUint(v.Value("ranks"), 10, 32) // The form's first choice, no ranks, is empty.
	msg.Ranks = uint32(ranks)
	var disclosureErr, topicErr, packErr error
	msg.Disclosure, disclosureErr = match.Disclosure(v.Value("disclose"))
	msg.Topic, topicErr = match.Topic(v.Value("topic"))
	messages, messagesErr := v.proposalMessages()
	msg.Messages, packErr = txtypes.SetMsgs(messages)
	return &client.Prepared{Msg: msg}, errors.Join(disclosureErr, topicErr, messagesErr, packErr)
}

func (v *visit) proposalMessages() (messages []sdk.Msg, err error) {
	if text := v.Value("messages"); strings.TrimSpace(text) != "" {
		if messages, err = proposal.Read(strings.NewReader(text), v.server.config.Context.Codec); err != nil {
			return nil, fmt.Errorf("the messages: %w", err)
		}
	}
	to := strings.TrimSpace(v.Value("recipient"))
	if to == "" && v.Value("payment") == "" {
		return messages, nil
	}
	amount, err := v.amount("payment")
	if err != nil {
		return nil, err
	}
	spend, err := proposal.Spend(to, amount)
	if err != nil {
		return nil, err
	}
	return append(messages, spend), nil
}

func (v *visit) record() (*audit.Record, error) {
	e, err := v.election()
	if err != nil {
		return nil, err
	}
	return v.AuditRecord(v.ctx, e.Id)
}

func loadAudit(v *visit) (any, error) {
	record, err := v.record()
	if err != nil {
		return nil, err
	}
	report, err := audit.Verify(record)
	if err != nil {
		return nil, fmt.Errorf("the record does not hold: %w", err)
	}
	_, notCounted := audit.Counted(record, v.Address())
	return struct {
		*audit.Report
		Title   string
		Counted bool
	}{report, record.Record.Election.Title, notCounted == nil}, nil
}

func downloadRecord(v *visit) error {
	record, err := v.record()
	if err != nil {
		return err
	}
	v.writer.Header().Set("Content-Type", "application/json")
	v.writer.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=election-%d.json", record.Record.Election.Id))
	return audit.Write(v.writer, v.server.config.Context.Codec, record)
}
