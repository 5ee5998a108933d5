package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// Choice lends the power of some tokens to one delegate.
type Choice struct {
	// Delegate is an address, a registered name or a keyring name.
	Delegate string
	Amount   sdk.Coin
	// Percent takes the place of Amount in a delegation of stake.
	Percent uint32
}

// DelegationRequest is a holder's whole allocation, in general or for one topic.
type DelegationRequest struct {
	// Choices are one to four different delegates.
	Choices []Choice
	// Replace redelegates. Without it, a holder that has delegated is refused.
	Replace bool
	// Topic overrides the general delegation for one topic. It implies Replace, and the choices must add up
	// to the amount in escrow.
	Topic string
	// SetSize is how many delegates to hide among; 0 for every active one, up to the chain's maximum.
	SetSize int
	// Staked lends all that the account has staked with validators, and escrows nothing. The choices'
	// percentages must add up to 100.
	Staked bool
	// Recoverable sends the receipt along, sealed under a signature of the account's key. The key alone can then
	// find the choice again, and so can anyone who gets it to sign the same text.
	Recoverable bool
}

// PrepareDelegation proves a delegation and saves its receipt. It sends no transaction.
func (c *Client) PrepareDelegation(ctx context.Context, request DelegationRequest) (*Prepared, error) {
	prepared, err := c.prepareDelegation(ctx, request)
	return prepared, display.Error(err)
}

func (c *Client) prepareDelegation(ctx context.Context, request DelegationRequest) (*Prepared, error) {
	if n := len(request.Choices); n == 0 || n > fold.MaxAllocations {
		return nil, fmt.Errorf("got %d delegates: choose 1 to %d", n, fold.MaxAllocations)
	}
	if err := types.ValidateTopic(request.Topic); err != nil {
		return nil, err
	}
	state, err := c.readDelegationState(ctx)
	if err != nil {
		return nil, err
	}
	chosen, err := c.resolveChoices(state.delegates, request.Choices)
	if errors.Is(err, types.ErrNotDelegate) {
		return nil, cmp.Or(c.explainInactive(ctx, request.Choices), err)
	}
	if err != nil {
		return nil, err
	}
	if err := state.admit(request); err != nil {
		return nil, err
	}
	var split split
	if request.Staked {
		split, err = c.splitStake(ctx, state, request)
	} else if err = state.params.CheckEscrow(); err == nil {
		split, err = state.splitEscrow(request)
	}
	if err != nil {
		return nil, err
	}
	prepared, choices := state.newPrepared(), make([]holder.Choice, len(chosen))
	for i, delegate := range chosen {
		choices[i] = holder.Choice{Address: delegate.Address, Slot: delegate.Slot, Weight: split.weights[i]}
		prepared.Delegates = append(prepared.Delegates, newChosenDelegate(delegate, tokensOf(state.params, split.weights[i]*split.multiplier)))
	}
	msg := &types.MsgRedelegate{Sender: c.Address(), Amount: split.escrow, Parts: split.parts, Topic: request.Topic}
	if msg.AnonymitySet, err = c.chooseSet(state, request, choices, prepared); err != nil {
		return nil, err
	}
	warnings, err := explain.Chain{Conn: c.Conn(), Tokens: state.tokens}.Lending(ctx, msg)
	if err != nil {
		return nil, err
	}
	c.caution(prepared, slices.Concat([]string{split.warning}, twinWarnings(state.delegates, chosen), warnings)...)

	c.progress(fmt.Sprintf("Proving a delegation hidden among %s", display.Count(len(msg.AnonymitySet), "delegate")))
	proved, err := state.prover.ProveDelegation(state.keys(), request.Topic, msg.AnonymitySet, choices)
	if err != nil {
		return nil, err
	}
	msg.Vector, msg.Proof = proved.Vector, types.NewProof(proved.Proof)
	if request.Recoverable {
		if msg.SealedReceipt, err = c.seal(proved.Receipt); err != nil {
			return nil, err
		}
	}
	prepared.Msg, prepared.Receipt = msg, receiptOf(proved.Receipt)
	if state.held == nil {
		prepared.Msg = explain.First(msg)
	}
	return prepared, c.saveReceipt(prepared.Receipt)
}

// split is a request's choices as the weights of a vector.
type split struct {
	weights []uint64
	// multiplier is the power of each unit of weight.
	multiplier uint64
	escrow     sdk.Coin
	parts      uint32
	// warning is empty unless the weights had to be rounded.
	warning string
}

func (s *delegationState) splitEscrow(request DelegationRequest) (split, error) {
	escrow := split{multiplier: 1, escrow: s.params.Coin(math.ZeroInt())}
	for _, choice := range request.Choices {
		if choice.Percent != 0 {
			return escrow, types.ErrInvalidAmount.Wrap("a percentage is for lending stake; give an amount")
		}
		power, err := s.params.Power(choice.Amount)
		if err != nil {
			return escrow, err
		}
		escrow.weights, escrow.escrow = append(escrow.weights, power), escrow.escrow.Add(choice.Amount)
	}
	if request.Topic != "" && !escrow.escrow.Amount.Equal(s.held.Delegation.Amount) {
		return escrow, types.ErrInvalidAmount.Wrapf("the choices add up to %s, but a topic delegation allocates all that is in escrow, %s",
			escrow.escrow, s.params.Coin(s.held.Delegation.Amount))
	}
	_, err := s.params.Power(escrow.escrow)
	return escrow, err
}

func (c *Client) splitStake(ctx context.Context, state *delegationState, request DelegationRequest) (stake split, err error) {
	stake.escrow = state.params.Coin(math.ZeroInt())
	if request.Topic != "" {
		stake.parts, stake.multiplier = state.held.Follower.Parts, state.held.Follower.Multiplier
	} else {
		reply, err := c.Query().Stake(ctx, &types.QueryStakeRequest{Address: c.Address()})
		if err != nil {
			return stake, err
		}
		if reply.Parts == 0 {
			return stake, types.ErrNoStake.Wrapf("%s has %s with validators; stake at least %s first", c.Address(), reply.Staked, tokensOf(state.params, 1))
		}
		stake.parts, stake.multiplier = reply.Parts, reply.Power/uint64(reply.Parts)
	}
	percents := make([]uint32, len(request.Choices))
	for i, choice := range request.Choices {
		percents[i] = choice.Percent
	}
	stake.weights, stake.warning, err = holder.Split(stake.parts, percents)
	return stake, err
}

// delegationState is all that a delegation needs from the chain. It is the same whatever the choice.
type delegationState struct {
	provingState
	params types.Params
	tokens display.Token
	// delegates are the active ones.
	delegates []types.Delegate
	// held is nil if the holder has not delegated.
	held *types.QueryDelegationResponse
}

func (c *Client) readDelegationState(ctx context.Context) (*delegationState, error) {
	if err := c.requireAccount(); err != nil {
		return nil, err
	}
	var state delegationState
	group, ctx := errgroup.WithContext(ctx)
	c.readProvingState(ctx, group, &state.provingState)
	group.Go(func() (err error) { state.delegates, err = ask.ActiveNames(ctx, c.Query()); return err })
	group.Go(func() (err error) { state.params, err = ask.ValidParams(ctx, c.Query()); return err })
	group.Go(func() (err error) { state.tokens, err = ask.Token(ctx, c.Conn()); return err })
	group.Go(func() (err error) { state.held, err = ask.Held(ctx, c.Query(), c.Address()); return err })
	return &state, group.Wait()
}

// admit refuses early what the chain would, so that no set is drawn and no proof made in vain.
func (s *delegationState) admit(request DelegationRequest) error {
	replace := request.Replace || request.Topic != ""
	switch {
	case slices.ContainsFunc(s.delegates, func(d types.Delegate) bool { return d.Active && d.Address == s.prover.Sender }):
		return types.ErrRoleConflict.Wrap("use add-stake, or unregister first, or delegate from another account")
	case request.Recoverable && !s.params.SealedReceipts:
		return input.Advise(types.ErrNoSealedReceipts.Wrap("the sealed_receipts param is off"), "leave out --recoverable, and keep a copy of the receipt")
	case s.held == nil && replace:
		return types.ErrNoDelegation.Wrapf("%s has not delegated; use delegate first", s.prover.Sender)
	case s.held != nil && !replace:
		return types.ErrAlreadyDelegated.Wrap("use redelegate to change the delegates or the amount")
	case request.Topic != "" && s.held.Stale:
		return types.ErrStaleDelegation.Wrap("redelegate with no topic first")
	case request.Topic != "" && request.Staked && s.held.Follower == nil:
		return types.ErrWrongParts.Wrap("your general delegation is of tokens in escrow, so a topic's takes amounts too")
	case request.Topic != "" && !request.Staked && s.held.Follower != nil:
		return input.Advise(types.ErrWrongParts.Wrap("your general delegation lends your stake, so a topic's must too"), "add --staked, and give percentages")
	default:
		return nil
	}
}

func twinWarnings(all, chosen []types.Delegate) (warnings []string) {
	twins := display.NewLookalikes(all)
	for _, one := range chosen {
		warnings = append(warnings, twins.Warning(one.Name, one.Address))
	}
	return warnings
}

// explainInactive tells a delegate who has left from one who never was. Only a refusal leads here, so the
// node learns no more than it would from the transaction's absence.
func (c *Client) explainInactive(ctx context.Context, choices []Choice) error {
	all, err := ask.Names(ctx, c.Query())
	if err == nil {
		_, err = c.resolveChoices(all, choices)
	}
	return err
}

func (c *Client) resolveChoices(delegates []types.Delegate, choices []Choice) (chosen []types.Delegate, err error) {
	for _, choice := range choices {
		delegate, err := c.FindDelegate(delegates, choice.Delegate)
		if err != nil {
			return nil, err
		}
		label := display.Account(delegate.Name, delegate.Address)
		if !delegate.Active {
			return nil, types.ErrNotDelegate.Wrapf("%s has left and cannot vote; choose another", label)
		}
		if slices.ContainsFunc(chosen, func(other types.Delegate) bool { return other.Slot == delegate.Slot }) {
			return nil, fmt.Errorf("%s is named twice: add the amounts up", label)
		}
		chosen = append(chosen, delegate)
	}
	return chosen, nil
}
