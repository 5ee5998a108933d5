package model

import (
	"slices"
	"time"
)

// Phase is where an election stands.
type Phase int

// The phases, in order.
const (
	Pending Phase = iota
	Starting
	Voting
	Tallying
	Ended
)

// Election is a question, and all that has happened to it.
type Election struct {
	Creator, Topic string
	// Options is 0 for yes, no and abstain. Ranks is at least 1.
	Options, Ranks int
	// Payment goes from the treasury to the creator if the election passes.
	Payment uint64

	Phase    Phase
	Snapshot Allocation
	Ballots  map[uint32][]uint32
	// Outcome is the name of one, without its prefix.
	Outcome string
	Winner  int

	rules    Rules
	deadline time.Time
	executed bool
}

// Width is the number of options.
func (e *Election) Width() int {
	if e.Options == 0 {
		return 3
	}
	return e.Options
}

// Create opens an election.
func (w *World) Create(e Election) bool {
	if e.Ranks > e.Width() || e.Payment > 0 && e.Options != 0 || !w.relock(e.Creator, 0, w.Rules.Deposit) {
		return false
	}
	e.rules, e.deadline, e.Ballots = w.Rules, w.Now.Add(w.Rules.StartWindow), map[uint32][]uint32{}
	w.Elections = append(w.Elections, &e)
	return true
}

// in reports whether an election, which may be nil, is in a phase that still has time.
func (w *World) in(e *Election, phase Phase) bool {
	return e != nil && e.Phase == phase && w.Now.Before(e.deadline)
}

// Start has the snapshot taken when the block ends.
func (w *World) Start(account string, e *Election) bool {
	starting := slices.DeleteFunc(slices.Clone(w.Elections), func(other *Election) bool { return other.Phase != Starting })
	if !w.in(e, Pending) || e.Creator != account || len(starting) >= w.Rules.MaxStartsPerBlock {
		return false
	}
	e.Phase, e.deadline = Starting, w.Now.Add(e.rules.VotingPeriod)
	return true
}

// Cancel ends an election that has not started.
func (w *World) Cancel(account string, e *Election) bool {
	if !w.in(e, Pending) || e.Creator != account {
		return false
	}
	w.end(e, "CANCELLED")
	return true
}

// Vote casts or replaces a ballot.
func (w *World) Vote(account string, e *Election, choices []uint32) bool {
	slot := uint32(slices.Index(w.Slots, account))
	if !w.in(e, Voting) || w.Stakes[account] == 0 || e.Snapshot[slot] == 0 || len(choices) == 0 || len(choices) > e.Ranks {
		return false
	}
	if int(slices.Max(choices)) >= e.Width() || len(slices.Compact(slices.Sorted(slices.Values(choices)))) != len(choices) {
		return false
	}
	e.Ballots[slot] = choices
	return true
}

// Totals counts the ballots, rank by rank.
func (e *Election) Totals() []uint64 {
	totals := make([]uint64, e.Width()*e.Ranks)
	for slot, choices := range e.Ballots {
		for rank, option := range choices {
			totals[rank*e.Width()+int(option)] += e.Snapshot[slot]
		}
	}
	return totals
}

// Tally decides an election whose vote has ended.
func (w *World) Tally(e *Election) bool {
	if !w.in(e, Tallying) {
		return false
	}
	var turnout uint64
	firsts, points := e.Totals()[:e.Width()], make([]uint64, e.Width())
	for slot, choices := range e.Ballots {
		if e.Options != 0 || choices[0] != 1 {
			turnout += e.Snapshot[slot]
		}
		for rank, option := range choices {
			points[option] += uint64(e.Ranks-rank) * e.Snapshot[slot]
		}
	}
	if 2*slices.Max(firsts) > turnout {
		points = firsts
	}
	sorted := slices.Sorted(slices.Values(points))
	switch {
	case turnout < e.rules.Quorum:
		w.end(e, "NO_QUORUM")
	case e.Options == 0 && firsts[0] > firsts[1]:
		w.end(e, "PASSED")
	case e.Options == 0:
		w.end(e, "REJECTED")
	case sorted[len(sorted)-1] == sorted[len(sorted)-2]:
		w.end(e, "TIE")
	default:
		e.Winner = slices.Index(points, slices.Max(points))
		w.end(e, "WINNER")
	}
	return true
}

func (w *World) end(e *Election, outcome string) {
	payee := e.Creator
	if outcome == "NO_QUORUM" || outcome == "EXPIRED" && e.Phase == Pending {
		payee = w.Treasury
	}
	w.Balances[payee] += e.rules.Deposit
	e.Phase, e.Outcome, e.deadline = Ended, outcome, w.Now.Add(e.rules.Timelock+e.rules.GracePeriod)
}

// Execute makes a passed proposal's payment.
func (w *World) Execute(e *Election) bool {
	if !w.in(e, Ended) || e.Outcome != "PASSED" || e.Payment == 0 || e.executed ||
		w.Now.Before(e.deadline.Add(-e.rules.GracePeriod)) || !w.relock(w.Treasury, 0, e.Payment) {
		return false
	}
	w.Balances[e.Creator] += e.Payment
	e.executed = true
	return true
}

// EndBlock moves each election at most one phase on.
func (w *World) EndBlock() {
	for _, e := range w.Elections {
		switch {
		case e.Phase == Starting:
			e.Snapshot, _ = w.Powers(e.Topic)
			e.Phase = Voting
		case e.Phase == Ended || w.Now.Before(e.deadline):
		case e.Phase == Voting:
			e.Phase, e.deadline = Tallying, e.deadline.Add(e.rules.TallyWindow)
		default:
			w.end(e, "EXPIRED")
		}
	}
}
