package client

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/lists"
	"github.com/kitevote/kite/x/kite/client/internal/lookalike"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// viewedElections is how many of the latest started elections a View covers.
	viewedElections = 10
	// maxViewedPages bounds the search for them among elections that never started.
	maxViewedPages = 8
)

// View is what only an account's owner knows, beside the public facts that go with it.
type View struct {
	Address string `json:"address"`
	// Balance is what the account can spend of the voting token.
	Balance sdk.Coin `json:"balance"`
	// Escrow is what it has delegated, or staked as a delegate.
	Escrow sdk.Coin `json:"escrow"`
	// Delegate is set if the account has ever registered, with Votes as its own receipts recall them.
	Delegate *DelegateView `json:"delegate,omitempty"`
	// Delegations are the general one and then the topics'.
	Delegations []DelegationView `json:"delegations"`
	Warnings    []string         `json:"warnings"`
}

// DelegationView is one delegation as its holder knows it.
type DelegationView struct {
	// Topic is empty for the general delegation.
	Topic   string `json:"topic"`
	SetSize int    `json:"anonymity_set_size"`
	// Stale is true when it no longer counts, because the committee key was replaced.
	Stale bool `json:"stale"`
	// Choices is empty if the receipt is lost.
	Choices []DelegateView `json:"choices"`
}

// DelegateView is a delegate and its recent record.
type DelegateView struct {
	ChosenDelegate
	// Votes are in the recent elections that concern the delegation and that the delegate could vote in, latest first.
	Votes []Vote `json:"votes"`
	// Missed is how many of those elections in a row, once closed, the delegate has lately not voted in.
	Missed int `json:"missed"`
}

// Vote is what is known of a delegate's ballot in one election.
type Vote struct {
	ElectionID uint64 `json:"election_id,string"`
	Title      string `json:"title"`
	// Open is true while the delegate may still vote.
	Open  bool `json:"open"`
	Voted bool `json:"voted"`
	// Options are best first. They are empty for a private ballot, unless it is the account's own.
	Options []string `json:"options"`
}

// View puts the account's receipts together with the chain's state. It asks the node the same things
// whatever the receipts say, and whether or not they exist.
func (c *Client) View(ctx context.Context) (*View, error) {
	state, err := c.readViewState(ctx)
	if err != nil {
		return nil, chainerr.Tidy(err)
	}
	view := &View{Address: c.Address(), Balance: state.balance, Escrow: state.params.Coin(math.ZeroInt()), Delegations: []DelegationView{}, Warnings: []string{}}
	if i := slices.IndexFunc(state.delegates, func(d types.Delegate) bool { return d.Address == view.Address }); i >= 0 {
		view.Escrow = state.params.Coin(state.delegates[i].Stake)
		own := c.viewDelegate(state, state.delegates[i], view.Escrow, func(string) bool { return true })
		view.Delegate = &own
	}
	if state.held != nil {
		view.Escrow = state.params.Coin(state.held.Delegation.Amount)
		if state.held.Stale {
			view.addWarning("the committee key was replaced, so your delegation no longer counts: redelegate, or undelegate to get the tokens back")
			if wait := display.Redelegation(state.committee, explain.Now(ctx, c.clientCtx)); wait != "" {
				view.addWarning(wait)
			}
		}
	}
	for _, delegation := range delegationsOf(state.held) {
		view.Delegations = append(view.Delegations, c.viewDelegation(state, delegation, view))
	}
	if state.testKeys {
		view.addWarning(testKeysWarning)
	}
	return view, nil
}

// Record returns a delegate's votes in the recent elections. The node cannot tell which delegate is meant.
func (c *Client) Record(ctx context.Context, delegate types.Delegate) ([]Vote, error) {
	recent, err := c.recentElections(ctx)
	return c.viewDelegate(&viewState{recent: recent}, delegate, sdk.Coin{}, func(string) bool { return true }).Votes, err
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

func (v *View) addWarning(warning string) {
	if !slices.Contains(v.Warnings, warning) {
		v.Warnings = append(v.Warnings, warning)
	}
}

func (c *Client) viewDelegation(state *viewState, delegation types.Delegation, view *View) DelegationView {
	shown := DelegationView{Topic: delegation.Topic, SetSize: len(delegation.AnonymitySet), Stale: state.held.Stale, Choices: []DelegateView{}}
	var chosen []types.Delegate
	receipt, err := c.loadDelegationReceipt(delegation)
	if err == nil {
		chosen, err = receipt.delegates(delegation, indexBySlot(state.delegates))
	}
	if err != nil {
		view.addWarning(fmt.Sprintf("whom you chose for your %s is not known here (%s); your tokens are safe, and you can redelegate or undelegate without it",
			display.DelegationName(delegation.Topic), err))
	}
	concerns := func(topic string) bool {
		overridden := slices.ContainsFunc(state.held.Topics, func(d types.Delegation) bool { return d.Topic == topic })
		return topic == delegation.Topic || delegation.Topic == "" && !overridden
	}
	twins := lookalike.New(state.delegates)
	for i, delegate := range chosen {
		choice := c.viewDelegate(state, delegate, tokensOf(state.params, receipt.Choices[i].Weight), concerns)
		label := "your delegate " + display.Account(delegate.Name, delegate.Address)
		switch {
		case !choice.Active:
			view.addWarning(label + " has left, so your power with them is idle: redelegate")
		case choice.Missed > 0:
			missed := strings.TrimPrefix(display.Count(choice.Missed, "election"), "1 ")
			if delegation.Topic != "" {
				missed += " of the topic " + display.Line(delegation.Topic)
			}
			view.addWarning(fmt.Sprintf("%s has missed the last %s: consider redelegating", label, missed))
		}
		if warning := twins.Warning(delegate.Name, delegate.Address); warning != "" {
			view.addWarning(warning)
		}
		shown.Choices = append(shown.Choices, choice)
	}
	return shown
}

func (c *Client) viewDelegate(state *viewState, delegate types.Delegate, amount sdk.Coin, concerns func(topic string) bool) DelegateView {
	shown := DelegateView{ChosenDelegate: newChosenDelegate(delegate, amount), Votes: []Vote{}}
	votedSince := false
	for _, recent := range state.recent {
		if !concerns(recent.Topic) || !slices.ContainsFunc(recent.powers, func(p types.EncryptedPower) bool { return p.Slot == delegate.Slot }) {
			continue
		}
		vote := Vote{ElectionID: recent.Id, Title: recent.Title, Open: recent.Phase == types.PHASE_VOTING, Options: []string{}}
		if i := slices.IndexFunc(recent.ballots, func(b types.Ballot) bool { return b.Slot == delegate.Slot }); i >= 0 {
			vote.Voted, votedSince = true, true
			vote.Options = append(vote.Options, c.BallotOptions(recent.Election, recent.ballots[i])...)
		}
		if !votedSince && !vote.Open {
			shown.Missed++
		}
		shown.Votes = append(shown.Votes, vote)
	}
	return shown
}

// BallotOptions returns a ballot's options, best first. For a private one, that takes its receipt in this
// home directory, and a client that acts as its voter or as nobody. It asks the node nothing.
func (c *Client) BallotOptions(election types.Election, ballot types.Ballot) []string {
	if ballot.Proof == nil || !c.clientCtx.FromAddress.Empty() && ballot.Voter != c.Address() {
		return display.OptionNames(election, ballot.Choices)
	}
	receipt, err := c.loadBallotReceipt(ballot)
	if err != nil {
		return nil
	}
	options, _ := receipt.options(election, ballot)
	return options
}

type viewState struct {
	params    types.Params
	balance   sdk.Coin
	delegates []types.Delegate
	held      *types.QueryDelegationResponse
	committee *types.Committee
	recent    []startedElection
	testKeys  bool
}

type startedElection struct {
	types.Election
	powers  []types.EncryptedPower
	ballots []types.Ballot
}

func (c *Client) readViewState(ctx context.Context) (*viewState, error) {
	if err := c.requireAccount(); err != nil {
		return nil, err
	}
	var state viewState
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) { state.delegates, err = lists.Names(ctx, c.Query()); return err })
	group.Go(func() (err error) { state.held, err = c.holdings(ctx, c.Address()); return err })
	group.Go(func() (err error) { state.recent, err = c.recentElections(ctx); return err })
	group.Go(func() error {
		reply, err := c.Query().Committee(ctx, &types.QueryCommitteeRequest{})
		state.committee = reply.GetCommittee()
		return err
	})
	group.Go(func() error {
		// A chain without keys has no test keys either.
		reply, _ := c.Query().CircuitKeys(ctx, &types.QueryCircuitKeysRequest{})
		state.testKeys = reply.GetCircuitKeys().TestKeys
		return nil
	})
	group.Go(func() (err error) {
		if state.params, err = c.params(ctx); err != nil {
			return err
		}
		request := &banktypes.QuerySpendableBalanceByDenomRequest{Address: c.Address(), Denom: state.params.Denom}
		reply, err := banktypes.NewQueryClient(c.Conn()).SpendableBalanceByDenom(ctx, request)
		if state.balance = state.params.Coin(math.ZeroInt()); err == nil && reply.Balance != nil {
			state.balance = *reply.Balance
		}
		return err
	})
	return &state, group.Wait()
}

// recentElections returns the latest started elections, latest first, each with all of its powers and ballots.
func (c *Client) recentElections(ctx context.Context) ([]startedElection, error) {
	var recent []startedElection
	page := &query.PageRequest{Limit: 2 * viewedElections, Reverse: true}
	for range maxViewedPages {
		reply, err := c.Query().Elections(ctx, &types.QueryElectionsRequest{OmitDescriptions: true, Pagination: page})
		if err != nil {
			return nil, err
		}
		for _, election := range reply.Elections {
			if election.VotingEnd == nil || len(recent) == viewedElections {
				continue
			}
			started := startedElection{Election: election}
			if _, started.powers, err = c.Snapshot(ctx, election.Id); err != nil {
				return nil, err
			}
			if started.ballots, err = c.Ballots(ctx, election.Id); err != nil {
				return nil, err
			}
			recent = append(recent, started)
		}
		if page.Key = reply.Pagination.GetNextKey(); len(page.Key) == 0 || len(recent) == viewedElections {
			break
		}
	}
	return recent, nil
}
