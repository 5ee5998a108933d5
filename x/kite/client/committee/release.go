package committee

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// maxReleaseSends keeps a long list of releases from holding up key generation and tallies.
const maxReleaseSends = 4

func (p *pass) publishReleases(ctx context.Context) {
	limit := p.sent + maxReleaseSends
	for _, record := range p.releases {
		if !p.isMember() || !p.live(record.Release) {
			continue
		}
		p.run(ctx, fmt.Sprintf("release %d", record.Release.Id), func(ctx context.Context, t *task) error {
			if p.sent >= limit {
				return nil
			}
			return p.release(ctx, t, record)
		})
	}
}

// release does this member's part in publishing noisy figures: noise first, then shares, then the figures.
func (p *pass) release(ctx context.Context, t *task, record types.ReleaseRecord) error {
	release := record.Release
	share, held := p.share()
	switch {
	case !release.HasNoise() && !slices.Contains(release.NoiseFrom, p.me.Sender):
		return p.addNoise(ctx, t, release)
	case !release.HasNoise():
		t.note("waiting for other members' noise", "have", len(release.NoiseFrom), "need", release.Law.Draws)
	case release.Shares >= p.committee.Threshold:
		return p.publish(ctx, t, record)
	case held && !hasGiven(record.Shares, p.me.Sender):
		return p.giveReleaseShare(ctx, t, release, share)
	default:
		t.note("waiting for decryption shares", "have", release.Shares, "need", p.committee.Threshold,
			"missing", strings.Join(p.absent(record.Shares), ","))
	}
	return nil
}

func (p *pass) addNoise(ctx context.Context, t *task, release types.Release) error {
	committeeKey, err := elgamal.ParsePoint(p.committee.PublicKey)
	if err != nil {
		return err
	}
	law := release.Law
	draws := make([]int64, release.Figures())
	for i := range draws {
		if draws[i], err = noise.Sample(rand.Reader, law.ScaleNumerator, law.ScaleDenominator, law.Bound); err != nil {
			return err
		}
	}
	key, err := p.chain.ProvingKey(ctx, circuits.Noise)
	if err != nil {
		return err
	}
	vector, proof, err := noise.Prove(key, p.me.Noise(release, committeeKey), draws)
	if err != nil {
		return err
	}
	return p.send(ctx, t, "added noise", &types.MsgAddNoise{Sender: p.me.Sender, ReleaseId: release.Id, Vector: vector, Proof: types.NewProof(proof)})
}

func (p *pass) giveReleaseShare(ctx context.Context, t *task, release types.Release, share elgamal.Scalar) error {
	cells, err := elgamal.ParseVector(release.Cells, release.Figures())
	if err != nil {
		return err
	}
	vector, proof := threshold.NewDecryptionShare(p.me.ReleaseShare(release), share, elgamal.Generator(), cells)
	return p.send(ctx, t, "gave a decryption share", &types.MsgSubmitReleaseShare{Sender: p.me.Sender, ReleaseId: release.Id, Vector: vector, Proof: proof})
}

func (p *pass) publish(ctx context.Context, t *task, record types.ReleaseRecord) error {
	release := record.Release
	if p.yields(t, release.Id, release.Deadline.Sub(p.now)) {
		t.note("leaving the publication to other members for a moment")
		return nil
	}
	cells, err := types.Reencrypt(release.Cells, record.Shares)
	if err != nil {
		return err
	}
	// The shares were encrypted to the generator, whose secret is 1.
	plaintexts, err := p.searches.decrypt(ctx, t, cells, elgamal.ScalarFromUint64(1), release.MaxPlaintext())
	if plaintexts == nil {
		return err
	}
	figures := make([]int64, len(plaintexts))
	for i, plaintext := range plaintexts {
		figures[i] = int64(plaintext - release.Law.Shift())
	}
	return p.send(ctx, t, "published the noisy figures", &types.MsgPublishRelease{Sender: p.me.Sender, ReleaseId: release.Id, Figures: figures})
}
