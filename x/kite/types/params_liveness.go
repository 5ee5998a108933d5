package types

import (
	"cmp"
	"time"
)

// Only an election can mend the params, so a change is refused if the next one could not be held after it.
// Times are checked only where they get worse: a test chain starts with shorter ones.

const (
	year = 365 * day
	// shortestWindow, for anything that takes one transaction, is two blocks at the usual five seconds.
	shortestWindow = 10 * time.Second
	// shortestTally holds a claim, the shares, the search for the totals and the report.
	shortestTally = time.Minute
	// shortestBlindProposal holds the rounds of a blind yes/no election with the largest committee.
	shortestBlindProposal = time.Hour
	// shortestBlindTally holds the largest blind election with the largest committee: three hours of rounds,
	// at shortestWindow each, and as long again for the searches of its masked sums.
	shortestBlindTally = 6 * time.Hour
	// longestGovWindow bounds how long a committee can keep x/gov from replacing it.
	longestGovWindow = 7 * day
)

// ValidateChange checks that governance may put next in the place of valid params, as far as that needs no state.
func (p Params) ValidateChange(next Params) error {
	// This comes first, since a vote that is too short puts the objection period out of range too.
	if err := checkWindow("voting_period", p.VotingPeriod, next.VotingPeriod, shortestWindow); err != nil {
		return err
	}
	if objections := OrZero(next.ObjectionPeriod); objections == OrZero(p.ObjectionPeriod) && objections > next.VotingPeriod/2 {
		return ErrInvalidParams.Wrapf("voting_period would be %s; give it at least %s, or shorten objection_period to half of it", next.VotingPeriod, 2*objections)
	}
	if err := next.Validate(); err != nil {
		return err
	}
	if next.Denom != p.Denom || !next.PowerUnit.Equal(p.PowerUnit) {
		return ErrInvalidParams.Wrapf("denom and power_unit are fixed at genesis; keep %s and %s", p.Denom, p.PowerUnit)
	}
	if err := checkTimes(p, next); err != nil {
		return err
	}
	return checkBlindWindow(p, next)
}

func checkWindow(name string, from, to, least time.Duration) error {
	if to < min(from, least) {
		return ErrInvalidParams.Wrapf("%s would be %s, too short for anyone to act in; give it at least %s", name, to, least)
	}
	return nil
}

func checkTimes(current, next Params) error {
	forYes := func(p Params) time.Duration { return p.VotingPeriod - OrZero(p.ObjectionPeriod) }
	type change struct {
		name     string
		from, to time.Duration
	}
	for _, window := range []change{
		{"voting_period less objection_period", forYes(current), forYes(next)},
		{"start_window", current.StartWindow, next.StartWindow},
		{"grace_period", current.GracePeriod, next.GracePeriod},
		{"keygen_timeout", current.KeygenTimeout, next.KeygenTimeout},
		{"gov_count_window", current.GovWindow(), next.GovWindow()},
		{"holders_period", cmp.Or(OrZero(current.HoldersPeriod), shortestWindow), cmp.Or(OrZero(next.HoldersPeriod), shortestWindow)},
	} {
		if err := checkWindow(window.name, window.from, window.to, shortestWindow); err != nil {
			return err
		}
	}
	for _, wait := range []change{
		{"voting_delay", current.VotingDelay, next.VotingDelay},
		{"voting_period", current.VotingPeriod, next.VotingPeriod},
		{"timelock", current.Timelock, next.Timelock},
		{"redelegation_period", OrZero(current.RedelegationPeriod), OrZero(next.RedelegationPeriod)},
	} {
		if wait.to > max(wait.from, year) {
			return ErrInvalidParams.Wrapf("%s would be %s, and nothing could be mended sooner; keep it within a year", wait.name, wait.to)
		}
	}
	if next.BlindTally {
		return nil
	}
	return checkWindow("tally_window", current.TallyWindow, next.TallyWindow, shortestTally)
}

// checkBlindWindow lets a chain keep a short window that it has, unless the change asks more of it.
func checkBlindWindow(current, next Params) error {
	if !next.BlindTally || next.TallyWindow >= shortestBlindTally {
		return nil
	}
	allBlindNow := next.MaxDisclosure == DISCLOSURE_BLIND && current.MaxDisclosure != DISCLOSURE_BLIND
	if !current.BlindTally || next.TallyWindow < current.TallyWindow || allBlindNow && next.TallyWindow < shortestBlindProposal {
		return ErrInvalidParams.Wrapf("tally_window would be %s, and the largest blind election could expire uncounted; give it at least %s, or set blind_tally to false",
			next.TallyWindow, shortestBlindTally)
	}
	return nil
}
