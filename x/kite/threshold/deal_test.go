package threshold

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

func TestVerifyDealRefuses(t *testing.T) {
	d := newDealer()
	g := elgamal.Generator().Bytes()
	_, err := VerifyDeal(d.ctx, d.reproved(t, d.deal), 2, d.to)
	require.NoError(t, err)

	for name, tc := range map[string]struct {
		change func(*Deal)
		want   error
	}{
		"t−1 commitments":      {func(x *Deal) { *x = sealDeal(d.ctx, d.f[:1], d.ephemeral, d.to) }, ErrCommitmentLength},
		"t+1 commitments":      {func(x *Deal) { *x = sealDeal(d.ctx, curvelist.RandomScalars(3), d.ephemeral, d.to) }, ErrCommitmentLength},
		"a stray byte":         {func(x *Deal) { x.Commitments = slices.Concat(x.Commitments, []byte{0}) }, ErrCommitmentLength},
		"a share missing":      {func(x *Deal) { x.Shares = x.Shares[32:]; *x = d.reproved(t, *x) }, elgamal.ErrLength},
		"a share too many":     {func(x *Deal) { x.Shares = slices.Concat(x.Shares, g); *x = d.reproved(t, *x) }, elgamal.ErrLength},
		"long proof":           {func(x *Deal) { x.Proof = slices.Concat(x.Proof, g) }, elgamal.ErrLength},
		"sizes before points":  {func(x *Deal) { x.EphemeralKey, x.Commitments = nil, make([]byte, 64) }, elgamal.ErrLength},
		"changed commitment":   {func(x *Deal) { x.Commitments = overwritten(x.Commitments, 1, g) }, ErrInvalidProof},
		"changed share":        {func(x *Deal) { x.Shares = flipped(x.Shares, 40) }, ErrInvalidProof},
		"changed response":     {func(x *Deal) { x.Proof = flipped(x.Proof, len(x.Proof)-1) }, ErrInvalidProof},
		"identity as constant": {func(x *Deal) { *x = sealDeal(d.ctx, polynomial{{}, d.f[1]}, d.ephemeral, d.to) }, ErrInvalidProof},
		"identity as key":      {func(x *Deal) { *x = sealDeal(d.ctx, d.f, elgamal.Scalar{}, d.to) }, ErrInvalidProof},
	} {
		t.Run(name, func(t *testing.T) {
			deal := d.deal
			tc.change(&deal)
			_, err := VerifyDeal(d.ctx, deal, 2, d.to)
			require.ErrorIs(t, err, tc.want)
		})
	}

	for want, point := range badPoints {
		commitment, key := d.deal, d.deal
		commitment.Commitments, key.EphemeralKey = overwritten(d.deal.Commitments, 1, point), point
		for _, deal := range []Deal{commitment, key} {
			_, err := VerifyDeal(d.ctx, deal, 2, d.to)
			require.ErrorIs(t, err, want)
		}
	}
}

func TestDealIsBoundToItsContextAndRecipients(t *testing.T) {
	d := newDealer()
	for name, other := range otherContexts(d.ctx) {
		_, err := VerifyDeal(other, d.deal, 2, d.to)
		require.ErrorIs(t, err, ErrInvalidProof, name)
	}
	renumbered, rekeyed := recipients(3), recipients(3)
	renumbered[2].Index, rekeyed[2].TransportKey = 4, elgamal.Generator()
	for _, to := range [][]Recipient{renumbered, rekeyed} {
		_, err := VerifyDeal(d.ctx, d.deal, 2, to)
		require.ErrorIs(t, err, ErrInvalidProof)
	}
}

func TestAnotherDealersKeysCannotBeProven(t *testing.T) {
	d := newDealer()
	victim, err := NewDeal(contextOf(2), elgamal.RandomScalar(), 2, d.to)
	require.NoError(t, err)

	for name, derive := range map[string]func(theirs elgamal.Point, own elgamal.Scalar) elgamal.Point{
		"copied": func(theirs elgamal.Point, _ elgamal.Scalar) elgamal.Point { return theirs },
		"scaled": elgamal.Point.MulVarTime,
		"cancelling": func(theirs elgamal.Point, own elgamal.Scalar) elgamal.Point {
			return elgamal.BaseMulVarTime(own).Sub(theirs)
		},
	} {
		t.Run(name, func(t *testing.T) {
			derived := func(theirs []byte, own elgamal.Scalar) []byte {
				point, err := elgamal.ParsePoint(theirs[:elgamal.PointSize])
				require.NoError(t, err)
				return derive(point, own).Bytes()
			}
			constant, ephemeral := d.deal, d.deal
			constant.Commitments = overwritten(d.deal.Commitments, 0, derived(victim.Commitments, d.f[0]))
			ephemeral.EphemeralKey = derived(victim.EphemeralKey, d.ephemeral)
			for _, deal := range []Deal{constant, ephemeral} {
				for _, proof := range [][]byte{d.reproved(t, deal).Proof, victim.Proof} {
					deal.Proof = proof
					_, err := VerifyDeal(d.ctx, deal, 2, d.to)
					require.ErrorIs(t, err, ErrInvalidProof)
				}
			}
		})
	}
}

func TestDealsNeedACommittee(t *testing.T) {
	g := elgamal.Generator()
	for name, tc := range map[string]struct {
		threshold int
		to        []Recipient
	}{
		"threshold zero":     {0, recipients(3)},
		"threshold too high": {4, recipients(3)},
		"nobody":             {1, nil},
		"too many":           {2, recipients(MaxMembers + 1)},
		"index zero":         {1, []Recipient{{0, g}}},
		"index repeated":     {1, []Recipient{{1, g}, {1, g}}},
		"no transport key":   {1, []Recipient{{Index: 1}}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := NewDeal(contextOf(1), elgamal.RandomScalar(), tc.threshold, tc.to)
			require.ErrorIs(t, err, ErrCommittee)
			_, err = VerifyDeal(contextOf(1), Deal{}, tc.threshold, tc.to)
			require.ErrorIs(t, err, ErrCommittee)
		})
	}
	_, err := NewDeal(contextOf(1), elgamal.Scalar{}, 2, recipients(3))
	require.ErrorContains(t, err, "the secret to deal is 0")
}

func TestDealsAreFresh(t *testing.T) {
	secret := elgamal.RandomScalar()
	first, err := NewDeal(contextOf(1), secret, 2, recipients(2))
	require.NoError(t, err)
	second, err := NewDeal(contextOf(1), secret, 2, recipients(2))
	require.NoError(t, err)
	require.NotEqual(t, first.EphemeralKey, second.EphemeralKey)
	require.NotEqual(t, first.Commitments, second.Commitments)
}

func TestCommitmentCountIsBounded(t *testing.T) {
	for _, threshold := range []int{0, MaxMembers + 1} {
		_, err := ParseTrustedCommitments(make(Commitments, threshold).Bytes(), threshold)
		require.ErrorIs(t, err, ErrCommitmentLength)
	}
}
