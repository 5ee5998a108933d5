package types

import (
	"errors"
	"slices"
	"time"
)

// idleElections is how many elections that reached their quorum a delegate must miss to be idle. Elections
// that missed it do not count, or anyone could make a delegate idle by asking questions that nobody answers.
const idleElections = 3

// Count notes the start of an election that reached its quorum.
func (c *IdleClock) Count(start time.Time) {
	c.Starts = append(c.Starts, start)
	slices.SortFunc(c.Starts, time.Time.Compare)
	c.Starts = c.Starts[max(len(c.Starts)-idleElections, 0):]
}

// Idle reports whether a delegate has not been seen for period. If it is active, it must also have missed
// three elections that reached their quorum. Without a clock, nobody is idle.
func (c *IdleClock) Idle(d Delegate, period time.Duration, now time.Time) bool {
	if c == nil {
		return false
	}
	seen := c.Since
	if d.LastSeen != nil && d.LastSeen.After(seen) {
		seen = *d.LastSeen
	}
	missed := len(c.Starts) == idleElections && c.Starts[0].After(seen)
	return !now.Before(seen.Add(period)) && (missed || !d.Active)
}

func (g *GenesisState) validateIdleClock() error {
	if c := g.IdleClock; c != nil && (len(c.Starts) > idleElections || !slices.IsSortedFunc(c.Starts, time.Time.Compare)) {
		return errors.New("idle clock: it has too many starts, or they are out of order")
	}
	return nil
}
