package types

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const someone = "cosmos1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu"

func TestEveryParamHasANameAndReadsBackFromItsText(t *testing.T) {
	var want, names []string
	for prefix, kind := range map[string]reflect.Type{"": reflect.TypeFor[Params](), "noise.": reflect.TypeFor[NoiseParams]()} {
		for field := range kind.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "noise" {
				want = append(want, prefix+name)
			}
		}
	}
	params := DefaultParams("ukite").Strict()
	params.Guardian, params.GuardianExpiry, params.Noise.ReleaseWindow = someone, new(time.Unix(2e9, 5).UTC()), 1500*time.Millisecond
	for _, value := range params.Values() {
		names = append(names, value.Name)
	}
	require.ElementsMatch(t, want, names)

	back, err := Params{}.With(params.Values()...)
	require.NoError(t, err)
	require.Equal(t, params, back)
}

func TestAParamIsDecimalOrRefused(t *testing.T) {
	params, err := DefaultParams("ukite").With(ParamChange{"deposit", "010"}, ParamChange{"quorum", "010"})
	require.NoError(t, err)
	require.Equal(t, "10", params.Deposit.String())
	require.EqualValues(t, 10, params.Quorum)

	for _, change := range []ParamChange{
		{"deposit", "0x10"}, {"deposit", "-1"}, {"deposit", "1_0"}, {"deposit", ""}, {"deposit", strings.Repeat("9", 100)}, {"quorum", "1e3"},
		{"max_topics", "4294967296"}, {"timelock", "7"}, {"blind_tally", "1"}, {"max_disclosure", "all"}, {"guardian_expiry", "soon"},
		{"denom", strings.Repeat("a", 129)}, {"Quorum", "1"}, {"noise", ""},
	} {
		err := (&MsgChangeParams{Changes: []ParamChange{change}}).ValidateBasic()
		require.ErrorIs(t, err, ErrInvalidParams, change)
		require.ErrorContains(t, err, change.Name)
	}
	require.ErrorContains(t, (&MsgChangeParams{}).ValidateBasic(), "at least one")
	require.ErrorContains(t, (&MsgChangeParams{Changes: []ParamChange{{"quorum", "1"}, {"quorum", "2"}}}).ValidateBasic(), "twice")
}

func TestTheStrictProfileWarnsOfExactlyWhatItChanges(t *testing.T) {
	loose := DefaultParams("ukite")
	loose.SealedReceipts, loose.HoldersPeriod, loose.LeastReadingPower, loose.ReadingPrice = false, nil, 0, 0
	loose.BlindTally, loose.MaxDescriptionBytes, loose.Deposit = false, 0, loose.PowerUnit
	loose.VotingDelay, loose.VotingPeriod, loose.Timelock = 0, time.Minute, 0
	loose.FollowStake, loose.HolderVotes, loose.MaxReasonBytes = false, false, 0
	loose.TallyWindow, loose.Thresholds = time.Hour, false
	strict := loose.Strict()
	require.NoError(t, loose.ValidateChange(strict))
	require.NoError(t, strict.Validate())
	require.Empty(t, strict.Weaknesses())

	var changed, warned []string
	for i, value := range strict.Values() {
		if value != loose.Values()[i] {
			changed = append(changed, value.Name)
		}
	}
	for _, weakness := range loose.Weaknesses() {
		warned = append(warned, weakness.Param)
	}
	require.Len(t, warned, len(strictProfile))
	require.ElementsMatch(t, changed, warned)

	strict.PlaceFee, strict.IdlePeriod = 99, new(day)
	require.Equal(t, strict, strict.Strict(), "what is stricter stays")

	require.Equal(t, "require_holder_overrule", strict.GuardsOff()[0].Param, "the profile refuses nothing that a release took")
	strict.RequireHolderOverrule, strict.Supermajority = true, &Fraction{Numerator: 2, Denominator: 3}
	require.Empty(t, strict.GuardsOff())
}

func FuzzParamChange(f *testing.F) {
	for _, value := range DefaultParams("ukite").Strict().Values() {
		f.Add(value.Name, value.Value)
	}
	f.Fuzz(func(t *testing.T, name, value string) {
		params, err := DefaultParams("ukite").With(ParamChange{name, value})
		if err != nil || params.Validate() != nil {
			return
		}
		_, err = params.Marshal()
		require.NoError(t, err)
		back, err := Params{}.With(params.Values()...)
		require.NoError(t, err)
		require.Equal(t, params.Values(), back.Values())
	})
}
