package threshold

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
)

// BenchmarkOnChain times what a validator does, at 32 of 32 members and 32 cells.
func BenchmarkOnChain(b *testing.B) {
	ctx, to, indices := contextOf(1), recipients(MaxMembers), firstIndices(MaxMembers)
	key, keyProof := ProveKey(ctx, transportSecret(1))
	deal, err := NewDeal(ctx, elgamal.RandomScalar(), MaxMembers, to)
	require.NoError(b, err)
	commitments, err := VerifyDeal(ctx, deal, MaxMembers, to)
	require.NoError(b, err)
	deals := slices.Repeat([]Commitments{commitments}, MaxMembers)
	bad := deal
	bad.Shares = flipped(deal.Shares, len(deal.Shares)-1)
	complaint := complain(b, bad, MaxMembers)
	s := newSubmission(make([]uint64, 32)...)
	entries, err := s.verify()
	require.NoError(b, err)
	shares := slices.Repeat([]elgamal.Vector{entries}, MaxMembers)

	run := func(name string, step func() (any, error)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := step()
				require.NoError(b, err)
			}
		})
	}
	run("key", func() (any, error) { return VerifyKey(ctx, key, keyProof) })
	run("deal", func() (any, error) { return VerifyDeal(ctx, deal, MaxMembers, to) })
	run("complaint", func() (any, error) {
		return nil, VerifyComplaint(contextOf(MaxMembers), ctx, bad, to, MaxMembers, complaint)
	})
	run("public share", func() (any, error) { return commitments.PublicShare(MaxMembers), nil })
	run("new key", func() (any, error) { return CombineCommitments(deals, nil) })
	run("resharing", func() (any, error) { return CombineCommitments(deals, indices) })
	run("decryption share", func() (any, error) { return s.verify() })
	run("reencrypt", func() (any, error) { return Reencrypt(s.cells, indices, shares) })
}
