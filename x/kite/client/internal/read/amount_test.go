package read

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
)

var kite = nodetest.Tokens()

func TestAmountsAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"5kite": "5 KITE", "5 KITE": "5 KITE", "5000000ukite": "5 KITE", ".5kite": "0.5 KITE", "010ukite": "0.00001 KITE", "1_234.50kite": "1,234.5 KITE",
	} {
		coin, err := Amount(kite, typed)
		require.NoError(t, err, typed)
		require.Equal(t, want, kite.Format(coin))
	}
	for typed, want := range map[string]string{
		"5": "has no unit", "1,000kite": "has a comma", "0kite": "is zero", "-5kite": "is not an amount", "0.0000001kite": "at most 6 decimals",
		"5uatom": "voting power comes from ukite", strings.Repeat("9", 99) + "kite": "too large", strings.Repeat("9", 999): "too long",
	} {
		_, err := Amount(kite, typed)
		require.ErrorContains(t, err, want)
	}
}

func FuzzAmount(f *testing.F) {
	f.Add("1_234.50 KITE")
	f.Fuzz(func(t *testing.T, typed string) {
		if coin, err := Amount(kite, typed); err == nil {
			again, err := Amount(kite, strings.ReplaceAll(kite.Format(coin), ",", ""))
			require.NoError(t, err)
			require.True(t, coin.Equal(again))
		}
	})
}
