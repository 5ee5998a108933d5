package keeper_test

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// asVersion1 rewrites the store by hand: a record for each power under prefix 31, and no queue of chunks.
func asVersion1(c *testchain.Chain) (powers int) {
	for _, entry := range c.Entries(types.StoreKey) {
		switch entry.Key[0] {
		case 5, 6:
			c.Delete(entry.Key)
		case 33:
			c.Delete(entry.Key)
			table, number := entry.Key[1:len(entry.Key)-4], binary.BigEndian.Uint32(entry.Key[len(entry.Key)-4:])
			mask, rest := binary.BigEndian.Uint16(entry.Value), entry.Value[2:]
			for i := range uint32(16) {
				if mask>>i&1 == 1 {
					c.Put(binary.BigEndian.AppendUint32(slices.Concat([]byte{31}, table), 16*number+i), rest[:elgamal.ExpandedSize])
					rest, powers = rest[elgamal.ExpandedSize:], powers+1
				}
			}
		}
	}
	return powers
}

func TestVersion1MigratesToPages(t *testing.T) {
	slow(t)
	// Five tables of a thousand take more than one batch.
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, 1000)...))
	holder := c.Account("holder", 5)
	c.Delegate(holder, to(999, 5))
	for _, topic := range []string{"a", "b", "c", "d"} {
		c.MustDeliver(c.RedelegateMsg(holder, topic, []uint32{15, 16, 500}, to(16, 5)))
	}
	c.MustDeliver(&types.MsgUploadKeyChunk{Sender: stranger, Data: []byte("unused")})
	want := c.Hash()

	require.Equal(t, 5000, asVersion1(c))
	require.NotEqual(t, want, c.Hash())
	require.NoError(t, c.Keeper.Migrate1to2(c.Context()))
	require.Equal(t, want, c.Hash())

	c.MustDeliver(&types.MsgUndelegate{Sender: holder})
	require.Zero(t, asVersion1(c), "an exit leaves no page behind")
}

func TestEveryGenesisFormatImports(t *testing.T) {
	c := newChain(t)
	c.Delegate(c.Account("holder", 5), to(0, 5))
	genesis := c.Export()
	require.EqualValues(t, 3, genesis.Kite.Version)
	for version := range uint32(types.GenesisVersion) {
		genesis.Kite.Version = version + 1
		imported, err := c.Import(genesis, c.ChainID)
		require.NoError(t, err)
		require.Equal(t, c.Hash(), imported.Hash())
	}
}
