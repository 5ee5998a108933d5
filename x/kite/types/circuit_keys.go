package types

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/kitevote/kite/circuits"
)

// maxVerifyingKeySize is several times the size of any circuit's key.
const maxVerifyingKeySize = 16 << 10

// NewCircuitKeys describes key pairs for the chain, and cuts their proving keys into chunks, each given once.
func NewCircuitKeys(pairs []circuits.KeyPair) (keys []CircuitKey, chunks [][]byte) {
	seen := map[[sha256.Size]byte]bool{}
	for _, pair := range pairs {
		whole := sha256.Sum256(pair.ProvingKey)
		key := CircuitKey{Circuit: string(pair.Name), VerifyingKey: pair.VerifyingKey, ProvingKeyHash: whole[:]}
		for chunk := range slices.Chunk(pair.ProvingKey, KeyChunkSize) {
			hash := sha256.Sum256(chunk)
			key.ChunkHashes = append(key.ChunkHashes, hash[:])
			if !seen[hash] {
				seen[hash] = true
				chunks = append(chunks, chunk)
			}
		}
		keys = append(keys, key)
	}
	return keys, chunks
}

// Key finds a circuit's key.
func (c CircuitKeys) Key(name circuits.Name) (CircuitKey, error) {
	for _, key := range c.Keys {
		if key.Circuit == string(name) {
			return key, nil
		}
	}
	return CircuitKey{}, ErrInvalidKeys.Wrapf("there is no key for the %s circuit", name)
}

func (c CircuitKeys) validateSizes() error {
	if len(c.Keys) != len(circuits.Names()) {
		return ErrInvalidKeys.Wrapf("got %d keys; give one for each of %v", len(c.Keys), circuits.Names())
	}
	if c.TestKeys != (len(c.CeremonyDigest) == 0) || !c.TestKeys && len(c.CeremonyDigest) != sha256.Size {
		return ErrInvalidKeys.Wrapf("a ceremony's keys need its %d-byte digest, and test keys have none", sha256.Size)
	}
	notHash := func(b []byte) bool { return len(b) != sha256.Size }
	for _, name := range circuits.Names() {
		key, err := c.Key(name)
		if err != nil {
			return err
		}
		if len(key.VerifyingKey) > maxVerifyingKeySize || len(key.ChunkHashes) == 0 || len(key.ChunkHashes) > MaxKeyChunks {
			return ErrInvalidKeys.Wrapf("the %s key needs a verifying key of at most %d bytes, and 1 to %d chunks", name, maxVerifyingKeySize, MaxKeyChunks)
		}
		if notHash(key.ProvingKeyHash) || slices.ContainsFunc(key.ChunkHashes, notHash) {
			return ErrInvalidKeys.Wrapf("the %s key has a hash that is not %d bytes", name, sha256.Size)
		}
	}
	return nil
}

// Validate checks that there is a well-formed key for each circuit.
func (c CircuitKeys) Validate() error {
	if err := c.validateSizes(); err != nil {
		return err
	}
	for _, key := range c.Keys {
		if _, err := circuits.ParseVerifyingKey(circuits.Name(key.Circuit), key.VerifyingKey); err != nil {
			return ErrInvalidKeys.Wrapf("the %s verifying key: %s", key.Circuit, err)
		}
	}
	return nil
}

// CheckChunks checks that each proving key can be put together from what chunk returns.
func (c CircuitKeys) CheckChunks(chunk func(hash []byte) ([]byte, error)) error {
	for _, key := range c.Keys {
		whole := sha256.New()
		for _, hash := range key.ChunkHashes {
			data, err := chunk(hash)
			if err != nil {
				return err
			}
			whole.Write(data)
		}
		if !bytes.Equal(whole.Sum(nil), key.ProvingKeyHash) {
			return ErrInvalidKeys.Wrapf("the chunks of the %s proving key do not add up to its hash", key.Circuit)
		}
	}
	return nil
}
