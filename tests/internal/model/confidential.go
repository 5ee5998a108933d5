package model

import "time"

// Read is a holder's request to see what its power voted for.
type Read struct {
	Totals []uint64
	// Answers has the members of the present committee who have answered.
	Answers  map[string]bool
	Answered bool

	until time.Time
	// void is true once the key that could answer it has been replaced.
	void bool
}

// Final reports whether an election is in its holders' period, or past it.
func (w *World) Final(e *Election) bool {
	return e != nil && e.Confidential && e.Phase >= Voting && (e.Phase > Voting || e.deadline.Sub(w.Now) <= e.rules.HoldersPeriod)
}

// settled is what the snapshot counted of a holder that may read or overrule now, or nil.
func (w *World) settled(account string, e *Election) Allocation {
	if !w.in(e, Voting) || !w.Final(e) || e.Own[account] == nil && e.Reads[account] == nil && !w.Counted(account, e) {
		return nil
	}
	return e.counted[account].lent
}

// Overrule casts or replaces a holder's private ballot.
func (w *World) Overrule(account string, e *Election, choices []uint32) bool {
	lent := w.settled(account, e)
	if lent == nil || !w.Takes(e, choices) {
		return false
	}
	e.Own[account] = &OwnBallot{Choices: choices, Taken: lent}
	return true
}

// Read asks what a holder's power voted for.
func (w *World) Read(account string, e *Election) bool {
	lent := w.settled(account, e)
	if lent == nil || e.Reads[account] != nil || lent.Sum() < e.rules.LeastReadingPower {
		return false
	}
	read := &Read{Totals: make([]uint64, e.Width()*e.Ranks), Answers: map[string]bool{}, until: e.deadline}
	for slot, power := range lent {
		for rank, option := range e.Ballots[slot] {
			read.Totals[rank*e.Width()+int(option)] += power
		}
	}
	e.Reads[account] = read
	return true
}

func (w *World) eachRead(do func(e *Election, account string, read *Read)) {
	for _, e := range w.Elections {
		for account, read := range e.Reads {
			do(e, account, read)
		}
	}
}

// Answer has a member answer every read that waits for it, and returns how many that is.
func (w *World) Answer(member string, threshold int) (answered int) {
	w.eachRead(func(_ *Election, _ string, read *Read) {
		if !read.Answered && !read.void && !read.Answers[member] && w.Now.Before(read.until) {
			read.Answers[member] = true
			read.Answered, answered = len(read.Answers) == threshold, answered+1
		}
	})
	return answered
}

// NewCommittee starts the reads that are not answered again, or leaves them with no answer if the key is new too.
func (w *World) NewCommittee(newKey bool) {
	w.eachRead(func(_ *Election, _ string, read *Read) {
		read.Answers, read.void = map[string]bool{}, read.void || newKey
	})
}

func (w *World) forgetLapsedReads() {
	w.eachRead(func(e *Election, account string, read *Read) {
		if !read.Answered && !w.Now.Before(read.until) {
			delete(e.Reads, account)
		}
	})
}
