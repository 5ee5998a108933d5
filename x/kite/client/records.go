package client

import (
	"cmp"
	"context"
	"slices"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// viewedElections is how many of the latest started elections count as recent, beside older ones that are still open.
	viewedElections = 10
	// maxViewedPages bounds the search for them among elections that never started.
	maxViewedPages = 8
)

// Vote is what is known of a delegate's ballot in one election.
type Vote struct {
	ElectionID uint64 `json:"election_id,string"`
	Title      string `json:"title"`
	Topic      string `json:"topic"`
	// Open is true while the delegate may still vote.
	Open  bool `json:"open"`
	Voted bool `json:"voted"`
	// Options are best first. They are empty for a private ballot, unless it is the account's own.
	Options []string `json:"options"`
	// Reason is what a public ballot gave, if anything.
	Reason string `json:"reason,omitempty"`
}

// Summary words the vote.
func (v Vote) Summary() string {
	switch {
	case len(v.Options) > 0:
		return display.Ranking(v.Options)
	case v.Voted:
		return "voted privately"
	case v.Open:
		return "not yet"
	default:
		return "did not vote"
	}
}

// Record returns a delegate's votes in the recent elections. The node cannot tell which delegate is meant.
func (c *Client) Record(ctx context.Context, delegate types.Delegate) ([]Vote, error) {
	recent, err := c.recentElections(ctx)
	return c.record(recent, delegate.Slot), err
}

// Records is Record for every delegate, by slot.
func (c *Client) Records(ctx context.Context) (map[uint32][]Vote, error) {
	recent, err := c.recentElections(ctx)
	records := map[uint32][]Vote{}
	for _, election := range recent {
		for _, power := range election.powers {
			records[power.Slot] = append(records[power.Slot], c.vote(election, power.Slot))
		}
	}
	return records, err
}

// record leaves out the elections that the delegate could not vote in.
func (c *Client) record(recent []startedElection, slot uint32) []Vote {
	votes := []Vote{}
	for _, election := range recent {
		if slices.ContainsFunc(election.powers, func(p types.EncryptedPower) bool { return p.Slot == slot }) {
			votes = append(votes, c.vote(election, slot))
		}
	}
	return votes
}

func (c *Client) vote(e startedElection, slot uint32) Vote {
	vote := Vote{ElectionID: e.Id, Title: e.Title, Topic: e.Topic, Open: e.Phase == types.PHASE_VOTING, Options: []string{}}
	if i, found := slices.BinarySearchFunc(e.ballots, slot, func(b types.Ballot, slot uint32) int { return cmp.Compare(b.Slot, slot) }); found {
		vote.Voted, vote.Reason = true, e.ballots[i].Reason
		vote.Options = append(vote.Options, c.BallotOptions(e.Election, e.ballots[i])...)
	}
	return vote
}

// startedElection has its powers and ballots in slot order.
type startedElection struct {
	types.Election
	powers  []types.EncryptedPower
	ballots []types.Ballot
}

// listRecent returns the latest started elections and all that take votes, latest first.
func (c *Client) listRecent(ctx context.Context) ([]types.Election, error) {
	open, err := ask.Elections(ctx, c.Query(), types.QueryElectionsRequest{OpenOnly: true, OmitDescriptions: true})
	if err != nil {
		return nil, err
	}
	elections, err := c.latestStarted(ctx)
	if err != nil {
		return nil, err
	}
	for _, e := range slices.Backward(open) {
		if e.Phase == types.PHASE_VOTING && !slices.ContainsFunc(elections, func(other types.Election) bool { return other.Id == e.Id }) {
			elections = append(elections, e)
		}
	}
	return elections, nil
}

func (c *Client) recentElections(ctx context.Context) ([]startedElection, error) {
	elections, err := c.listRecent(ctx)
	if err != nil {
		return nil, err
	}
	return c.withBallots(ctx, elections)
}

func (c *Client) withBallots(ctx context.Context, elections []types.Election) (_ []startedElection, err error) {
	recent := make([]startedElection, len(elections))
	for i, e := range elections {
		recent[i].Election = e
		if _, recent[i].powers, err = c.Snapshot(ctx, e.Id); err != nil {
			return nil, err
		}
		if recent[i].ballots, err = c.Ballots(ctx, e.Id); err != nil {
			return nil, err
		}
	}
	return recent, nil
}

func (c *Client) latestStarted(ctx context.Context) (started []types.Election, err error) {
	page := &query.PageRequest{Limit: 2 * viewedElections, Reverse: true}
	for range maxViewedPages {
		reply, err := c.Query().Elections(ctx, &types.QueryElectionsRequest{OmitDescriptions: true, Pagination: page})
		if err != nil {
			return nil, err
		}
		started = append(started, slices.DeleteFunc(reply.Elections, func(e types.Election) bool { return e.VotingEnd == nil })...)
		if page.Key = reply.Pagination.GetNextKey(); len(page.Key) == 0 || len(started) >= viewedElections {
			break
		}
	}
	return started[:min(len(started), viewedElections)], nil
}
