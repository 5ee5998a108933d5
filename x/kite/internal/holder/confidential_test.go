package holder

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
)

// FuzzAnsweredRead has a node serve anything as the answer to a read.
func FuzzAnsweredRead(f *testing.F) {
	receipt, _ := sealedDelegation(f, ReceiptChoice{Position: 1, Weight: 9})
	reader, secret := Prover{ChainID: "kite-1", Sender: "ann"}, elgamal.RandomScalar()
	encoded, _, err := reader.ProveReadKey(1, receipt)
	require.NoError(f, err)
	key, err := elgamal.ParsePoint(encoded)
	require.NoError(f, err)
	committeeKey := elgamal.BaseMulSecret(secret)
	cells := elgamal.Vector{elgamal.Encrypt(committeeKey, 0, elgamal.RandomScalar()), elgamal.Encrypt(committeeKey, 9, elgamal.RandomScalar())}
	share, _ := threshold.NewDecryptionShare(reader.Read(1), secret, key, cells)
	open := func(cells, share []byte, index uint32) ([]uint64, error) {
		return AnsweredRead{ElectionID: 1, Reader: "ann", ChainID: "kite-1", Cells: cells, Multiplier: 2, Shares: []ReadShare{{index, share}}}.Open(receipt)
	}
	totals, err := open(cells.Bytes(), share, 1)
	require.NoError(f, err)
	require.Equal(f, []uint64{0, 18}, totals)

	f.Add(cells.Bytes(), share, uint32(1))
	f.Add(cells.Bytes(), share[:elgamal.CiphertextSize], uint32(0))
	f.Fuzz(func(t *testing.T, cells, share []byte, index uint32) {
		totals, _ := open(cells, share, index)
		require.Subset(t, []uint64{0, 18}, totals)
	})
}
