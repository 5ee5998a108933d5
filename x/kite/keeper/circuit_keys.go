package keeper

import (
	"context"

	"cosmossdk.io/math"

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
	version, err := k.keys.Install(ctx, keys)
	if err != nil {
		return nil, err
	}
	return &types.MsgSetCircuitKeysResponse{Version: version}, emit(ctx, &types.EventCircuitKeysChanged{Version: version, TestKeys: keys.TestKeys})
}

func (k msgServer) UploadKeyChunk(goCtx context.Context, msg *types.MsgUploadKeyChunk) (*types.MsgUploadKeyChunkResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	hash, err := k.keys.Upload(ctx, msg.Data, func() error {
		if err := k.checkFee(ctx, sender, storageFee(params), math.ZeroInt()); err != nil {
			return err
		}
		return k.send(ctx, sender.bytes, types.TreasuryAddress(), storageFee(params))
	})
	if err != nil {
		return nil, err
	}
	return &types.MsgUploadKeyChunkResponse{Hash: hash}, emit(ctx, &types.EventKeyChunkUploaded{Hash: hash})
}
