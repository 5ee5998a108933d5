package explain

import (
	"fmt"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Terms lists the rules that an election runs under.
func Terms(tokens display.Token, e types.Election) []Fact {
	facts := []Fact{
		{"Options", display.Names(e.Options, ", ")},
		{"Ballots", display.Ballots(e)},
		{"Discloses", Disclosure(e.Disclosure)},
		{"Quorum", quorum(tokens, e)},
	}
	if e.Terms.Threshold != nil {
		facts = append(facts, Fact{"Threshold", "yes needs " + overThreshold(e)})
	}
	if period := e.Terms.ObjectionPeriod; period != nil && *period > 0 {
		facts = append(facts, Fact{"Objections", "in the last " + display.ExactDuration(*period) + " of the vote, you can only vote no"})
	}
	if e.Confidential() {
		facts = append(facts, Fact{"Holders", fmt.Sprintf("in the last %s, ballots are final; a holder of %s may then read what its power voted for, and any may overrule that in private",
			display.ExactDuration(*e.Terms.HoldersPeriod), tokens.FormatPower(max(e.Terms.LeastReadingPower, 1)))})
	} else if e.TakesHolderVotes() == nil {
		facts = append(facts, Fact{"Holders", "may vote in their delegates' place"})
	}
	facts = append(facts, Fact{"Deposit", Deposit(tokens, e)})
	if fee := TallyFee(tokens, e); fee != "" {
		facts = append(facts, Fact{"Tally fee", fee})
	}
	switch {
	case e.DeclinedTopic != "":
		facts = append(facts, Fact{"Topic", "none: " + Declined(e.DeclinedTopic)})
	case e.Topic != "":
		facts = append(facts, Fact{"Topic", display.Line(e.Topic)})
	}
	return facts
}

// Declined says why a topic's delegations do not count.
func Declined(topic string) string {
	return fmt.Sprintf("the messages go beyond the grant of the topic %s, so general delegations count instead", display.Line(topic))
}

// Disclosure says what a result shows, and to whom.
func Disclosure(d types.Disclosure) string {
	switch word := d.Word(); d {
	case types.DISCLOSURE_BLIND:
		return word + ": the outcome only, and no committee member sees the totals"
	case types.DISCLOSURE_OUTCOME, types.DISCLOSURE_PERCENT:
		return word + ", but the committee member who reports it sees the exact totals"
	default:
		return word
	}
}

func quorum(tokens display.Token, e types.Election) string {
	text := tokens.FormatPower(e.Terms.Quorum)
	share := e.Terms.QuorumBasisPoints
	// The snapshot turns the share into an amount.
	switch pending := share > 0 && e.VotingEnd == nil; {
	case pending && e.Terms.Quorum > 0:
		text = fmt.Sprintf("%s or %s of all power at the start, whichever is more,", text, percent(share))
	case pending:
		text = percent(share) + " of all power at the start"
	case e.Terms.Quorum == 0:
		return "none"
	}
	return text + " in " + turnout(e)
}

func overThreshold(e types.Election) string {
	return "more than " + Share(*e.Terms.Threshold) + " of the power that votes yes or no"
}

// Share is a percentage if that is exact, and otherwise the fraction.
func Share(f types.Fraction) string {
	const whole = 10_000
	if f.Denominator == 0 || whole%f.Denominator != 0 {
		return f.Text()
	}
	return percent(f.Numerator * (whole / f.Denominator))
}

// turnout names what counts toward quorum.
func turnout(e types.Election) string {
	switch e.Kind {
	case types.ELECTION_KIND_APPROVAL:
		return "votes for yes or abstain"
	case types.ELECTION_KIND_RANKED:
		return "first choices"
	default:
		return "votes for any option"
	}
}

func percent(basisPoints uint32) string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%02d", basisPoints/100, basisPoints%100), "0"), ".") + "%"
}

// Positive is false of a coin that a reply left out, too.
func Positive(coin *sdk.Coin) bool { return coin != nil && !coin.Amount.IsNil() && coin.IsPositive() }

// Deposit says where an election's deposit is, or how it can still be lost.
func Deposit(tokens display.Token, e types.Election) string {
	if !Positive(&e.Deposit) {
		return "none"
	}
	text := tokens.Format(e.Deposit)
	switch {
	case e.Result == nil && e.VotingEnd == nil && Positive(e.PlaceFee):
		return text + ", lost if the election is not started in time or misses its quorum; cancelling loses " + tokens.Format(*e.PlaceFee) + " of it"
	case e.Result == nil && e.VotingEnd == nil:
		return text + ", lost if the election is not started in time or misses its quorum"
	case e.Result == nil:
		return text + ", lost if the election misses its quorum"
	case e.Result.Outcome == types.OUTCOME_CANCELLED && Positive(e.PlaceFee) && e.DepositState != types.DEPOSIT_STATE_HELD:
		return text + ", of which cancelling forfeited " + tokens.Format(*e.PlaceFee)
	default:
		return text + ", " + display.Enum(e.DepositState, "DEPOSIT_STATE_")
	}
}

// Vetoable reports whether the guardian could stop an election's messages, were they queued now.
func Vetoable(params types.Params, e types.Election, now time.Time) bool {
	guarded := params.Guardian != "" && (params.GuardianExpiry == nil || now.Before(*params.GuardianExpiry))
	return guarded && len(e.Messages) > 0 && Live(e) && !e.OnlyChangesGuardian()
}

// Veto says who may stop an election's messages, if anyone still may.
func Veto(params types.Params, e types.Election, now time.Time) []Fact {
	if !Vetoable(params, e, now) {
		return nil
	}
	text := "the guardian " + display.Line(params.Guardian) + " may stop a passed proposal before it runs"
	if params.GuardianExpiry != nil {
		text += "; that right ends " + display.Date(*params.GuardianExpiry)
	}
	return []Fact{{"Veto", text}}
}
