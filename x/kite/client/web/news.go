package web

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// newsElections is how many of the latest elections are news, beside older ones that are still open.
	newsElections = 20
	// maxNewsBallots bounds the feed. Those of the votes that end soonest come first.
	maxNewsBallots = 4096
)

// moment is an entry of the feed or of the calendar. Its id never changes, and its text is plain.
type moment struct {
	id, title, text, path string
	at                    time.Time
	// known is when a deadline was set.
	known time.Time
}

// news is the same for every reader, so that subscribing says nothing of one's delegates.
type news struct {
	events, deadlines []moment
	ballots           int
	now               time.Time
}

func (v *visit) openElections() ([]types.Election, error) {
	return cached(v, "open elections", func() ([]types.Election, error) {
		open, err := ask.Elections(v.ctx, v.Query(), types.QueryElectionsRequest{OpenOnly: true, OmitDescriptions: true})
		slices.SortStableFunc(open, byUrgency)
		return open, err
	})
}

// byUrgency puts first the votes that are open, by their end.
func byUrgency(a, b types.Election) int {
	aOpen, bOpen := a.Phase == types.PHASE_VOTING, b.Phase == types.PHASE_VOTING
	switch {
	case aOpen && bOpen:
		return a.VotingEnd.Compare(*b.VotingEnd)
	case aOpen:
		return -1
	case bOpen:
		return 1
	default:
		return cmp.Compare(b.Id, a.Id)
	}
}

func (v *visit) proposals() ([]ask.Proposal, error) {
	if !v.CountsForGov {
		return nil, nil
	}
	return cached(v, "proposals", func() ([]ask.Proposal, error) { return ask.Proposals(v.ctx, v.Conn()) })
}

func (v *visit) news() (news, error) { return cached(v, "news", v.readNews) }

func (v *visit) readNews() (n news, err error) {
	n.now = v.Now
	names, err := v.names()
	if err != nil {
		return n, err
	}
	proposals, err := v.proposals()
	if err != nil {
		return n, err
	}
	for _, p := range proposals {
		n.addProposal(p, names)
	}
	open, err := v.openElections()
	if err != nil {
		return n, err
	}
	latest, err := v.Query().Elections(v.ctx, &types.QueryElectionsRequest{OmitDescriptions: true, Pagination: &query.PageRequest{Limit: newsElections, Reverse: true}})
	if err != nil {
		return n, err
	}
	ended := slices.DeleteFunc(latest.Elections, func(e types.Election) bool {
		return slices.ContainsFunc(open, func(other types.Election) bool { return other.Id == e.Id })
	})
	for _, e := range slices.Concat(open, ended) {
		var ballots []types.Ballot
		if e.VotingEnd != nil && n.ballots < maxNewsBallots {
			if ballots, err = v.Ballots(v.ctx, e.Id); err != nil {
				return n, err
			}
		}
		n.addElection(e, ballots, names)
	}
	slices.SortStableFunc(n.events, func(a, b moment) int { return b.at.Compare(a.at) })
	return n, nil
}

func (n *news) addBallot(ballot moment) {
	if n.ballots < maxNewsBallots {
		n.events, n.ballots = append(n.events, ballot), n.ballots+1
	}
}

func (n *news) addElection(e types.Election, ballots []types.Ballot, names names) {
	about := func(id, label, text string, at, known time.Time) moment {
		return moment{fmt.Sprintf("election:%d:%s", e.Id, id), label + ": " + display.Name(e.Title), text, fmt.Sprint("/elections/", e.Id), at, known}
	}
	n.events = append(n.events, about("created", "New election", "It may start from "+display.Date(e.StartAfter)+".", e.CreatedAt, e.CreatedAt))
	if e.VotingEnd != nil {
		opened, ends := e.VotingEnd.Add(-e.Terms.VotingPeriod), "Voting ends at "+display.Date(*e.VotingEnd)+"."
		// The chain keeps no time with a ballot. Readers tell new entries by their ids.
		for _, ballot := range ballots {
			voter := names.voter(e, ballot)
			label := fmt.Sprintf("%s voted (%s)", cmp.Or(voter.Name, voter.Address), voter.Ballot)
			n.addBallot(about(fmt.Sprintf("ballot:%d:%d", ballot.Slot, ballot.Revision), label, ends+"\n"+display.Prose(ballot.Reason), opened, opened))
		}
		n.events = append(n.events, about("opened", "Voting is open", ends, opened, opened))
		n.deadlines = append(n.deadlines, about("ends", "Voting ends", ends, *e.VotingEnd, opened))
		if start, ok := e.HoldersStart(); ok {
			holders := about("holders", "Holders can read and overrule", ends, start, opened)
			if n.deadlines = append(n.deadlines, holders); !n.now.Before(start) {
				n.events = append(n.events, holders)
			}
		}
		if start, ok := e.ObjectionStart(); ok {
			n.deadlines = append(n.deadlines, about("objections", "Last moment to vote anything but no", ends, start, opened))
		}
	}
	if e.Result == nil {
		return
	}
	n.events = append(n.events, about("result", "Result ("+display.Outcome(*e.Result)+")", "", e.Result.EndedAt, e.Result.EndedAt))
	if run := e.Execution; run.GetState() == types.EXECUTION_STATE_QUEUED {
		n.deadlines = append(n.deadlines, about("timelock", "May be executed", "", run.ExecuteAfter, e.Result.EndedAt),
			about("lapses", "Lapses unless executed", "", run.ExecuteBy, e.Result.EndedAt))
	}
}

func (n *news) addProposal(p ask.Proposal, names names) {
	opened, ends := *cmp.Or(p.VotingStartTime, p.VotingEndTime), "Voting ends at "+display.Date(*p.VotingEndTime)+"."
	about := func(id, label, text string, at time.Time) moment {
		return moment{fmt.Sprintf("proposal:%d:%s", p.Id, id), label + ": " + display.Name(p.Title), text, "/proposals", at, opened}
	}
	n.events = append(n.events, about("opened", "Voting is open", ends, opened))
	n.deadlines = append(n.deadlines, about("ends", "Voting ends", ends, *p.VotingEndTime))
	if !p.Open() {
		n.events = append(n.events, about(fmt.Sprint("status:", int32(p.Status)), sentence(explain.GovStatus(p)), "", *p.VotingEndTime))
		return
	}
	bySlot := map[uint32]types.Delegate{}
	for _, delegate := range names.byAddress {
		bySlot[delegate.Slot] = delegate
	}
	for _, choice := range p.Choices() {
		if voter := bySlot[choice.Slot]; choice.Option != types.GOV_OPTION_UNSPECIFIED {
			label := fmt.Sprintf("%s voted (%s)", cmp.Or(names.twins.Flagged(voter), voter.Address), explain.GovChoice(choice.Option))
			n.addBallot(about(fmt.Sprintf("vote:%d:%d", choice.Slot, choice.Option), label, ends, opened))
		}
	}
}
