package keeper

import (
	"bytes"
	"cmp"
	"context"
	"sync"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) SetCircuitKeys(goCtx context.Context, msg *types.MsgSetCircuitKeys) (*types.MsgSetCircuitKeysResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	keys := msg.CircuitKeys()
	// Parsing a verifying key costs a pairing and a few dozen points.
	ctx.GasMeter().ConsumeGas(uint64(len(keys.Keys))*4*types.GasPerProof, "kite verifying keys")
	if err := keys.Validate(); err != nil {
		return nil, err
	}
	if err := keys.CheckChunks(func(hash []byte) ([]byte, error) { return k.keyChunk(ctx, hash) }); err != nil {
		return nil, err
	}
	if keys.Version, err = kv.Increment(ctx, k.keysVersion); err != nil {
		return nil, err
	}
	if err := cmp.Or(k.circuitKeys.Set(ctx, keys.Version, keys), k.adoptChunks(ctx, keys)); err != nil {
		return nil, err
	}
	return &types.MsgSetCircuitKeysResponse{Version: keys.Version},
		emit(ctx, &types.EventCircuitKeysChanged{Version: keys.Version, TestKeys: keys.TestKeys})
}

// circuitKeysAt returns the keys of a version, or those in force for 0.
func (k *Keeper) circuitKeysAt(ctx context.Context, version uint64) (types.CircuitKeys, error) {
	latest, err := k.keysVersion.Peek(ctx)
	if err != nil {
		return types.CircuitKeys{}, err
	}
	if latest == 0 {
		return types.CircuitKeys{}, types.ErrNoCircuitKeys.Wrap("this chain has none yet; they come from its genesis or its authority")
	}
	keys, err := k.circuitKeys.Get(ctx, cmp.Or(version, latest))
	return keys, kv.OrMissing(err, types.ErrNoCircuitKeys, "versions run from 1 to %d", latest)
}

func (k *Keeper) verifyingKey(ctx sdk.Context, name circuits.Name) (*circuits.VerifyingKey, uint64, error) {
	keys, err := k.circuitKeysAt(ctx, 0)
	if err != nil {
		return nil, 0, err
	}
	stored, err := keys.Key(name)
	if err != nil {
		return nil, 0, err
	}
	key, err := k.keyCache.parse(name, stored.VerifyingKey)
	return key, keys.Version, err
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
