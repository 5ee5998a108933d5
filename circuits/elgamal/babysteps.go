package elgamal

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
)

// babySteps maps the y coordinate of j·G to j, in twelve bytes a step. It is an
// open-addressed table that threads fill without locks. A slot holds 32 bits of
// y above j+1, or 0 while empty, so a match is only a candidate.
type babySteps []atomic.Uint64

const stepMask = math.MaxUint32

// newBabySteps leaves a third of the slots empty, which keeps probes short.
func newBabySteps(count uint64) babySteps { return make(babySteps, count+count/2+1) }

// locate derives the first slot and the tag from separate limbs of y, which are
// as good as uniform.
func (t babySteps) locate(y *fr.Element) (slot, tag uint64) {
	slot, _ = bits.Mul64(y[0], uint64(len(t)))
	return slot, y[1] &^ stepMask
}

func (t babySteps) next(slot uint64) uint64 {
	if slot+1 == uint64(len(t)) {
		return 0
	}
	return slot + 1
}

// prefetch touches the slots of a block in a loop without branches, so that the
// cache misses overlap instead of following each other.
func (t babySteps) prefetch(ys []fr.Element) {
	for i := range ys {
		slot, _ := t.locate(&ys[i])
		t[slot].Load()
	}
}

func (t babySteps) insert(y *fr.Element, step uint64) {
	slot, tag := t.locate(y)
	for t[slot].Load() != 0 || !t[slot].CompareAndSwap(0, tag|(step+1)) {
		slot = t.next(slot)
	}
}

// find offers each candidate for y to confirm, and reports whether it took one.
func (t babySteps) find(y *fr.Element, confirm func(step uint64) bool) bool {
	for slot, tag := t.locate(y); ; slot = t.next(slot) {
		entry := t[slot].Load()
		if entry == 0 {
			return false
		}
		if entry&^stepMask == tag && confirm(entry&stepMask-1) {
			return true
		}
	}
}
