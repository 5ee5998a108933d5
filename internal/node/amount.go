package node

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/app"
)

// Fifty digits leave room in a math.Int for the sum of any number of balances.
var amountPattern = regexp.MustCompile(`^(\d{1,50})(?:\.(\d+))? ?(` + app.Denom + `|` + app.DisplayDenom + `)$`)

// ParseAmount reads an amount of the chain's token, in either unit, where there is no chain to ask yet.
// The result is in app.Denom.
func ParseAmount(text string) (math.Int, error) {
	if text == "0" {
		return math.ZeroInt(), nil
	}
	parts := amountPattern.FindStringSubmatch(strings.ToLower(text))
	if parts == nil {
		return math.Int{}, fmt.Errorf("%.60q is not an amount such as 5%s or 5000000%s", text, app.DisplayDenom, app.Denom)
	}
	whole, fraction, decimals := parts[1], strings.TrimRight(parts[2], "0"), 0
	if parts[3] == app.DisplayDenom {
		decimals = app.Decimals
	}
	if len(fraction) > decimals {
		return math.Int{}, fmt.Errorf("%.60q is not a whole number of %s", text, app.Denom)
	}
	amount, _ := new(big.Int).SetString(whole+fraction+strings.Repeat("0", decimals-len(fraction)), 10)
	return math.NewIntFromBigInt(amount), nil
}
