package display

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/kitevote/kite/x/kite/types"
)

const wholeBasisPoints = 10_000

// Enum words a proto enum's value without its prefix: OUTCOME_NO_QUORUM becomes "no quorum".
func Enum(value fmt.Stringer, prefix string) string {
	return strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(value.String(), prefix), "_", " "))
}

// Outcome says in a few words how an election ended.
func Outcome(result types.Result) string {
	if result.Outcome == types.OUTCOME_WINNER {
		return "winner: " + Name(result.Winner)
	}
	return Enum(result.Outcome, "OUTCOME_")
}

// Status says in a few words where an election stands.
func Status(e types.Election) string {
	switch {
	case e.Result == nil:
		return Enum(e.Phase, "PHASE_")
	case e.Execution != nil:
		return Outcome(*e.Result) + ", " + Enum(e.Execution.State, "EXECUTION_STATE_")
	default:
		return Outcome(*e.Result)
	}
}

// Percent shows basis points with an election's number of decimals.
func Percent(basisPoints, decimals uint32) string {
	text := fmt.Sprintf("%d.%02d", basisPoints/100, basisPoints%100)
	return strings.TrimSuffix(text[:len(text)-2+int(min(decimals, 2))], ".") + "%"
}

// Bar draws basis points in that many cells. Any part above zero shows.
func Bar(basisPoints uint32, width int) string {
	full := (int(min(basisPoints, wholeBasisPoints))*width + wholeBasisPoints/2) / wholeBasisPoints
	if basisPoints > 0 {
		full = max(full, 1)
	}
	return strings.Repeat("█", full) + strings.Repeat("░", width-full)
}

// Ranking lists a ballot's options, best first.
func Ranking(options []string) string { return Names(options, " > ") }

// Participation says how often a delegate has voted.
func Participation(d types.Delegate) string {
	return fmt.Sprintf("%d of %d", d.ElectionsVoted, d.ElectionsEligible)
}

// Figure is what is public of one option in one rank.
type Figure struct {
	Option string
	// Rank counts from 1, and is 0 in an election without ranks.
	Rank        int
	BasisPoints uint32
	Percent     string
	// Total is nil unless totals are disclosed.
	Total *uint64
}

// Figures lists a result's disclosed figures, rank by rank.
func Figures(e types.Election) []Figure {
	if e.Result == nil || len(e.Result.BasisPoints) != e.Cells() {
		return nil
	}
	figures := make([]Figure, e.Cells())
	for cell, points := range e.Result.BasisPoints {
		figures[cell] = Cell(e, cell)
		figures[cell].BasisPoints, figures[cell].Percent = points, Percent(points, e.Terms.PercentDecimals)
		if cell < len(e.Result.Totals) {
			figures[cell].Total = &e.Result.Totals[cell]
		}
	}
	return figures
}

// Cell names a cell of an election's tally.
func Cell(e types.Election, cell int) Figure {
	figure := Figure{Option: Name(e.Options[cell%len(e.Options)])}
	if e.Ranks > 0 {
		figure.Rank = cell/len(e.Options) + 1
	}
	return figure
}

// Label is the option, after its rank if it has one.
func (f Figure) Label() string {
	if f.Rank == 0 {
		return f.Option
	}
	return fmt.Sprintf("rank %d: %s", f.Rank, f.Option)
}

// Next says what an election waits for, or nothing if it is over.
func Next(e types.Election, now time.Time) string {
	objections, hasObjections := e.ObjectionStart()
	holders, hasHolders := e.HoldersStart()
	switch {
	case e.Phase == types.PHASE_PENDING && now.Before(e.StartAfter):
		return "its creator may start it from " + Time(e.StartAfter, now)
	case e.Phase == types.PHASE_PENDING:
		return "its creator may start it until " + Time(e.StartBy, now)
	case e.Phase == types.PHASE_TALLYING:
		return "the committee is counting"
	case e.Phase < types.PHASE_TALLYING && hasHolders && now.Before(holders):
		return "delegates vote until " + Time(holders, now) + "; holders can then read and overrule until " + Time(*e.VotingEnd, now)
	case e.Phase < types.PHASE_TALLYING && hasHolders:
		return "the delegates' ballots are final; holders can read and overrule until " + Time(*e.VotingEnd, now)
	case e.Phase < types.PHASE_TALLYING && hasObjections && now.Before(objections):
		return "voting ends at " + Time(*e.VotingEnd, now) + "; from " + Time(objections, now) + " you can only vote no"
	case e.Phase < types.PHASE_TALLYING && hasObjections:
		return "voting ends at " + Time(*e.VotingEnd, now) + "; you can now only vote no"
	case e.Phase < types.PHASE_TALLYING && e.VotingEnd != nil:
		return "voting ends at " + Time(*e.VotingEnd, now)
	case e.Execution.GetState() != types.EXECUTION_STATE_QUEUED:
		return ""
	case now.Before(e.Execution.ExecuteAfter):
		return "anyone may execute it from " + Time(e.Execution.ExecuteAfter, now)
	default:
		return "anyone may execute it until " + Time(e.Execution.ExecuteBy, now)
	}
}

// Ballots says how an election takes its votes.
func Ballots(e types.Election) string {
	kind := "public"
	if e.PrivateBallots {
		kind = "private"
	}
	if e.Confidential() {
		kind = "confidential"
	}
	if e.Ranks > 0 {
		return fmt.Sprintf("%s, ranking up to %d", kind, e.Ranks)
	}
	return kind
}

// Ballot is what anyone can know of a ballot.
func Ballot(e types.Election, ballot types.Ballot) string {
	if ballot.Proof != nil {
		return "private"
	}
	return Ranking(OptionNames(e, ballot.Choices))
}

// OptionNames skips a number that is no option's, which only a faulty node would serve.
func OptionNames(e types.Election, choices []uint32) []string {
	var names []string
	for _, option := range choices {
		if int64(option) < int64(len(e.Options)) {
			names = append(names, e.Options[option])
		}
	}
	return names
}

// NoiseError is the standard deviation of a noisy figure, in power units, rounded up.
func NoiseError(law types.NoiseLaw) uint64 {
	scale := float64(law.ScaleNumerator) / float64(max(law.ScaleDenominator, 1))
	return uint64(math.Ceil(scale * math.Sqrt(2*float64(law.Draws))))
}

// Round says where a round of key generation stands.
func Round(k types.Keygen, now time.Time) string {
	text := fmt.Sprintf("Round %d (%s, %d of %d): %s", k.Round, Enum(k.Purpose, "KEYGEN_PURPOSE_"), k.Threshold, len(k.Candidates), Enum(k.Phase, "KEYGEN_PHASE_"))
	if k.Open() && k.Deadline != nil {
		text += " until " + Time(*k.Deadline, now)
	}
	return text
}

// Redelegation says how long holders have to delegate under a new key, or nothing if that time is over.
func Redelegation(committee *types.Committee, now time.Time) string {
	by := committee.GetRedelegateBy()
	if by == nil || !now.Before(*by) {
		return ""
	}
	return "no election starts until " + Time(*by, now) + ", so that holders can delegate again"
}
