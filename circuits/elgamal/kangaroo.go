package elgamal

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"runtime"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/internal/parallel"
)

// MaxWideLogBound is the widest range that WideDiscreteLogs searches.
const MaxWideLogBound = 1 << 62

// WideDiscreteLogs is [DiscreteLogs] for any bound up to [MaxWideLogBound].
//
// Past [MaxLogBound] it uses Pollard's kangaroos, which need a few MiB and about
// 2·√bound additions for each target: minutes, at 2^58. That number is only an
// average, so the count told to progress may rest just short of its total.
func WideDiscreteLogs(ctx context.Context, targets []Point, bound uint64, progress func(done, total uint64)) ([]uint64, error) {
	if bound <= MaxLogBound {
		return DiscreteLogs(ctx, targets, bound, progress)
	}
	if bound > MaxWideLogBound {
		return nil, fmt.Errorf("cannot search up to %d: the limit is %d", bound, uint64(MaxWideLogBound))
	}
	return huntAll(ctx, targets, bound, progress)
}

func huntAll(ctx context.Context, targets []Point, bound uint64, progress func(done, total uint64)) ([]uint64, error) {
	logs := make([]uint64, len(targets))
	for i, target := range targets {
		h := newHunt(target, bound)
		report := func(hops uint64) {
			if progress != nil {
				progress(uint64(i)*h.expected+min(hops, h.expected), uint64(len(targets))*h.expected)
			}
		}
		var err error
		if logs[i], err = h.run(ctx, report); err != nil {
			return nil, fmt.Errorf("target %d: %w", i, err)
		}
		report(h.expected)
	}
	return logs, nil
}

const (
	// herdSize kangaroos share one inversion a hop, and each thread has a herd.
	herdSize = 256
	maxHerds = 16
	// jumpCount is enough different jumps for a walk to look random.
	jumpCount = 64
	// hopsPerRound is a few milliseconds of work, between two looks at the context.
	hopsPerRound = 64
	// patience is how many times the expected work a hunt does before it gives up. Each
	// further stretch of that length finds a target in range with a chance above four in five.
	patience = 24
)

// hunt is the parallel search of van Oorschot and Wiener. Tame kangaroos start at
// known multiples of G in the middle of the range, and wild ones at the target. A
// jump depends only on the point that it leaves, so two that meet go on together,
// and reach the same trap. The difference of their distances is then the log.
type hunt struct {
	target          Point
	bound, expected uint64
	meanJump        uint64
	// A point is a trap if a limb of its y is below trapBelow.
	trapBelow uint64
	lengths   [jumpCount]uint64
	jumps     []addend
	herds     [][]kangaroo
}

// kangaroo is at distance·G, plus the target if it is wild. Distances may wrap: only their difference counts.
type kangaroo struct {
	at       extended
	distance uint64
	wild     bool
}

// catch is a kangaroo's visit to a trap.
type catch struct {
	y        fr.Element
	distance uint64
	by       *kangaroo
}

func newHunt(target Point, bound uint64) *hunt {
	herds := min(runtime.GOMAXPROCS(0), maxHerds)
	root, count := uint64(math.Sqrt(float64(bound)))+1, uint64(herds*herdSize)
	// With a trap every root/(16·count) hops, a hunt meets about 32 for each kangaroo.
	h := &hunt{
		target: target, bound: bound, expected: 2*root + count, meanJump: count * root / 4,
		trapBelow: math.MaxUint64 / (root/(16*count) + 1), herds: make([][]kangaroo, herds),
	}
	points := make([]extended, jumpCount)
	for i := range points {
		h.lengths[i] = h.randomLength()
		points[i] = Plain(h.lengths[i]).C2.inner
	}
	h.jumps = newAddends(points)
	for i := range h.herds {
		h.herds[i] = make([]kangaroo, herdSize)
		for j := range h.herds[i] {
			k := &h.herds[i][j]
			if k.wild = j%2 == 1; k.wild {
				k.at = *target.extended()
			} else {
				k.at, k.distance = Plain(bound/2).C2.inner, bound/2
			}
			h.scatter(k)
		}
	}
	return h
}

func (h *hunt) randomLength() uint64 {
	var b [8]byte
	fillRandom(b[:])
	return 1 + binary.BigEndian.Uint64(b[:])%(2*h.meanJump)
}

// scatter moves a kangaroo off the track that it is on.
func (h *hunt) scatter(k *kangaroo) {
	length := h.randomLength()
	k.at, k.distance = Point{inner: k.at}.Add(Plain(length).C2).inner, k.distance+length
}

func (h *hunt) run(ctx context.Context, report func(hops uint64)) (uint64, error) {
	traps, caught := map[fr.Element]catch{}, make([][]catch, len(h.herds))
	for hops := uint64(0); hops < patience*h.expected; hops += uint64(len(h.herds)) * herdSize * hopsPerRound {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		report(min(hops, h.expected-1))
		parallel.Each(len(h.herds), func(i int) { caught[i] = h.hop(h.herds[i]) })
		for _, catches := range caught {
			for _, c := range catches {
				earlier, met := traps[c.y]
				if !met {
					traps[c.y] = c
					continue
				}
				m := earlier.distance - c.distance
				if earlier.by.wild {
					m = -m
				}
				if m <= h.bound && Plain(m).C2.Equal(h.target) {
					return m, nil
				}
				// Two of a kind have met, and one would only follow the other.
				h.scatter(c.by)
			}
		}
	}
	return 0, fmt.Errorf("%w: it exceeds %d, or was decrypted with the wrong key", ErrOutOfRange, h.bound)
}

// hop takes a herd through one round.
func (h *hunt) hop(herd []kangaroo) (caught []catch) {
	ys, zs := make([]fr.Element, len(herd)), make([]fr.Element, len(herd))
	for range hopsPerRound {
		for i := range herd {
			ys[i], zs[i] = herd[i].at.Y, herd[i].at.Z
		}
		divideAll(ys, zs)
		for i := range herd {
			k, jump := &herd[i], ys[i][0]%jumpCount
			if ys[i][1] <= h.trapBelow {
				caught = append(caught, catch{y: ys[i], distance: k.distance, by: k})
			}
			h.jumps[jump].addTo(&k.at, false)
			k.distance += h.lengths[jump]
		}
	}
	return caught
}
