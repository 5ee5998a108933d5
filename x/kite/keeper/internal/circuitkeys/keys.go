// Package circuitkeys stores the circuits' keys: every version's verifying keys, and the proving keys in force.
package circuitkeys

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"sync"
	"time"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// Store alone holds the keys, and the chunks that proving keys are uploaded in. It keeps these true:
//
//   - Versions run from 1 with no gap, and the last is in force. None is changed or dropped, since audits need them.
//   - A chunk is stored under its SHA-256, and every chunk of the keys in force is stored.
//   - Any other stored chunk waits in the queue, once, under the time of its last upload. Only those expire.
type Store struct {
	versions collections.Map[uint64, types.CircuitKeys]
	latest   collections.Sequence
	chunks   collections.Map[[]byte, []byte]
	// unused and queue give, each way, the Unix nanoseconds at which a chunk not in force was uploaded.
	unused collections.Map[[]byte, int64]
	queue  collections.KeySet[collections.Pair[int64, []byte]]

	params kv.Reader[types.Params]
	cache  verifyingKeyCache
}

// New adds the store's collections to a schema.
func New(b *collections.SchemaBuilder, cdc codec.BinaryCodec, params kv.Reader[types.Params]) *Store {
	prefix, hash := collections.NewPrefix[int], collections.BytesKey
	return &Store{
		versions: collections.NewMap(b, prefix(2), "circuit_keys", collections.Uint64Key, codec.CollValue[types.CircuitKeys](cdc)),
		latest:   collections.NewSequence(b, prefix(3), "keys_version"),
		chunks:   collections.NewMap(b, prefix(4), "key_chunks", hash, collections.BytesValue),
		unused:   collections.NewMap(b, prefix(5), "unused_chunks", hash, collections.Int64Value),
		queue:    collections.NewKeySet(b, prefix(6), "chunk_queue", collections.PairKeyCodec(collections.Int64Key, hash)),
		params:   params,
	}
}

// Install puts valid keys in force, if all their chunks have been uploaded, and returns their version.
func (s *Store) Install(ctx context.Context, keys types.CircuitKeys) (version uint64, err error) {
	if err := keys.CheckChunks(func(hash []byte) ([]byte, error) { return s.Chunk(ctx, hash) }); err != nil {
		return 0, err
	}
	if keys.Version, err = kv.Increment(ctx, s.latest); err != nil {
		return 0, err
	}
	if err := s.versions.Set(ctx, keys.Version, keys); err != nil {
		return 0, err
	}
	return keys.Version, s.adoptChunks(ctx, keys)
}

// At returns the keys of a version, or those in force for 0.
func (s *Store) At(ctx context.Context, version uint64) (types.CircuitKeys, error) {
	latest, err := s.latest.Peek(ctx)
	if err != nil {
		return types.CircuitKeys{}, err
	}
	if latest == 0 {
		return types.CircuitKeys{}, types.ErrNoCircuitKeys.Wrap("this chain has none yet; they come from its genesis or its authority")
	}
	keys, err := s.versions.Get(ctx, cmp.Or(version, latest))
	return keys, kv.OrMissing(err, types.ErrNoCircuitKeys, "versions run from 1 to %d", latest)
}

// VerifyingKey returns a circuit's key in force, and its version.
func (s *Store) VerifyingKey(ctx context.Context, name circuits.Name) (*circuits.VerifyingKey, uint64, error) {
	keys, err := s.At(ctx, 0)
	if err != nil {
		return nil, 0, err
	}
	stored, err := keys.Key(name)
	if err != nil {
		return nil, 0, err
	}
	key, err := s.cache.parse(name, stored.VerifyingKey)
	return key, keys.Version, err
}

// Import stores the keys and chunks of a valid genesis.
func (s *Store) Import(ctx sdk.Context, g *types.GenesisState) error {
	for _, keys := range g.CircuitKeys {
		if err := s.versions.Set(ctx, keys.Version, keys); err != nil {
			return err
		}
		if err := s.latest.Set(ctx, keys.Version); err != nil {
			return err
		}
	}
	for _, chunk := range g.KeyChunks {
		hash := sha256.Sum256(chunk)
		if err := s.chunks.Set(ctx, hash[:], chunk); err != nil {
			return err
		}
	}
	return s.QueueUnused(ctx, g.UnusedChunks)
}

// Export adds the keys and chunks to a genesis.
func (s *Store) Export(ctx context.Context, g *types.GenesisState) (err error) {
	if g.CircuitKeys, err = kv.Values(ctx, s.versions, nil); err != nil {
		return err
	}
	if g.KeyChunks, err = kv.Values(ctx, s.chunks, nil); err != nil {
		return err
	}
	return s.unused.Walk(ctx, nil, func(hash []byte, at int64) (bool, error) {
		g.UnusedChunks = append(g.UnusedChunks, types.UnusedChunk{Hash: hash, UploadedAt: time.Unix(0, at).UTC()})
		return false, nil
	})
}

// verifyingKeyCache remembers the last key parsed for each circuit. It is looked up by the bytes just
// read from the store, so it changes neither a result nor the gas.
type verifyingKeyCache struct {
	mutex sync.Mutex
	last  map[circuits.Name]parsedKey
}

type parsedKey struct {
	encoded []byte
	key     *circuits.VerifyingKey
}

func (c *verifyingKeyCache) parse(name circuits.Name, encoded []byte) (*circuits.VerifyingKey, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if last, ok := c.last[name]; ok && bytes.Equal(last.encoded, encoded) {
		return last.key, nil
	}
	key, err := circuits.ParseVerifyingKey(name, encoded)
	if err != nil {
		return nil, types.ErrInvalidKeys.Wrap(err.Error())
	}
	if c.last == nil {
		c.last = map[circuits.Name]parsedKey{}
	}
	c.last[name] = parsedKey{encoded: encoded, key: key}
	return key, nil
}
