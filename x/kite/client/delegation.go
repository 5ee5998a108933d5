package client

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/lists"
	"github.com/kitevote/kite/x/kite/client/internal/lookalike"
	"github.com/kitevote/kite/x/kite/types"
)

// Choice lends the power of some tokens to one delegate.
type Choice struct {
	// Delegate is an address, a registered name or a keyring name.
	Delegate string
	Amount   sdk.Coin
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
}

// PrepareDelegation proves a delegation and saves its receipt. It sends no transaction.
func (c *Client) PrepareDelegation(ctx context.Context, request DelegationRequest) (*Prepared, error) {
	prepared, err := c.prepareDelegation(ctx, request)
	return prepared, chainerr.Tidy(err)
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
	chosen, total, err := c.resolveChoices(state, request.Choices)
	if errors.Is(err, types.ErrNotDelegate) {
		return nil, cmp.Or(c.explainInactive(ctx, *state, request.Choices), err)
	}
	if err != nil {
		return nil, err
	}
	if err := state.admit(request, total); err != nil {
		return nil, err
	}
	power, err := state.params.Power(total)
	if err != nil {
		return nil, err
	}
	prepared := state.newPrepared()
	set, err := c.chooseSet(state, request, chosen, prepared)
	if err != nil {
		return nil, err
	}
	for _, warning := range state.warnings(request, chosen, power) {
		c.caution(prepared, warning)
	}

	allocations := make([]fold.Allocation, len(chosen))
	for i := range chosen {
		position, _ := slices.BinarySearch(set, chosen[i].slot)
		allocations[i] = fold.Allocation{Position: position, Weight: chosen[i].power}
	}
	c.progress(fmt.Sprintf("Proving a delegation hidden among %s", display.Count(len(set), "delegate")))
	vector, proof, opening, err := fold.Prove(state.provingKey, state.prover.Delegation(request.Topic, set, power, state.committeeKey), allocations)
	if err != nil {
		return nil, err
	}

	prepared.Msg = &types.MsgDelegate{Sender: c.Address(), Amount: total, AnonymitySet: set, Vector: vector, Proof: types.NewProof(proof)}
	if state.held != nil {
		prepared.Msg = &types.MsgRedelegate{
			Sender: c.Address(), Amount: total, AnonymitySet: set, Vector: vector, Proof: types.NewProof(proof), Topic: request.Topic,
		}
	}
	prepared.Receipt = newReceipt(state.prover, opening)
	prepared.Receipt.Topic, prepared.Receipt.DelegationID = request.Topic, hex.EncodeToString(types.DelegationID(set, vector))
	for i, one := range chosen {
		prepared.Receipt.Choices[i].Delegate = one.Address
		prepared.Delegates = append(prepared.Delegates, one.ChosenDelegate)
	}
	return prepared, c.saveReceipt(prepared.Receipt, proof.Commitment)
}

// delegationState is all that a delegation needs from the chain. It is the same whatever the choice.
type delegationState struct {
	provingState
	params types.Params
	// delegates are the active ones.
	delegates []types.Delegate
	// totalPower is all that is in escrow.
	totalPower uint64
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
	group.Go(func() (err error) { state.delegates, err = lists.ActiveNames(ctx, c.Query()); return err })
	group.Go(func() error {
		reply, err := c.Query().Treasury(ctx, &types.QueryTreasuryRequest{})
		state.totalPower = reply.GetTotalPower()
		return err
	})
	group.Go(func() (err error) { state.params, err = c.params(ctx); return err })
	group.Go(func() (err error) { state.held, err = c.holdings(ctx, c.Address()); return err })
	return &state, group.Wait()
}

func (c *Client) params(ctx context.Context) (types.Params, error) {
	reply, err := c.Query().Params(ctx, &types.QueryParamsRequest{})
	if err != nil {
		return types.Params{}, err
	}
	return reply.Params, reply.Params.Validate()
}

// holdings returns a holder's delegations, or nil if it has none.
func (c *Client) holdings(ctx context.Context, address string) (*types.QueryDelegationResponse, error) {
	reply, err := c.Query().Delegation(ctx, &types.QueryDelegationRequest{Address: address})
	if errors.Is(err, types.ErrNoDelegation) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	return reply, err
}

// delegationsOf lists the general delegation and then the topics'.
func delegationsOf(held *types.QueryDelegationResponse) []types.Delegation {
	if held == nil {
		return nil
	}
	return append([]types.Delegation{held.Delegation}, held.Topics...)
}

// admit refuses early what the chain would, so that no set is drawn and no proof made in vain.
func (s *delegationState) admit(request DelegationRequest, total sdk.Coin) error {
	replace := request.Replace || request.Topic != ""
	switch {
	case slices.ContainsFunc(s.delegates, func(d types.Delegate) bool { return d.Active && d.Address == s.prover.Sender }):
		return types.ErrRoleConflict.Wrap("use add-stake, or unregister first, or delegate from another account")
	case s.held == nil && replace:
		return types.ErrNoDelegation.Wrapf("%s has not delegated; use delegate first", s.prover.Sender)
	case s.held != nil && !replace:
		return types.ErrAlreadyDelegated.Wrap("use redelegate to change the delegates or the amount")
	case request.Topic != "" && s.held.Stale:
		return types.ErrStaleDelegation.Wrap("redelegate with no topic first")
	case request.Topic != "" && !total.Amount.Equal(s.held.Delegation.Amount):
		return types.ErrInvalidAmount.Wrapf("the choices add up to %s, but a topic delegation allocates all that is in escrow, %s",
			total, s.params.Coin(s.held.Delegation.Amount))
	default:
		return nil
	}
}

// warnings are all that a holder should know before it signs, but for those about its set.
func (s *delegationState) warnings(request DelegationRequest, chosen []resolvedChoice, power uint64) (warnings []string) {
	twins := lookalike.New(s.delegates)
	for _, one := range chosen {
		warnings = append(warnings, twins.Warning(one.Name, one.Address))
	}
	var held uint64
	if s.held != nil {
		held, _ = s.params.Power(s.params.Coin(s.held.Delegation.Amount)) // The chain took that amount.
		if dropped := len(s.held.Topics); dropped > 0 && request.Topic == "" && (s.held.Stale || power != held) {
			warnings = append(warnings, fmt.Sprintf("this ends your %s; set them again afterwards", display.Count(dropped, "topic delegation")))
		}
	}
	warnings = append(warnings, exposure(s.params, power, max(s.totalPower, held)-held+power))
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" })
}

// explainInactive tells a delegate who has left from one who never was. Only a refusal leads here, so the
// node learns no more than it would from the transaction's absence.
func (c *Client) explainInactive(ctx context.Context, state delegationState, choices []Choice) (err error) {
	if state.delegates, err = lists.Names(ctx, c.Query()); err == nil {
		_, _, err = c.resolveChoices(&state, choices)
	}
	return err
}

type resolvedChoice struct {
	ChosenDelegate
	slot  uint32
	power uint64
}

func (c *Client) resolveChoices(state *delegationState, choices []Choice) ([]resolvedChoice, sdk.Coin, error) {
	var chosen []resolvedChoice
	total := state.params.Coin(math.ZeroInt())
	for _, choice := range choices {
		delegate, err := c.FindDelegate(state.delegates, choice.Delegate)
		if err != nil {
			return nil, total, err
		}
		label := display.Account(delegate.Name, delegate.Address)
		if !delegate.Active {
			return nil, total, types.ErrNotDelegate.Wrapf("%s has left and cannot vote; choose another", label)
		}
		if slices.ContainsFunc(chosen, func(other resolvedChoice) bool { return other.slot == delegate.Slot }) {
			return nil, total, fmt.Errorf("%s is named twice: add the amounts up", label)
		}
		power, err := state.params.Power(choice.Amount)
		if err != nil {
			return nil, total, err
		}
		chosen = append(chosen, resolvedChoice{newChosenDelegate(delegate, choice.Amount), delegate.Slot, power})
		total = total.Add(choice.Amount)
	}
	return chosen, total, nil
}

func (c *Client) chooseSet(state *delegationState, request DelegationRequest, chosen []resolvedChoice, prepared *Prepared) ([]uint32, error) {
	var wanted setRequest
	for _, delegate := range state.delegates {
		if delegate.Active {
			wanted.active = append(wanted.active, delegate.Slot)
		}
	}
	for _, one := range chosen {
		wanted.chosen = append(wanted.chosen, one.slot)
	}
	slices.Sort(wanted.active)
	slices.Sort(wanted.chosen)
	var replaced []byte
	for _, delegation := range delegationsOf(state.held) {
		if delegation.Topic == "" {
			replaced = delegation.Id
		}
		if delegation.Topic == request.Topic {
			wanted.current = slices.Insert(wanted.current, 0, delegation.AnonymitySet)
		} else {
			wanted.current = append(wanted.current, delegation.AnonymitySet)
		}
	}
	var err error
	if wanted.size, err = setSize(request.SetSize, len(chosen), len(wanted.active), int(state.params.MaxAnonymitySet)); err != nil {
		return nil, err
	}
	set, err := c.anonymitySet(wanted, state.committeeKey.Bytes(), replaced)
	if err != nil {
		return nil, err
	}
	if warning := setWarning(set, wanted.active, len(chosen)); warning != "" {
		c.caution(prepared, warning)
	}
	return set, nil
}
