package explain

import (
	"context"
	"errors"
	"fmt"

	"cosmossdk.io/math"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Multiplier is the power of each unit of weight in a holder's receipts.
func Multiplier(held *types.QueryDelegationResponse) uint64 {
	if follower := held.GetFollower(); follower != nil {
		return follower.Multiplier
	}
	return 1
}

// Counted is the delegation that counts in a topic's elections.
func Counted(held *types.QueryDelegationResponse, topic string) types.Delegation {
	for _, override := range held.Topics {
		if override.Topic == topic {
			return override
		}
	}
	return held.Delegation
}

// Ended lists the topic delegations that a redelegation ends: their proofs are for the old amount, parts and key.
func Ended(held *types.QueryDelegationResponse, msg *types.MsgRedelegate) []types.Delegation {
	if held == nil || msg.Topic != "" || !held.Stale && msg.Parts == held.Delegation.Parts && msg.Amount.Amount.Equal(held.Delegation.Amount) {
		return nil
	}
	return held.Topics
}

// First is a redelegation's message for a holder that has yet to delegate.
func First(m *types.MsgRedelegate) *types.MsgDelegate {
	return &types.MsgDelegate{
		Sender: m.Sender, Amount: m.Amount, Parts: m.Parts, AnonymitySet: m.AnonymitySet, Vector: m.Vector, Proof: m.Proof, SealedReceipt: m.SealedReceipt,
	}
}

// Lending warns of what follows from the public part of a delegation. A first one is given as a redelegation too.
func (c Chain) Lending(ctx context.Context, msg *types.MsgRedelegate) (warnings []string, err error) {
	params, err := ask.Params(ctx, c.Query())
	if err != nil {
		return nil, err
	}
	held, err := ask.Held(ctx, c.Query(), msg.Sender)
	if err != nil {
		return nil, err
	}
	treasury, err := c.Query().Treasury(ctx, &types.QueryTreasuryRequest{})
	if err != nil {
		return nil, err
	}
	powerOf := func(amount math.Int) uint64 {
		return math.MinInt(amount.Quo(params.PowerUnit), math.NewInt(types.MaxTotalPower)).Uint64()
	}
	var before uint64
	if held != nil {
		before = powerOf(held.Delegation.Amount) + held.Follower.Power()
	}
	power := powerOf(msg.Amount.Amount)
	if msg.Parts > 0 {
		stake, err := ask.Stake(ctx, c.Query(), msg.Sender)
		if err != nil {
			return nil, err
		}
		power = stake.GetPower()
	}
	if ended := len(Ended(held, msg)); ended > 0 {
		warnings = append(warnings, fmt.Sprintf("this ends your %s; set them again afterwards", display.Count(ended, "topic delegation")))
	}
	warnings = append(warnings, said(exposure(params, power, max(treasury.TotalPower, before)-before+power), probe)...)
	if held != nil || msg.Parts > 0 {
		return warnings, nil
	}
	locked, err := c.Locked(ctx, msg.Sender)
	return append(warnings, said(locked)...), err
}

// Reveals says how a holder's own vote could show whom it had chosen. It is empty where nobody sees figures.
func Reveals(e types.Election) string {
	const how = "voting for yourself takes your public amount from your delegates' options, and can reveal whom you chose to "
	switch {
	case e.Disclosure == types.DISCLOSURE_BLIND:
		return ""
	case e.Disclosure == types.DISCLOSURE_OUTCOME && !e.Terms.InterimTallies:
		return how + "the committee member who sees this election's totals"
	default:
		return how + "anyone, since this election discloses figures"
	}
}

// Locked says what an account can do with the tokens that vesting has locked. It is empty if there are none.
func (c Chain) Locked(ctx context.Context, address string) (string, error) {
	params, err := ask.Params(ctx, c.Query())
	if err != nil {
		return "", err
	}
	funds, err := ask.Balance(ctx, c.Conn, address, params.Denom)
	if err != nil || funds.Locked.IsZero() {
		return "", err
	}
	text := c.Tokens.Format(params.Coin(funds.Locked)) + " of the account's balance is locked by vesting, and cannot pay fees or go into escrow"
	if params.FollowStake {
		text += "; stake it with a validator, and its power can count from there"
	}
	return text, nil
}

// WithLocked adds Locked to a refusal of an amount, which would puzzle an account whose balance is far larger.
func (c Chain) WithLocked(ctx context.Context, address string, refusal error) error {
	if !errors.Is(refusal, types.ErrInsufficientFunds) && !errors.Is(refusal, sdkerrors.ErrInsufficientFunds) && !errors.Is(refusal, types.ErrInvalidAmount) {
		return refusal
	}
	locked, err := c.Locked(ctx, address)
	if err != nil || locked == "" {
		return refusal
	}
	return fmt.Errorf("%w; %s", display.Error(refusal), locked)
}
