package committee

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// blindJob is a blind tally that waits for members: an election's, or a held proposal's.
type blindJob struct {
	*types.QueryBlindTallyResponse
	// name is that of the file of its masks.
	name     string
	progress string
	// window bounds how long the members leave a move to each other.
	window  time.Duration
	resume  func(key elgamal.Point) blind.Tally
	context transcript.Context
	message func(blind.Move) sdk.Msg
	steps   stepReader
}

type stepReader func(context.Context, *query.PageRequest) ([]types.BlindStep, error)

func electionSteps(node types.QueryClient, id uint64) stepReader {
	return func(ctx context.Context, page *query.PageRequest) ([]types.BlindStep, error) {
		reply, err := node.BlindSteps(ctx, &types.QueryBlindStepsRequest{ElectionId: id, Pagination: page})
		return reply.GetSteps(), err
	}
}

func (p *pass) electionJob(open openTally) blindJob {
	e := open.election
	return blindJob{
		QueryBlindTallyResponse: open.blind, name: fmt.Sprint(e.Id), progress: open.blind.Progress(), window: e.Terms.ReportTimeout,
		resume:  func(key elgamal.Point) blind.Tally { return open.blind.Tally.Native(e, key, open.Cells) },
		context: p.me.BlindStep(e.Id), steps: electionSteps(p.chain.Query(), e.Id),
		message: func(move blind.Move) sdk.Msg { return types.NewMsgSubmitBlindStep(p.me.Sender, e.Id, move) },
	}
}

// proposalJob takes a held proposal whose last count is valid, and has a deadline.
func (p *pass) proposalJob(held *types.QueryGovCountResponse) blindJob {
	count := *held.Latest()
	return blindJob{
		QueryBlindTallyResponse: held.Blind, name: fmt.Sprintf("proposal-%d-%d", count.ProposalId, count.Round), progress: held.Progress(),
		// There may be thirty rounds, and absent members must not use up the time.
		window:  count.Deadline.Sub(count.ClosedAt) / 30,
		resume:  func(key elgamal.Point) blind.Tally { return count.Resume(*held.Blind.Tally, key) },
		context: p.me.GovStep(count),
		steps: func(ctx context.Context, page *query.PageRequest) ([]types.BlindStep, error) {
			reply, err := p.chain.Query().GovSteps(ctx, &types.QueryGovStepsRequest{ProposalId: count.ProposalId, Round: count.Round, Pagination: page})
			return reply.GetSteps(), err
		},
		message: func(move blind.Move) sdk.Msg { return types.NewMsgSubmitGovStep(p.me.Sender, count.ProposalId, move) },
	}
}

// tallyBlind makes this member's move in a blind tally, when one is due. A move leaves no secret
// behind, so there is nothing to store: after a restart or a lost race the daemon makes a new one.
func (p *pass) tallyBlind(ctx context.Context, t *task, job blindJob) error {
	due := job.Tally
	// The tally ended, or the committee changed, while the chain was being read.
	if due == nil || due.Epoch != p.committee.Epoch || !p.isMember() {
		t.stopSearch()
		return nil
	}
	key, err := elgamal.ParsePoint(p.committee.PublicKey)
	if err != nil {
		return err
	}
	state := job.resume(key)
	if state.Step != blind.Solve {
		t.stopSearch()
	}
	if err := p.watchMask(ctx, t, job); err != nil {
		return err
	}
	share, held := p.share()
	needsShare := state.Step == blind.Open || state.Step == blind.Read
	if !slices.Contains(job.Missing, p.me.Sender) || needsShare && !held ||
		t.since(blindChance(*due)) < blindWait(p.committee.Members, p.me.Sender, state, p.poll, job.window) {
		t.note("waiting for other members", "step", job.progress, "missing", strings.Join(job.Missing, ","))
		return nil
	}

	if state.Step == blind.Open {
		if err := p.checkMask(ctx, job); err != nil {
			return err
		}
	}
	var move blind.Move
	if state.Step == blind.Solve {
		sums, err := p.solveSums(ctx, t, state)
		if sums == nil {
			return err
		}
		move = state.Solution(sums)
	} else if move, err = state.Contribute(job.context, share); err != nil {
		return err
	}
	return p.send(ctx, t, fmt.Sprintf("took the blind step %q in batch %d", state.Step, state.Batch), job.message(move))
}

// solveSums returns the masked sums, or nil while the search for them goes on.
func (p *pass) solveSums(ctx context.Context, t *task, state blind.Tally) ([]uint64, error) {
	points, bound, err := state.MaskedSums()
	if err != nil {
		return nil, err
	}
	return p.searches.find(ctx, t, "solving the masked sums", points, bound)
}

// blindChance changes whenever the members' queue starts anew: with each step, and with each turn in one.
func blindChance(due types.BlindTally) uint64 {
	before := due.Steps
	if !blind.Step(due.Step).InTurn() {
		before -= uint32(len(due.Acted))
	}
	return due.Epoch<<40 | uint64(before)<<8 | uint64(due.Step)
}

// blindWait is how long a member leaves a move to others. The queue is in index order, from a place that moves
// with each batch so that the fees are shared. As many go at once as the step can take.
func blindWait(members []types.Member, me string, state blind.Tally, poll, window time.Duration) time.Duration {
	first, atOnce := state.Election+uint64(state.Batch), 1
	switch {
	case state.Step == blind.Open || state.Step == blind.Read:
		atOnce = int(state.Threshold)
	case len(state.Acted) > 0:
		// Going on from the last to act, who is known to be there, waits for each absent member only once in a step.
		last := state.Acted[len(state.Acted)-1]
		first = uint64(max(slices.IndexFunc(members, func(m types.Member) bool { return m.Index == last }), 0))
	}
	var queue []string
	for i := range uint64(len(members)) {
		if member := members[(first+i)%uint64(len(members))]; !state.Step.InTurn() || !slices.Contains(state.Acted, member.Index) {
			queue = append(queue, member.Address)
		}
	}
	return time.Duration(max(slices.Index(queue, me)+1-atOnce, 0)) * headStart(len(members), poll, window)
}
