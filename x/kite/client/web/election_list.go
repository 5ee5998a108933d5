package web

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	electionsPerPage = 20
	// maxScanned bounds one page's search, so that its time does not grow with the chain's history.
	maxScanned = 180
)

// tab is one of a row of links, of which one is the page in view.
type tab struct {
	Label, Query string
	Current      bool
}

// tabs makes the links that set one field of the query. The first choice is the default. A link goes to
// the first page, and keeps the named fields.
func (v *visit) tabs(field string, choices []link, kept ...string) (all []tab, chosen string) {
	at := max(0, slices.IndexFunc(choices, func(choice link) bool { return choice.Path == v.Value(field) }))
	for i, choice := range choices {
		all = append(all, tab{Label: choice.Name, Query: v.query(field, choice.Path, kept...), Current: i == at})
	}
	return all, choices[at].Path
}

func (v *visit) query(field, value string, kept ...string) string {
	values := url.Values{field: {value}}
	for _, name := range kept {
		if v.Value(name) != "" {
			values.Set(name, v.Value(name))
		}
	}
	return "?" + values.Encode()
}

var electionTabs = []link{{"all", "All"}, {"open", "Open"}, {"decided", "Passed or won"}, {"failed", "Not passed"}, {"queued", "To execute"}}

func hasStatus(e types.Election, status string) bool {
	decided := e.Result != nil && (e.Result.Outcome == types.OUTCOME_PASSED || e.Result.Outcome == types.OUTCOME_WINNER)
	switch status {
	case "open":
		return e.Result == nil
	case "decided":
		return decided
	case "failed":
		return e.Result != nil && !decided
	case "queued":
		return e.Execution.GetState() == types.EXECUTION_STATE_QUEUED
	default:
		return true
	}
}

// electionBatch is one reply of the node's, newest first.
type electionBatch struct {
	elections []types.Election
	more      bool
}

// electionsFrom reads the elections from that id down, or from the newest for 0.
func (v *visit) electionsFrom(id uint64, openOnly bool) (electionBatch, error) {
	return cached(v, fmt.Sprint("elections ", id, openOnly), func() (electionBatch, error) {
		page := &query.PageRequest{Reverse: true, Limit: maxScanned}
		if id > 0 {
			page.Key = sdk.Uint64ToBigEndian(id)
		}
		reply, err := v.Query().Elections(v.ctx, &types.QueryElectionsRequest{Pagination: page, OpenOnly: openOnly, OmitDescriptions: true})
		return electionBatch{reply.GetElections(), len(reply.GetPagination().GetNextKey()) > 0}, err
	})
}

// findElections returns a page of those that keep wants, and the id from which to go on, or 0 at the end.
func (v *visit) findElections(from uint64, openOnly bool, keep func(types.Election) bool) (found []types.Election, next uint64, err error) {
	for scanned := 0; ; {
		batch, err := v.electionsFrom(from, openOnly)
		if err != nil {
			return nil, 0, err
		}
		for _, e := range batch.elections {
			if scanned++; len(found) == electionsPerPage || scanned > maxScanned {
				return found, e.Id, nil
			}
			if from = e.Id - 1; keep(e) {
				found = append(found, e)
			}
		}
		if !batch.more || len(batch.elections) == 0 || from == 0 {
			return found, 0, nil
		}
	}
}

type electionEntry struct {
	types.Election
	// Voted and Due are of the visitor, in an election that takes ballots.
	Voted, Due bool
}

type electionsView struct {
	Entries  []electionEntry
	Tabs     []tab
	Status   string
	Filtered bool
	// Older is the query of the next page, if there is one.
	Older string
}

func loadElections(v *visit) (any, error) {
	var view electionsView
	view.Tabs, view.Status = v.tabs("status", electionTabs, "q", "topic")
	search, topic := strings.ToLower(strings.TrimSpace(v.Value("q"))), types.FoldName(input.Trim(v.Value("topic")))
	// A damaged link leads to the first page.
	from, _ := input.Whole[uint64](v.Value("from"))
	view.Filtered = view.Status != "all" || search != "" || topic != "" || from > 0
	elections, next, err := v.findElections(from, view.Status == "open", func(e types.Election) bool {
		return hasStatus(e, view.Status) && (topic == "" || e.Topic == topic) && strings.Contains(strings.ToLower(e.Title), search)
	})
	if err != nil {
		return nil, err
	}
	if next > 0 {
		view.Older = v.query("from", strconv.FormatUint(next, 10), "status", "q", "topic")
	}
	for _, e := range elections {
		view.Entries = append(view.Entries, electionEntry{Election: e})
	}
	return view, v.markVotes(view.Entries)
}

// markVotes asks only about the visitor's own ballots, which are public, and never about its delegates'.
func (v *visit) markVotes(entries []electionEntry) error {
	voting := func(e electionEntry) bool { return e.Phase == types.PHASE_VOTING }
	if v.Address() == "" || !slices.ContainsFunc(entries, voting) {
		return nil
	}
	reply, err := v.Query().Delegate(v.ctx, &types.QueryDelegateRequest{Address: v.Address()})
	if err != nil && !errors.Is(err, types.ErrNotDelegate) {
		return err
	}
	for i := range entries {
		e := &entries[i]
		if !voting(*e) {
			continue
		}
		if reply.GetDelegate().Active {
			e.Voted, e.Due, err = v.delegateBallot(e.Id)
			e.Due = e.Due && e.CheckDelegatesPeriod(v.Now) == nil
		} else {
			_, err = v.Query().HolderBallot(v.ctx, &types.QueryHolderBallotRequest{ElectionId: e.Id, Address: v.Address()})
			e.Voted = err == nil
		}
		if err != nil && !errors.Is(err, types.ErrBallotNotFound) && !errors.Is(err, types.ErrNotInSnapshot) {
			return err
		}
	}
	return nil
}

func (v *visit) delegateBallot(id uint64) (voted, due bool, err error) {
	_, err = v.Query().Ballot(v.ctx, &types.QueryBallotRequest{ElectionId: id, Address: v.Address()})
	if !errors.Is(err, types.ErrBallotNotFound) {
		return err == nil, false, err
	}
	_, err = v.Query().SnapshotProof(v.ctx, &types.QuerySnapshotProofRequest{ElectionId: id, Address: v.Address()})
	return false, err == nil, err
}

// Topics are those that have a grant or a recent election, for a form to offer. A node's fault leaves them out.
func (v *visit) Topics() []string {
	topics, _ := cached(v, "topics", func() (topics []string, err error) {
		grants, grantsErr := ask.Grants(v.ctx, v.Query())
		for _, grant := range grants {
			topics = append(topics, grant.Topic)
		}
		recent, err := v.electionsFrom(0, false)
		for _, e := range recent.elections {
			if e.Topic != "" {
				topics = append(topics, e.Topic)
			}
		}
		slices.Sort(topics)
		return slices.Compact(topics), errors.Join(grantsErr, err)
	})
	return topics
}
