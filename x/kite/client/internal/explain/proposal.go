package explain

import (
	"context"
	"errors"
	"fmt"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// ErrWouldFail means that a proposal's messages fail when the node tries them.
var ErrWouldFail = errors.New("the proposal would fail if it ran now")

// Proposal is what an election's messages do.
type Proposal struct {
	// Messages are in words, and may have several lines each.
	Messages []string
	// Warnings are about messages that may not do what their author meant.
	Warnings []string
	// Trial says whether the messages would run now. It is empty once they never can.
	Trial string
	// Failure is nil unless they would not, and then an [ErrWouldFail].
	Failure error
	// Untried is nil unless the node could not try them.
	Untried error
	// TopicDeclined is true if the messages go beyond the topic's grant.
	TopicDeclined bool
}

// Live reports whether an election's messages may yet run.
func Live(e types.Election) bool {
	return e.Result == nil || e.Execution.GetState() == types.EXECUTION_STATE_QUEUED
}

// Proposal explains an election's messages. One with no id is still to be created.
func (c Chain) Proposal(ctx context.Context, e types.Election) Proposal {
	var p Proposal
	p.Messages, p.Warnings = c.messages(ctx, e)
	if len(e.Messages) == 0 || !Live(e) {
		return p
	}
	request := &types.QueryDryRunRequest{ElectionId: e.Id}
	if e.Id == 0 {
		request.Messages, request.Topic = e.Messages, e.Topic
	}
	reply, err := c.Query().DryRun(ctx, request)
	if err != nil {
		// Nodes may limit the gas of a query. That is no reason to hide the election.
		p.Trial, p.Untried = "the node could not try the proposal: "+display.Line(err.Error()), err
		return p
	}
	p.Trial, p.Failure, p.TopicDeclined = success(e.Messages), c.failure(reply), reply.TopicDeclined
	if p.Failure != nil {
		p.Trial = p.Failure.Error()
	}
	return p
}

// success words a dry run that passed. Only of payments does that show what the treasury can afford.
func success(messages []*codectypes.Any) string {
	for _, message := range messages {
		if message.TypeUrl != sdk.MsgTypeURL(&banktypes.MsgSend{}) {
			return "the proposal worked in a trial run just now"
		}
	}
	return "the treasury can afford this today"
}

func (c Chain) failure(reply *types.QueryDryRunResponse) error {
	reason := c.Tokens.Reword(display.Line(reply.Failure))
	switch {
	case reason == "":
		return nil
	case reply.FailedMessage == 0:
		return fmt.Errorf("%w: %s", ErrWouldFail, reason)
	default:
		return fmt.Errorf("%w: message %d: %s", ErrWouldFail, reply.FailedMessage, reason)
	}
}
