package read

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

var settings = Settings{Units: kite.Units, Account: func(typed string) (sdk.AccAddress, error) { return input.KeyOrAddress(nil, typed) }}

func TestSettings(t *testing.T) {
	apply := func(typed string) (string, error) {
		_, changes, err := settings.Apply(types.DefaultParams("ukite"), strings.Fields(typed))
		var texts []string
		for _, change := range changes {
			texts = append(texts, change.Name+"="+change.Value)
		}
		return strings.Join(texts, " "), err
	}
	// After "!" comes a part of the refusal.
	for typed, want := range map[string]string{
		"timelock=3d min_delegate_stake=25kite quorum=800kite": "timelock=72h0m0s min_delegate_stake=25000000 quorum=800",
		"deposit=0700 quorum=070 max_topics=010":               "deposit=700 quorum=70 max_topics=10",
		"quorum=6% Blind-Tally=off max_disclosure=TOTALS":      "quorum_basis_points=600 blind_tally=false max_disclosure=totals",
		"place_fee=2kite power_unit=1000ukite":                 "place_fee=2000 power_unit=1000",
		"guardian=none seat_price=0kite idle_period=0":         "guardian= seat_price=0 idle_period=0s",
		"guardian_expiry=2033-05-06":                           "guardian_expiry=2033-05-06T00:00:00Z",

		"timelock=3": "!timelock: \"3\" is not a duration", "quorum=1.5kite": "!not a multiple", "deposit=1e6": "!plain decimal", "deposit=4%": "!not an amount",
		"timelok=1h": `!did you mean "timelock"`, "timelock": "!write NAME=VALUE", "timelock=1h timelock=2h": "!named twice", "guardian=nobody": "!neither",
		"max_disclosure=": "!no disclosure", "quorum=1kite power_unit=0": "!must be positive",
	} {
		got, err := apply(typed)
		if refusal, refused := strings.CutPrefix(want, "!"); refused {
			require.ErrorContains(t, err, refusal, typed)
			continue
		}
		require.NoError(t, err, typed)
		require.Equal(t, want, got, typed)
	}
}

// A param that is added without a kind would be taken only in the chain's own form.
func TestEveryParamHasAKindAndReadsBack(t *testing.T) {
	strict := types.DefaultParams("ukite").Strict()
	var typed []string
	for _, value := range strict.Values() {
		require.Equal(t, value.Name == "denom", KindOfParam(value.Name) == OtherParam, value.Name)
		typed = append(typed, value.Name+"="+value.Value)
	}
	read, _, err := settings.Apply(types.DefaultParams("ukite"), typed)
	require.NoError(t, err)
	require.Equal(t, strict.Values(), read.Values())
}
