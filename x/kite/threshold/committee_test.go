package threshold

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

type committee struct {
	commitments Commitments
	shares      map[uint32]elgamal.Scalar
}

// runRound plays the chain and every member through one round of deals.
func runRound(t require.TestingT, secrets []elgamal.Scalar, dealerIndices []uint32, threshold, members int) committee {
	to := recipients(members)
	dealt, received := make([]Commitments, len(secrets)), make(map[uint32][]elgamal.Scalar)
	for i, secret := range secrets {
		ctx := contextOf(uint32(i + 1))
		deal, err := NewDeal(ctx, secret, threshold, to)
		require.NoError(t, err)
		dealt[i], err = VerifyDeal(ctx, deal, threshold, to)
		require.NoError(t, err)
		require.True(t, dealt[i].Constant().Equal(elgamal.BaseMulVarTime(secret)))
		for _, member := range to {
			share, err := OpenShare(ctx, deal, to, member.Index, transportSecret(member.Index))
			require.NoError(t, err)
			received[member.Index] = append(received[member.Index], share)
		}
	}
	combined, err := CombineCommitments(dealt, dealerIndices)
	require.NoError(t, err)
	stored, err := ParseTrustedCommitments(combined.Bytes(), threshold)
	require.NoError(t, err)

	c := committee{commitments: stored, shares: make(map[uint32]elgamal.Scalar)}
	for index, shares := range received {
		c.shares[index], err = CombineShares(shares, dealerIndices)
		require.NoError(t, err)
		require.True(t, stored.PublicShare(index).Equal(elgamal.BaseMulVarTime(c.shares[index])))
	}
	return c
}

func (c committee) reshare(t require.TestingT, dealers []uint32, threshold, members int) committee {
	secrets := make([]elgamal.Scalar, len(dealers))
	for i, index := range dealers {
		secrets[i] = c.shares[index]
	}
	return runRound(t, secrets, dealers, threshold, members)
}

func (c committee) reencrypt(t require.TestingT, cells elgamal.Vector, indices []uint32, reporterKey elgamal.Point) elgamal.Vector {
	shares := make([]elgamal.Vector, len(indices))
	for i, index := range indices {
		vector, proof := NewDecryptionShare(contextOf(index), c.shares[index], reporterKey, cells)
		var err error
		shares[i], err = VerifyDecryptionShare(contextOf(index), c.commitments.PublicShare(index), reporterKey, cells, vector, proof)
		require.NoError(t, err)
	}
	reencrypted, err := Reencrypt(cells, indices, shares)
	require.NoError(t, err)
	return reencrypted
}

func decryptsTo(cells elgamal.Vector, secret elgamal.Scalar, totals []uint64) bool {
	return slices.EqualFunc(cells, totals, func(cell elgamal.Ciphertext, total uint64) bool {
		return cell.Decrypt(secret).Equal(elgamal.Plain(total).C2)
	})
}

func firstIndices(n int) []uint32 {
	indices := make([]uint32, n)
	for i := range indices {
		indices[i] = uint32(i + 1)
	}
	return indices
}

func drawQuorum(t *rapid.T, threshold, members int) []uint32 {
	return rapid.Permutation(firstIndices(members)).Draw(t, "order")[:rapid.IntRange(threshold, members).Draw(t, "present")]
}

func TestAnyQuorumDecryptsBeforeAndAfterResharing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		totals := rapid.SliceOfN(rapid.SampledFrom([]uint64{0, 1, 77_100, 1<<elgamal.MaxPlaintextBits - 1}), 1, 3).Draw(t, "totals")
		reporter := rapid.SampledFrom([]elgamal.Scalar{elgamal.ScalarFromUint64(1), seededScalar("reporter", 0)}).Draw(t, "reporter")
		reporterKey := elgamal.BaseMulVarTime(reporter)
		drawSize := func() (threshold, members int) {
			members = rapid.IntRange(1, 5).Draw(t, "members")
			return rapid.IntRange(1, members).Draw(t, "threshold"), members
		}

		threshold, members := drawSize()
		c := runRound(t, curvelist.RandomScalars(members), nil, threshold, members)
		key := c.commitments.Constant()
		// The last cell is one that nobody voted for.
		cells, totals := append(encryptAll(key, totals...), elgamal.Ciphertext{}), append(totals, 0)
		for epoch := range 2 {
			if epoch > 0 {
				dealers := drawQuorum(t, threshold, members)
				threshold, members = drawSize()
				c = c.reshare(t, dealers, threshold, members)
				require.True(t, key.Equal(c.commitments.Constant()))
			}
			quorum := drawQuorum(t, threshold, members)
			require.True(t, decryptsTo(c.reencrypt(t, cells, quorum, reporterKey), reporter, totals))
			if threshold > 1 {
				require.False(t, decryptsTo(c.reencrypt(t, cells, quorum[:threshold-1], reporterKey), reporter, totals))
			}
		}
	})
}

func TestLargestCommittee(t *testing.T) {
	c := runRound(t, curvelist.RandomScalars(1), nil, MaxMembers, MaxMembers)
	cells := c.reencrypt(t, encryptAll(c.commitments.Constant(), 42), firstIndices(MaxMembers), elgamal.Generator())
	require.True(t, decryptsTo(cells, elgamal.ScalarFromUint64(1), []uint64{42}))
}

func TestResharingAnotherSecretShows(t *testing.T) {
	old := runRound(t, curvelist.RandomScalars(2), nil, 2, 3)
	deal, err := NewDeal(contextOf(1), old.shares[2], 2, recipients(3))
	require.NoError(t, err)
	dealt, err := VerifyDeal(contextOf(1), deal, 2, recipients(3))
	require.NoError(t, err)
	require.False(t, dealt.Constant().Equal(old.commitments.PublicShare(1)))

	tooFew := old.reshare(t, []uint32{1}, 2, 3)
	require.False(t, tooFew.commitments.Constant().Equal(old.commitments.Constant()))
}

func TestCombiningRefusesBadIndices(t *testing.T) {
	g := elgamal.Generator()
	for name, tc := range map[string]struct {
		count   int
		indices []uint32
	}{
		"nothing to sum":    {0, nil},
		"nothing to weigh":  {0, []uint32{}},
		"too many to sum":   {MaxMembers + 1, nil},
		"too many to weigh": {MaxMembers + 1, firstIndices(MaxMembers + 1)},
		"index missing":     {2, []uint32{1}},
		"index to spare":    {1, []uint32{1, 2}},
		"index zero":        {2, []uint32{1, 0}},
		"index repeated":    {3, []uint32{2, 1, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := CombineCommitments(slices.Repeat([]Commitments{{g}}, tc.count), tc.indices)
			require.ErrorIs(t, err, ErrCommittee)
			_, err = CombineShares(make([]elgamal.Scalar, tc.count), tc.indices)
			require.ErrorIs(t, err, ErrCommittee)
			_, err = Reencrypt(nil, tc.indices, make([]elgamal.Vector, tc.count))
			require.ErrorIs(t, err, ErrCommittee)
		})
	}
}

func TestCombiningRefusesBadInputs(t *testing.T) {
	g := elgamal.Generator()
	_, err := CombineCommitments([]Commitments{{g}, {g, g}}, nil)
	require.ErrorIs(t, err, ErrCommitmentLength)
	_, err = CombineCommitments([]Commitments{{g, g}, {g.Neg(), g}}, nil)
	require.ErrorContains(t, err, "identity key")
	_, err = CombineCommitments([]Commitments{nil}, nil)
	require.ErrorContains(t, err, "identity key")
	_, err = Reencrypt(make(elgamal.Vector, 2), []uint32{1, 2}, []elgamal.Vector{make(elgamal.Vector, 2), make(elgamal.Vector, 1)})
	require.ErrorIs(t, err, elgamal.ErrLength)
}
