package committee

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
)

func TestAMemberThatCannotPayIsWarned(t *testing.T) {
	coins := func(amount int64) sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin("ukite", amount)) }
	price, err := sdk.ParseDecCoins("0.01ukite")
	require.NoError(t, err)
	for _, c := range []struct {
		funds   funds
		payment payment
		want    string
	}{
		{funds{balance: coins(160_000), prices: price}, payment{}, `^$`},
		{funds{balance: coins(159_999), prices: price}, payment{}, `^the account has too few funds.* 160000ukite; send it tokens`},
		{funds{balance: coins(5)}, payment{fee: coins(5)}, `^$`},
		{funds{balance: coins(5)}, payment{}, `^$`},
		{funds{balance: coins(5)}, payment{unpriced: true}, `^there is no gas price.*--gas-prices$`},
		{funds{}, payment{unpriced: true}, `no gas price.*\nthe account has no funds that it can spend; send it tokens`},
		{funds{prices: price, granters: []string{"kite1rich"}}, payment{}, `^the account has no funds that it can spend; .*--fee-granter kite1rich$`},
		{funds{prices: price, granters: []string{"kite1rich"}}, payment{granter: "kite1rich"}, `^$`},
		{funds{balance: coins(160_000), prices: price}, payment{granter: "kite1rich"}, `^kite1rich has given this member no fee grant`},
	} {
		require.Regexp(t, c.want, strings.Join(c.funds.warnings(c.payment), "\n"))
	}

	w := newCommittee(t, 1, 1)
	a, checks := w.members[0], 0
	a.restart()
	a.daemon.feeWarnings = func(context.Context) ([]string, error) {
		checks++
		return funds{prices: price}.warnings(payment{}), nil
	}
	w.block(a, a, a)
	require.Equal(t, 1, a.logs.count("WRN the account has no funds"))
	require.Equal(t, 1, checks)
}

func TestAPendingTransactionIsWaitedForInPeace(t *testing.T) {
	w := newCommittee(t, 1, 1)
	a, id := w.members[0], w.endedVote()
	a.intercept = func([]sdk.Msg, func() error) error { return client.ErrPending }
	w.block(a, a, a)
	require.Equal(t, 1, a.logs.count("last transaction to get into a block"))
	require.NotContains(t, a.logs.String(), "WRN")
	a.intercept = nil
	w.requireTallied(id, a)
}
