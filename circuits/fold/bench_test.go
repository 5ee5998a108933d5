package fold

import (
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
