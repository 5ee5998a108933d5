package elgamal

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestScalarsFormAField(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := anyScalar().Draw(t, "a"), anyScalar().Draw(t, "b")
		same := func(want *big.Int, got Scalar) {
			require.Equal(t, want.Mod(want, &curve.Order).String(), got.BigInt().String())
			require.Equal(t, want.Sign() == 0, got.IsZero())
		}
		same(new(big.Int).Add(a.BigInt(), b.BigInt()), a.Add(b))
		same(new(big.Int).Sub(a.BigInt(), b.BigInt()), a.Sub(b))
		same(new(big.Int).Mul(a.BigInt(), b.BigInt()), a.Mul(b))
		same(new(big.Int).Neg(a.BigInt()), a.Neg())
		same(new(big.Int).Exp(a.BigInt(), new(big.Int).Sub(&curve.Order, big.NewInt(2)), &curve.Order), a.Inverse())
		require.Equal(t, a.BigInt().Cmp(b.BigInt()) == 0, a.Equal(b))

		parsed, err := ParseScalar(a.Bytes())
		require.NoError(t, err)
		same(a.BigInt(), parsed)
	})
}

func TestScalarSharesNoMemory(t *testing.T) {
	source := big.NewInt(5)
	s := ScalarFromBigInt(source)
	source.SetInt64(6)
	s.BigInt().SetInt64(7)
	require.Equal(t, int64(5), s.BigInt().Int64())
}

func TestParseScalarRefuses(t *testing.T) {
	_, err := ParseScalar(curve.Order.Bytes())
	require.ErrorIs(t, err, ErrNotCanonical)
	for _, size := range []int{0, ScalarSize - 1, ScalarSize + 1} {
		_, err = ParseScalar(make([]byte, size))
		require.ErrorIs(t, err, ErrLength)
	}
}

func TestRandomScalarsSpanTheOrder(t *testing.T) {
	seen, longest := make(map[string]bool), 0
	for range 200 {
		s := RandomScalar().BigInt()
		seen[s.String()], longest = true, max(longest, s.BitLen())
	}
	require.Len(t, seen, 200)
	require.Equal(t, scalarBits, longest)
}

func TestScalarIsNeverPrinted(t *testing.T) {
	const value = 0xabcdef123456
	secret := ScalarFromUint64(value)
	type holder struct{ unexported Scalar }
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d", "%x", "%p"} {
		for _, arg := range []any{secret, &secret, []Scalar{secret}, holder{secret}, &holder{secret}} {
			printed := fmt.Sprintf(verb, arg)
			require.NotContains(t, printed, fmt.Sprintf("%d", uint64(value)), verb)
			require.NotContains(t, printed, fmt.Sprintf("%x", uint64(value)), verb)
		}
	}
	require.Equal(t, "Scalar(redacted)", fmt.Sprint(secret))
}

func FuzzParseScalar(f *testing.F) {
	for _, seed := range [][]byte{nil, Scalar{}.Bytes(), largestScalar.Bytes(), curve.Order.Bytes()} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		s, err := ParseScalar(b)
		require.Equal(t, len(b) == ScalarSize && new(big.Int).SetBytes(b).Cmp(&curve.Order) < 0, err == nil)
		if err == nil {
			require.Equal(t, b, s.Bytes())
		}
	})
}
