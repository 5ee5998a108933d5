package committee

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/kitevote/kite/x/kite/types"
)

// grantNotice leaves time for an election that renews a grant.
const grantNotice = 14 * 24 * time.Hour

// duties are all that a daemon sends.
var duties = []sdk.Msg{
	&types.MsgClaimReport{}, &types.MsgSubmitShare{}, &types.MsgReportResult{}, &types.MsgSubmitBlindStep{},
	&types.MsgJoinKeygen{}, &types.MsgSubmitDeal{}, &types.MsgComplain{}, &types.MsgConfirmShare{},
	&types.MsgAddNoise{}, &types.MsgSubmitReleaseShare{}, &types.MsgPublishRelease{}, &types.MsgAnswerReads{},
}

// grant is a fee grant as it stands at the time of a block.
type grant struct {
	granter string
	// balance is the granter's.
	balance sdk.Coins
	// allowance is nil if its kind is unknown here.
	allowance feegrant.FeeAllowanceI
	now       time.Time
}

func (n node) readGrant(ctx context.Context, given *feegrant.Grant) (grant, error) {
	latest, err := n.Head(ctx)
	if err != nil {
		return grant{}, err
	}
	g := grant{granter: given.Granter, now: latest.now}
	if n.context.InterfaceRegistry.UnpackAny(given.Allowance, &g.allowance) != nil {
		g.allowance = nil
	}
	g.balance, err = n.spendable(ctx, given.Granter)
	return g, err
}

// warnings say why the grant may not pay that fee for each of a daemon's messages.
func (g grant) warnings(fee sdk.Coins) (warnings []string) {
	faults := g.faults(g.allowance, fee)
	if g.granter != "" && !g.balance.IsAllGTE(fee) {
		faults = append(faults, fmt.Sprintf("draws on an account with too few funds: one step of a tally can cost %s", fee))
	}
	for _, fault := range faults {
		warnings = append(warnings, fmt.Sprintf("the fee grant from %s %s; ask for another, or run the daemon without --fee-granter", g.granter, fault))
	}
	return warnings
}

func (g grant) faults(allowance feegrant.FeeAllowanceI, fee sdk.Coins) (faults []string) {
	switch a := allowance.(type) {
	case *feegrant.BasicAllowance:
		if !a.SpendLimit.Empty() && !a.SpendLimit.IsAllGTE(fee) {
			faults = append(faults, fmt.Sprintf("has only %s left, and one step of a tally can cost %s", a.SpendLimit, fee))
		}
		if a.Expiration != nil && a.Expiration.Before(g.now.Add(grantNotice)) {
			faults = append(faults, "lasts only until "+formatTime(a.Expiration))
		}
	case *feegrant.PeriodicAllowance:
		faults = g.faults(&a.Basic, fee)
		if !a.PeriodSpendLimit.IsAllGTE(fee) {
			faults = append(faults, fmt.Sprintf("allows only %s in a period, and one step of a tally can cost %s", a.PeriodSpendLimit, fee))
		} else if g.now.Before(a.PeriodReset) && !a.PeriodCanSpend.IsAllGTE(fee) {
			faults = append(faults, "has too little left for a step of a tally until "+formatTime(&a.PeriodReset))
		}
	case *feegrant.AllowedMsgAllowance:
		if inner, err := a.GetAllowance(); err == nil {
			faults = g.faults(inner, fee)
		}
		var missing []string
		for _, duty := range duties {
			if url := sdk.MsgTypeURL(duty); !slices.Contains(a.AllowedMessages, url) {
				missing = append(missing, url)
			}
		}
		if len(missing) > 0 {
			faults = append(faults, "does not cover "+strings.Join(missing, ", "))
		}
	}
	return faults
}
