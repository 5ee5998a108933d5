package keeper

import (
	"go.opentelemetry.io/otel/attribute"

	errorsmod "cosmossdk.io/errors"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/keeper/internal/refusal"
	"github.com/kitevote/kite/x/kite/types"
)

// verifyProof charges gas, then runs check with the circuit's key in force. A proof that is well
// formed but does not hold is reported as failure.
func (k *Keeper) verifyProof(ctx sdk.Context, name circuits.Name, gas uint64, failure *errorsmod.Error,
	check func(*circuits.VerifyingKey) error,
) (types.ProofOrigin, error) {
	ctx.GasMeter().ConsumeGas(gas, "kite proof")
	key, version, err := k.keys.VerifyingKey(ctx, name)
	if err != nil {
		return types.ProofOrigin{}, err
	}
	done := measure(ctx, proofSeconds, attribute.String("circuit", string(name)))
	err = check(key)
	done(err == nil)
	return types.ProofOrigin{ChainId: ctx.ChainID(), KeysVersion: version}, refusal.Of(err, failure)
}

// verifyVector is verifyProof for the proof of a vector of that many cells, which the sender supplies.
func (k *Keeper) verifyVector(ctx sdk.Context, name circuits.Name, encoded []byte, cells int,
	check func(*circuits.VerifyingKey) (elgamal.Vector, error),
) (vector elgamal.Vector, origin types.ProofOrigin, err error) {
	if err := checkVectorLength(encoded, cells); err != nil {
		return nil, origin, err
	}
	held := cellCount(encoded) * types.GasHeldPerEntry
	origin, err = k.verifyProof(ctx, name, types.FoldGas(cellCount(encoded))+held, types.ErrInvalidProof, func(key *circuits.VerifyingKey) (err error) {
		vector, err = check(key)
		return err
	})
	if err == nil {
		ctx.GasMeter().RefundGas(held, "kite proof")
	}
	return vector, origin, err
}

func (k *Keeper) verifyFold(ctx sdk.Context, statement fold.Statement, encoded []byte, proof types.Proof) (elgamal.Vector, types.ProofOrigin, error) {
	return k.verifyVector(ctx, circuits.Fold, encoded, statement.Entries, func(key *circuits.VerifyingKey) (elgamal.Vector, error) {
		return fold.Verify(key, statement, encoded, proof.Native())
	})
}

func checkVectorLength(vector []byte, cells int) error {
	if len(vector) != cells*elgamal.CiphertextSize {
		return types.ErrInvalidLength.Wrapf("the vector has %d bytes; %d cells need %d", len(vector), cells, cells*elgamal.CiphertextSize)
	}
	return nil
}

func cellCount(vector []byte) uint64 { return uint64(len(vector)) / elgamal.CiphertextSize }
