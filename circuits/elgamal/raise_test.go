package elgamal

import (
	"math/big"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestRaisingInLanesIsTheFieldsExp(t *testing.T) {
	q := fr.Modulus()
	anyExponent := rapid.OneOf(
		rapid.SampledFrom([]*big.Int{big.NewInt(1), big.NewInt(16), big.NewInt(31), new(big.Int).Rsh(q, 3), new(big.Int).Rsh(q, 29)}),
		rapid.Map(anyScalar(), func(s Scalar) *big.Int { return new(big.Int).Add(s.BigInt(), big.NewInt(1)) }),
	)
	rapid.Check(t, func(t *rapid.T) {
		e := anyExponent.Draw(t, "exponent")
		n := rapid.SampledFrom([]int{0, 1, minLanes - 1, minLanes, minLanes + 3}).Draw(t, "lanes")
		bases, want := make(fr.Vector, n), make(fr.Vector, n)
		for i := range bases {
			bases[i].SetBigInt(anyScalar().Draw(t, "base").BigInt())
			if i%2 == 0 {
				bases[i].Neg(&bases[i])
			}
			want[i].Exp(bases[i], e)
		}
		got := make(fr.Vector, n)
		newExponent(e).raiseEach(got, bases)
		require.Equal(t, want, got)
	})
}
