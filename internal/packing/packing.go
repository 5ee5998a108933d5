// Package packing chooses a block's transactions from those that wait.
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
	// Lane is an index into the lanes, or 0 for none.
	Lane int
}

// Lane is a part of a block's gas that its transactions get ahead of all others, one for each signer.
type Lane struct {
	Percent uint64
	// TxPercent is the most that one of them may declare.
	TxPercent uint64
}

// entry is a transaction with its place among the others.
type entry struct {
	Tx
	arrival int
	// waitsFor counts the earlier transactions of its signers that are not in the block yet.
	waitsFor  int
	followers []*entry
}

// better puts the higher price first, and of equal prices the older.
func better(a, b *entry) int {
	scaled := func(fee *big.Int, gas uint64) *big.Int {
		return new(big.Int).Mul(fee, new(big.Int).SetUint64(max(gas, 1)))
	}
	return cmp.Or(scaled(b.Fee, a.Gas).Cmp(scaled(a.Fee, b.Gas)), cmp.Compare(a.arrival, b.arrival))
}

// Pack fills the lanes, and then the rest of the block by price. txs are in the order of their arrival.
// One that does not fit is passed over, with all that its signers sent after it.
func Pack(txs []Tx, lanes []Lane, gas uint64, size int64) (block [][]byte) {
	ready := link(txs)
	var freed []*entry
	take := func(e *entry) bool {
		if e.Gas > gas || e.Size > size {
			return false
		}
		block, gas, size = append(block, e.Bytes), gas-e.Gas, size-e.Size
		for _, follower := range e.followers {
			if follower.waitsFor--; follower.waitsFor == 0 {
				freed = append(freed, follower)
			}
		}
		return true
	}

	percent, used := gas/100, make([]uint64, len(lanes))
	ready = slices.DeleteFunc(ready, func(e *entry) bool {
		if e.Lane == 0 || e.Gas > lanes[e.Lane].TxPercent*percent || used[e.Lane]+e.Gas > lanes[e.Lane].Percent*percent || !take(e) {
			return false
		}
		used[e.Lane] += e.Gas
		return true
	})
	for {
		for _, e := range freed {
			at, _ := slices.BinarySearchFunc(ready, e, better)
			ready = slices.Insert(ready, at, e)
		}
		if freed = nil; len(ready) == 0 {
			return block
		}
		take(ready[0])
		ready = ready[1:]
	}
}

// link ties each transaction to its signers' earlier ones, and returns those that have none, best first.
func link(txs []Tx) (ready []*entry) {
	latest := map[string]*entry{}
	for i, tx := range txs {
		e := &entry{Tx: tx, arrival: i}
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
	slices.SortFunc(ready, better)
	return ready
}
