package client

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/types"
)

// An earlier release may have cached a key that this one refuses.
func TestCachedProvingKeyIsCheckedLikeAFetchedOne(t *testing.T) {
	c := New(sdkclient.Context{HomeDir: t.TempDir(), Offline: true})
	load := func(cached, pinned []byte) error {
		hash := sha256.Sum256(pinned)
		path, err := c.home.Path("keys", fmt.Sprintf("fold-%x.pk", hash))
		require.NoError(t, err)
		require.NoError(t, private.WriteFile(path, cached))
		_, err = c.loadProvingKey(t.Context(), circuits.Fold, types.CircuitKey{ProvingKeyHash: hash[:], ChunkHashes: [][]byte{hash[:]}})
		return err
	}
	good := testkeys.Pairs(t)[0].ProvingKey
	require.NoError(t, load(good, good))
	require.ErrorIs(t, load(good[1:], good), errOffline, "a damaged copy is fetched again")

	// Zeros are the identity, and δ in G2 lies in the last nine tenths of the file.
	unblinded := slices.Clone(good)
	clear(unblinded[len(good)/10:])
	require.ErrorContains(t, load(unblinded, unblinded), "its δ")
}
