package committee

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// tallyBlind makes this member's move in a blind election, when one is due. A move leaves no secret
// behind, so there is nothing to store: after a restart or a lost race the daemon makes a new one.
func (p *pass) tallyBlind(ctx context.Context, t *task, open openTally) error {
	due := open.blind.Tally
	// The election ended, or the committee changed, while the chain was being read.
	if due == nil || due.Epoch != p.committee.Epoch || !p.isMember() {
		t.stopSearch()
		return nil
	}
	key, err := elgamal.ParsePoint(p.committee.PublicKey)
	if err != nil {
		return err
	}
	state := due.Native(open.election, key, open.Cells)
	if state.Step != blind.Solve {
		t.stopSearch()
	}
	if err := p.watchMask(ctx, t, *due); err != nil {
		return err
	}
	share, held := p.share()
	needsShare := state.Step == blind.Open || state.Step == blind.Read
	if !slices.Contains(open.blind.Missing, p.me.Sender) || needsShare && !held ||
		t.since(blindChance(*due)) < blindWait(p.committee.Members, p.me.Sender, state, p.poll, open.election.Terms.ReportTimeout) {
		t.note("waiting for other members", "step", open.blind.Progress(), "missing", strings.Join(open.blind.Missing, ","))
		return nil
	}

	if state.Step == blind.Open {
		if err := p.checkMask(ctx, *due); err != nil {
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
	} else if move, err = state.Contribute(p.me.BlindStep(state.Election), share); err != nil {
		return err
	}
	return p.send(ctx, t, fmt.Sprintf("took the blind step %q in batch %d", state.Step, state.Batch), types.NewMsgSubmitBlindStep(p.me.Sender, state.Election, move))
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
