package read

import (
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Amount reads a positive amount of the voting token, in any of its units.
func Amount(tokens display.Token, typed string) (sdk.Coin, error) {
	coin, err := Coin(tokens, typed)
	if err == nil && tokens.Base != "" && coin.Denom != tokens.Base {
		return sdk.Coin{}, types.ErrWrongDenom.Wrapf("voting power comes from %s, not %s; %s", tokens.Base, coin.Denom, tokens.Hint(coin.Denom))
	}
	return coin, err
}

// AmountOrAll is Amount that also takes the word "all", for the whole power units in what all returns.
func AmountOrAll(tokens display.Token, typed string, all func() (math.Int, error)) (sdk.Coin, error) {
	if !input.IsAll(typed) {
		return Amount(tokens, typed)
	}
	amount, err := all()
	if err != nil {
		return sdk.Coin{}, err
	}
	if amount.LT(tokens.PowerUnit) {
		return sdk.Coin{}, types.ErrInvalidAmount.Wrapf("all comes to less than one power unit, %s", tokens.FormatAmount(tokens.PowerUnit))
	}
	return sdk.Coin{Denom: tokens.Base, Amount: amount.Sub(amount.Mod(tokens.PowerUnit))}, nil
}

// Coin is Amount that also takes a whole amount of any other denom.
func Coin(tokens display.Token, typed string) (sdk.Coin, error) {
	coin, err := CoinOrZero(tokens, typed)
	if err == nil && coin.IsZero() {
		return sdk.Coin{}, types.ErrInvalidAmount.Wrapf("%.60q is zero; give more", typed)
	}
	return coin, err
}

// CoinOrZero is Coin that also takes zero.
func CoinOrZero(tokens display.Token, typed string) (sdk.Coin, error) {
	coin, err := tokens.Coin(typed)
	if err != nil {
		return sdk.Coin{}, types.ErrInvalidAmount.Wrap(err.Error())
	}
	return coin, nil
}
