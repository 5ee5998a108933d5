package client

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// Standing is where a holder's power is in a started election.
type Standing string

// A holder's standings.
const (
	// StandingLent is with the delegates that the holder had when the election started.
	StandingLent Standing = "lent"
	// StandingOwnVote is with the holder's own ballot.
	StandingOwnVote Standing = "own_vote"
	// StandingUncounted is nowhere: the snapshot counted none of it.
	StandingUncounted Standing = "uncounted"
	// StandingUnknown means that the node does not have the chain's state at the election's start.
	StandingUnknown Standing = "unknown"
)

// ElectionView is what one election counts of a holder's power, whatever the holder has done since it started.
type ElectionView struct {
	ElectionID uint64   `json:"election_id,string"`
	Title      string   `json:"title"`
	Standing   Standing `json:"standing"`
	// DelegationID, in hexadecimal, names the receipt of what was lent.
	DelegationID string `json:"delegation_id,omitempty"`
	// Unit is the tokens behind each unit of that receipt's weights. It is nil if that is not known.
	Unit *sdk.Coin `json:"unit,omitempty"`
	// Present is true if the holder still has that delegation, with that power.
	Present bool `json:"present"`
	// Delegates are those that the receipt names, if this home directory has it.
	Delegates []CountedDelegate `json:"delegates"`
	// Reading is set if the holder has asked to read its delegates' confidential ballots.
	Reading *Reading `json:"reading,omitempty"`
	// Note words the standing wherever Delegates would not.
	Note string `json:"note,omitempty"`
}

// CountedDelegate is a delegate that an election counts a holder's power with.
type CountedDelegate struct {
	Address string `json:"address"`
	Name    string `json:"name"`
	// Amount is nil if the ElectionView's Unit is.
	Amount *sdk.Coin `json:"amount,omitempty"`
	// Vote is nil if the delegate had left when the election started, which leaves that power idle.
	Vote *Vote `json:"vote,omitempty"`
}

// ViewRecentElections returns what each recent election counts of the account's power, latest first. If the account has
// no delegation, it leaves out those that count nothing. It asks the node the same whatever the receipts say.
func (c *Client) ViewRecentElections(ctx context.Context) ([]ElectionView, error) {
	recent, err := c.listRecent(ctx)
	if err != nil {
		return nil, err
	}
	return c.ViewElections(ctx, recent...)
}

// ViewElections is ViewRecentElections for any elections that have started.
func (c *Client) ViewElections(ctx context.Context, elections ...types.Election) ([]ElectionView, error) {
	state, err := c.readRole(ctx)
	if err != nil {
		return nil, err
	}
	if c.home == "" {
		for _, e := range elections {
			state.recent = append(state.recent, startedElection{Election: e})
		}
		return c.viewElections(ctx, state)
	}
	if state.delegates, err = ask.Names(ctx, c.Query()); err != nil {
		return nil, err
	}
	if state.recent, err = c.withBallots(ctx, elections); err != nil {
		return nil, err
	}
	return c.viewElections(ctx, state)
}

func (c *Client) viewElections(ctx context.Context, state *viewState) ([]ElectionView, error) {
	views := []ElectionView{}
	for _, e := range state.recent {
		view, err := c.viewElection(ctx, state, e)
		if err != nil {
			return nil, err
		}
		// An account with no delegation may just have ended one, but most never had any.
		mayHaveLeft := view.Standing == StandingUnknown && e.Phase != types.PHASE_ENDED && !state.own.GetActive()
		if state.held != nil || mayHaveLeft || view.Standing == StandingLent || view.Standing == StandingOwnVote || view.Reading != nil {
			views = append(views, view)
		}
	}
	return views, nil
}

func (c *Client) viewElection(ctx context.Context, state *viewState, e startedElection) (ElectionView, error) {
	view := ElectionView{ElectionID: e.Id, Title: e.Title, Delegates: []CountedDelegate{}}
	ballot, err := ask.OwnBallot(ctx, c.Query(), e.Election, c.Address())
	if err != nil {
		return view, err
	}
	if view.Reading, err = c.viewRead(ctx, state, e.Election); err != nil {
		return view, err
	}
	if ballot != nil {
		view.Standing = StandingOwnVote
		view.Note = "you voted " + cmp.Or(display.Ranking(c.BallotOptions(e.Election, ballot.Ballot())), "privately") + " yourself, with " + state.tokens.FormatPower(ballot.Power)
		return view, nil
	}
	standing, err := explain.Chain{Conn: c.Conn()}.Standing(ctx, e.Election, c.Address(), state.held)
	switch {
	case err != nil:
		return view, err
	case standing.Unknown:
		view.Standing, view.Note = StandingUnknown, standing.Note
	case standing.Delegation == nil:
		view.Standing, view.Note = StandingUncounted, standing.Note
	default:
		c.viewLent(state, e, standing, &view)
	}
	return view, nil
}

func (c *Client) viewLent(state *viewState, e startedElection, standing explain.Standing, view *ElectionView) {
	counted := *standing.Delegation
	view.Standing, view.DelegationID = StandingLent, hex.EncodeToString(counted.Id)
	view.Present = state.held != nil && bytes.Equal(counted.Id, explain.Counted(state.held, e.Topic).Id) && standing.Multiplier == explain.Multiplier(state.held)
	amountOf := func(weight uint64) *sdk.Coin {
		if standing.Multiplier == 0 {
			return nil
		}
		return new(tokensOf(state.params, weight*standing.Multiplier))
	}
	view.Unit = amountOf(1)

	receipt, chosen, err := c.openDelegation(counted, state.delegates)
	if err != nil {
		power := "your power"
		if weight, err := counted.Weight(state.params); err == nil && view.Unit != nil {
			power = state.tokens.Format(*amountOf(weight)) + " of yours"
		}
		view.Note = "it counts " + power + ", but with whom is not known: the receipt of the delegation that you had when it started is not here"
		return
	}
	for i, delegate := range chosen {
		one := CountedDelegate{Address: delegate.Address, Name: delegate.Name, Amount: amountOf(receipt.Choices[i].Weight)}
		if votes := c.record([]startedElection{e}, delegate.Slot); len(votes) > 0 {
			one.Vote = &votes[0]
		}
		view.Delegates = append(view.Delegates, one)
	}
}

// openDelegation returns the receipt of one of the account's delegations, past or present, and the delegate of each choice.
func (c *Client) openDelegation(delegation types.Delegation, all []types.Delegate) (*holder.Receipt, []types.Delegate, error) {
	receipt, err := c.home.DelegationReceipt(c.Address(), delegation.Id)
	if err != nil && len(delegation.SealedReceipt) > 0 && c.home != "" {
		receipt, err = c.unseal(delegation, all)
	}
	if err != nil {
		return nil, nil, err
	}
	chosen, err := receiptDelegates(receipt, delegation, all)
	return receipt, chosen, err
}

// countsAsPresent is true if that election counts the holder's present delegation, with its present power.
func (v *View) countsAsPresent(electionID uint64) bool {
	return slices.ContainsFunc(v.Elections, func(e ElectionView) bool { return e.ElectionID == electionID && e.Present })
}
