package committee

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"cosmossdk.io/log/v2"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// maxBackoffPolls caps the pause after repeated failures, each of which may cost a proof or a fee.
	maxBackoffPolls = 16
	// staggerPolls is the head start that each member has on the next: time to look, send and be included.
	staggerPolls = 5
	// taskTimeout frees the loop from a node that has stopped answering.
	taskTimeout = 3 * time.Minute
)

// task is the daemon's short memory of one duty: a round, an election or a release.
type task struct {
	log     log.Logger
	said    string
	backoff time.Duration
	retryAt time.Time
	// chance is a step that any one member can take, and chanceSince is when this one first saw it.
	chance      uint64
	chanceSince time.Time
	search      *search
	// maskSeen names the blind batch whose finished mask is on disk already.
	maskSeen [2]uint64
}

func (p *pass) task(name string) *task {
	p.visited[name] = true
	if p.tasks[name] == nil {
		p.tasks[name] = &task{log: p.log.With("task", name)}
	}
	return p.tasks[name]
}

// run takes a task's next step. One that fails holds up no other.
func (p *pass) run(ctx context.Context, name string, step func(context.Context, *task) error) {
	t := p.task(name)
	if ctx.Err() != nil || time.Now().Before(t.retryAt) {
		return
	}
	bounded, cancel := context.WithTimeout(ctx, taskTimeout)
	defer cancel()
	switch err := step(bounded, t); {
	case err == nil || ctx.Err() != nil:
		t.backoff = 0
	case lostRace(err):
		t.log.Debug("the chain moved on first", "error", err)
	case errors.Is(err, client.ErrPending):
		t.note("waiting for this member's last transaction to get into a block")
	default:
		t.warn("failed, and will try again", "error", err)
		t.backoff = min(max(2*t.backoff, p.poll), maxBackoffPolls*p.poll)
		t.retryAt = time.Now().Add(t.backoff)
	}
}

// lostRace reports whether the chain refused a message only because it changed after it was read.
func lostRace(err error) bool {
	return slices.ContainsFunc([]error{
		types.ErrAlreadyContributed, types.ErrEnoughShares, types.ErrEnoughNoise, types.ErrTurnTaken, types.ErrWrongTurn,
		types.ErrElectionEnded, types.ErrReleaseNotFound, types.ErrWrongKeygenPhase, types.ErrWrongRevision, types.ErrNotMember,
		types.ErrBlindEpoch, types.ErrBlindBatch, types.ErrBlindStepLate, types.ErrBlindStepRepeat, types.ErrBlindTurn,
	}, func(race error) bool { return errors.Is(err, race) })
}

func (p *pass) dropEndedTasks() {
	for name, t := range p.tasks {
		if !p.visited[name] {
			t.stopSearch()
			delete(p.tasks, name)
		}
	}
}

// note logs a state, unless it is the one that the task logged last.
func (t *task) note(message string, keyvals ...any) {
	if t.changed(message, keyvals) {
		t.log.Info(message, keyvals...)
	}
}

// warn is note for a state that needs the operator.
func (t *task) warn(message string, keyvals ...any) {
	if t.changed(message, keyvals) {
		t.log.Warn(message, keyvals...)
	}
}

func (t *task) changed(message string, keyvals []any) bool {
	before := t.said
	t.said = fmt.Sprint(message, keyvals)
	return t.said != before
}

// yields reports whether this member should still leave a step to those ahead of it. Members queue
// in index order from a place that moves with chance, and all have had their go within window.
func (p *pass) yields(t *task, chance uint64, window time.Duration) bool {
	return t.since(chance) < stagger(p.committee.Members, p.me.Sender, chance, p.poll, window)
}

// since is how long this member has known of a chance.
func (t *task) since(chance uint64) time.Duration {
	if t.chance != chance || t.chanceSince.IsZero() {
		t.chance, t.chanceSince = chance, time.Now()
	}
	return time.Since(t.chanceSince)
}

// headStart is what each member in a queue has on the next.
func headStart(members int, poll, window time.Duration) time.Duration {
	return min(staggerPolls*poll, window/time.Duration(members))
}

func stagger(members []types.Member, me string, chance uint64, poll, window time.Duration) time.Duration {
	step := headStart(len(members), poll, window)
	var wait time.Duration
	for i := range uint64(len(members)) {
		if members[(chance+i)%uint64(len(members))].Address == me {
			break
		}
		wait += step
	}
	return wait
}
