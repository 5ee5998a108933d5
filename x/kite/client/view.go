package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

// View is what only an account's owner knows, beside the public facts that go with it.
type View struct {
	Address string `json:"address"`
	// Balance is what the account can spend of the voting token.
	Balance sdk.Coin `json:"balance"`
	// Locked is the rest of its balance, which has yet to vest. It can be staked, but not put in escrow.
	Locked sdk.Coin `json:"locked"`
	// Escrow is what it has delegated, or staked as a delegate.
	Escrow sdk.Coin `json:"escrow"`
	// Delegate is set if the account has ever registered, with Votes as its own receipts recall them.
	Delegate *DelegateView `json:"delegate,omitempty"`
	// Delegations are the general one and then the topics'.
	Delegations []DelegationView `json:"delegations"`
	// Stake is set if the account's power follows what it has staked with validators.
	Stake *StakeView `json:"stake,omitempty"`
	// Elections say what each recent election counts of a holder's power, latest first.
	Elections []ElectionView `json:"elections"`
	// OwnVotes are the open elections in which a holder may vote for itself, with any ballot that it has cast.
	OwnVotes []Vote `json:"own_votes"`
	// Proposals are x/gov's recent ones, latest first, on a chain where lent stake counts in them.
	Proposals []ProposalView `json:"proposals,omitempty"`
	Warnings  []string       `json:"warnings"`
}

// StakeView is what an account has with validators, and how much of it carries power.
type StakeView struct {
	Staked  sdk.Coin `json:"staked"`
	Counted sdk.Coin `json:"counted"`
	// Behind is true if a MsgSyncStake from the account would raise its power.
	Behind bool `json:"behind"`
}

// DelegationView is one delegation as its holder knows it.
type DelegationView struct {
	// Topic is empty for the general delegation.
	Topic   string `json:"topic"`
	SetSize int    `json:"anonymity_set_size"`
	// Stale is true when it no longer counts, because the committee key was replaced.
	Stale bool `json:"stale"`
	// Staked is true if it lends the holder's stake.
	Staked bool `json:"staked"`
	// Choices is empty if the receipt is lost.
	Choices []DelegateView `json:"choices"`
}

// DelegateView is a delegate and its recent record.
type DelegateView struct {
	ChosenDelegate
	// Votes are in the recent elections that the delegate could vote in, latest first. A holder gets only those
	// that carry this very Amount of its power: see View.Elections for the others.
	Votes []Vote `json:"votes"`
	// Missed is how many closed elections in a row, of the delegation's topics, the delegate has lately not voted in.
	Missed int `json:"missed"`
}

// View puts the account's receipts together with the chain's state. It asks the node the same things
// whatever the receipts say, and whether or not they exist. A client with no home directory keeps none, so its
// view leaves out the choices and the elections.
func (c *Client) View(ctx context.Context) (*View, error) {
	state, err := c.readViewState(ctx)
	if err != nil {
		return nil, display.Error(err)
	}
	view := &View{
		Address: c.Address(), Balance: state.params.Coin(state.funds.Spendable), Locked: state.params.Coin(state.funds.Locked),
		Escrow: state.params.Coin(math.ZeroInt()), Delegations: []DelegationView{}, OwnVotes: state.ownVotes, Warnings: []string{},
	}
	if view.Elections, err = c.viewElections(ctx, state); err != nil {
		return nil, display.Error(err)
	}
	if view.Proposals, err = c.viewProposals(ctx, state); err != nil {
		return nil, display.Error(err)
	}
	if state.own != nil {
		view.Escrow = state.params.Coin(state.own.Stake)
		view.Delegate = new(c.viewDelegate(state, *state.own, view.Escrow, func(string) bool { return true }))
	}
	if follower := state.stake.GetFollower(); follower.GetParts() > 0 {
		view.Stake = &StakeView{state.stake.Staked, tokensOf(state.params, follower.Power()), explain.Synced(state.stake) > follower.Power()}
		if view.Stake.Behind {
			view.addWarning("you have more staked than counts, and only you can raise your power")
		}
		view.addWarning(explain.Uncounted(state.tokens, state.params, state.stake))
	}
	if state.held != nil {
		view.Escrow = state.params.Coin(state.held.Delegation.Amount)
		if state.held.Stale {
			view.addWarning("the committee key was replaced, so your delegation no longer counts: redelegate, or undelegate to get the tokens back")
			view.addWarning(display.Redelegation(state.committee, ask.Now(ctx, c.clientCtx)))
		}
	}
	for _, delegation := range ask.Delegations(state.held) {
		view.Delegations = append(view.Delegations, c.viewDelegation(state, delegation, view))
	}
	if state.testKeys {
		view.addWarning(testKeysWarning)
	}
	return view, nil
}

// addWarning ignores an empty one, and a repeat.
func (v *View) addWarning(warning string) {
	if warning != "" && !slices.Contains(v.Warnings, warning) {
		v.Warnings = append(v.Warnings, warning)
	}
}

func (c *Client) viewDelegation(state *viewState, delegation types.Delegation, view *View) DelegationView {
	shown := DelegationView{Topic: delegation.Topic, SetSize: len(delegation.AnonymitySet), Stale: state.held.Stale, Staked: delegation.Parts > 0, Choices: []DelegateView{}}
	if c.home == "" {
		return shown
	}
	receipt, chosen, err := c.openDelegation(delegation, state.delegates)
	if err != nil {
		view.addWarning(fmt.Sprintf("whom you chose for your %s is not known here (%s); your tokens are safe, and you can redelegate or undelegate without it",
			display.DelegationName(delegation.Topic), err))
	}
	concerns := func(topic string) bool {
		overridden := slices.ContainsFunc(state.held.Topics, func(d types.Delegation) bool { return d.Topic == topic })
		return topic == delegation.Topic || delegation.Topic == "" && !overridden
	}
	twins := display.NewLookalikes(state.delegates)
	for i, delegate := range chosen {
		choice := c.viewDelegate(state, delegate, tokensOf(state.params, receipt.Choices[i].Weight*explain.Multiplier(state.held)), concerns)
		choice.Votes = slices.DeleteFunc(choice.Votes, func(vote Vote) bool { return !view.countsAsPresent(vote.ElectionID) })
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
		view.addWarning(twins.Warning(delegate.Name, delegate.Address))
		shown.Choices = append(shown.Choices, choice)
	}
	return shown
}

func (c *Client) viewDelegate(state *viewState, delegate types.Delegate, amount sdk.Coin, concerns func(topic string) bool) DelegateView {
	shown := DelegateView{ChosenDelegate: newChosenDelegate(delegate, amount)}
	shown.Votes = slices.DeleteFunc(c.record(state.recent, delegate.Slot), func(vote Vote) bool { return !concerns(vote.Topic) })
	for _, vote := range shown.Votes {
		if vote.Voted {
			break
		}
		if !vote.Open {
			shown.Missed++
		}
	}
	return shown
}

// BallotOptions returns a ballot's options, best first. For a private one, that takes its receipt in this
// home directory, and a client that acts as its voter or as nobody. It asks the node nothing.
func (c *Client) BallotOptions(election types.Election, ballot types.Ballot) []string {
	if ballot.Proof == nil || !c.clientCtx.FromAddress.Empty() && ballot.Voter != c.Address() {
		return display.OptionNames(election, ballot.Choices)
	}
	receipt, err := c.home.BallotReceipt(ballot)
	if err != nil {
		return nil
	}
	options, _ := receiptOptions(receipt, election, ballot)
	return options
}

type viewState struct {
	params    types.Params
	tokens    display.Token
	funds     ask.Funds
	delegates []types.Delegate
	own       *types.Delegate
	stake     *types.QueryStakeResponse
	ownVotes  []Vote
	held      *types.QueryDelegationResponse
	committee *types.Committee
	recent    []startedElection
	testKeys  bool
}

// readRole reads the part of the state that says whether the account is a holder or a delegate, and in what units.
func (c *Client) readRole(ctx context.Context) (*viewState, error) {
	if err := c.requireAccount(); err != nil {
		return nil, err
	}
	var state viewState
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) { state.params, err = ask.ValidParams(ctx, c.Query()); return err })
	group.Go(func() (err error) { state.tokens, err = ask.Token(ctx, c.Conn()); return err })
	group.Go(func() (err error) { state.held, err = ask.Held(ctx, c.Query(), c.Address()); return err })
	group.Go(func() error {
		reply, err := c.Query().Delegate(ctx, &types.QueryDelegateRequest{Address: c.Address()})
		if errors.Is(err, types.ErrNotDelegate) {
			return nil
		}
		state.own = new(reply.GetDelegate())
		return err
	})
	return &state, group.Wait()
}

func (c *Client) readViewState(ctx context.Context) (*viewState, error) {
	state, err := c.readRole(ctx)
	if err != nil {
		return nil, err
	}
	group, ctx := errgroup.WithContext(ctx)
	if c.home != "" {
		group.Go(func() (err error) { state.delegates, err = ask.Names(ctx, c.Query()); return err })
		group.Go(func() (err error) { state.recent, err = c.recentElections(ctx); return err })
	}
	group.Go(func() (err error) { state.stake, err = ask.Stake(ctx, c.Query(), c.Address()); return err })
	group.Go(func() (err error) { state.ownVotes, err = c.ownVotes(ctx); return err })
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
		state.funds, err = ask.Balance(ctx, c.Conn(), c.Address(), state.params.Denom)
		return err
	})
	return state, group.Wait()
}

// ownVotes lists the open elections in which the account may vote in its delegates' place, latest first.
func (c *Client) ownVotes(ctx context.Context) ([]Vote, error) {
	open, err := ask.OwnVotes(ctx, c.Query(), c.Address())
	votes := make([]Vote, len(open))
	for i, e := range open {
		votes[i] = Vote{
			ElectionID: e.Id, Title: e.Title, Topic: e.Topic, Open: true, Voted: e.Ballot != nil,
			Options: []string{}, Reason: e.Ballot.GetReason(),
		}
		if e.Ballot != nil {
			votes[i].Options = append(votes[i].Options, c.BallotOptions(e.Election, e.Ballot.Ballot())...)
		}
	}
	return votes, err
}
