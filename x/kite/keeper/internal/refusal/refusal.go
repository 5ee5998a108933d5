// Package refusal turns the errors of the cryptography into the registered ones that a sender sees.
package refusal

import (
	"errors"

	errorsmod "cosmossdk.io/errors"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// Of gives an error from the cryptography its registered code, or else the fallback's.
func Of(err error, fallback *errorsmod.Error) error {
	if err == nil {
		return nil
	}
	if code := registeredCode(err, []knownError{
		{circuits.ErrProofLength, types.ErrProofLength},
		{circuits.ErrMalformedProof, types.ErrMalformedProof},
		{elgamal.ErrLength, types.ErrInvalidLength},
		{elgamal.ErrNotOnCurve, types.ErrPointNotOnCurve},
		{elgamal.ErrNotInSubgroup, types.ErrPointNotInGroup},
		{elgamal.ErrNotCanonical, types.ErrPointNotCanonical},
	}); code != nil {
		return code.Wrap(err.Error())
	}
	return fallback.Wrapf("%s; make it again from the chain's present state", err)
}

// OfBlindStep is Of for an error from a move in a blind tally.
func OfBlindStep(err error) error {
	if code := registeredCode(err, []knownError{
		{blind.ErrEpoch, types.ErrBlindEpoch},
		{blind.ErrBatch, types.ErrBlindBatch},
		{blind.ErrEarly, types.ErrBlindStepEarly},
		{blind.ErrLate, types.ErrBlindStepLate},
		{blind.ErrRepeated, types.ErrBlindStepRepeat},
		{blind.ErrTurn, types.ErrBlindTurn},
		{blind.ErrInput, types.ErrBlindInput},
		{blind.ErrIdentity, types.ErrBlindIdentity},
		{blind.ErrSum, types.ErrFalseBlindSum},
	}); code != nil {
		return code.Wrapf("%s; the blind tally query gives what is due", err)
	}
	return Of(err, types.ErrFalseBlindStep)
}

type knownError struct {
	cause error
	code  *errorsmod.Error
}

// registeredCode is nil if err has none of the known causes.
func registeredCode(err error, known []knownError) *errorsmod.Error {
	for _, k := range known {
		if errors.Is(err, k.cause) {
			return k.code
		}
	}
	return nil
}
