package explain

import (
	"context"
	"fmt"
	"time"

	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Planned is the election that a message would create now, with its prices, but for its id and its times.
func (c Chain) Planned(ctx context.Context, params types.Params, msg *types.MsgCreateElection) (types.Election, error) {
	if err := msg.ValidateBasic(); err != nil && params.TallyPrice > 0 {
		// Only valid options have a price.
		return types.Election{}, err
	}
	e := params.NewElection(msg)
	prices, err := c.Query().Prices(ctx, &types.QueryPricesRequest{})
	if err != nil {
		return e, err
	}
	e.Deposit, e.PlaceFee = prices.Deposit, &prices.PlaceFee
	if params.TallyPrice == 0 {
		return e, nil
	}
	threshold, err := c.threshold(ctx)
	if threshold > 0 {
		e.TallyFee = params.TallyFee(e, threshold)
	}
	return e, err
}

// PlannedQuestion is Planned for a yes/no election, on the chain's default terms.
func (c Chain) PlannedQuestion(ctx context.Context, params types.Params) (types.Election, error) {
	return c.Planned(ctx, params, &types.MsgCreateElection{Title: "?"})
}

// CapPrices has a message refuse prices above the present ones, where they can rise before its block.
func (c Chain) CapPrices(ctx context.Context, params types.Params, msg *types.MsgCreateElection) error {
	if params.PlaceFee == 0 && params.TallyPrice == 0 {
		return nil
	}
	e, err := c.Planned(ctx, params, msg)
	if err != nil {
		return err
	}
	if params.PlaceFee > 0 {
		msg.MaxDeposit = &e.Deposit
	}
	msg.MaxTallyFee = e.TallyFee
	return nil
}

// threshold is zero while there is no committee.
func (c Chain) threshold(ctx context.Context) (uint32, error) {
	reply, err := c.Query().Committee(ctx, &types.QueryCommitteeRequest{})
	return reply.GetCommittee().GetThreshold(), err
}

// TallyFee says what an election's creator pays for its tally. It is empty if that is nothing.
func TallyFee(tokens display.Token, e types.Election) string {
	if !Positive(e.TallyFee) {
		return ""
	}
	fee := tokens.Format(*e.TallyFee)
	if e.Result != nil && e.DepositState != types.DEPOSIT_STATE_HELD {
		return fee + "; what the committee did not earn of it went back to the creator"
	}
	return fee + " beside the deposit, to pay the committee for counting; what that does not use goes back to the creator"
}

// SlowTally warns of a blind election that is still to be created, and could outlast the chain's tally window.
func (c Chain) SlowTally(ctx context.Context, msg *types.MsgCreateElection) (string, error) {
	params, err := ask.Params(ctx, c.Query())
	if err != nil {
		return "", err
	}
	e := params.NewElection(msg)
	if e.Disclosure != types.DISCLOSURE_BLIND {
		return "", nil
	}
	if err := msg.ValidateBasic(); err != nil {
		return "", err
	}
	threshold, err := c.threshold(ctx)
	if err != nil {
		return "", err
	}
	pace := usualBlockTime
	if last, found := c.lastBlock(ctx); found {
		pace = last.pace
	}
	terms := blind.Terms{Rules: e.Rules(), TotalPower: types.MaxTotalPower}
	terms.Rules.Quorum = e.Terms.QuorumAt(types.MaxTotalPower)
	// In a batch, members take turns at two steps, and the other three take a round each. A round takes two blocks.
	rounds := terms.Batches() * (2*int(threshold) + 3)
	if longest := time.Duration(2*rounds) * pace; longest > params.TallyWindow {
		return fmt.Sprintf("this blind tally can take %s, and the election expires uncounted after the tally_window of %s; offer fewer options, or have that window raised first",
			display.ExactDuration(longest.Round(time.Second)), display.ExactDuration(params.TallyWindow)), nil
	}
	return "", nil
}
