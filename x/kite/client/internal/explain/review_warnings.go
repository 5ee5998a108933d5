package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Warnings are what the sender of a message may not have meant, beside those that preparing it gave.
// They need no fee, and so can come before an estimate that fails.
func (v Reviewer) Warnings(ctx context.Context, msg sdk.Msg) ([]string, error) {
	switch m := msg.(type) {
	case *types.MsgCreateElection:
		warnings := v.doubts(ctx, types.Election{Topic: m.Topic, Messages: m.Messages})
		slow, err := v.SlowTally(ctx, m)
		if err != nil {
			return warnings, err
		}
		weak, err := v.weakHiding(ctx, m)
		return slices.Concat(warnings, said(slow), said(weak)), err
	case *types.MsgVote, *types.MsgVotePrivately, *types.MsgVoteAsHolder, *types.MsgOverrule, *types.MsgStartElection, *types.MsgExecute:
		e, err := v.election(ctx, m.(interface{ GetElectionId() uint64 }).GetElectionId())
		if err != nil {
			return nil, err
		}
		return v.doubts(ctx, e), nil
	case *types.MsgDelegate:
		return v.stranded(ctx, m.Amount.Amount)
	case *types.MsgRedelegate:
		held, err := v.held(ctx, m.Sender)
		if err != nil {
			return nil, err
		}
		return v.stranded(ctx, m.Amount.Amount.Sub(held.Delegation.Amount))
	case *types.MsgAddStake:
		return v.stranded(ctx, m.Amount.Amount)
	case *types.MsgSyncStake:
		return v.uncounted(ctx, cmp.Or(m.Address, m.Sender))
	case *types.MsgEditDelegate:
		return v.twin(ctx, m.Name, m.Sender)
	case *types.MsgRegister:
		twin, twinErr := v.twin(ctx, m.Name, m.Sender)
		stranded, strandedErr := v.stranded(ctx, m.Stake.Amount)
		return append(twin, stranded...), errors.Join(twinErr, strandedErr)
	default:
		return nil, nil
	}
}

func (v Reviewer) doubts(ctx context.Context, e types.Election) []string {
	proposal := v.Proposal(ctx, e)
	warnings := proposal.Warnings
	if proposal.Failure != nil {
		warnings = append(warnings, proposal.Trial)
	}
	if proposal.TopicDeclined && e.Id == 0 {
		warnings = append(warnings, Declined(e.Topic))
	}
	return warnings
}

// stranded warns of an amount for escrow that leaves too little to pay for taking it back.
func (v Reviewer) stranded(ctx context.Context, amount math.Int) ([]string, error) {
	if !amount.IsPositive() {
		return nil, nil
	}
	prices, err := v.Sender.GasPrices(ctx)
	if err != nil || !prices.AmountOf(v.Tokens.Base).IsPositive() {
		return nil, err
	}
	most, err := v.Sender.Delegable(ctx)
	if err != nil || amount.LTE(most) {
		return nil, err
	}
	return []string{fmt.Sprintf("leaving needs a fee too, and escrow cannot pay it; to keep enough in your account, add at most %s to escrow",
		v.Tokens.FormatAmount(most.Sub(most.Mod(v.Tokens.PowerUnit))))}, nil
}

func (v Reviewer) twin(ctx context.Context, name, address string) ([]string, error) {
	if name == "" {
		return nil, nil
	}
	delegates, err := ask.Names(ctx, v.Query())
	return said(display.NewLookalikes(delegates).Warning(name, address)), err
}

// uncounted warns of what a MsgSyncStake for that account leaves undone.
func (v Reviewer) uncounted(ctx context.Context, address string) ([]string, error) {
	params, err := ask.Params(ctx, v.Query())
	if err != nil {
		return nil, err
	}
	stake, err := ask.Stake(ctx, v.Query(), address)
	return said(Uncounted(v.Tokens, params, stake)), err
}

// said leaves out the warnings that are empty.
func said(warnings ...string) []string {
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" })
}
