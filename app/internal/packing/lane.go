package packing

import "slices"

// Lane is a part of a block's gas that goes first to messages with a deadline.
type Lane int

// The lanes, in the order in which they are filled.
const (
	NoLane Lane = iota
	VetoLane
	BallotLane
	CommitteeLane
	// HolderLane is apart from BallotLane, since anyone can be a holder.
	HolderLane
	laneCount
)

// vetoGas holds a veto of the largest proposal, which rewrites 128 KiB, with a client's margin.
const vetoGas = 8_000_000

// limits are the lane's gas in a block of that size, and the most that one of its transactions may declare.
// A ballot gets half of its lane at most, so one account can keep no other out.
func (l Lane) limits(blockGas uint64) (all, each uint64) {
	percent := blockGas / 100
	switch l {
	case VetoLane:
		return vetoGas, vetoGas
	case BallotLane, HolderLane:
		return 20 * percent, 10 * percent
	case CommitteeLane:
		return 40 * percent, 35 * percent
	default:
		return 0, 0
	}
}

// lane is NoLane for a transaction that declares too much for its own.
func (tx Tx) lane(blockGas uint64) Lane {
	if _, each := tx.Lane.limits(blockGas); tx.Gas > each {
		return NoLane
	}
	return tx.Lane
}

// places holds who has a transaction in which lane.
type places map[place]bool

type place struct {
	lane Lane
	user string
}

func (p places) free(tx Tx) bool {
	return !slices.ContainsFunc(tx.Users, func(user string) bool { return p[place{tx.Lane, user}] })
}

func (p places) take(tx Tx) {
	for _, user := range tx.Users {
		p[place{tx.Lane, user}] = true
	}
}
