package packing

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"math/big"
	"slices"
	"sync"
)

// CometBFT's mempool evicts nothing, and once it is full refuses a ballot before the app has seen it. A Gate keeps it
// from filling. It divides the mempool into rooms, so that what blocks can pass over, and so never pays, takes no
// place from what they cannot. It holds no transaction, and has no say in a block.

// Each room holds the largest transaction if a mempool has at least these many places, and bytes for these many of them.
const (
	LeastPlaces     = 100
	LeastLargestTxs = 64
)

// A Gate's reasons to refuse.
var (
	ErrFull    = errors.New("there is no room for a transaction of this gas, price and timeout")
	ErrDropped = errors.New("it waited too long, or gave way to a better-paid transaction")
)

// The rooms for transactions without a lane go by declared gas. A lane's room is hugeRoom plus its number.
const (
	// smallRoom is for up to a tenth of a block. While it is full, so are the blocks, and someone pays for that.
	smallRoom = iota
	// largeRoom is for up to three quarters. Keeping those out of a block takes paying for a quarter of it.
	largeRoom
	// hugeRoom is for the rest, which one payment can keep out, and for those that may time out unpaid.
	hugeRoom
	roomCount = hugeRoom + int(laneCount)
)

// roomPercent adds up to the whole mempool.
var roomPercent = [roomCount]int{70, 10, 4, 4, 4, 4, 4}

// How many blocks a transaction may wait.
const (
	patience     = 500
	hugePatience = 20
)

// outbid is how much more than the cheapest in a full room a newcomer must pay.
var outbid = big.NewRat(11, 10)

func roomFor(tx Tx, blockGas uint64) int {
	switch {
	case tx.Fleeting || tx.Gas > blockGas/4*3:
		return hugeRoom
	case tx.Gas > blockGas/10:
		return largeRoom
	default:
		return smallRoom
	}
}

// ticket is what a Gate knows of a transaction that it let in.
type ticket struct {
	tx  Tx // without its bytes
	key [sha256.Size]byte
	// gasRoom is the room for its own gas, and room the one that it has.
	gasRoom, room int
	places        int
	arrival       uint64
	blocksLeft    int
	// worth is its price, or the lowest of those that it waits for.
	worth *big.Rat
}

// backlog is the worst of a signer's waiting transactions outside the lanes. Its later ones are no better off.
type backlog struct {
	room  int
	worth *big.Rat
}

// Gate admits transactions to a mempool, and says after each block which may stay.
type Gate struct {
	mutex      sync.Mutex
	places     int
	placeBytes int64
	arrivals   uint64

	// unchecked have been kept at the last block, and checked have passed a check since.
	unchecked map[[sha256.Size]byte]*ticket
	checked   []*ticket
	// The rest sums up checked.
	used     [roomCount]int
	cheapest [roomCount]*big.Rat
	backlogs map[string]backlog
	served   places
}

// NewGate guards a mempool that holds that many transactions and bytes.
func NewGate(size int, bytes int64) *Gate {
	size = max(size, LeastPlaces)
	return &Gate{places: size, placeBytes: max(bytes/int64(size), 1), backlogs: map[string]backlog{}, served: places{}}
}

// capacity is a room's places. Only a higher bid gets one beyond usual, and the next block evicts the cheapest for it.
func (g *Gate) capacity(room int) (usual, most int) {
	most = g.places * roomPercent[room] / 100
	if room > hugeRoom {
		return most, most
	}
	return most - max(most/10, 1), most
}

// Admit gives a new transaction its place, or returns ErrFull.
func (g *Gate) Admit(tx Tx, blockGas uint64) error {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	t := &ticket{
		tx: tx, key: sha256.Sum256(tx.Bytes), gasRoom: roomFor(tx, blockGas),
		places: int((tx.Size + g.placeBytes - 1) / g.placeBytes), arrival: g.arrivals, blocksLeft: patience,
	}
	t.tx.Bytes = nil
	behind, waits := g.backlogOf(t)
	t.room, t.worth = behind.room, behind.worth
	lane := tx.lane(blockGas)
	goesNext := lane != NoLane && !waits && !tx.Fleeting && g.served.free(tx)
	if goesNext && g.holds(hugeRoom+int(lane), t) {
		t.room = hugeRoom + int(lane)
	}
	if !g.holds(t.room, t) {
		return ErrFull
	}
	if t.room == hugeRoom {
		t.blocksLeft = hugePatience
	}
	g.arrivals++
	g.record(t)
	return nil
}

// backlogOf is the worst of a transaction and all that it waits for, and whether there are any of those.
func (g *Gate) backlogOf(t *ticket) (worst backlog, waits bool) {
	worst = backlog{t.gasRoom, t.tx.price()}
	for _, signer := range t.tx.Signers {
		if earlier, found := g.backlogs[string(signer)]; found {
			worst, waits = backlog{max(worst.room, earlier.room), lower(worst.worth, earlier.worth)}, true
		}
	}
	return worst, waits
}

// lower is b if a is nil.
func lower(a, b *big.Rat) *big.Rat {
	if a == nil || b.Cmp(a) < 0 {
		return b
	}
	return a
}

func (g *Gate) holds(room int, t *ticket) bool {
	usual, most := g.capacity(room)
	needed, cheapest := g.used[room]+t.places, g.cheapest[room]
	if needed <= usual {
		return true
	}
	return needed <= most && cheapest != nil && t.worth.Cmp(new(big.Rat).Mul(cheapest, outbid)) > 0
}

func (g *Gate) record(t *ticket) {
	behind, _ := g.backlogOf(t)
	t.worth = behind.worth
	g.checked = append(g.checked, t)
	g.used[t.room] += t.places
	g.cheapest[t.room] = lower(g.cheapest[t.room], t.worth)
	if t.room > hugeRoom {
		g.served.take(t.tx)
		return
	}
	for _, signer := range t.tx.Signers {
		g.backlogs[string(signer)] = behind
	}
}

// Recheck is for each transaction that still waits after a block, oldest first. Unless it returns ErrDropped, it
// calls valid, and forgets a transaction that is so no longer.
func (g *Gate) Recheck(tx []byte, valid func() bool) error {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	key := sha256.Sum256(tx)
	t := g.unchecked[key]
	if t == nil {
		return ErrDropped
	}
	delete(g.unchecked, key)
	if valid() {
		g.record(t)
	}
	return nil
}

// NextBlock forgets a block's transactions, and chooses which of the others may stay.
func (g *Gate) NextBlock(included [][]byte) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	gone := map[[sha256.Size]byte]bool{}
	for _, tx := range included {
		gone[sha256.Sum256(tx)] = true
	}
	// A transaction is worth no more than those that it waits for, so it leaves before them.
	slices.SortFunc(g.checked, func(a, b *ticket) int { return cmp.Or(b.worth.Cmp(a.worth), cmp.Compare(a.arrival, b.arrival)) })
	g.unchecked = map[[sha256.Size]byte]*ticket{}
	var kept [roomCount]int
	for _, t := range g.checked {
		t.blocksLeft--
		if usual, _ := g.capacity(t.room); !gone[t.key] && t.blocksLeft > 0 && kept[t.room]+t.places <= usual {
			kept[t.room] += t.places
			g.unchecked[t.key] = t
		}
	}
	g.checked, g.used, g.cheapest = nil, [roomCount]int{}, [roomCount]*big.Rat{}
	clear(g.backlogs)
	clear(g.served)
}
