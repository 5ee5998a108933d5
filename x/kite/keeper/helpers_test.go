package keeper_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	yes = iota
	no
	abstain
)

type (
	powers   = map[uint32]uint64
	election = types.MsgCreateElection
)

var (
	to        = testchain.To
	delegates = testchain.Addresses("delegate", 4)
	members   = testchain.Members(5)
	stranger  = testchain.Address("stranger")
	treasury  = testchain.Treasury()
	open      = election{Disclosure: types.DISCLOSURE_TOTALS}
)

// newChain has three delegates, with stakes of 1, 2 and 3.
func newChain(t testing.TB, options ...testchain.Option) *testchain.Chain {
	t.Helper()
	return testchain.New(t, slices.Concat([]testchain.Option{testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3)}, options)...)
}

// refused also hands the message straight to its handler, with no branch to roll back, as another module could.
func refused(t *testing.T, c *testchain.Chain, msg sdk.Msg, want error) {
	t.Helper()
	before := c.Hash()
	_, err := c.Deliver(msg)
	require.ErrorIs(t, err, want)
	require.ErrorIs(t, c.Handle(msg), want)
	require.Equal(t, before, c.Hash(), "%T changed the state", msg)
}

// edited returns a changed copy of a message. The edit must replace a slice, not write into it.
func edited[M any](msg *M, edit func(*M)) *M {
	changed := *msg
	edit(&changed)
	return &changed
}

func flipped(b []byte, at int) []byte {
	b = slices.Clone(b)
	b[at] ^= 1
	return b
}

// badPoints gives, for each way that a point can be wrong, a vector that starts with such a point.
func badPoints(vector []byte) map[error][]byte {
	with := func(point []byte) []byte { return slices.Concat(point, vector[32:]) }
	var minusOne fr.Element
	orderTwo, modulus := minusOne.SetInt64(-1).Marshal(), fr.Modulus().Bytes()
	slices.Reverse(orderTwo)
	slices.Reverse(modulus)
	return map[error][]byte{
		types.ErrPointNotOnCurve:   with(append([]byte{2}, make([]byte, 31)...)),
		types.ErrPointNotInGroup:   with(orderTwo),
		types.ErrPointNotCanonical: with(modulus),
	}
}

func requireEvent[E sdk.Msg](t *testing.T, receipt testchain.Receipt, want E) {
	t.Helper()
	require.Equal(t, []E{want}, testchain.Events[E](t, receipt))
}

func requireBalance(t *testing.T, c *testchain.Chain, address string, power uint64) {
	t.Helper()
	require.Equal(t, c.Coin(power).String(), c.Balance(address).String())
}

const day = 24 * time.Hour

// change is a MsgChangeParams of NAME=VALUE settings.
func change(settings ...string) *types.MsgChangeParams {
	msg := &types.MsgChangeParams{Authority: treasury}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		msg.Changes = append(msg.Changes, types.ParamChange{Name: name, Value: value})
	}
	return msg
}

// guarded is newChain with some params set at its genesis.
func guarded(t *testing.T, settings ...string) *testchain.Chain {
	t.Helper()
	return newChain(t, testchain.WithParams(func(p *types.Params) {
		var err error
		*p, err = p.With(change(settings...).Changes...)
		require.NoError(t, err)
	}))
}

// restarted goes on from an export, which must hold the whole state.
func restarted(t *testing.T, c *testchain.Chain) *testchain.Chain {
	t.Helper()
	next := c.Restart(c.ChainID)
	require.Equal(t, c.Hash(), next.Hash())
	return next
}

// slow leaves a test of several seconds out of `make test-short`.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}
