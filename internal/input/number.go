// Package input reads what people type: amounts, numbers, durations, percentages, lists and accounts.
// Every command, file and form goes through it, so that a text means the same everywhere.
//
// A number is decimal, or it is refused. The standard library and the SDK would read 010 as eight.
package input

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"cosmossdk.io/math"
)

const (
	// maxLength has room for the largest amount and the longest denom.
	maxLength = 256
	// number has two groups: the whole part, in which underscores may group the digits, and the fraction.
	number = `([0-9]+(?:_[0-9]+)*)?(?:\.([0-9]+))?`
	// space includes the no-break ones that word processors put before a unit.
	space = `[\s\p{Zs}]*`
)

var numberForm = regexp.MustCompile(`^` + number + space + `(%?)$`)

// decimal is a number as it was written.
type decimal struct{ whole, fraction string }

// scaled is the number times 10^exponent, if that is whole.
func (d decimal) scaled(exponent int) (*big.Int, bool) {
	fraction := strings.TrimRight(d.fraction, "0")
	if len(fraction) > exponent {
		return nil, false
	}
	return new(big.Int).SetString("0"+strings.ReplaceAll(d.whole, "_", "")+fraction+strings.Repeat("0", exponent-len(fraction)), 10)
}

// split matches a form whose groups are a number's two and then a unit. wanted says what else to write.
func split(form *regexp.Regexp, typed, wanted string) (decimal, string, error) {
	if len(typed) > maxLength {
		return decimal{}, "", fault(typed, "is too long")
	}
	if strings.Contains(typed, ",") {
		return decimal{}, "", fault(typed, "has a comma, which could mean thousands or decimals; leave it out, or use a point for decimals")
	}
	parts := form.FindStringSubmatch(strings.TrimSpace(typed))
	if parts == nil || parts[1]+parts[2] == "" {
		return decimal{}, "", fault(typed, "is not "+wanted)
	}
	return decimal{parts[1], parts[2]}, parts[3], nil
}

func fault(typed, problem string) error { return fmt.Errorf("%.60q %s", typed, problem) }

func bounded(typed string, n *big.Int) (math.Int, error) {
	if n.BitLen() > math.MaxBitLen {
		return math.Int{}, fault(typed, "is too large")
	}
	return math.NewIntFromBigInt(n), nil
}

// Integer reads a whole number of any size, from zero up.
func Integer(typed string) (math.Int, error) {
	const wanted = "a whole number in decimal digits"
	d, percent, err := split(numberForm, typed, wanted)
	if err != nil {
		return math.Int{}, err
	}
	// Not even 1.000 is whole: half the world would mean a thousand.
	if percent != "" || d.fraction != "" {
		return math.Int{}, fault(typed, "is not "+wanted)
	}
	n, _ := d.scaled(0)
	return bounded(typed, n)
}

// Signed is Integer that also takes a minus sign.
func Signed(typed string) (math.Int, error) {
	if digits, negative := strings.CutPrefix(strings.TrimSpace(typed), "-"); negative {
		if n, err := Integer(digits); err == nil {
			return n.Neg(), nil
		}
	}
	return Integer(typed)
}

// Whole is Integer for a number that has to fit in N.
func Whole[N int | int64 | uint32 | uint64](typed string) (N, error) {
	n, err := Integer(typed)
	if err != nil {
		return 0, err
	}
	if !n.IsUint64() || N(n.Uint64()) < 0 || uint64(N(n.Uint64())) != n.Uint64() {
		return 0, fault(typed, "is too large")
	}
	return N(n.Uint64()), nil
}

// Rate reads a share as a fraction or a percentage: 0.05 and 5% are the same.
func Rate(typed string) (math.LegacyDec, error) {
	d, percent, err := split(numberForm, typed, `a rate such as "5%" or "0.05"`)
	if err != nil {
		return math.LegacyDec{}, err
	}
	return d.dec(typed, -2*len(percent))
}

// dec is the number times 10^exponent.
func (d decimal) dec(typed string, exponent int) (math.LegacyDec, error) {
	n, exact := d.scaled(math.LegacyPrecision + exponent)
	if !exact {
		return math.LegacyDec{}, fault(typed, "has too many decimals")
	}
	_, err := bounded(typed, n)
	return math.LegacyNewDecFromBigIntWithPrec(n, math.LegacyPrecision), err
}

// BasisPoints reads a percentage, such as 2.5%, in hundredths of a percent. A bare number is in those already.
func BasisPoints(typed string) (uint32, error) {
	const wanted, all = `a percentage such as "4%"`, 10_000
	d, percent, err := split(numberForm, typed, wanted)
	if err != nil {
		return 0, err
	}
	n, exact := d.scaled(2 * len(percent))
	switch {
	case percent == "" && d.fraction != "":
		return 0, fault(typed, "is not "+wanted)
	case !exact:
		return 0, fault(typed, "is finer than 0.01%")
	case n.Cmp(big.NewInt(all)) > 0:
		return 0, fault(typed, "is more than 100%")
	}
	return uint32(n.Uint64()), nil
}

// IsPercentage reports whether typed ends as a percentage does, and so is no amount.
func IsPercentage(typed string) bool { return strings.HasSuffix(strings.TrimSpace(typed), "%") }

// Percentage is BasisPoints for a place where a bare number would be a slip.
func Percentage(typed string) (uint32, error) {
	if !IsPercentage(typed) {
		return 0, fault(typed, `is not a percentage such as "40%"`)
	}
	return BasisPoints(typed)
}

// Bool reads true or false, yes or no, on or off.
func Bool(typed string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(typed)) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fault(typed, "is neither true nor false")
}

// ErrAll means that "all" was typed where it has no meaning.
var ErrAll = errors.New(`"all" has no meaning here; give an amount`)

// IsAll reports whether the word "all" stands in the place of an amount.
func IsAll(typed string) bool { return strings.EqualFold(strings.TrimSpace(typed), "all") }
