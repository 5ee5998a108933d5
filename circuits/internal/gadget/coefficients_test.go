package gadget

import (
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/stretchr/testify/require"
)

func TestCoefficientsAgreeWithSingleHashes(t *testing.T) {
	for _, seed := range []int64{0, 1, -1, 0x5eed} {
		seed := *new(fr.Element).SetInt64(seed)
		for _, span := range [][2]int{{0, 0}, {0, 1}, {0, 8}, {3, 1030}, {4090, 4096}} {
			got := Coefficients(seed, span[0], span[1])
			require.Len(t, got, span[1]-span[0])
			for i, coefficient := range got {
				require.Equal(t, Coefficient(seed, span[0]+i), coefficient)
			}
		}
	}
}
