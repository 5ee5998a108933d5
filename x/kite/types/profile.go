package types

import (
	"cmp"
	"slices"
	"time"

	"cosmossdk.io/math"
)

// guard is one value of the strict profile. tighten raises a param to that value, and keeps one that is stricter.
type guard struct {
	param   string
	tighten func(*Params)
	risk    string
}

// strictProfile is the set of values for a real network, each with what a weaker one risks.
// Amounts are in power units. docs/governance.md has the figures behind them.
var strictProfile = []guard{
	{
		"blind_tally", func(p *Params) { p.BlindTally = true },
		"no election can be blind, so a committee member sees the totals of each",
	},
	{
		"max_disclosure", func(p *Params) { p.MaxDisclosure = DISCLOSURE_BLIND },
		"anyone can hold an election whose totals a committee member sees, and a few of those can show whom a holder chose",
	},
	{
		"max_description_bytes", func(p *Params) { p.MaxDescriptionBytes = MaxDescriptionLength },
		"a long proposal must keep its text off the chain, where it can change after people have voted",
	},
	{
		"follow_stake", func(p *Params) { p.FollowStake = true },
		"staked tokens have no say, so the few that are not staked decide",
	},
	{
		"holder_votes", func(p *Params) { p.HolderVotes = true },
		"a holder cannot overrule its delegate once an election has started",
	},
	{
		"max_reason_bytes", func(p *Params) { p.MaxReasonBytes = MaxReasonLength },
		"delegates have little or no room to tell holders why they voted as they did",
	},
	{
		"thresholds", func(p *Params) { p.Thresholds = true },
		"no creator can ask for more than a simple majority",
	},
	{
		"sealed_receipts", func(p *Params) { p.SealedReceipts = true },
		"a holder who loses a device forgets whom it chose, and cannot tell how its power votes",
	},
	{
		"holders_period", func(p *Params) { p.HoldersPeriod = new(cmp.Or(OrZero(p.HoldersPeriod), defaultHoldersPeriod)) },
		"no election can have secret ballots that holders can still read and overrule",
	},
	{
		"least_reading_power", func(p *Params) { p.LeastReadingPower = cmp.Or(p.LeastReadingPower, defaultReadingPower) },
		"where ballots are confidential, anyone can read every delegate's for little more than the fees",
	},
	{
		"reading_price", func(p *Params) { p.ReadingPrice = cmp.Or(p.ReadingPrice, defaultReadingPrice) },
		"where ballots are confidential, the committee's members pay for every holder's read",
	},
	{
		"require_topic_grants", func(p *Params) { p.RequireTopicGrants = true },
		"a delegate trusted with one topic can pass any proposal, by naming that topic",
	},
	{
		"quorum_basis_points", func(p *Params) { p.QuorumBasisPoints = max(p.QuorumBasisPoints, 1_000) },
		"the quorum does not keep up with the power in escrow, so a small part of it can pass a quiet proposal",
	},
	{
		"deposit", func(p *Params) { p.Deposit = math.MaxInt(p.Deposit, p.Tokens(1_000)) },
		"elections that nobody wants cost their creator little",
	},
	{
		"voting_delay", func(p *Params) { p.VotingDelay = max(p.VotingDelay, 2*day) },
		"holders have little time to move their power before a proposal's snapshot",
	},
	{
		"voting_period", func(p *Params) { p.VotingPeriod = max(p.VotingPeriod, 3*day) },
		"a vote can come and go over a weekend",
	},
	{
		"objection_period", func(p *Params) { p.ObjectionPeriod = new(max(OrZero(p.ObjectionPeriod), day)) },
		"a yes at the last moment can pass a quiet proposal before anyone can answer",
	},
	{
		"timelock", func(p *Params) { p.Timelock = max(p.Timelock, 2*day) },
		"holders have little time to leave, or a guardian to veto, before a bad proposal runs",
	},
	{
		"redelegation_period", func(p *Params) { p.RedelegationPeriod = new(max(OrZero(p.RedelegationPeriod), 7*day)) },
		"an election started soon after a key replacement counts almost no delegations, so a small stake can win it",
	},
	{
		"place_fee", func(p *Params) { p.PlaceFee = max(p.PlaceFee, 10) },
		"someone can cheaply hold every election place for ever, by cancelling and creating again",
	},
	{
		// Twice what a billion gas costs at 0.025 millionths of a unit, since members pay for a margin and for lost races.
		"tally_price", func(p *Params) { p.TallyPrice = max(p.TallyPrice, 50) },
		"whoever holds a quorum can empty the committee members' accounts at no cost, by asking for large tallies",
	},
	{
		"tally_window", func(p *Params) { p.TallyWindow = max(p.TallyWindow, shortestBlindTally) },
		"a blind election with many options can expire before the committee has counted it",
	},
	{
		"max_active_delegates", func(p *Params) { p.MaxActiveDelegates = min(p.MaxActiveDelegates, p.MaxAnonymitySet) },
		"with more delegates than a set holds, counting the public sets shows who has support",
	},
	{
		"seat_price", func(p *Params) { p.SeatPrice = max(p.SeatPrice, 10) },
		"someone with many accounts can cheaply take every delegate's seat",
	},
	{
		"idle_period", func(p *Params) { p.IdlePeriod = limited(p.IdlePeriod, 180*day) },
		"delegates who never vote keep their seats, and those who have left keep their names",
	},
	{
		"storage_fee", func(p *Params) { p.StorageFee = max(p.StorageFee, 20) },
		"slots, names and pieces of keys fill the chain's state almost for free",
	},
	{
		"key_chunk_lifetime", func(p *Params) { p.KeyChunkLifetime = limited(p.KeyChunkLifetime, 90*day) },
		"uploaded pieces of keys that are never used stay in the chain's state",
	},
	{
		"spare_members", func(p *Params) { p.SpareMembers = max(p.SpareMembers, 1) },
		"late members can leave a committee with no spare, where one lost share ends every election",
	},
}

// limited lowers a limit to most. Zero means no limit.
func limited(limit *time.Duration, most time.Duration) *time.Duration {
	return new(min(cmp.Or(OrZero(limit), most), most))
}

// Strict returns valid params under the strict profile. Values that are stricter already stay as they are.
func (p Params) Strict() Params {
	for _, guard := range strictProfile {
		guard.tighten(&p)
	}
	return p
}

// Weakness is a param whose value is weaker than a real network's should be.
type Weakness struct {
	Param string
	// Risk is a clause that says what can happen.
	Risk string
}

// Weaknesses lists where valid params fall short of the strict profile.
func (p Params) Weaknesses() []Weakness {
	var weaknesses []Weakness
	values := p.Values()
	for _, guard := range strictProfile {
		tightened := p
		if guard.tighten(&tightened); !slices.Equal(values, tightened.Values()) {
			weaknesses = append(weaknesses, Weakness{Param: guard.param, Risk: guard.risk})
		}
	}
	return weaknesses
}

// GuardsOff lists the guards that a real network should set, and that are off. They refuse what earlier
// releases took, so the strict profile leaves them out.
func (p Params) GuardsOff() []Weakness {
	var off []Weakness
	if !p.RequireHolderOverrule {
		off = append(off, Weakness{"require_holder_overrule", "a proposal with private ballots has no objection period, and no holder can overrule its delegate in it"})
	}
	if p.Supermajority == nil {
		off = append(off, Weakness{"supermajority", "a simple majority can hand the committee's key to its friends, who can then read every past choice"})
	}
	return off
}
