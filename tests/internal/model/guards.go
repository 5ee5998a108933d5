package model

import "time"

// SetRules is a change of params.
func (w *World) SetRules(rules Rules) {
	if w.Rules.IdlePeriod == 0 {
		w.watchedSince = w.Now
	}
	w.Rules = rules
}

func (w *World) see(account string) {
	if w.seen == nil {
		w.seen = map[string]time.Time{}
	}
	w.seen[account] = w.Now
}

// Idle reports whether a delegate has let the idle period pass, and three elections that reached their quorum.
func (w *World) Idle(account string) bool {
	seen, missed := later(w.seen[account], w.watchedSince), 0
	for _, e := range w.Elections {
		if e.quorate && e.started.After(seen) {
			missed++
		}
	}
	return w.Rules.IdlePeriod > 0 && missed >= 3 && w.Now.Sub(seen) >= w.Rules.IdlePeriod
}

// Evict frees an idle delegate's seat, if half of the seats are taken.
func (w *World) Evict(account string) bool {
	return w.Idle(account) && 2*len(w.Stakes) >= w.Rules.Seats && w.Unregister(account)
}

// Veto stops a queued payment.
func (w *World) Veto(account string, e *Election) bool {
	if account != w.Rules.Guardian || !w.queued(e) {
		return false
	}
	e.spent = true
	return true
}

// covers reports whether a topic may make a payment now.
func (w *World) covers(topic string, payment uint64) bool {
	budget, granted := w.Budgets[topic]
	return granted && payment <= min(budget, w.Balances[w.Treasury])
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
