package committee

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
)

func TestAGrantThatFallsShortIsWarnedOf(t *testing.T) {
	coins := func(amount int64) sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin("ukite", amount)) }
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	only := func(inner feegrant.FeeAllowanceI, msgs []sdk.Msg) feegrant.FeeAllowanceI {
		var urls []string
		for _, msg := range msgs {
			urls = append(urls, sdk.MsgTypeURL(msg))
		}
		allowance, err := feegrant.NewAllowedMsgAllowance(inner, urls)
		require.NoError(t, err)
		return allowance
	}
	unlimited, spent := &feegrant.BasicAllowance{}, &feegrant.BasicAllowance{SpendLimit: coins(99)}
	for _, test := range []struct {
		allowance feegrant.FeeAllowanceI
		balance   int64
		want      string
	}{
		{unlimited, 100, `^$`},
		{only(&feegrant.BasicAllowance{SpendLimit: coins(100), Expiration: new(now.Add(grantNotice))}, duties), 100, `^$`},
		{&feegrant.PeriodicAllowance{PeriodSpendLimit: coins(100), PeriodReset: now}, 100, `^$`},
		{unlimited, 99, `^the fee grant from kite1rich draws on an account with too few funds`},
		{spent, 100, `has only 99ukite left`},
		{only(spent, duties), 100, `has only 99ukite left`},
		{&feegrant.PeriodicAllowance{Basic: *spent, PeriodSpendLimit: coins(100)}, 100, `has only 99ukite left`},
		{only(unlimited, duties[1:]), 100, `does not cover /kite.v1.MsgClaimReport;`},
		{&feegrant.BasicAllowance{Expiration: new(now.Add(time.Hour))}, 100, `lasts only until 2030-01-01`},
		{&feegrant.PeriodicAllowance{PeriodSpendLimit: coins(99)}, 100, `allows only 99ukite in a period`},
		{&feegrant.PeriodicAllowance{PeriodSpendLimit: coins(100), PeriodReset: now.Add(time.Hour)}, 100, `too little left .* until 2030-01-01`},
	} {
		means := funds{granters: []string{"kite1rich"}, grants: map[string]grant{"kite1rich": {"kite1rich", coins(test.balance), test.allowance, now}}}
		require.Regexp(t, test.want, strings.Join(means.warnings(payment{fee: coins(100), granter: "kite1rich"}), "\n"))
	}
}
