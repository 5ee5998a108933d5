// Package kv has what the keeper and its parts share for reading and writing collections.
package kv

import (
	"context"
	"errors"

	"cosmossdk.io/collections"
	errorsmod "cosmossdk.io/errors"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/types"
)

// Reader lets a part read a value that is another's to write, such as the params. Every call pays for its read.
type Reader[V any] func(context.Context) (V, error)

// Optional turns a collection's "not found" into nil.
func Optional[V any](value V, err error) (*V, error) {
	if errors.Is(err, collections.ErrNotFound) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	if err != nil {
		return nil, err
	}
	return &value, nil
}

// OrMissing turns a collection's "not found" into a registered error.
func OrMissing(err error, missing *errorsmod.Error, format string, args ...any) error {
	if errors.Is(err, collections.ErrNotFound) {
		return missing.Wrapf(format, args...)
	}
	return err
}

// Values reads a range of a map, or all of it when ranger is nil.
func Values[K, V any](ctx context.Context, m collections.Map[K, V], ranger collections.Ranger[K]) ([]V, error) {
	iterator, err := m.Iterate(ctx, ranger)
	if err != nil {
		return nil, err
	}
	return iterator.Values()
}

// Increment adds one to a counter and returns the new value.
func Increment(ctx context.Context, counter collections.Sequence) (uint64, error) {
	before, err := counter.Next(ctx)
	return before + 1, err
}

// Each does something with every item, and stops at the first error.
func Each[V any](items []V, do func(V) error) error {
	for _, item := range items {
		if err := do(item); err != nil {
			return err
		}
	}
	return nil
}

// Prepaid is a context whose store is free, for work that a formula has already charged.
func Prepaid(ctx sdk.Context) sdk.Context { return ctx.WithKVGasConfig(storetypes.GasConfig{}) }

// Vector decodes ciphertexts that were checked on their way into the store, and charges for that.
func Vector(ctx sdk.Context, encoded []byte, cells int) (elgamal.Vector, error) {
	ctx.GasMeter().ConsumeGas(2*uint64(len(encoded)/elgamal.CiphertextSize)*types.GasPerStoredPoint, "kite stored points")
	return elgamal.ParseTrustedVector(encoded, cells)
}
