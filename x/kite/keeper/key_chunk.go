package keeper

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// A stored chunk is either part of a proving key in force, or unused and waiting in chunkQueue.

// maxChunkDropsPerBlock bounds the clean-up at the end of a block.
const maxChunkDropsPerBlock = 8

func (k msgServer) UploadKeyChunk(goCtx context.Context, msg *types.MsgUploadKeyChunk) (*types.MsgUploadKeyChunkResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	inForce, err := k.chunksInForce(ctx)
	if err != nil {
		return nil, err
	}
	hash := sha256.Sum256(msg.Data)
	// Uploading an unused chunk again gives it a new lifetime, for a new fee.
	if fee := storageFee(params); !inForce[string(hash[:])] {
		if err := k.checkFee(ctx, sender, fee, math.ZeroInt()); err != nil {
			return nil, err
		}
		if err := k.send(ctx, sender.bytes, types.TreasuryAddress(), fee); err != nil {
			return nil, err
		}
		if err := cmp.Or(k.storeChunk(ctx, msg.Data), k.queueChunk(ctx, hash[:], ctx.BlockTime())); err != nil {
			return nil, err
		}
	}
	return &types.MsgUploadKeyChunkResponse{Hash: hash[:]}, emit(ctx, &types.EventKeyChunkUploaded{Hash: hash[:]})
}

func (k *Keeper) storeChunk(ctx context.Context, data []byte) error {
	hash := sha256.Sum256(data)
	return k.keyChunks.Set(ctx, hash[:], data)
}

func (k *Keeper) keyChunk(ctx context.Context, hash []byte) ([]byte, error) {
	data, err := k.keyChunks.Get(ctx, hash)
	return data, kv.OrMissing(err, types.ErrChunkNotFound, "%x has not been uploaded, or was dropped unused", hash)
}

func chunkHashes(keys *types.CircuitKeys) (hashes [][]byte) {
	for _, key := range keys.GetKeys() {
		hashes = append(hashes, key.ChunkHashes...)
	}
	return hashes
}

func (k *Keeper) chunksInForce(ctx context.Context) (map[string]bool, error) {
	keys, err := k.circuitKeysAt(ctx, 0)
	if err != nil && !errors.Is(err, types.ErrNoCircuitKeys) {
		return nil, err
	}
	inForce := map[string]bool{}
	for _, hash := range chunkHashes(&keys) {
		inForce[string(hash)] = true
	}
	return inForce, nil
}

// adoptChunks keeps the chunks of the keys just put in force, and deletes the proving keys that they
// replace. The verifying keys stay, for audits.
func (k *Keeper) adoptChunks(ctx sdk.Context, keys types.CircuitKeys) error {
	replaced, err := kv.Optional(k.circuitKeys.Get(ctx, keys.Version-1))
	if err != nil {
		return err
	}
	inForce, err := k.chunksInForce(ctx)
	if err != nil {
		return err
	}
	return cmp.Or(
		kv.Each(chunkHashes(&keys), func(hash []byte) error { return k.unqueueChunk(ctx, hash) }),
		kv.Each(chunkHashes(replaced), func(hash []byte) error {
			if inForce[string(hash)] {
				return nil
			}
			return k.keyChunks.Remove(ctx, hash)
		}),
	)
}

func (k *Keeper) queueChunk(ctx context.Context, hash []byte, uploaded time.Time) error {
	at := uploaded.UnixNano()
	return cmp.Or(k.unqueueChunk(ctx, hash), k.unusedChunks.Set(ctx, hash, at), k.chunkQueue.Set(ctx, collections.Join(at, hash)))
}

func (k *Keeper) unqueueChunk(ctx context.Context, hash []byte) error {
	at, err := kv.Optional(k.unusedChunks.Get(ctx, hash))
	if err != nil || at == nil {
		return err
	}
	return cmp.Or(k.unusedChunks.Remove(ctx, hash), k.chunkQueue.Remove(ctx, collections.Join(*at, hash)))
}

// queueUnusedChunks builds the queue from the stored chunks. One whose upload is not known counts as new.
func (k *Keeper) queueUnusedChunks(ctx sdk.Context, known []types.UnusedChunk) error {
	inForce, err := k.chunksInForce(ctx)
	if err != nil {
		return err
	}
	iterator, err := k.keyChunks.Iterate(ctx, nil)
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
	return kv.Each(hashes, func(hash []byte) error {
		if inForce[string(hash)] {
			return nil
		}
		return k.queueChunk(ctx, hash, cmp.Or(uploads[string(hash)], ctx.BlockTime()))
	})
}

func (k *Keeper) listUnusedChunks(ctx context.Context) (unused []types.UnusedChunk, err error) {
	err = k.unusedChunks.Walk(ctx, nil, func(hash []byte, at int64) (bool, error) {
		unused = append(unused, types.UnusedChunk{Hash: hash, UploadedAt: time.Unix(0, at).UTC()})
		return false, nil
	})
	return unused, err
}

func (k *Keeper) dropExpiredChunks(ctx sdk.Context) error {
	params, err := k.params.Get(ctx)
	if err != nil || types.OrZero(params.KeyChunkLifetime) == 0 {
		return err
	}
	var expired [][]byte
	cutoff := ctx.BlockTime().Add(-types.OrZero(params.KeyChunkLifetime)).UnixNano()
	err = k.chunkQueue.Walk(ctx, nil, func(entry collections.Pair[int64, []byte]) (bool, error) {
		if entry.K1() > cutoff {
			return true, nil
		}
		expired = append(expired, entry.K2())
		return len(expired) == maxChunkDropsPerBlock, nil
	})
	if err != nil {
		return err
	}
	return kv.Each(expired, func(hash []byte) error {
		return cmp.Or(k.unqueueChunk(ctx, hash), k.keyChunks.Remove(ctx, hash), emit(ctx, &types.EventKeyChunkDropped{Hash: hash}))
	})
}
