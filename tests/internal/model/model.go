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

// Allocation gives the power, or the parts, lent to each slot.
type Allocation map[uint32]uint64

// Sum is all that is in an allocation.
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
	// Follows is true if the allocations are parts of the holder's stake.
	Follows bool

	// version differs after any change of the delegations, which a change of stake is not.
	version int
}

// Rules are the params that the model knows.
type Rules struct {
	Deposit, Quorum, QuorumPercent, PlaceFee, SeatPrice, StorageFee uint64
	MaxTopics, MaxStartsPerBlock, Seats                             int
	StartWindow, VotingPeriod, TallyWindow, Timelock, GracePeriod   time.Duration
	ObjectionPeriod, RedelegationPeriod, IdlePeriod                 time.Duration
	HoldersPeriod                                                   time.Duration
	LeastReadingPower                                               uint64
	Guardian                                                        string
	RequireGrants, FollowStake, HolderVotes                         bool
}

// World is the whole state.
type World struct {
	Rules    Rules
	Now      time.Time
	Treasury string
	Balances map[string]uint64
	// Slots lists everyone who ever registered. Only the active ones have Stakes, which are in escrow.
	Slots     []string
	Stakes    map[string]uint64
	Holdings  map[string]*Holding
	Elections []*Election
	// Bonded is what each account has with validators. Followed is the power of each part of it, for those who follow.
	Bonded, Followed map[string]uint64
	// Budgets has the topics that may make payments.
	Budgets map[string]uint64

	changes      int
	moved        []string
	unbacked     []string
	startsResume time.Time
	watchedSince time.Time
	seen         map[string]time.Time
}

// relock changes what an account has in escrow, if it can pay.
func (w *World) relock(account string, from, to uint64) bool {
	if w.Balances[account]+from < to {
		return false
	}
	w.Balances[account] += from - to
	return true
}

// PayStorage pays the fee for a new slot or key chunk.
func (w *World) PayStorage(account string) bool {
	if !w.relock(account, 0, w.Rules.StorageFee) {
		return false
	}
	w.Balances[w.Treasury] += w.Rules.StorageFee
	return true
}

// SeatPrice is the least stake of a delegate beside that many others.
func (w *World) SeatPrice(others int) uint64 { return 1 + w.Rules.SeatPrice*uint64(others) }

// Register makes a delegate.
func (w *World) Register(account string, stake uint64, follow bool) bool {
	known, fee := slices.Contains(w.Slots, account), w.Rules.StorageFee
	if known {
		fee = 0
	}
	if stake < w.SeatPrice(len(w.Stakes)) || len(w.Stakes) >= w.Rules.Seats || w.Stakes[account] > 0 || w.Holdings[account] != nil ||
		follow && !w.mayFollow(account) || !w.relock(account, 0, stake+fee) {
		return false
	}
	if w.Balances[w.Treasury] += fee; !known {
		w.Slots = append(w.Slots, account)
	}
	if w.Stakes[account] = stake; follow {
		w.Followed[account] = w.Bonded[account]
	}
	w.see(account)
	return true
}

// ChangeStake adds to or takes from a delegate's stake, which may not fall below the price of its seat.
func (w *World) ChangeStake(account string, by int64) bool {
	from := w.Stakes[account]
	to := int64(from) + by
	if from == 0 || by == 0 || by < 0 && to < int64(w.SeatPrice(len(w.Stakes)-1)) || !w.relock(account, from, uint64(to)) {
		return false
	}
	w.Stakes[account] = uint64(to)
	return true
}

// Unregister returns a delegate's stake.
func (w *World) Unregister(account string) bool {
	stake := w.Stakes[account]
	if stake == 0 {
		return false
	}
	delete(w.Stakes, account)
	w.unfollow(account)
	return w.relock(account, stake, 0)
}

// Delegate makes a holder's first delegation, of power or, if it follows its stake, of parts.
func (w *World) Delegate(account string, a Allocation, follow bool) bool {
	return w.Stakes[account] == 0 && w.Holdings[account] == nil && w.lend(account, a, follow)
}

// Redelegate replaces the general delegation, or sets a topic's.
func (w *World) Redelegate(account, topic string, a Allocation, follow bool) bool {
	h := w.Holdings[account]
	switch {
	case h == nil:
		return false
	case topic == "":
		return w.lend(account, a, follow)
	case !h.fits(a, follow) || h.Topics[topic] == nil && len(h.Topics) > w.Rules.MaxTopics:
		return false
	}
	h.Topics[topic] = a
	w.change(h)
	return true
}

// fits reports whether an allocation can stand beside those held.
func (h *Holding) fits(a Allocation, follow bool) bool {
	return h != nil && !h.Stale && h.Follows == follow && h.Topics[""].Sum() == a.Sum()
}

func (h *Holding) escrowed() uint64 {
	if h == nil || h.Follows {
		return 0
	}
	return h.Topics[""].Sum()
}

// lend sets the general delegation.
func (w *World) lend(account string, a Allocation, follow bool) bool {
	old, h := w.Holdings[account], &Holding{Topics: map[string]Allocation{}, Follows: follow}
	if old.fits(a, follow) {
		maps.Copy(h.Topics, old.Topics)
	}
	h.Topics[""] = a
	if follow && (!w.mayFollow(account) || a.Sum() != w.Parts(account)) || !w.relock(account, old.escrowed(), h.escrowed()) {
		return false
	}
	if follow {
		w.Followed[account] = w.Bonded[account] / a.Sum()
	} else {
		w.unfollow(account)
	}
	w.Holdings[account] = h
	w.change(h)
	return true
}

func (w *World) change(h *Holding) {
	w.changes++
	h.version = w.changes
}

// Undelegate ends a topic's delegation, or all of them.
func (w *World) Undelegate(account, topic string) bool {
	h := w.Holdings[account]
	if h == nil || h.Topics[topic] == nil {
		return false
	}
	if topic != "" {
		delete(h.Topics, topic)
		w.change(h)
		return true
	}
	delete(w.Holdings, account)
	w.unfollow(account)
	return w.relock(account, h.escrowed(), 0)
}

// lent is the power that a holder gives each slot in a topic.
func (w *World) lent(account, topic string) Allocation {
	h := w.Holdings[account]
	allocation := maps.Clone(h.Topics[topic])
	if allocation == nil {
		allocation = maps.Clone(h.Topics[""])
	}
	if h.Follows {
		for slot := range allocation {
			allocation[slot] *= w.Followed[account]
		}
	}
	return allocation
}

// Powers gives each active delegate's power in a topic, and the power that none of them can use.
func (w *World) Powers(topic string) (powers Allocation, idle uint64) {
	powers = Allocation{}
	for slot, account := range w.Slots {
		if stake := w.Stakes[account]; stake > 0 {
			powers[uint32(slot)] = stake + w.Followed[account]
		}
	}
	for account, h := range w.Holdings {
		for slot, power := range w.lent(account, topic) {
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
func (w *World) Escrow() (owed uint64) {
	for _, stake := range w.Stakes {
		owed += stake
	}
	for _, h := range w.Holdings {
		owed += h.escrowed()
	}
	for _, e := range w.Elections {
		if e.Phase != Ended {
			owed += e.rules.Deposit + e.placeFee
		}
	}
	return owed
}

// ReplaceKey is what a new committee key does.
func (w *World) ReplaceKey() {
	for h := range maps.Values(w.Holdings) {
		h.Stale = true
	}
	if w.Rules.RedelegationPeriod > 0 {
		w.startsResume = w.Now.Add(w.Rules.RedelegationPeriod)
	}
	for _, e := range w.Elections {
		switch {
		case e.Phase == Voting || e.Phase == Tallying:
			w.end(e, "EXPIRED")
		case e.Phase != Ended && w.startsResume.After(w.Now):
			w.awaitStart(e)
		}
	}
}
