package threshold

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

func TestKeyProof(t *testing.T) {
	ctx, secret := contextOf(1), elgamal.RandomScalar()
	key, proof := ProveKey(ctx, secret)
	public, err := VerifyKey(ctx, key, proof)
	require.NoError(t, err)
	require.True(t, public.Equal(elgamal.BaseMulVarTime(secret)))

	_, again := ProveKey(ctx, secret)
	require.NotEqual(t, proof, again, "nonces must be fresh")

	refused := func(want error, ctx transcript.Context, key, proof []byte) {
		t.Helper()
		_, err := VerifyKey(ctx, key, proof)
		require.ErrorIs(t, err, want)
	}
	for _, other := range otherContexts(ctx) {
		refused(ErrInvalidProof, other, key, proof)
	}
	for want, point := range badPoints {
		refused(want, ctx, point, proof)
	}
	refused(ErrInvalidProof, ctx, public.Neg().Bytes(), proof)
	refused(elgamal.ErrLength, ctx, key[1:], proof)
	refused(elgamal.ErrLength, ctx, key, proof[1:])
	refused(elgamal.ErrLength, ctx, key, append(proof, 0))
	refused(elgamal.ErrNotCanonical, ctx, key, overwritten(proof, 1, badPoints[elgamal.ErrNotCanonical]))
	identity, trivial := ProveKey(ctx, elgamal.Scalar{})
	refused(ErrInvalidProof, ctx, identity, trivial)
}

// If the challenge left the key out, shifting both the key and the response would
// turn a proof for s·G into one for (s+1)·G.
func TestProofCannotBeShiftedToAnotherKey(t *testing.T) {
	ctx, secret := contextOf(1), elgamal.RandomScalar()
	_, proof := ProveKey(ctx, secret)
	parsed, err := parseProof(proof, 1)
	require.NoError(t, err)
	shiftedKey := elgamal.BaseMulVarTime(secret).Add(elgamal.Generator())
	_, err = VerifyKey(ctx, shiftedKey.Bytes(), overwritten(proof, 1, parsed.responses[0].Add(parsed.challenge).Bytes()))
	require.ErrorIs(t, err, ErrInvalidProof)
}

// If the challenge left the base out, halving the base and doubling the response
// would keep the commitment.
func TestProofCannotBeScaledToAnotherBase(t *testing.T) {
	secret, two := elgamal.RandomScalar(), elgamal.ScalarFromUint64(2)
	over := func(base elgamal.Point) relation {
		return relation{transcript.New("test"), 1, []equation{discreteLog(elgamal.BaseMulVarTime(secret), 0, base)}}
	}
	proof, err := parseProof(over(elgamal.Generator()).prove(secret), 1)
	require.NoError(t, err)
	require.NoError(t, over(elgamal.Generator()).verify(proof))
	proof.responses[0] = proof.responses[0].Mul(two)
	require.ErrorIs(t, over(elgamal.BaseMulVarTime(two.Inverse())).verify(proof), ErrInvalidProof)
}
