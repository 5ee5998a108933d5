package client

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	testKeysWarning = "this chain has test keys: whoever made them can forge proofs, so trust it with nothing of value"
	chunksAtOnce    = 4
)

type loadedKey struct {
	hash, file []byte
	key        *circuits.ProvingKey
}

// ProvingKey returns the key in force for a circuit: from memory, from the cache on disk, or else from the
// node. Wherever it comes from, it must match the hash on chain, or the error matches circuits.ErrKeyHash.
func (c *Client) ProvingKey(ctx context.Context, name circuits.Name) (*circuits.ProvingKey, error) {
	loaded, _, err := c.keyInForce(ctx, name)
	return loaded.key, err
}

// ProvingKeyFile returns the bytes of the key that ProvingKey decodes, for a prover that runs elsewhere.
// Callers must not change them.
func (c *Client) ProvingKeyFile(ctx context.Context, name circuits.Name) ([]byte, error) {
	loaded, _, err := c.keyInForce(ctx, name)
	return loaded.file, err
}

func (c *Client) keyInForce(ctx context.Context, name circuits.Name) (loaded loadedKey, testKeys bool, err error) {
	reply, err := c.Query().CircuitKeys(ctx, &types.QueryCircuitKeysRequest{})
	if err != nil {
		return loadedKey{}, false, err
	}
	pinned, err := reply.CircuitKeys.Key(name)
	if err != nil {
		return loadedKey{}, false, err
	}
	if testKeys = reply.CircuitKeys.TestKeys; testKeys {
		c.testKeysWarned.Do(func() { c.warn(testKeysWarning) })
	}

	c.keysMutex.Lock()
	defer c.keysMutex.Unlock()
	if loaded, ok := c.provingKeys[name]; ok && bytes.Equal(loaded.hash, pinned.ProvingKeyHash) {
		return loaded, testKeys, nil
	}
	if loaded, err = c.loadProvingKey(ctx, name, pinned); err != nil {
		return loadedKey{}, false, err
	}
	c.provingKeys[name] = loaded
	return loaded, testKeys, nil
}

// loadProvingKey needs no lock between processes: files are named by their hash, and appear whole.
func (c *Client) loadProvingKey(ctx context.Context, name circuits.Name, pinned types.CircuitKey) (loadedKey, error) {
	if len(pinned.ProvingKeyHash) != sha256.Size || len(pinned.ChunkHashes) > types.MaxKeyChunks {
		return loadedKey{}, wrongKey(name)
	}
	path, cacheErr := c.home.Path("keys", fmt.Sprintf("%s-%x.pk", name, pinned.ProvingKeyHash))
	if cached, err := os.ReadFile(path); err == nil {
		// A file with the right hash is the chain's key, and fetching it again would not mend it.
		if key, err := circuits.ParseProvingKey(name, cached, pinned.ProvingKeyHash); !errors.Is(err, circuits.ErrKeyHash) {
			return loadedKey{pinned.ProvingKeyHash, cached, key}, err
		}
		c.progress(fmt.Sprintf("The cached %s proving key is damaged", name))
	}

	c.progress(fmt.Sprintf("Fetching the %s proving key, SHA-256 %x", name, pinned.ProvingKeyHash))
	file, err := c.downloadProvingKey(ctx, name, pinned)
	if err != nil {
		return loadedKey{}, err
	}
	key, err := circuits.ParseProvingKey(name, file, pinned.ProvingKeyHash)
	if err != nil {
		return loadedKey{}, fmt.Errorf("the node's %s proving key is refused: %w", name, err)
	}
	if cacheErr == nil {
		if err := private.WriteFile(path, file); err != nil {
			c.warn(fmt.Sprintf("the proving key will be fetched again next time: %s", err))
		}
	}
	return loadedKey{pinned.ProvingKeyHash, file, key}, nil
}

func (c *Client) downloadProvingKey(ctx context.Context, name circuits.Name, pinned types.CircuitKey) ([]byte, error) {
	chunks := make([][]byte, len(pinned.ChunkHashes))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(chunksAtOnce)
	for i, hash := range pinned.ChunkHashes {
		group.Go(func() error {
			reply, err := c.Query().KeyChunk(ctx, &types.QueryKeyChunkRequest{Hash: hex.EncodeToString(hash)})
			if err != nil {
				return err
			}
			if sum := sha256.Sum256(reply.Data); len(reply.Data) > types.KeyChunkSize || !bytes.Equal(sum[:], hash) {
				return wrongKey(name)
			}
			chunks[i] = reply.Data
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.Concat(chunks...), nil
}

func wrongKey(name circuits.Name) error {
	return fmt.Errorf("the node served a wrong %s proving key, so use another node: %w", name, circuits.ErrKeyHash)
}
