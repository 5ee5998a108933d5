package lentvote

import (
	"sync"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

// known only grows, and only to the largest set, so each generator is hashed once.
var known struct {
	sync.Mutex
	generators []elgamal.Point
}

// generators returns H, and then H[i] for each slot. Nobody knows a relation between them. Do not change the list.
func generators(n int) []elgamal.Point {
	known.Lock()
	defer known.Unlock()
	for len(known.generators) < n {
		known.generators = append(known.generators, hashToGroup(len(known.generators)))
	}
	return known.generators[:n:n]
}

// hashToGroup tries hashes until one is on the curve, which takes about five, and clears the cofactor of 8.
func hashToGroup(index int) elgamal.Point {
	for attempt := uint64(0); ; attempt++ {
		digest := transcript.New("kite/lent-vote/generator/v1").Uint64(uint64(index)).Uint64(attempt).Sum()
		point, err := elgamal.ParseTrustedPoint(digest[:])
		for range 3 {
			point = point.Add(point)
		}
		if err == nil && !point.IsIdentity() {
			return point
		}
	}
}
