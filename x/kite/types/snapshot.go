package types

import (
	"encoding/binary"
	"fmt"

	"github.com/cometbft/cometbft/crypto/merkle"
	"github.com/cometbft/cometbft/crypto/tmhash"
)

// Leaf is the power's form in a snapshot's Merkle tree: a label, the slot, the 64-byte ciphertext and the address.
func (p EncryptedPower) Leaf() []byte {
	leaf := binary.BigEndian.AppendUint32([]byte("kite/snapshot/v1"), p.Slot)
	return append(append(leaf, p.Ciphertext...), p.Address...)
}

// SnapshotRoot is the Merkle root of powers, which are in slot order.
func SnapshotRoot(powers []EncryptedPower) []byte {
	leaves := make([][]byte, len(powers))
	for i, power := range powers {
		leaves[i] = power.Leaf()
	}
	return merkle.HashFromByteSlices(leaves)
}

// Verify checks that the power is in the tree under the snapshot's root.
func (r *QuerySnapshotProofResponse) Verify() error {
	leaf := r.Power.Leaf()
	proof := merkle.Proof{
		Total:    int64(r.Snapshot.Delegates),
		Index:    int64(r.Index),
		LeafHash: tmhash.Sum(append([]byte{0}, leaf...)),
		Aunts:    r.Path,
	}
	if err := proof.Verify(r.Snapshot.Root, leaf); err != nil {
		return fmt.Errorf("the power of slot %d is not under the snapshot's root: %w", r.Power.Slot, err)
	}
	return nil
}
