package web

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

type electionView struct {
	types.Election
	Facts    []explain.Fact
	Proposal explain.Proposal
	// Reasons say why it ended as it did.
	Reasons []string
	votersView
	// Interim and Count are empty outside the vote and the count.
	Interim        []explain.Fact
	InterimHeading string
	Count          explain.Count
	// The rest is for the visitor's account. Choices are the options that a ballot may name now.
	Choices                                                []string
	CanStart, CanCancel, CanExecute, CanVeto, TakesReasons bool
}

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
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	view := &electionView{
		Election: e, Facts: append(explain.Terms(v.Tokens, e), explain.Veto(params, e, v.Now)...),
		Proposal: v.explainer().Proposal(v.ctx, e), Reasons: explain.Result(v.Tokens, e),
	}
	view.offer(v.Address(), params, v.Now)
	if e.VotingEnd == nil {
		return view, nil
	}
	if view.votersView, err = v.voters(e); err != nil {
		return nil, err
	}
	if e.Phase == types.PHASE_TALLYING {
		if view.Count, err = explain.Counting(v.ctx, v.Query(), e); err != nil {
			return nil, err
		}
	}
	return view, view.loadInterim(v)
}

// offer decides on the buttons, so that none leads to a refusal.
func (e *electionView) offer(visitor string, params types.Params, now time.Time) {
	queued := e.Execution.GetState() == types.EXECUTION_STATE_QUEUED
	e.CanCancel = e.Phase == types.PHASE_PENDING && e.Creator == visitor
	e.CanStart = e.CanCancel && !now.Before(e.StartAfter)
	e.TakesReasons = !e.PrivateBallots && params.MaxReasonBytes > 0
	e.CanExecute = visitor != "" && queued && !now.Before(e.Execution.ExecuteAfter)
	e.CanVeto = queued && params.Guardian == visitor && explain.Vetoable(params, e.Election, now)
	e.Choices = e.Options
	if start, ok := e.ObjectionStart(); ok && !now.Before(start) {
		e.Choices = slices.DeleteFunc(slices.Clone(e.Options), func(option string) bool { return types.FoldName(option) != "no" })
	}
}

func (e *electionView) loadInterim(v *visit) error {
	if e.Phase != types.PHASE_VOTING || !e.Terms.InterimTallies {
		return nil
	}
	reply, err := v.Query().InterimTally(v.ctx, &types.QueryInterimTallyRequest{ElectionId: e.Id})
	if errors.Is(err, types.ErrNoResult) {
		return nil
	}
	e.InterimHeading, e.Interim = explain.Interim(v.Tokens, e.Election, reply.GetInterimTally())
	return err
}

var electionActions = map[string]action{
	"start": onElection(func(sender string, id uint64) sdk.Msg { return &types.MsgStartElection{Sender: sender, ElectionId: id} }),
	"cancel": onElection(func(sender string, id uint64) sdk.Msg {
		return &types.MsgCancelElection{Sender: sender, ElectionId: id}
	}),
	"execute": onElection(func(sender string, id uint64) sdk.Msg { return &types.MsgExecute{Sender: sender, ElectionId: id} }),
	"veto":    onElection(func(sender string, id uint64) sdk.Msg { return &types.MsgVeto{Sender: sender, ElectionId: id} }),
	"vote":    vote,
	"read":    readBallots,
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
	if v.Public && e.PrivateBallots {
		return v.provenBallot(e)
	}
	var options []string
	for rank := range e.Columns() {
		if option := v.Value(fmt.Sprint("rank", rank)); option != "" {
			options = append(options, option)
		}
	}
	return v.PrepareVoteWithReason(v.ctx, e.Id, strings.TrimSpace(v.Value("reason")), options...)
}
