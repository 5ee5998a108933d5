package web

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

// maxVoters keeps an election's page short, until the visitor asks for all.
const maxVoters = 50

type voter struct{ Name, Address, Ballot, Reason string }

// turnout is who could vote in an election, and who has.
type turnout struct {
	eligible map[string]bool
	ballots  []types.Ballot
	holders  []types.HolderBallot
}

func (v *visit) turnout(e types.Election) (turnout, error) {
	return cached(v, fmt.Sprint("turnout ", e.Id, e.Phase), func() (t turnout, err error) {
		_, powers, err := v.Snapshot(v.ctx, e.Id)
		if err != nil {
			return t, err
		}
		t.eligible = make(map[string]bool, len(powers))
		for _, power := range powers {
			t.eligible[power.Address] = true
		}
		if t.ballots, err = v.Ballots(v.ctx, e.Id); err == nil && e.Terms.HolderVotes {
			t.holders, err = ask.HolderBallots(v.ctx, v.Query(), e.Id)
		}
		return t, err
	})
}

// votersView is an election's ballots, and the visitor's place among them.
type votersView struct {
	Voters, Holders               []voter
	Eligible, Voted, HoldersVoted int
	// Cut is true if a list is not whole.
	Cut     bool
	CanVote bool
	// Mine is the visitor's ballot, and Receipt the name of its receipt if it is private.
	Mine, Reason, Receipt string
	// Holder is nil unless the visitor is one.
	Holder *holderView
}

type holderView struct {
	client.ElectionView
	// Refusal is why it cannot vote for itself, and Warning what doing so gives away.
	Refusal, Warning string
	// Confidential is nil unless the ballots are.
	Confidential *readingView
}

func (v *visit) voters(e types.Election) (view votersView, err error) {
	t, err := v.turnout(e)
	if err != nil {
		return view, err
	}
	names, err := v.names()
	if err != nil {
		return view, err
	}
	view.Eligible, view.Voted, view.HoldersVoted = len(t.eligible), len(t.ballots), len(t.holders)
	most := max(view.Voted, view.HoldersVoted)
	if view.Cut = most > maxVoters && v.Value("voters") != "all"; view.Cut {
		most = maxVoters
	}
	for _, ballot := range t.ballots[:min(view.Voted, most)] {
		view.Voters = append(view.Voters, names.voter(e, ballot))
	}
	for _, ballot := range t.holders[:min(view.HoldersVoted, most)] {
		view.Holders = append(view.Holders, voter{v.Tokens.FormatPower(ballot.Power), ballot.Voter, display.Ballot(e, ballot.Ballot()), ballot.Reason})
	}
	if v.Address() == "" {
		return view, nil
	}
	if !t.eligible[v.Address()] {
		err = view.loadHolder(v, e)
		return view, err
	}
	view.CanVote = e.Phase == types.PHASE_VOTING && names.byAddress[v.Address()].Active && e.CheckDelegatesPeriod(v.Now) == nil
	if i := slices.IndexFunc(t.ballots, func(b types.Ballot) bool { return b.Voter == v.Address() }); i >= 0 {
		view.showOwn(v, e, t.ballots[i])
	}
	return view, nil
}

func (view *votersView) showOwn(v *visit, e types.Election, ballot types.Ballot) {
	view.Mine, view.Reason = client.Vote{Voted: true, Options: v.BallotOptions(e, ballot)}.Summary(), ballot.Reason
	if ballot.Proof != nil {
		view.Receipt = fmt.Sprintf("ballot-%d-%x.json", e.Id, ballot.Proof.Commitment)
	}
}

func (n names) voter(e types.Election, ballot types.Ballot) voter {
	return voter{n.twins.Flagged(n.byAddress[ballot.Voter]), ballot.Voter, display.Ballot(e, ballot), ballot.Reason}
}

func (view *votersView) loadHolder(v *visit, e types.Election) error {
	counted, err := v.ViewElections(v.ctx, e)
	if err != nil || len(counted) == 0 {
		return err
	}
	view.Holder = &holderView{ElectionView: counted[0], Warning: explain.Reveals(e)}
	holder, err := ask.Holder(v.ctx, v.Query(), e, v.Address())
	if err != nil {
		return err
	}
	if holder == nil {
		holder = &ask.HolderState{Refusal: errors.New("you have no delegation now, so you cannot vote yourself")}
	}
	if holder.Ballot != nil {
		view.showOwn(v, e, holder.Ballot.Ballot())
	}
	refusal := holder.Refusal
	if e.Confidential() {
		if view.Holder.Confidential, err = v.reading(e, *holder); err != nil {
			return err
		}
		if start, _ := e.HoldersStart(); refusal == nil && v.Now.Before(start) {
			refusal = errors.New("delegates vote first; from " + display.Date(start) + " you can read what your power voted for, and overrule it")
		}
	}
	if view.CanVote = e.Phase == types.PHASE_VOTING && refusal == nil; e.Phase == types.PHASE_VOTING && refusal != nil {
		view.Holder.Refusal = v.word(refusal)
	}
	return nil
}
