package input

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	cryptocodec "github.com/cosmos/cosmos-sdk/crypto/codec"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

var kite = NewUnits("ukite", banktypes.Metadata{
	Display: "kite", Symbol: "KITE", DenomUnits: []*banktypes.DenomUnit{{Denom: "ukite"}, {Denom: "kite", Exponent: 6}},
})

// reads checks what each text gives: a value as it prints, or after "!" a part of the refusal.
func reads[T any](t *testing.T, read func(string) (T, error), cases map[string]string) {
	t.Helper()
	for typed, want := range cases {
		got, err := read(typed)
		if refusal, refused := strings.CutPrefix(want, "!"); refused {
			assert.ErrorContains(t, err, refusal, typed)
		} else if assert.NoError(t, err, typed) {
			assert.Equal(t, want, fmt.Sprint(got), typed)
		}
	}
}

func TestAmounts(t *testing.T) {
	reads(t, kite.Coins, map[string]string{
		"2.25kite": "2250000ukite", "0700ukite": "700ukite", "3\u00a0KITE": "3000000ukite", "0": "0ukite", "7zed,1kite,4abc": "4abc,1000000ukite,7zed",
		"9ibc/AB12": "9ibc/AB12",
		"2e3ukite":  "!not in plain decimal", "2E3uatom": "!not in plain decimal", "0x1Fukite": "!not in plain decimal", "0b11ukite": "!unknown unit",
		"40kites": `!did you mean "kite"`, "40ukit": `!did you mean "ukite"`, "4kkite": "!unknown unit", "4kite.": "!unknown unit",
		"2.5ukite": "!finer than one ukite", "2.5uatom": "!has decimals", "2,500kite": "!has a comma", "2 500kite": "!is not an amount",
		"1kite,5ukite": "!ukite twice", "1kite,": "!has a comma", "12": "!has no unit", "all": "!no meaning here", "٣kite": "!is not an amount",
	})
	reads(t, kite.Amount, map[string]string{"1kite": "1000000", "1uatom": "!not an amount of KITE"})
	reads(t, kite.Prices, map[string]string{
		"0.000002kite": "2.000000000000000000ukite", ".025ukite": "0.025000000000000000ukite", "0.00000004 KITE": "0.040000000000000000ukite",
		"0,025ukite": "!has a comma", "0.0000000000000000001ukite": "!too many decimals", strings.Repeat("9", 99) + "kite": "!too large",
	})
}

func TestNumbers(t *testing.T) {
	const padded = " 4_000 "
	reads(t, Whole[uint32], map[string]string{
		"017": "17", padded: "4000", "4294967296": "!too large", "0x10": "!decimal digits", "1e3": "!decimal digits", "1.000": "!decimal digits",
		"-1": "!decimal digits", "5%": "!decimal digits", "": "!decimal digits",
	})
	reads(t, Whole[int64], map[string]string{"9223372036854775808": "!too large"})
	reads(t, BasisPoints, map[string]string{
		"4%": "400", "2.55 %": "255", "250": "250", "100%": "10000", "0.04": "!not a percentage", "0.001%": "!finer", "101%": "!more than 100%", "4,5%": "!comma",
	})
	reads(t, Percentage, map[string]string{"40%": "4000", "40": "!not a percentage"})
	reads(t, Rate, map[string]string{"7%": "0.070000000000000000", "0.07": "0.070000000000000000", "seven": "!not a rate"})
	reads(t, Bool, map[string]string{"TRUE": "true", "off": "false", "2": "!neither"})
}

func TestTimes(t *testing.T) {
	reads(t, Duration, map[string]string{
		"3d": "72h0m0s", "1.5d": "36h0m0s", "1w 2d": "216h0m0s", "2 Days": "48h0m0s", "1h30m0s": "1h30m0s", "250ms": "250ms", "1.5µs": "1.5µs", "0": "0s",
		"30": "!not a duration", "6M": "!not a duration", "1y": "!not a duration", "-1h": "!not a duration", "": "!not a duration", "1,5h": "!not a duration",
		"999999d": "!too long", "0.5ns": "!finer",
	})
	now := time.Date(2031, 3, 4, 5, 6, 7, 0, time.UTC)
	reads(t, func(typed string) (time.Time, error) { return Time(typed, now) }, map[string]string{
		"2d": "2031-03-06 05:06:07 +0000 UTC", "2032-01-02": "2032-01-02 00:00:00 +0000 UTC", "2032-01-02T03:00:00+02:00": "2032-01-02 01:00:00 +0000 UTC",
		"01/02/2032": "!not a time",
	})
}

func TestLists(t *testing.T) {
	reads(t, func(typed string) (string, error) {
		names, err := List(typed)
		return strings.Join(names, "|"), err
	}, map[string]string{
		"red, green,blue": "red|green|blue", `"Bern, CH","Graz, AT"`: "Bern, CH|Graz, AT", "“Bern, CH”, Graz": "Bern, CH|Graz", `"a ""b""",c`: `a "b"|c`,
		"100,200,300": "100|200|300", "1,2,3 or more": "1|2|3 or more", "2031,2032": "2031|2032", "Plan 5, 250 seats": "Plan 5|250 seats", `6" nails,8" nails`: `6" nails|8" nails`,
		"a,,b": "a||b", "a,": "a|", " ": "", "a\u00a0,a": "a\u00a0|a",
		"3,000 seats,7,500 seats": "!may be part of a number", "3,000,7,000": "!may be part of a number", "$3,500,$7,500": "!may be part of a number",
		"1,5%,2,75%": "!may be part of a number", `"Bern, CH,Graz`: "!is not closed",
	})
}

func TestFlagsAreDecimal(t *testing.T) {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	count, offset, wait := set.Uint32("count", 0, ""), set.Int64("offset", 0, ""), set.Duration("wait", 0, "")
	Flags(set)
	require.NoError(t, set.Parse([]string{"--count", "010", "--offset", "-011", "--wait", "2d"}))
	require.Equal(t, []any{uint32(10), int64(-11), 48 * time.Hour}, []any{*count, *offset, *wait})
	require.ErrorContains(t, set.Parse([]string{"--count", "0x10"}), "decimal digits")
}

func TestAccounts(t *testing.T) {
	cdc := codectestutil.CodecOptions{}.NewCodec()
	cryptocodec.RegisterInterfaces(cdc.InterfaceRegistry())
	keys, key := keyring.NewInMemory(cdc), secp256k1.GenPrivKey().PubKey()
	_, err := keys.SaveOfflineKey("erin", key)
	require.NoError(t, err)
	treasury := sdk.AccAddress("the treasury")
	erin, operator := sdk.AccAddress(key.Address()).String(), sdk.ValAddress(key.Address()).String()
	reads(t, Text(func(typed string) (sdk.AccAddress, error) { return Address(keys, typed, treasury) }), map[string]string{
		"erin": erin, " " + erin + "\n": erin, "treasury": treasury.String(),
		"erin\u00a0": "!neither an address nor a key", "": "!neither an address nor a key", erin + "q": "!copy it again",
	})
	reads(t, Text(func(typed string) (sdk.ValAddress, error) { return Validator(keys, typed) }), map[string]string{
		"erin": operator, erin: operator, operator: operator, "treasury": "!neither",
	})
}

func TestErrorsSpeakInDisplayUnitsAndCanLeaveOutAdvice(t *testing.T) {
	cause := errors.New(`balance 2500000ukite is below 1200000000ukite,3uatom at 0.5ukite; you typed "9ukite"`)
	err := errors.Join(fmt.Errorf("sending: %w", Advise(cause, "add --fees")), Advise(errors.New("late"), "see --help"))
	explained := kite.Explain(err)
	require.ErrorIs(t, explained, cause)
	require.EqualError(t, explained, `sending: balance 2.5 KITE is below 1,200 KITE,3uatom at 0.5ukite; you typed "9ukite"; add --fees`+"\nlate; see --help")
	require.NotContains(t, WithoutAdvice(explained), "--")
	require.NotContains(t, kite.Explain(fmt.Errorf("quorum: %w", sdkerrors.ErrInvalidCoins.Wrap("too fine"))).Error(), ".go:")
}
