package display

import (
	"testing"

	"github.com/stretchr/testify/require"

	errorsmod "cosmossdk.io/errors"

	"github.com/kitevote/kite/x/kite/types"
)

func TestAFailureUnderAGrantDoesNotPrintItsMessage(t *testing.T) {
	msg := &types.MsgCreateElection{Title: `a": b\`, Description: "Note: long", Threshold: &types.Fraction{Numerator: 2}}
	failure := errorsmod.Wrapf(types.ErrTooManyElections.Wrap("the most is 64: wait"), "failed to execute message; message %v", msg)
	err := TxError(types.ModuleName, types.ErrTooManyElections.ABCICode(), "failed to execute message; message index: 0: "+failure.Error())
	require.EqualError(t, err, "too many open elections: the most is 64: wait")
}
