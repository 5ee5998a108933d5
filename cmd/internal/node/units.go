package node

import (
	"strings"
	"sync"

	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/internal/input"
)

// Token names the units of the chain's token, for where there is no chain to ask.
func Token() banktypes.Metadata {
	return banktypes.Metadata{
		Base: app.Denom, Display: app.DisplayDenom, Symbol: strings.ToUpper(app.DisplayDenom),
		DenomUnits: []*banktypes.DenomUnit{{Denom: app.Denom}, {Denom: app.DisplayDenom, Exponent: app.Decimals}},
	}
}

// Units are those of Token.
var Units = sync.OnceValue(func() input.Units { return input.NewUnits(app.Denom, Token()) })

// GasPrices reads prices in any unit, and returns them as the SDK's flags and app.toml take them.
func GasPrices(typed string) (string, error) {
	prices, err := Units().Prices(typed)
	texts := make([]string, len(prices))
	for i, price := range prices {
		texts[i] = strings.TrimSuffix(strings.TrimRight(price.Amount.String(), "0"), ".") + price.Denom
	}
	return strings.Join(texts, ","), err
}
