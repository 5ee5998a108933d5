package threshold

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
)

func complain(t testing.TB, deal Deal, index uint32) []byte {
	t.Helper()
	complaint, err := NewComplaint(contextOf(index), deal, transportSecret(index))
	require.NoError(t, err)
	return complaint
}

func TestComplaintIsUpheldExactlyForABadShare(t *testing.T) {
	d := newDealer()
	order := new(big.Int).Add(elgamal.ScalarFromUint64(1).Neg().BigInt(), big.NewInt(1))
	for name, plaintext := range map[string][]byte{
		"off by one":               d.f.at(2).Add(elgamal.ScalarFromUint64(1)).Bytes(),
		"another member's":         d.f.at(3).Bytes(),
		"zero":                     elgamal.Scalar{}.Bytes(),
		"right, but not canonical": new(big.Int).Add(d.f.at(2).BigInt(), order).FillBytes(make([]byte, elgamal.ScalarSize)),
	} {
		t.Run(name, func(t *testing.T) {
			deal := d.sending(t, plaintext)
			_, err := VerifyDeal(d.ctx, deal, 2, d.to)
			require.NoError(t, err)

			_, err = OpenShare(d.ctx, deal, d.to, 2, transportSecret(2))
			require.ErrorIs(t, err, ErrBadShare)
			require.NoError(t, VerifyComplaint(contextOf(2), d.ctx, deal, d.to, 2, complain(t, deal, 2)))

			share, err := OpenShare(d.ctx, deal, d.to, 3, transportSecret(3))
			require.NoError(t, err)
			require.True(t, share.Equal(d.f.at(3)))
			require.ErrorIs(t, VerifyComplaint(contextOf(3), d.ctx, deal, d.to, 3, complain(t, deal, 3)), ErrFalseComplaint)
		})
	}
}

// A failed parse gives the scalar 0, which must not pass for a share that is 0.
func TestNonCanonicalShareIsBadWhereZeroIsRight(t *testing.T) {
	d := newDealer()
	d.f[0] = d.f[1].Add(d.f[1]).Neg()
	d.deal = sealDeal(d.ctx, d.f, d.ephemeral, d.to)
	share, err := OpenShare(d.ctx, d.deal, d.to, 2, transportSecret(2))
	require.NoError(t, err)
	require.True(t, share.IsZero())
	_, err = OpenShare(d.ctx, d.sending(t, badPoints[elgamal.ErrNotCanonical]), d.to, 2, transportSecret(2))
	require.ErrorIs(t, err, ErrBadShare)
}

func TestAnHonestDealerCannotBeFramed(t *testing.T) {
	d, ctx := newDealer(), contextOf(2)
	ephemeralKey, wrong := elgamal.BaseMulVarTime(d.ephemeral), elgamal.RandomScalar()
	wrongKey := ephemeralKey.MulVarTime(wrong)
	// Each secret satisfies one of the two equations.
	for _, secret := range []elgamal.Scalar{transportSecret(2), wrong} {
		proof := complaintRelation(ctx, d.deal, d.to[1].TransportKey, ephemeralKey, wrongKey).prove(secret)
		require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, d.deal, d.to, 2, append(wrongKey.Bytes(), proof...)), ErrInvalidProof)
	}
}

func TestVerifyComplaintRefuses(t *testing.T) {
	d, ctx := newDealer(), contextOf(2)
	deal := d.sending(t, elgamal.Scalar{}.Bytes())
	complaint := complain(t, deal, 2)

	for name, other := range otherContexts(ctx) {
		require.ErrorIs(t, VerifyComplaint(other, d.ctx, deal, d.to, 2, complaint), ErrInvalidProof, name)
	}
	for want, point := range badPoints {
		require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, deal, d.to, 2, overwritten(complaint, 0, point)), want)
	}
	for _, resized := range [][]byte{nil, complaint[1:], slices.Concat(complaint, []byte{0})} {
		require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, deal, d.to, 2, resized), elgamal.ErrLength)
	}
	require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, deal, d.to, 3, complaint), ErrInvalidProof, "another member")
	require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, d.deal, d.to, 2, complaint), ErrInvalidProof, "another deal")
	require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, deal, d.to, 4, complaint), ErrCommittee, "no recipient")
	require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, deal, append(d.to, d.to[1]), 2, complaint), ErrCommittee, "listed twice")
	deal.Shares = nil
	require.ErrorIs(t, VerifyComplaint(ctx, d.ctx, deal, d.to, 2, complaint), elgamal.ErrLength)
}

// Multiplying a point of small order would give away bits of the transport secret.
func TestTransportSecretNeverMeetsABadPoint(t *testing.T) {
	d := newDealer()
	for want, point := range badPoints {
		d.deal.EphemeralKey = point
		_, err := NewComplaint(contextOf(2), d.deal, transportSecret(2))
		require.ErrorIs(t, err, want)
		_, err = OpenShare(d.ctx, d.deal, d.to, 2, transportSecret(2))
		require.ErrorIs(t, err, want)
	}
}

func TestWrongTransportSecretIsNotTheDealersFault(t *testing.T) {
	d := newDealer()
	_, err := OpenShare(d.ctx, d.deal, d.to, 2, transportSecret(3))
	require.ErrorIs(t, err, ErrCommittee)
}

func TestPadsBindTheDealerButSurviveARenamedChain(t *testing.T) {
	d := newDealer()
	for name, other := range otherContexts(d.ctx) {
		_, err := OpenShare(other, d.deal, d.to, 2, transportSecret(2))
		if name == "chain" {
			require.NoError(t, err)
		} else {
			require.ErrorIs(t, err, ErrBadShare, name)
		}
	}
}

func TestPadsNeedTheSharedKeyAndNeverRepeat(t *testing.T) {
	d := newDealer()
	_, opened := mustFindShare(t, d, 2).open(elgamal.Generator(), elgamal.BaseMulVarTime)
	require.False(t, opened)

	// With a threshold of 1 both shares are equal, and so are these transport keys.
	twins := []Recipient{{1, elgamal.Generator()}, {2, elgamal.Generator()}}
	shares := sealDeal(d.ctx, d.f[:1], d.ephemeral, twins).Shares
	require.NotEqual(t, shares[:32], shares[32:])
}

func mustFindShare(t *testing.T, d dealer, index uint32) sealedShare {
	t.Helper()
	sealed, err := findShare(d.ctx, d.deal, d.to, index)
	require.NoError(t, err)
	return sealed
}
