package fold

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/testutil/testkeys"
)

func BenchmarkProve(b *testing.B) {
	key, s := testkeys.Proving(b, circuits.Fold), delegation(20, 7)
	for b.Loop() {
		_, _, _, err := Prove(key, s, []Allocation{{1, 7}})
		require.NoError(b, err)
	}
}

func BenchmarkVerify(b *testing.B) {
	for _, n := range []int{3, 1024} {
		s := delegation(n, 7)
		vector, proof, _, err := Prove(testkeys.Proving(b, circuits.Fold), s, []Allocation{{1, 7}})
		require.NoError(b, err)
		b.Run(fmt.Sprintf("entries=%d", n), func(b *testing.B) {
			for b.Loop() {
				_, err := Verify(testkeys.Verifying(b, circuits.Fold), s, vector, proof)
				require.NoError(b, err)
			}
		})
	}
}
