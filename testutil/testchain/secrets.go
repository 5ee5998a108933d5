package testchain

import (
	"context"
	"slices"
	"sync"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// actors is what users and members keep off chain. Each secret is filed under its public key, so forks can
// share them all and never mix them up.
type actors struct {
	provingKeys map[circuits.Name]*circuits.ProvingKey
	secrets     sync.Map
	// openings are filed under their commitments.
	openings sync.Map
}

func (c *Chain) remember(secret elgamal.Scalar) elgamal.Scalar {
	c.actors.secrets.Store(string(publicKey(secret)), secret)
	return secret
}

func (c *Chain) newSecret() elgamal.Scalar { return c.remember(elgamal.RandomScalar()) }

// Secret returns the secret of a transport key, reporter's key or public share that this package made.
func (c *Chain) Secret(publicKey []byte) elgamal.Scalar {
	c.t.Helper()
	stored, _ := c.actors.secrets.Load(string(publicKey))
	secret, known := stored.(elgamal.Scalar)
	require.True(c.t, known, "nobody holds the secret of %x", publicKey)
	return secret
}

// Share returns a present member's share of the committee's key.
func (c *Chain) Share(address string) elgamal.Scalar {
	c.t.Helper()
	member, ok := c.Committee().Member(address)
	require.True(c.t, ok, "%s is not a member", address)
	return c.Secret(member.PublicShare)
}

// CommitteeKey returns the key that delegations and ballots are encrypted to.
func (c *Chain) CommitteeKey() elgamal.Point {
	c.t.Helper()
	return must(elgamal.ParsePoint(c.Committee().PublicKey))(c)
}

// Decrypt opens ciphertexts under the present key, as a threshold of members could by plotting together.
// It fails the test if a plaintext is negative or above bound.
func (c *Chain) Decrypt(ciphertexts []byte, bound uint64) []uint64 {
	c.t.Helper()
	var (
		shares    []elgamal.Scalar
		indices   []uint32
		committee = c.Committee()
	)
	for _, member := range committee.Members[:committee.Threshold] {
		shares, indices = append(shares, c.Secret(member.PublicShare)), append(indices, member.Index)
	}
	return c.decrypt(c.vector(ciphertexts), must(threshold.CombineShares(shares, indices))(c), bound)
}

// Powers decrypts each active delegate's power in a topic, by slot. An empty topic is the general power.
func (c *Chain) Powers(topic string) map[uint32]uint64 {
	c.t.Helper()
	return c.decryptPowers(c.TotalPower(), func(page *query.PageRequest) ([]types.EncryptedPower, *query.PageResponse) {
		response := must(c.Query.Powers(c.Context(), &types.QueryPowersRequest{Topic: topic, Pagination: page}))(c)
		return response.Powers, response.Pagination
	})
}

// SnapshotPowers decrypts the powers that an election counts, by slot.
func (c *Chain) SnapshotPowers(id uint64) map[uint32]uint64 {
	c.t.Helper()
	return c.decryptPowers(c.snapshot(id).TotalPower, func(page *query.PageRequest) ([]types.EncryptedPower, *query.PageResponse) {
		response := must(c.Query.Snapshot(c.Context(), &types.QuerySnapshotRequest{ElectionId: id, Pagination: page}))(c)
		return response.Powers, response.Pagination
	})
}

// Totals decrypts an election's sum of ballots as it stands, whatever the election discloses.
func (c *Chain) Totals(id uint64) []uint64 {
	c.t.Helper()
	sum, _ := c.TallyState(id)
	return c.Decrypt(sum.Cells, c.snapshot(id).TotalPower)
}

func (c *Chain) decryptPowers(bound uint64, fetch func(*query.PageRequest) ([]types.EncryptedPower, *query.PageResponse)) map[uint32]uint64 {
	c.t.Helper()
	entries := allPages(fetch)
	powers := make(map[uint32]uint64, len(entries))
	if len(entries) == 0 {
		return powers
	}
	var ciphertexts []byte
	for _, entry := range entries {
		ciphertexts = append(ciphertexts, entry.Ciphertext...)
	}
	for i, power := range c.Decrypt(ciphertexts, bound) {
		powers[entries[i].Slot] = power
	}
	return powers
}

func (c *Chain) decrypt(cells elgamal.Vector, secret elgamal.Scalar, bound uint64) []uint64 {
	c.t.Helper()
	return must(elgamal.DiscreteLogs(context.Background(), cells.Decrypt(secret), bound, nil))(c)
}

func (c *Chain) vector(encoded []byte) elgamal.Vector {
	c.t.Helper()
	return must(elgamal.ParseVector(encoded, len(encoded)/elgamal.CiphertextSize))(c)
}

// missingMembers picks the first members that, with those that are done, make up the threshold.
func missingMembers(committee types.Committee, done []string) (missing []string) {
	for _, member := range committee.Members {
		if len(done)+len(missing) < int(committee.Threshold) && !slices.Contains(done, member.Address) {
			missing = append(missing, member.Address)
		}
	}
	return missing
}

func sharers(shares []types.DecryptionShare) (members []string) {
	for _, share := range shares {
		members = append(members, share.Member)
	}
	return members
}
