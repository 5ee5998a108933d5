package keeper

import (
	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/keeper/internal/refusal"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// opening is a vector that the committee is re-encrypting: a tally, or a noisy release.
type opening struct {
	shares      collections.Map[indexed, types.DecryptionShare]
	id          uint64
	complete    bool
	context     transcript.Context
	reporterKey []byte
	cells       []byte
}

// accept verifies and stores a member's share.
func (o opening) accept(ctx sdk.Context, member types.Member, vector, proof []byte) error {
	key := collections.Join(o.id, member.Index)
	given, err := o.shares.Has(ctx, key)
	if err != nil {
		return err
	}
	if given {
		return types.ErrAlreadyContributed.Wrap("your share is in")
	}
	if o.complete {
		return types.ErrEnoughShares.Wrap("the threshold has been reached")
	}
	share, err := verifyShare(ctx, o.context, member, o.reporterKey, o.cells, vector, proof)
	if err != nil {
		return err
	}
	return o.shares.Set(ctx, key, share)
}

// verifyShare checks a member's share of stored cells, which is encrypted to a stored key.
func verifyShare(ctx sdk.Context, context transcript.Context, member types.Member, key, stored, vector, proof []byte) (share types.DecryptionShare, err error) {
	size := len(stored) / elgamal.CiphertextSize
	if err := checkVectorLength(vector, size); err != nil {
		return share, err
	}
	// The proof takes five multiplications a cell, and about one cell's work for the keys.
	ctx.GasMeter().ConsumeGas((cellCount(vector)+1)*(2*types.GasPerCheckedPoint+5*types.GasPerMultiplication), "kite share")
	cells, err := kv.Vector(ctx, stored, size)
	if err != nil {
		return share, err
	}
	publicShare, err := elgamal.ParsePoint(member.PublicShare)
	if err != nil {
		return share, err
	}
	recipient, err := elgamal.ParsePoint(key)
	if err != nil {
		return share, err
	}
	if _, err := threshold.VerifyDecryptionShare(context, publicShare, recipient, cells, vector, proof); err != nil {
		return share, refusal.Of(err, types.ErrInvalidShare)
	}
	return types.DecryptionShare{Member: member.Address, Index: member.Index, Vector: vector, Proof: proof, ChainId: ctx.ChainID()}, nil
}

// reencrypt interpolates the stored shares. Whoever publishes pays for it, so that a share costs the
// same whether or not it is the last.
func reencrypt(ctx sdk.Context, store collections.Map[indexed, types.DecryptionShare], id uint64, cells []byte) (elgamal.Vector, error) {
	shares, err := kv.Values(ctx, store, under(id))
	if err != nil {
		return nil, err
	}
	points := 2 * cellCount(cells) * uint64(len(shares)+1)
	ctx.GasMeter().ConsumeGas(points*(types.GasPerStoredPoint+types.GasPerMultiplication), "kite interpolation")
	return types.Reencrypt(cells, shares)
}
