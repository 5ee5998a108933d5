package elgamal

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/internal/parallel"
)

// MaxLogBound is the widest range that DiscreteLogs searches: all voting power,
// and as much again for noise. Its table takes 192 MiB.
const MaxLogBound = 1 << (MaxPlaintextBits + 1)

// ErrOutOfRange means that a point is not m·G for any m within the bound.
var ErrOutOfRange = errors.New("plaintext is out of range")

// stepsPerTask is a few milliseconds of work, between two looks at the context.
const stepsPerTask = 16 * (2*maxRadius + 1)

// DiscreteLogs returns, for each target, the m in [0, bound] with m·G = target.
// If there is none, the error wraps [ErrOutOfRange].
//
// It is a baby-step giant-step search with one table for all targets, of about
// √(bound/2) steps for the table and at most as many for each target. Unless it
// is nil, progress is told of those steps: by one goroutine at a time, with a
// count that rises to the total on success.
func DiscreteLogs(ctx context.Context, targets []Point, bound uint64, progress func(done, total uint64)) ([]uint64, error) {
	if bound > MaxLogBound {
		return nil, fmt.Errorf("cannot search up to %d: the limit is %d", bound, uint64(MaxLogBound))
	}
	logs := make([]uint64, len(targets))
	if len(targets) == 0 {
		return logs, nil
	}
	search := newLogSearch(bound, len(targets), progress)
	if err := search.fillTable(ctx); err != nil {
		return nil, err
	}
	for i, target := range targets {
		var err error
		if logs[i], err = search.solve(ctx, target); err != nil {
			return nil, fmt.Errorf("target %d: %w", i, err)
		}
	}
	return logs, nil
}

// logSearch writes m as i·stride ± j with j ≤ reach. A point and its negation
// share their y, so a table of reach+1 steps covers a stride of 2·reach+1.
type logSearch struct {
	bound, reach, stride, giantSteps uint64

	table  babySteps
	giants *progression

	mu          sync.Mutex
	done, total uint64
	progress    func(done, total uint64)
}

func newLogSearch(bound uint64, targets int, progress func(done, total uint64)) *logSearch {
	reach := new(big.Int).Sqrt(new(big.Int).SetUint64(bound / 2)).Uint64()
	stride := 2*reach + 1
	giantSteps := (bound+reach)/stride + 1
	return &logSearch{
		bound: bound, reach: reach, stride: stride, giantSteps: giantSteps,
		table:    newBabySteps(reach + 1),
		giants:   newProgression(Plain(stride).C2.Neg(), giantSteps),
		total:    reach + 1 + uint64(targets)*giantSteps,
		progress: progress,
	}
}

func (s *logSearch) fillTable(ctx context.Context) error {
	babies := newProgression(Generator(), s.reach+1)
	return s.run(ctx, s.reach+1, func(from, to uint64) {
		babies.walk(Point{}, from, to, func(first uint64, ys []fr.Element) bool {
			s.table.prefetch(ys)
			for k := range ys {
				s.table.insert(&ys[k], first+uint64(k))
			}
			return true
		})
	})
}

func (s *logSearch) solve(ctx context.Context, target Point) (uint64, error) {
	var solution atomic.Pointer[uint64]
	// The table knows neither the sign nor all of y, so every candidate is checked.
	confirm := func(m uint64) bool {
		if m > s.bound || !Plain(m).C2.Equal(target) {
			return false
		}
		solution.Store(&m)
		return true
	}
	err := s.run(ctx, s.giantSteps, func(from, to uint64) {
		if solution.Load() != nil {
			return
		}
		s.giants.walk(target, from, to, func(first uint64, ys []fr.Element) bool {
			s.table.prefetch(ys)
			for k := range ys {
				centre := (first + uint64(k)) * s.stride
				if s.table.find(&ys[k], func(j uint64) bool { return confirm(centre+j) || (j <= centre && confirm(centre-j)) }) {
					return false
				}
			}
			return true
		})
	})
	if err != nil {
		return 0, err
	}
	m := solution.Load()
	if m == nil {
		return 0, fmt.Errorf("%w: it exceeds %d, or was decrypted with the wrong key", ErrOutOfRange, s.bound)
	}
	return *m, nil
}

// run shares the steps [0, count) among threads, until ctx ends.
func (s *logSearch) run(ctx context.Context, count uint64, task func(from, to uint64)) error {
	parallel.Batches(int(count), stepsPerTask, func(from, to int) {
		if ctx.Err() == nil {
			task(uint64(from), uint64(to))
			s.advance(uint64(to - from))
		}
	})
	return ctx.Err()
}

func (s *logSearch) advance(steps uint64) {
	if s.progress == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.done += steps
	s.progress(s.done, s.total)
}
