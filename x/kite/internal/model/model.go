// Package model is Kite in plaintext: the paper's ideal functionality, in which a trusted party sees every
// choice, with the rules of this module. It shares no logic with the keeper, which its tests drive beside it.
//
// A method that stands for a message reports whether the message is valid, and acts only if it is.
// Amounts are in power units.
package model

import (
	"maps"
	"slices"
	"time"
)

// Allocation gives the power lent to each slot.
type Allocation map[uint32]uint64

// Sum is all the power in an allocation.
func (a Allocation) Sum() (sum uint64) {
	for _, power := range a {
		sum += power
	}
	return sum
}

// Holding is a holder's delegations by topic, with the general one under "".
type Holding struct {
	Topics map[string]Allocation
	// Stale is true once the committee key has been replaced.
	Stale bool
}

// Rules are the params that the model knows.
type Rules struct {
	Deposit, Quorum                                               uint64
	MaxTopics, MaxStartsPerBlock                                  int
	StartWindow, VotingPeriod, TallyWindow, Timelock, GracePeriod time.Duration
}

// World is the whole state.
type World struct {
	Rules    Rules
	Now      time.Time
	Treasury string
	Balances map[string]uint64
	// Slots lists everyone who ever registered. Only the active ones have Stakes.
	Slots     []string
	Stakes    map[string]uint64
	Holdings  map[string]*Holding
	Elections []*Election
}

// relock changes what an account has in escrow, if it can pay.
func (w *World) relock(account string, from, to uint64) bool {
	if w.Balances[account]+from < to {
		return false
	}
	w.Balances[account] += from - to
	return true
}

// Register makes a delegate.
func (w *World) Register(account string, stake uint64) bool {
	if stake == 0 || w.Stakes[account] > 0 || w.Holdings[account] != nil || !w.relock(account, 0, stake) {
		return false
	}
	if !slices.Contains(w.Slots, account) {
		w.Slots = append(w.Slots, account)
	}
	w.Stakes[account] = stake
	return true
}

// ChangeStake adds to or takes from a delegate's stake, which must stay above zero.
func (w *World) ChangeStake(account string, by int64) bool {
	from := w.Stakes[account]
	to := int64(from) + by
	if from == 0 || by == 0 || to <= 0 || !w.relock(account, from, uint64(to)) {
		return false
	}
	w.Stakes[account] = uint64(to)
	return true
}

// Unregister returns a delegate's stake.
func (w *World) Unregister(account string) bool {
	stake := w.Stakes[account]
	delete(w.Stakes, account)
	return stake > 0 && w.relock(account, stake, 0)
}

// Delegate makes a holder's first delegation.
func (w *World) Delegate(account string, a Allocation) bool {
	if w.Stakes[account] > 0 || w.Holdings[account] != nil || !w.relock(account, 0, a.Sum()) {
		return false
	}
	w.Holdings[account] = &Holding{Topics: map[string]Allocation{"": a}}
	return true
}

// Redelegate replaces the general delegation, or sets a topic's.
func (w *World) Redelegate(account, topic string, a Allocation) bool {
	h := w.Holdings[account]
	if h == nil {
		return false
	}
	locked := h.Topics[""].Sum()
	switch continues := !h.Stale && a.Sum() == locked; {
	case topic != "" && (!continues || h.Topics[topic] == nil && len(h.Topics) > w.Rules.MaxTopics):
		return false
	case continues:
		h.Topics[topic] = a
	case w.relock(account, locked, a.Sum()):
		*h = Holding{Topics: map[string]Allocation{"": a}}
	default:
		return false
	}
	return true
}

// Undelegate ends a topic's delegation, or all of them.
func (w *World) Undelegate(account, topic string) bool {
	h := w.Holdings[account]
	if h == nil || h.Topics[topic] == nil {
		return false
	}
	if topic != "" {
		delete(h.Topics, topic)
		return true
	}
	delete(w.Holdings, account)
	return w.relock(account, h.Topics[""].Sum(), 0)
}

// Powers gives each active delegate's power in a topic, and the power in escrow that none of them can use.
func (w *World) Powers(topic string) (powers Allocation, idle uint64) {
	powers = Allocation{}
	for slot, account := range w.Slots {
		if stake := w.Stakes[account]; stake > 0 {
			powers[uint32(slot)] = stake
		}
	}
	for _, h := range w.Holdings {
		allocation := h.Topics[topic]
		if allocation == nil {
			allocation = h.Topics[""]
		}
		for slot, power := range allocation {
			if _, active := powers[slot]; active && !h.Stale {
				powers[slot] += power
			} else {
				idle += power
			}
		}
	}
	return powers, idle
}

// Escrow is what the escrow account owes.
func (w *World) Escrow() uint64 {
	powers, idle := w.Powers("")
	owed := powers.Sum() + idle
	for _, e := range w.Elections {
		if e.Phase != Ended {
			owed += e.rules.Deposit
		}
	}
	return owed
}

// ReplaceKey is what a new committee key does.
func (w *World) ReplaceKey() {
	for h := range maps.Values(w.Holdings) {
		h.Stale = true
	}
	for _, e := range w.Elections {
		if e.Phase == Voting || e.Phase == Tallying {
			w.end(e, "EXPIRED")
		}
	}
}
