package testchain

import (
	"io"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// Release returns an unfinished release with its shares.
func (c *Chain) Release(id uint64) types.ReleaseRecord {
	c.t.Helper()
	records := c.Releases()
	at := slices.IndexFunc(records, func(r types.ReleaseRecord) bool { return r.Release.Id == id })
	require.NotEqual(c.t, -1, at, "release %d is not open", id)
	return records[at]
}

// NoiseMsg adds a value to each of a release's figures, drawn from random by the release's law.
func (c *Chain) NoiseMsg(member string, id uint64, random io.Reader) *types.MsgAddNoise {
	c.t.Helper()
	release := c.Release(id).Release
	values := make([]int64, release.Figures())
	for i := range values {
		values[i] = must(noise.Sample(random, release.Law.ScaleNumerator, release.Law.ScaleDenominator, release.Law.Bound))(c)
	}
	return c.ChosenNoiseMsg(member, release, values)
}

// ChosenNoiseMsg adds values of the test's choosing, proven against the release as the test describes it.
func (c *Chain) ChosenNoiseMsg(member string, release types.Release, values []int64) *types.MsgAddNoise {
	c.t.Helper()
	vector, proof, err := noise.Prove(c.actors.provingKeys[circuits.Noise], c.Prover(member).Noise(release, c.CommitteeKey()), values)
	require.NoError(c.t, err)
	return &types.MsgAddNoise{Sender: member, ReleaseId: release.Id, Vector: vector, Proof: types.NewProof(proof)}
}

// ReleaseShareMsg is a member's decryption share of a release as it stands.
func (c *Chain) ReleaseShareMsg(member string, id uint64) *types.MsgSubmitReleaseShare {
	c.t.Helper()
	release := c.Release(id).Release
	vector, proof := threshold.NewDecryptionShare(c.Prover(member).ReleaseShare(release), c.Share(member), elgamal.Generator(), c.vector(release.Cells))
	return &types.MsgSubmitReleaseShare{Sender: member, ReleaseId: id, Vector: vector, Proof: proof}
}

// PublishMsg gives the figures that a release's shares open to. It needs no secret.
func (c *Chain) PublishMsg(sender string, id uint64) *types.MsgPublishRelease {
	c.t.Helper()
	record := c.Release(id)
	cells := must(types.Reencrypt(record.Release.Cells, record.Shares))(c)
	msg := &types.MsgPublishRelease{Sender: sender, ReleaseId: id}
	for _, plaintext := range c.decrypt(cells, elgamal.ScalarFromUint64(1), record.Release.MaxPlaintext()) {
		msg.Figures = append(msg.Figures, int64(plaintext-record.Release.Law.Shift()))
	}
	return msg
}

// FinishRelease takes a release from wherever it stands to its published figures, with noise drawn from random.
func (c *Chain) FinishRelease(id uint64, random io.Reader) []int64 {
	c.t.Helper()
	committee, record := c.Committee(), c.Release(id)
	for _, member := range missingMembers(committee, record.Release.NoiseFrom) {
		c.MustDeliver(c.NoiseMsg(member, id, random))
	}
	for _, member := range missingMembers(committee, sharers(record.Shares)) {
		c.MustDeliver(c.ReleaseShareMsg(member, id))
	}
	msg := c.PublishMsg(committee.Members[0].Address, id)
	c.MustDeliver(msg)
	return msg.Figures
}
