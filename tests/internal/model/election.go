package model

import (
	"maps"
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
	// Confidential ballots are private too.
	Private, Confidential bool

	Phase    Phase
	Snapshot Allocation
	Ballots  map[uint32][]uint32
	// Own has the holders that voted for themselves.
	Own   map[string]*OwnBallot
	Reads map[string]*Read
	// Outcome is the name of one, without its prefix.
	Outcome string
	Winner  int

	rules           Rules
	placeFee, total uint64
	// started is the earliest start until there is one.
	started, deadline        time.Time
	counted                  map[string]countedHolding
	onBudget, quorate, spent bool
}

// countedHolding is the version of a holding that a snapshot counted, and the power that it then lent.
type countedHolding struct {
	version int
	lent    Allocation
}

// OwnBallot is a holder's choices, and the power that it took from each slot.
type OwnBallot struct {
	Choices []uint32
	Taken   Allocation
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
	place := uint64(1 + len(slices.DeleteFunc(slices.Clone(w.Elections), func(other *Election) bool { return other.Phase == Ended })))
	e.placeFee = w.Rules.PlaceFee * place * place
	if e.Ranks > e.Width() || e.Payment > 0 && e.Options != 0 || !w.relock(e.Creator, 0, w.Rules.Deposit+e.placeFee) {
		return false
	}
	if w.Rules.RequireGrants && e.Topic != "" && e.Payment > 0 {
		if e.onBudget = w.covers(e.Topic, e.Payment); !e.onBudget {
			e.Topic = ""
		}
	}
	e.rules, e.started, e.Ballots, e.Own = w.Rules, w.Now, map[uint32][]uint32{}, map[string]*OwnBallot{}
	e.Reads = map[string]*Read{}
	w.awaitStart(&e)
	w.Elections = append(w.Elections, &e)
	return true
}

func (w *World) awaitStart(e *Election) {
	e.Phase, e.started = Pending, later(e.started, w.startsResume)
	e.deadline = e.started.Add(e.rules.StartWindow)
}

// in reports whether an election, which may be nil, is in a phase that still has time.
func (w *World) in(e *Election, phase Phase) bool {
	return e != nil && e.Phase == phase && w.Now.Before(e.deadline)
}

// Start has the snapshot taken when the block ends.
func (w *World) Start(account string, e *Election) bool {
	starting := slices.DeleteFunc(slices.Clone(w.Elections), func(other *Election) bool { return other.Phase != Starting })
	if !w.in(e, Pending) || w.Now.Before(e.started) || e.Creator != account || len(starting) >= w.Rules.MaxStartsPerBlock || len(w.unbacked) > 0 {
		return false
	}
	e.Phase, e.started, e.deadline = Starting, w.Now, w.Now.Add(e.rules.VotingPeriod)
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

// Takes reports whether an election takes a ballot with these choices now.
func (w *World) Takes(e *Election, choices []uint32) bool {
	if !w.in(e, Voting) || len(choices) == 0 || len(choices) > e.Ranks {
		return false
	}
	if e.Options == 0 && !e.Private && e.deadline.Sub(w.Now) <= e.rules.ObjectionPeriod {
		return choices[0] == 1
	}
	return int(slices.Max(choices)) < e.Width() && len(slices.Compact(slices.Sorted(slices.Values(choices)))) == len(choices)
}

// Vote casts or replaces a delegate's ballot.
func (w *World) Vote(account string, e *Election, choices []uint32) bool {
	slot := uint32(slices.Index(w.Slots, account))
	if !w.Takes(e, choices) || w.Final(e) || w.Stakes[account] == 0 || e.Snapshot[slot] == 0 {
		return false
	}
	if e.Ballots[slot] == nil {
		w.see(account)
	}
	e.Ballots[slot] = choices
	return true
}

// Counted reports whether a holder still has the holding that an election's snapshot counted, and it had power then.
func (w *World) Counted(account string, e *Election) bool {
	h := w.Holdings[account]
	return h != nil && e.counted[account].version == h.version && e.counted[account].lent.Sum() > 0
}

// Lends is all the power that a holder lends now.
func (w *World) Lends(account string) uint64 { return w.lent(account, "").Sum() }

// VoteAsHolder casts or replaces a holder's own ballot.
func (w *World) VoteAsHolder(account string, e *Election, choices []uint32) bool {
	if !w.Takes(e, choices) || e.Private || !e.rules.HolderVotes || e.Own[account] == nil && !w.Counted(account, e) {
		return false
	}
	if e.Own[account] == nil {
		e.Own[account] = &OwnBallot{Taken: e.counted[account].lent}
	}
	e.Own[account].Choices = choices
	return true
}

// eachBallot gives every ballot's choices and power.
func (e *Election) eachBallot(count func(choices []uint32, power uint64)) {
	left := maps.Clone(e.Snapshot)
	for _, own := range e.Own {
		count(own.Choices, own.Taken.Sum())
		for slot, power := range own.Taken {
			left[slot] -= power
		}
	}
	for slot, choices := range e.Ballots {
		count(choices, left[slot])
	}
}

// Totals counts the ballots, rank by rank.
func (e *Election) Totals() []uint64 {
	totals := make([]uint64, e.Width()*e.Ranks)
	e.eachBallot(func(choices []uint32, power uint64) {
		for rank, option := range choices {
			totals[rank*e.Width()+int(option)] += power
		}
	})
	return totals
}

// Tally decides an election whose vote has ended.
func (w *World) Tally(e *Election) bool {
	if !w.in(e, Tallying) {
		return false
	}
	var turnout uint64
	firsts, points := e.Totals()[:e.Width()], make([]uint64, e.Width())
	e.eachBallot(func(choices []uint32, power uint64) {
		if e.Options != 0 || choices[0] != 1 {
			turnout += power
		}
		for rank, option := range choices {
			points[option] += uint64(e.Ranks-rank) * power
		}
	})
	e.quorate = turnout >= e.rules.Quorum && 100*turnout >= e.rules.QuorumPercent*e.total
	if 2*slices.Max(firsts) > turnout {
		points = firsts
	}
	sorted := slices.Sorted(slices.Values(points))
	switch {
	case !e.quorate:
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
	if outcome == "CANCELLED" {
		payee = w.Treasury
	}
	w.Balances[payee] += e.placeFee
	e.Phase, e.Outcome, e.deadline = Ended, outcome, w.Now.Add(e.rules.Timelock+e.rules.GracePeriod)
}

func (w *World) queued(e *Election) bool {
	return w.in(e, Ended) && e.Outcome == "PASSED" && e.Payment > 0 && !e.spent
}

// Execute makes a passed proposal's payment.
func (w *World) Execute(e *Election) bool {
	if !w.queued(e) || w.Now.Before(e.deadline.Add(-e.rules.GracePeriod)) || e.onBudget && !w.covers(e.Topic, e.Payment) ||
		!w.relock(w.Treasury, 0, e.Payment) {
		return false
	}
	if e.onBudget {
		w.Budgets[e.Topic] -= e.Payment
	}
	w.Balances[e.Creator] += e.Payment
	e.spent = true
	return true
}

func (w *World) takeSnapshot(e *Election) {
	powers, idle := w.Powers(e.Topic)
	e.Phase, e.Snapshot, e.total, e.counted = Voting, powers, powers.Sum()+idle, map[string]countedHolding{}
	for account, h := range w.Holdings {
		if !h.Stale {
			e.counted[account] = countedHolding{h.version, w.lent(account, e.Topic)}
		}
	}
}

// EndBlock lowers the power of those whose stake moved, and takes each election at most one phase on.
func (w *World) EndBlock() {
	w.lowerMoved()
	w.forgetLapsedReads()
	for _, e := range w.Elections {
		switch {
		case e.Phase == Starting:
			w.takeSnapshot(e)
		case e.Phase == Ended || w.Now.Before(e.deadline):
		case e.Phase == Voting:
			e.Phase, e.deadline = Tallying, e.deadline.Add(e.rules.TallyWindow)
		default:
			w.end(e, "EXPIRED")
		}
	}
}
