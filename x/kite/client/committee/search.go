package committee

import (
	"context"
	"slices"
	"sync"
	"time"

	"cosmossdk.io/log/v2"

	"github.com/kitevote/kite/circuits/elgamal"
)

const (
	// maxSearches bounds memory, at up to 192 MiB each, and lets a short search pass a long one.
	maxSearches      = 2
	progressInterval = 10 * time.Second
)

// searcher solves discrete logs beside the loop, which meanwhile goes on with its other duties.
type searcher struct {
	solve func(ctx context.Context, targets []elgamal.Point, bound uint64, progress func(done, total uint64)) ([]uint64, error)
	slots chan struct{}
	// finished wakes the loop.
	finished chan struct{}
	running  sync.WaitGroup
}

// search belongs to an election, not to a turn, since every turn decrypts to the same points. So a
// search that takes longer than the report timeout is ready when the turn comes round again.
type search struct {
	targets []elgamal.Point
	cancel  context.CancelFunc
	done    chan struct{}
	logs    []uint64
	err     error
}

func newSearcher() *searcher {
	return &searcher{solve: elgamal.WideDiscreteLogs, slots: make(chan struct{}, maxSearches), finished: make(chan struct{}, 1)}
}

// decrypt returns the plaintexts of cells, or nil while the task's search for them goes on.
func (s *searcher) decrypt(ctx context.Context, t *task, cells elgamal.Vector, secret elgamal.Scalar, bound uint64) ([]uint64, error) {
	return s.find(ctx, t, "decrypting", cells.Decrypt(secret), bound)
}

// find returns the discrete logs of targets, or nil while the task's search for them goes on.
func (s *searcher) find(ctx context.Context, t *task, doing string, targets []elgamal.Point, bound uint64) ([]uint64, error) {
	if t.search == nil || !slices.EqualFunc(t.search.targets, targets, elgamal.Point.Equal) {
		t.stopSearch()
		t.note(doing)
		t.search = s.start(ctx, t.log, targets, bound)
	}
	select {
	case <-t.search.done:
		return t.search.logs, t.search.err
	default:
		return nil, nil
	}
}

func (s *searcher) start(ctx context.Context, logger log.Logger, targets []elgamal.Point, bound uint64) *search {
	// The search outlives the step that starts it, and ends with its task.
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	job := &search{targets: targets, cancel: cancel, done: make(chan struct{})}
	s.running.Go(func() {
		select {
		case s.slots <- struct{}{}:
			job.logs, job.err = s.solve(ctx, targets, bound, logProgress(logger, progressInterval))
			<-s.slots
		case <-ctx.Done():
			job.err = ctx.Err()
		}
		close(job.done)
		select {
		case s.finished <- struct{}{}:
		default:
		}
	})
	return job
}

func (t *task) stopSearch() {
	if t.search != nil {
		t.search.cancel()
		t.search = nil
	}
}

// logProgress is coarse on purpose: the exact count of steps follows from the totals.
func logProgress(logger log.Logger, interval time.Duration) func(done, total uint64) {
	last := time.Now()
	return func(done, total uint64) {
		if time.Since(last) >= interval {
			last = time.Now()
			logger.Info("still decrypting", "percent", 10*(10*done/total))
		}
	}
}
