// Package token reads and writes amounts of the voting token in the units that people use, such as
// "1.5kite" for 1500000ukite. The units come from the bank module's denom metadata.
package token

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// maxExponent is above that of any real token.
	maxExponent = 36
	// maxLength has room for the largest amount and the longest denom.
	maxLength = 256
)

var amountForm = regexp.MustCompile(`^([0-9][0-9_]*)?(?:\.([0-9]+))?\s*([a-zA-Z][a-zA-Z0-9/:._-]*)?$`)

// Token is the voting token. The zero value knows no units, and takes any coin as it is written.
type Token struct {
	// Base is the denom on chain.
	Base string
	// Symbol names the unit shown to people, which is 10^Exponent of Base.
	Symbol   string
	Exponent int
	// PowerUnit is how much of Base makes one unit of power.
	PowerUnit math.Int
	// units gives the exponent of each lower-case name.
	units map[string]int
}

// Fetch asks a node for the voting token.
func Fetch(ctx context.Context, conn gogogrpc.ClientConn) (Token, error) {
	params, err := types.NewQueryClient(conn).Params(ctx, &types.QueryParamsRequest{})
	if err != nil {
		return Token{}, err
	}
	if err := params.Params.Validate(); err != nil {
		return Token{}, err
	}
	reply, err := banktypes.NewQueryClient(conn).DenomMetadata(ctx, &banktypes.QueryDenomMetadataRequest{Denom: params.Params.Denom})
	if err != nil && status.Code(err) != codes.NotFound {
		return Token{}, err
	}
	return New(params.Params, reply.GetMetadata()), nil
}

// New describes the token of params. With empty metadata it has only its base unit.
func New(params types.Params, metadata banktypes.Metadata) Token {
	t := Token{Base: params.Denom, Symbol: params.Denom, PowerUnit: params.PowerUnit, units: map[string]int{}}
	for _, unit := range metadata.DenomUnits {
		if unit == nil || unit.Exponent > maxExponent {
			continue
		}
		for _, name := range append([]string{unit.Denom}, unit.Aliases...) {
			t.units[strings.ToLower(name)] = int(unit.Exponent)
		}
		if unit.Denom == metadata.Display {
			t.Symbol, t.Exponent = display.Line(unit.Denom), int(unit.Exponent)
			if strings.EqualFold(metadata.Symbol, unit.Denom) {
				t.Symbol = display.Line(metadata.Symbol)
			}
		}
	}
	// No metadata may give the base denom another meaning.
	t.units[strings.ToLower(t.Base)] = 0
	if strings.EqualFold(t.Symbol, t.Base) {
		t.Symbol, t.Exponent = t.Base, 0
	}
	return t
}

// Parse reads a positive amount of the voting token, in any of its units.
func (t Token) Parse(typed string) (sdk.Coin, error) {
	coin, err := t.ParseAny(typed)
	if err == nil && t.Base != "" && coin.Denom != t.Base {
		names := slices.Sorted(maps.Keys(t.units))
		return sdk.Coin{}, types.ErrWrongDenom.Wrapf("voting power comes from %s, not %s; %s",
			t.Base, coin.Denom, match.Hint(coin.Denom, names, "write "+t.example()))
	}
	return coin, err
}

// ParseAny is Parse that also takes a whole amount of any other denom.
func (t Token) ParseAny(typed string) (sdk.Coin, error) {
	coin, err := t.ParseOrZero(typed)
	if err == nil && coin.IsZero() {
		return sdk.Coin{}, invalid(typed, "is zero; give more")
	}
	return coin, err
}

// ParseOrZero is ParseAny that also takes zero.
func (t Token) ParseOrZero(typed string) (sdk.Coin, error) {
	if len(typed) > maxLength {
		return sdk.Coin{}, invalid(typed, "is too long")
	}
	if strings.Contains(typed, ",") {
		return sdk.Coin{}, invalid(typed, "has a comma, which could mean thousands or decimals; leave it out, or use a point for decimals")
	}
	parts := amountForm.FindStringSubmatch(strings.TrimSpace(typed))
	if parts == nil || parts[1]+parts[2] == "" {
		return sdk.Coin{}, invalid(typed, "is not an amount; write "+t.example())
	}
	whole, fraction, denom := strings.ReplaceAll(parts[1], "_", ""), strings.TrimRight(parts[2], "0"), parts[3]
	if denom == "" {
		return sdk.Coin{}, invalid(typed, "has no unit; write "+t.example())
	}
	exponent, known := t.units[strings.ToLower(denom)]
	switch {
	case known && len(fraction) > exponent:
		return sdk.Coin{}, invalid(typed, fmt.Sprintf("is finer than 1%s; use at most %d decimals", t.Base, exponent))
	case known:
		denom = t.Base
	case fraction != "" || sdk.ValidateDenom(denom) != nil:
		return sdk.Coin{}, invalid(typed, "has an unknown unit; "+match.Hint(denom, slices.Sorted(maps.Keys(t.units)), "write "+t.example()))
	}
	// With a leading zero the digits would be read as octal.
	digits := strings.TrimLeft(whole+fraction+strings.Repeat("0", exponent-len(fraction)), "0")
	if digits == "" {
		digits = "0"
	}
	amount, ok := math.NewIntFromString(digits)
	if !ok {
		return sdk.Coin{}, invalid(typed, "is too large")
	}
	return sdk.Coin{Denom: denom, Amount: amount}, nil
}

func invalid(typed, fault string) error {
	return types.ErrInvalidAmount.Wrapf("%.60q %s", typed, fault)
}

func (t Token) example() string {
	switch {
	case t.Base == "":
		return "a number and a denom, with no space"
	case t.Exponent == 0:
		return "it like 5" + t.Base
	default:
		return fmt.Sprintf("it like 5%s or 5%s%s", strings.ToLower(t.Symbol), strings.Repeat("0", t.Exponent), t.Base)
	}
}

// Format shows the voting token in its display unit, as in "1,234.5 KITE", and any other coin as it is.
func (t Token) Format(coin sdk.Coin) string {
	if coin.Denom != t.Base || coin.Amount.IsNil() || coin.IsNegative() {
		return display.Line(coin.String())
	}
	digits := coin.Amount.String()
	digits = strings.Repeat("0", max(0, t.Exponent+1-len(digits))) + digits
	whole, fraction := digits[:len(digits)-t.Exponent], strings.TrimRight(digits[len(digits)-t.Exponent:], "0")
	return strings.TrimSuffix(display.Grouped(whole)+"."+fraction, ".") + " " + t.Symbol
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

// FormatPower shows power units as the tokens that carry them. It needs a Token from Fetch or New.
func (t Token) FormatPower(power uint64) string {
	return t.FormatAmount(t.PowerUnit.Mul(math.NewIntFromUint64(power)))
}

// FormatNoisy is FormatPower for a figure that noise may have made negative, with its standard deviation.
func (t Token) FormatNoisy(power int64, law types.NoiseLaw) string {
	text := t.FormatAmount(t.PowerUnit.MulRaw(power).Abs())
	if power < 0 {
		text = "-" + text
	}
	return text + " ± " + t.FormatPower(display.NoiseError(law))
}

// FormatEstimates shows each delegate's noisy power, by slot.
func (t Token) FormatEstimates(powers []types.NoisyPower) map[uint32]string {
	estimates := make(map[uint32]string, len(powers))
	for _, power := range powers {
		estimates[power.Slot] = t.FormatNoisy(power.Power, power.Law)
	}
	return estimates
}
