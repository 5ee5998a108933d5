package committee

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

// feeCheckInterval lets the operator hear of an account that runs dry long before a tally expires.
const feeCheckInterval = 10 * time.Minute

// funds is what a member has to pay its fees with.
type funds struct {
	balance sdk.Coins
	// granters have each given the member a fee grant.
	granters []string
	grants   map[string]grant
	// prices are those that the client was given, or else the node's.
	prices sdk.DecCoins
}

// payment is how a daemon was told to pay. The zero value is at the price in force, from its own account.
type payment struct {
	fee     sdk.Coins
	granter string
	// unpriced means that nobody chose a fee or a price, so the node's will do.
	unpriced bool
}

func (n node) funds(ctx context.Context, member string) (f funds, err error) {
	if f.prices, err = n.GasPrices(ctx); err != nil {
		return f, err
	}
	if f.balance, err = n.spendable(ctx, member); err != nil {
		return f, err
	}
	given, err := feegrant.NewQueryClient(n.Conn()).Allowances(ctx, &feegrant.QueryAllowancesRequest{Grantee: member})
	if err != nil {
		// A chain need not have x/feegrant.
		return f, ask.UnlessRefused(err)
	}
	f.grants = map[string]grant{}
	for _, allowance := range given.Allowances {
		f.granters = append(f.granters, allowance.Granter)
		if f.grants[allowance.Granter], err = n.readGrant(ctx, allowance); err != nil {
			return f, err
		}
	}
	return f, nil
}

func (n node) spendable(ctx context.Context, address string) (sdk.Coins, error) {
	held, err := banktypes.NewQueryClient(n.Conn()).SpendableBalances(ctx, &banktypes.QuerySpendableBalancesRequest{Address: address})
	return held.GetBalances(), err
}

// dearestFee is that of one step of a blind tally.
func (f funds) dearestFee(p payment) sdk.Coins {
	fee := p.fee
	if fee.IsZero() {
		for _, price := range f.prices {
			fee = fee.Add(sdk.NewCoin(price.Denom, price.Amount.MulInt(math.NewIntFromUint64(types.BlindStepGas)).Ceil().TruncateInt()))
		}
	}
	return fee
}

// statusWarnings cover every grant, since the daemon may have been told to use any.
func (f funds) statusWarnings() []string {
	warnings := f.warnings(payment{unpriced: true})
	for _, granter := range f.granters {
		warnings = append(warnings, f.grants[granter].warnings(f.dearestFee(payment{}))...)
	}
	return warnings
}

// warnings say why a daemon that pays in that way may be unable to.
func (f funds) warnings(p payment) []string {
	warnings, fee := []string{}, f.dearestFee(p)
	if fee.IsZero() && p.unpriced {
		warnings = append(warnings, "there is no gas price: the node names none, and a validator that has one ignores a transaction that pays nothing; "+
			"run the daemon with --gas-prices")
	}
	switch {
	case p.granter != "" && !slices.Contains(f.granters, p.granter):
		warnings = append(warnings, fmt.Sprintf("%s has given this member no fee grant; ask for one, or run the daemon without --fee-granter", p.granter))
	case p.granter != "":
		warnings = append(warnings, f.grants[p.granter].warnings(fee)...)
	case !f.balance.IsZero() && f.balance.IsAllGTE(fee):
	default:
		lack, remedy := "the account has no funds that it can spend", "send it tokens, or get it a fee grant"
		if !f.balance.IsZero() {
			lack = fmt.Sprintf("the account has too few funds: one step of a tally can cost %s", fee)
		}
		if len(f.granters) > 0 {
			remedy = "the daemon needs --fee-granter " + f.granters[0]
		}
		warnings = append(warnings, lack+"; "+remedy)
	}
	return warnings
}

func (p *pass) checkFees(ctx context.Context, t *task) error {
	if p.feeWarnings == nil {
		return nil
	}
	warnings, err := p.feeWarnings(ctx)
	if err != nil {
		return err
	}
	if len(warnings) > 0 {
		t.warn(strings.Join(warnings, ". Also, "))
	} else {
		t.note("able to pay its fees")
	}
	t.retryAt = time.Now().Add(feeCheckInterval)
	return nil
}
