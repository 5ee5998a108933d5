package display

import (
	"strings"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

// Token is the voting token, with the units of its denom metadata in the bank module. The zero value knows no units, and takes any coin as it is written.
type Token struct {
	input.Units
	// PowerUnit is how much of Base makes one unit of power.
	PowerUnit math.Int
}

// NewToken describes the token of params. With empty metadata it has only its base unit.
func NewToken(params types.Params, metadata banktypes.Metadata) Token {
	return Token{Units: input.NewUnits(params.Denom, metadata), PowerUnit: params.PowerUnit}
}

// Explain words an error for people, with its amounts in the display unit.
func (t Token) Explain(err error) error { return t.Units.Explain(Error(err)) }

// Format shows the voting token in its display unit, as in "1,234.5 KITE", and any other coin as it is.
func (t Token) Format(coin sdk.Coin) string {
	if coin.Denom != t.Base || coin.Amount.IsNil() || coin.IsNegative() {
		return Line(coin.String())
	}
	return t.Show(coin.Amount)
}

// FormatAmount shows an amount of the base denom.
func (t Token) FormatAmount(amount math.Int) string {
	return t.Format(sdk.Coin{Denom: t.Base, Amount: amount})
}

// FormatCoins shows each coin, or "none".
func (t Token) FormatCoins(coins sdk.Coins) string {
	if len(coins) == 0 {
		return "none"
	}
	shown := make([]string, len(coins))
	for i, coin := range coins {
		shown[i] = t.Format(coin)
	}
	return strings.Join(shown, " and ")
}

// FormatPower shows power units as the tokens that carry them. It needs a Token from NewToken.
func (t Token) FormatPower(power uint64) string {
	return t.FormatAmount(t.PowerUnit.Mul(math.NewIntFromUint64(power)))
}
