package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const halfInBasisPoints = 5000

// Result says, in whole sentences, why an election ended as it did. It goes only as far as the result discloses.
func Result(tokens display.Token, e types.Election) []string {
	if e.Result == nil {
		return nil
	}
	sentences := reasons(tokens, e)
	switch {
	case !e.Result.Outcome.Tallied():
	case e.Disclosure == types.DISCLOSURE_BLIND:
		sentences = append(sentences, "The tally was blind: there are no figures, and no committee member saw any. Figures could give a holder's choice of delegates away.")
	case len(e.Result.BasisPoints) == 0:
		sentences = append(sentences, "No figures are disclosed.")
	}
	switch e.Execution.GetState() {
	case types.EXECUTION_STATE_VETOED:
		sentences = append(sentences, "The guardian vetoed it, so its messages will never run.")
	case types.EXECUTION_STATE_LAPSED:
		sentences = append(sentences, "Nobody executed it by "+display.Date(e.Execution.ExecuteBy)+", so its messages will never run.")
	default:
	}
	return sentences
}

func reasons(tokens display.Token, e types.Election) []string {
	var reason string
	switch outcome := e.Result.Outcome; {
	case outcome == types.OUTCOME_CANCELLED:
		reason = "Its creator cancelled it before the vote."
	case outcome == types.OUTCOME_EXPIRED && e.VotingEnd == nil:
		reason = "Its creator did not start it by " + display.Date(e.StartBy) + "."
	case outcome == types.OUTCOME_EXPIRED:
		reason = "The votes were never counted: the committee ran out of time, or its key was replaced."
	case outcome == types.OUTCOME_NO_QUORUM:
		reason = fmt.Sprintf("It needed %s in %s, and got less.", tokens.FormatPower(e.Terms.Quorum), turnout(e))
		if e.Kind == types.ELECTION_KIND_APPROVAL {
			reason += " Votes for no do not count toward quorum."
		}
	case outcome == types.OUTCOME_PASSED && e.Terms.Threshold != nil:
		reason = "Yes had " + overThreshold(e) + "."
	case outcome == types.OUTCOME_REJECTED && e.Terms.Threshold != nil:
		reason = "To pass, yes needed " + overThreshold(e) + "."
	case outcome == types.OUTCOME_PASSED:
		reason = "More power voted yes than no."
	case outcome == types.OUTCOME_REJECTED:
		reason = "To pass, it needed more power for yes than for no."
	case e.Kind == types.ELECTION_KIND_RANKED:
		return rounds(tokens, e)
	case outcome == types.OUTCOME_TIE:
		reason = "No option had more power than every other, so none wins."
	default:
		reason = "The option with the most power wins."
	}
	return []string{reason}
}

// rounds follows tally.Decide: a majority of first choices, and failing that the Borda count.
func rounds(tokens display.Token, e types.Election) []string {
	const noMajority = "Round 1: no option has more than half of the first choices."
	winner := display.Name(e.Result.Winner)
	points := make([]string, e.Columns())
	for rank := range points {
		points[rank] = fmt.Sprint(e.Columns() - rank)
	}
	rule := "each ballot gives its choices " + strings.Join(points[:len(points)-1], ", ") + " and 1 times its power in points"

	switch majority, known := majority(e); {
	case !known:
		return []string{
			"Round 1: an option wins with more than half of the first choices.",
			"Round 2, if none does: " + rule + ", and the most points win.",
			"What is disclosed does not show in which round " + winner + " won.",
		}
	case majority:
		return []string{"Round 1: " + winner + " has more than half of the first choices, and wins. Later choices play no part."}
	}
	verdict := winner + " has the most points, and wins."
	if e.Result.Outcome == types.OUTCOME_TIE {
		verdict = "No option has more points than every other, so none wins."
	}
	return []string{noMajority, "Round 2: " + rule + standings(tokens, e) + ".", verdict}
}

// majority reports whether the winner had more than half of the first choices, if that can be known.
func majority(e types.Election) (has, known bool) {
	result, winner := e.Result, slices.Index(e.Options, e.Result.Winner)
	switch {
	case result.Outcome == types.OUTCOME_TIE:
		return false, true
	case winner < 0:
		return false, false
	case len(result.Totals) == e.Cells():
		var all uint64
		for _, total := range result.Totals[:len(e.Options)] {
			all += total
		}
		return 2*result.Totals[winner] > all, true
	case len(result.BasisPoints) == e.Cells():
		// Percentages are rounded down, so 50% is a half or a little more. It is no more if the others make up the rest.
		var all uint32
		for _, points := range result.BasisPoints[:len(e.Options)] {
			all += points
		}
		points := result.BasisPoints[winner]
		return points > halfInBasisPoints, points != halfInBasisPoints || all == 2*halfInBasisPoints
	default:
		return false, false
	}
}

// standings needs totals. Percentages cannot be added up, since each rank may hold a different power.
func standings(tokens display.Token, e types.Election) string {
	if len(e.Result.Totals) != e.Cells() {
		return ""
	}
	scores, order := make([]uint64, len(e.Options)), make([]int, len(e.Options))
	for cell, total := range e.Result.Totals {
		option := cell % len(e.Options)
		scores[option] += uint64(e.Columns()-cell/len(e.Options)) * total
		order[option] = option
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	shown := make([]string, len(order))
	for place, option := range order {
		shown[place] = display.Name(e.Options[option]) + " " + strings.TrimSuffix(tokens.FormatPower(scores[option]), " "+tokens.Symbol)
	}
	return " (" + strings.Join(shown, "; ") + ")"
}
