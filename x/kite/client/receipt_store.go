package client

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// ErrNoReceipt means that this home directory has no receipt for what is on chain.
var ErrNoReceipt = private.ErrNoReceipt

// saveReceipt takes a receipt that this client made or has checked.
func (c *Client) saveReceipt(receipt *Receipt) error {
	name, err := holder.ReceiptName(receipt.native())
	if err != nil {
		return err
	}
	path, err := c.home.Path("receipts", types.FoldName(receipt.Owner), name)
	if err == nil {
		err = private.WriteFile(path, receipt.Encode())
	}
	if err != nil {
		return fmt.Errorf("saving the receipt: %w", err)
	}
	return nil
}

// DelegationReceipt returns the receipt of the account's delegation on chain: a topic's, or the general one for "".
// If this home has none, it opens the sealed one, if there is one.
func (c *Client) DelegationReceipt(ctx context.Context, topic string) (*Receipt, error) {
	if err := c.requireAccount(); err != nil {
		return nil, err
	}
	delegation, _, err := c.delegation(ctx, c.Address(), topic)
	if err != nil {
		return nil, err
	}
	all, err := ask.Names(ctx, c.Query())
	if err != nil {
		return nil, err
	}
	receipt, _, err := c.openDelegation(delegation, all)
	return exported(receipt, err)
}

// BallotReceipt returns the receipt of the account's private ballot that counts in an election.
func (c *Client) BallotReceipt(ctx context.Context, electionID uint64) (*Receipt, error) {
	if err := c.requireAccount(); err != nil {
		return nil, err
	}
	ballot, err := c.anyBallot(ctx, electionID, c.Address())
	if err != nil {
		return nil, err
	}
	if ballot.Proof == nil {
		return nil, fmt.Errorf("%w: the ballots of election %d are public", ErrNoReceipt, electionID)
	}
	return exported(c.home.BallotReceipt(ballot))
}

// delegation also returns the power of each unit of its weights.
func (c *Client) delegation(ctx context.Context, address, topic string) (types.Delegation, uint64, error) {
	held, err := ask.Held(ctx, c.Query(), address)
	if err != nil {
		return types.Delegation{}, 0, err
	}
	all := ask.Delegations(held)
	if i := slices.IndexFunc(all, func(d types.Delegation) bool { return d.Topic == topic }); i >= 0 {
		return all[i], explain.Multiplier(held), nil
	}
	if held == nil {
		return types.Delegation{}, 0, display.Refusal(types.ErrNoDelegation, "%s has not delegated", address)
	}
	return types.Delegation{}, 0, display.Refusal(types.ErrNoDelegation, "%s has none for the topic %.40q", address, topic)
}

// Proven is what a receipt shows to have been chosen.
type Proven struct {
	// Delegates are a delegation's.
	Delegates []ChosenDelegate `json:"delegates,omitempty"`
	// Options are a ballot's, best first.
	Options []string `json:"options,omitempty"`
}

// CheckReceipt checks anyone's receipt against the delegation or ballot that is on chain now.
// The node learns whose receipt it is, but not what it says.
func (c *Client) CheckReceipt(ctx context.Context, receipt *Receipt) (Proven, error) {
	if _, err := holder.ReceiptName(receipt.native()); err != nil {
		return Proven{}, err
	}
	check := c.checkDelegationReceipt
	if receipt.ElectionID != 0 {
		check = c.checkBallotReceipt
	}
	proven, err := check(ctx, receipt)
	for _, absent := range []error{types.ErrNoDelegation, types.ErrElectionNotFound, types.ErrNotDelegate, types.ErrBallotNotFound} {
		if errors.Is(err, absent) {
			return Proven{}, fmt.Errorf("%w: %w", ErrReceiptMismatch, err)
		}
	}
	return proven, err
}

// ImportReceipt checks a receipt as CheckReceipt does, and keeps it, for its owner's View on this machine.
func (c *Client) ImportReceipt(ctx context.Context, receipt *Receipt) (Proven, error) {
	proven, err := c.CheckReceipt(ctx, receipt)
	if err != nil {
		return proven, err
	}
	return proven, c.saveReceipt(receipt)
}

func (c *Client) checkDelegationReceipt(ctx context.Context, receipt *Receipt) (Proven, error) {
	delegation, multiplier, err := c.delegation(ctx, receipt.Owner, receipt.Topic)
	if err != nil {
		return Proven{}, err
	}
	params, err := ask.ValidParams(ctx, c.Query())
	if err != nil {
		return Proven{}, err
	}
	all, err := ask.Names(ctx, c.Query())
	if err != nil {
		return Proven{}, err
	}
	delegates, err := receiptDelegates(receipt.native(), delegation, all)
	var proven Proven
	for i, delegate := range delegates {
		proven.Delegates = append(proven.Delegates, newChosenDelegate(delegate, tokensOf(params, receipt.Choices[i].Weight*multiplier)))
	}
	return proven, err
}

func (c *Client) checkBallotReceipt(ctx context.Context, receipt *Receipt) (Proven, error) {
	election, err := c.Election(ctx, receipt.ElectionID)
	if err != nil {
		return Proven{}, err
	}
	ballot, err := c.anyBallot(ctx, receipt.ElectionID, receipt.Owner)
	if err != nil {
		return Proven{}, err
	}
	options, err := receiptOptions(receipt.native(), election, ballot)
	return Proven{Options: options}, err
}

func tokensOf(params types.Params, power uint64) sdk.Coin {
	return params.Coin(params.PowerUnit.Mul(math.NewIntFromUint64(power)))
}
