package input

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

// maxExponent is above that of any real token.
const maxExponent = 36

var (
	amountForm = regexp.MustCompile(`^` + number + space + `([a-zA-Z][a-zA-Z0-9/:._-]*)?$`)
	// otherNotation matches what the SDK would take for the denom in 1e6uatom or 0x1Fuatom.
	otherNotation = regexp.MustCompile(`(?i)^(e-?[0-9]|x[0-9])`)
	// hasNoUnit tells the commas between coins from those within a number.
	hasNoUnit = regexp.MustCompile(`^[\s0-9_.]*$`)
)

// Units are the names of a token's units, such as kite for a million ukite. The zero value knows none,
// and takes any coin as it is written.
type Units struct {
	// Base is the denom on chain.
	Base string
	// Symbol names the unit shown to people, which is 10^Exponent of Base.
	Symbol   string
	Exponent int
	// exponents has each unit's, by its name in lower case.
	exponents map[string]int
}

// NewUnits describes the token whose denom is base. With empty metadata it has only that unit.
func NewUnits(base string, metadata banktypes.Metadata) Units {
	u := Units{Base: base, Symbol: base, exponents: map[string]int{}}
	for _, unit := range metadata.DenomUnits {
		// A valid denom is also safe to print.
		if unit == nil || unit.Exponent > maxExponent || sdk.ValidateDenom(unit.Denom) != nil {
			continue
		}
		for _, name := range append([]string{unit.Denom}, unit.Aliases...) {
			u.exponents[strings.ToLower(name)] = int(unit.Exponent)
		}
		if unit.Denom == metadata.Display {
			u.Symbol, u.Exponent = unit.Denom, int(unit.Exponent)
			if strings.EqualFold(metadata.Symbol, unit.Denom) {
				u.Symbol = metadata.Symbol
			}
		}
	}
	// No metadata may give the base denom another meaning.
	u.exponents[strings.ToLower(base)] = 0
	if strings.EqualFold(u.Symbol, base) {
		u.Symbol, u.Exponent = base, 0
	}
	return u
}

type unitsKey struct{}

// WithUnits tells the commands that run in ctx of the chain's token, for when they have no node to ask.
func WithUnits(ctx context.Context, u Units) context.Context {
	return context.WithValue(ctx, unitsKey{}, u)
}

// UnitsFrom returns what WithUnits gave, or else the zero value.
func UnitsFrom(ctx context.Context) Units {
	u, _ := ctx.Value(unitsKey{}).(Units)
	return u
}

// read returns an amount's number, its denom on chain, and the power of ten between the two.
func (u Units) read(typed string) (d decimal, denom string, exponent int, err error) {
	if IsAll(typed) {
		return d, "", 0, ErrAll
	}
	if d, denom, err = split(amountForm, typed, "an amount; "+u.example()); err != nil {
		return d, "", 0, err
	}
	if exponent, known := u.exponents[strings.ToLower(denom)]; known {
		return d, u.Base, exponent, nil
	}
	switch {
	case denom == "" && strings.TrimSpace(typed) == "0" && u.Base != "":
		return d, u.Base, 0, nil
	case denom == "":
		err = fault(typed, "has no unit; "+u.example())
	case otherNotation.MatchString(denom):
		err = fault(typed, "is not in plain decimal digits; "+u.example())
	case sdk.ValidateDenom(denom) != nil || u.Resembles(denom):
		err = fault(typed, "has an unknown unit; "+u.Hint(denom))
	}
	return d, denom, 0, err
}

// Resembles reports whether a denom other than the base one is one of its units, or a slip for one.
func (u Units) Resembles(denom string) bool {
	if denom == u.Base || len(denom) > maxLength || strings.Contains(denom, "/") {
		return false
	}
	lower := strings.ToLower(denom)
	for name := range u.exponents {
		if strings.HasSuffix(lower, name) || strings.TrimRight(lower, ".:_-") == name || levenshtein.ComputeDistance(lower, name) <= 1 {
			return true
		}
	}
	return false
}

// Hint suggests the unit that was meant by an unknown one.
func (u Units) Hint(denom string) string {
	return Hint(denom, slices.Sorted(maps.Keys(u.exponents)), u.example())
}

func (u Units) example() string {
	switch {
	case u.Base == "":
		return "write a number and a denom"
	case u.Exponent == 0:
		return fmt.Sprintf(`write it like "5%s"`, u.Base)
	default:
		return fmt.Sprintf(`write it like "5%s" or "5%s%s"`, strings.ToLower(u.Symbol), strings.Repeat("0", u.Exponent), u.Base)
	}
}

// Coin reads an amount, which may be zero: of the token in any of its units, or a whole one of another denom.
func (u Units) Coin(typed string) (sdk.Coin, error) {
	d, denom, exponent, err := u.read(typed)
	if err != nil {
		return sdk.Coin{}, err
	}
	n, exact := d.scaled(exponent)
	switch {
	case !exact && denom == u.Base:
		return sdk.Coin{}, fault(typed, fmt.Sprintf("is finer than one %s; use at most %d decimals", u.Base, exponent))
	case !exact:
		return sdk.Coin{}, fault(typed, "has decimals and an unknown unit; "+u.Hint(denom))
	}
	amount, err := bounded(typed, n)
	return sdk.Coin{Denom: denom, Amount: amount}, err
}

// Amount reads an amount of the token itself, which may be zero, in its base unit.
func (u Units) Amount(typed string) (math.Int, error) {
	coin, err := u.Coin(typed)
	if err == nil && coin.Denom != u.Base {
		err = fault(typed, "is not an amount of "+u.Symbol+"; "+u.Hint(coin.Denom))
	}
	return coin.Amount, err
}

// Coins reads amounts with commas between, in any order. It keeps a zero, so that it can be told from nothing typed.
func (u Units) Coins(typed string) (sdk.Coins, error) {
	return readEach(typed, u.Coin, func(coin sdk.Coin) string { return coin.Denom })
}

// Prices is Coins for the price of a unit of gas, which may be a fraction of the base unit.
func (u Units) Prices(typed string) (sdk.DecCoins, error) {
	return readEach(typed, func(typed string) (sdk.DecCoin, error) {
		d, denom, exponent, err := u.read(typed)
		if err != nil {
			return sdk.DecCoin{}, err
		}
		amount, err := d.dec(typed, exponent)
		return sdk.DecCoin{Denom: denom, Amount: amount}, err
	}, func(price sdk.DecCoin) string { return price.Denom })
}

func readEach[C any](typed string, read func(string) (C, error), denom func(C) string) ([]C, error) {
	parts := strings.Split(typed, ",")
	if slices.ContainsFunc(parts, hasNoUnit.MatchString) {
		// Its commas are within a number, which read explains.
		parts = []string{typed}
	}
	var coins []C
	for _, part := range parts {
		coin, err := read(part)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(coins, func(other C) bool { return denom(other) == denom(coin) }) {
			return nil, fault(typed, "has "+denom(coin)+" twice; add the two up")
		}
		coins = append(coins, coin)
	}
	slices.SortFunc(coins, func(a, b C) int { return strings.Compare(denom(a), denom(b)) })
	return coins, nil
}

// Show writes an amount of the base unit, from zero up, in the display unit, as in "1,234.5 KITE".
func (u Units) Show(amount math.Int) string { return u.show(amount.String()) }

func (u Units) show(digits string) string {
	digits = strings.Repeat("0", max(0, u.Exponent+1-len(digits))) + digits
	whole, fraction := digits[:len(digits)-u.Exponent], strings.TrimRight(digits[len(digits)-u.Exponent:], "0")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	return strings.TrimSuffix(whole+"."+fraction, ".") + " " + u.Symbol
}

// coinOrQuote matches a coin as the SDK prints one, and what must not be searched for one.
var coinOrQuote = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[\w./-]*\w`)

// Reword puts the display unit in the place of the base one in a message. It leaves quoted text as it was typed.
func (u Units) Reword(message string) string {
	if u.Exponent == 0 {
		return message
	}
	return coinOrQuote.ReplaceAllStringFunc(message, func(word string) string {
		if digits, found := strings.CutSuffix(word, u.Base); found && isDigits(digits) {
			return u.show(digits)
		}
		return word
	})
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
