package circuitkeys

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"time"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// maxDropsPerBlock bounds the clean-up at the end of a block.
const maxDropsPerBlock = 8

// Upload stores a chunk once pay has succeeded, and returns its hash. Uploading an unused chunk again gives it
// a new lifetime, for a new payment. One that is in force needs neither.
func (s *Store) Upload(ctx sdk.Context, data []byte, pay func() error) ([]byte, error) {
	inForce, err := s.chunksInForce(ctx)
	if err != nil {
		return nil, err
	}
	hash := sha256.Sum256(data)
	if inForce[string(hash[:])] {
		return hash[:], nil
	}
	if err := pay(); err != nil {
		return nil, err
	}
	if err := s.chunks.Set(ctx, hash[:], data); err != nil {
		return nil, err
	}
	return hash[:], s.enqueue(ctx, hash[:], ctx.BlockTime())
}

// Chunk returns the chunk with that hash.
func (s *Store) Chunk(ctx context.Context, hash []byte) ([]byte, error) {
	data, err := s.chunks.Get(ctx, hash)
	return data, kv.OrMissing(err, types.ErrChunkNotFound, "%x has not been uploaded, or was dropped unused", hash)
}

func chunkHashes(keys *types.CircuitKeys) (hashes [][]byte) {
	for _, key := range keys.GetKeys() {
		hashes = append(hashes, key.ChunkHashes...)
	}
	return hashes
}

func (s *Store) chunksInForce(ctx context.Context) (map[string]bool, error) {
	keys, err := s.At(ctx, 0)
	if err != nil && !errors.Is(err, types.ErrNoCircuitKeys) {
		return nil, err
	}
	inForce := map[string]bool{}
	for _, hash := range chunkHashes(&keys) {
		inForce[string(hash)] = true
	}
	return inForce, nil
}

// adoptChunks keeps the chunks of the keys just put in force, and deletes the proving keys that they replace.
func (s *Store) adoptChunks(ctx context.Context, keys types.CircuitKeys) error {
	replaced, err := kv.Optional(s.versions.Get(ctx, keys.Version-1))
	if err != nil {
		return err
	}
	inForce, err := s.chunksInForce(ctx)
	if err != nil {
		return err
	}
	if err := kv.Each(chunkHashes(&keys), func(hash []byte) error { return s.dequeue(ctx, hash) }); err != nil {
		return err
	}
	obsolete := slices.DeleteFunc(chunkHashes(replaced), func(hash []byte) bool { return inForce[string(hash)] })
	return kv.Each(obsolete, func(hash []byte) error { return s.chunks.Remove(ctx, hash) })
}

func (s *Store) enqueue(ctx context.Context, hash []byte, uploaded time.Time) error {
	if err := s.dequeue(ctx, hash); err != nil {
		return err
	}
	if err := s.unused.Set(ctx, hash, uploaded.UnixNano()); err != nil {
		return err
	}
	return s.queue.Set(ctx, collections.Join(uploaded.UnixNano(), hash))
}

func (s *Store) dequeue(ctx context.Context, hash []byte) error {
	at, err := kv.Optional(s.unused.Get(ctx, hash))
	if err != nil || at == nil {
		return err
	}
	if err := s.unused.Remove(ctx, hash); err != nil {
		return err
	}
	return s.queue.Remove(ctx, collections.Join(*at, hash))
}

// QueueUnused builds the queue from the stored chunks. One whose upload is not known counts as new.
func (s *Store) QueueUnused(ctx sdk.Context, known []types.UnusedChunk) error {
	inForce, err := s.chunksInForce(ctx)
	if err != nil {
		return err
	}
	iterator, err := s.chunks.Iterate(ctx, nil)
	if err != nil {
		return err
	}
	hashes, err := iterator.Keys()
	if err != nil {
		return err
	}
	uploads := make(map[string]time.Time, len(known))
	for _, chunk := range known {
		uploads[string(chunk.Hash)] = chunk.UploadedAt
	}
	unused := slices.DeleteFunc(hashes, func(hash []byte) bool { return inForce[string(hash)] })
	return kv.Each(unused, func(hash []byte) error { return s.enqueue(ctx, hash, cmp.Or(uploads[string(hash)], ctx.BlockTime())) })
}

// DropExpired deletes the oldest few of the unused chunks whose lifetime has passed.
func (s *Store) DropExpired(ctx sdk.Context) error {
	params, err := s.params(ctx)
	if err != nil || types.OrZero(params.KeyChunkLifetime) == 0 {
		return err
	}
	var expired [][]byte
	cutoff := ctx.BlockTime().Add(-types.OrZero(params.KeyChunkLifetime)).UnixNano()
	err = s.queue.Walk(ctx, nil, func(entry collections.Pair[int64, []byte]) (bool, error) {
		if entry.K1() > cutoff {
			return true, nil
		}
		expired = append(expired, entry.K2())
		return len(expired) == maxDropsPerBlock, nil
	})
	if err != nil {
		return err
	}
	return kv.Each(expired, func(hash []byte) error {
		if err := s.dequeue(ctx, hash); err != nil {
			return err
		}
		if err := s.chunks.Remove(ctx, hash); err != nil {
			return err
		}
		return ctx.EventManager().EmitTypedEvent(&types.EventKeyChunkDropped{Hash: hash})
	})
}
