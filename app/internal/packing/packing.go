// Package packing decides which transactions may wait in a mempool, and which of them a block takes.
package packing

import (
	"cmp"
	"math/big"
	"slices"
)

// Tx is a transaction that has passed the mempool's checks.
type Tx struct {
	Bytes []byte
	// Size is what it adds to a block.
	Size int64
	Gas  uint64
	Fee  *big.Int
	// Signers' transactions keep their order, since each has the next sequence number.
	Signers [][]byte
	// Late is true once its timeout has passed. It would take its gas from a block, and pay nothing.
	Late bool
	// Fleeting is true if its timeout is so near that it may leave the mempool before any block could take it.
	Fleeting bool
	// Lane is what Users are entitled to. Each of them has one place in it, whoever signs.
	Lane  Lane
	Users []string
}

// price is the fee for a unit of gas.
func (tx Tx) price() *big.Rat {
	return new(big.Rat).SetFrac(tx.Fee, new(big.Int).SetUint64(max(tx.Gas, 1)))
}

// entry is a transaction with its place among the others.
type entry struct {
	Tx
	price   *big.Rat
	arrival int
	// waitsFor counts the earlier transactions of its signers that are not in the block yet.
	waitsFor  int
	followers []*entry
}

// dearer puts the higher price first, and of equal prices the older.
func dearer(a, b *entry) int {
	return cmp.Or(b.price.Cmp(a.price), cmp.Compare(a.arrival, b.arrival))
}

// smaller is the order in a lane. To keep a ballot out, it takes as many accounts as the lane holds such ballots.
func smaller(a, b *entry) int { return cmp.Or(cmp.Compare(a.Gas, b.Gas), dearer(a, b)) }

// block is a block being filled.
type block struct {
	txs [][]byte
	// gas and size are what is left.
	gas  uint64
	size int64
	// ready are the transactions that wait for no other.
	ready []*entry
}

// Pack fills the lanes, and then the rest of the block by price. txs are in the order of their arrival.
// One that does not fit is passed over, with all that its signers sent after it.
func Pack(txs []Tx, gas uint64, size int64) [][]byte {
	b := block{gas: gas, size: size, ready: link(txs)}
	for lane := NoLane + 1; lane < laneCount; lane++ {
		left, _ := lane.limits(gas)
		served := places{}
		b.fill(smaller, func(e *entry) bool {
			if e.lane(gas) != lane || e.Gas > left || !served.free(e.Tx) {
				return false
			}
			left -= e.Gas
			served.take(e.Tx)
			return true
		})
	}
	b.fill(dearer, func(*entry) bool { return true })
	return b.txs
}

// fill takes, in that order, each transaction that fits and that accept agrees to.
func (b *block) fill(order func(a, b *entry) int, accept func(*entry) bool) {
	queue := slices.SortedFunc(slices.Values(b.ready), order)
	b.ready = nil
	for len(queue) > 0 {
		e := queue[0]
		queue = queue[1:]
		if e.Late || e.Gas > b.gas || e.Size > b.size || !accept(e) {
			b.ready = append(b.ready, e)
			continue
		}
		b.txs, b.gas, b.size = append(b.txs, e.Bytes), b.gas-e.Gas, b.size-e.Size
		for _, follower := range e.followers {
			if follower.waitsFor--; follower.waitsFor == 0 {
				at, _ := slices.BinarySearchFunc(queue, follower, order)
				queue = slices.Insert(queue, at, follower)
			}
		}
	}
}

// link ties each transaction to its signers' earlier ones, and returns those that have none.
func link(txs []Tx) (ready []*entry) {
	latest := map[string]*entry{}
	for i, tx := range txs {
		e := &entry{Tx: tx, price: tx.price(), arrival: i}
		for _, signer := range tx.Signers {
			if earlier := latest[string(signer)]; earlier != nil && earlier != e {
				earlier.followers, e.waitsFor = append(earlier.followers, e), e.waitsFor+1
			}
			latest[string(signer)] = e
		}
		if e.waitsFor == 0 {
			ready = append(ready, e)
		}
	}
	return ready
}
