package keeper

import (
	"context"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) AddNoise(goCtx context.Context, msg *types.MsgAddNoise) (*types.MsgAddNoiseResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	release, err := k.liveRelease(ctx, msg.ReleaseId)
	if err != nil {
		return nil, err
	}
	committee, _, err := k.committees.Member(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if slices.Contains(release.NoiseFrom, sender.text) {
		return nil, types.ErrAlreadyContributed.Wrap("your noise is in")
	}
	if release.HasNoise() {
		return nil, types.ErrEnoughNoise.Wrapf("release %d now takes shares", release.Id)
	}
	added, _, err := k.verifyVector(ctx, circuits.Noise, msg.Vector, release.Figures(), func(key *circuits.VerifyingKey) (elgamal.Vector, error) {
		committeeKey, err := elgamal.ParsePoint(committee.PublicKey)
		if err != nil {
			return nil, err
		}
		return noise.Verify(key, sender.prover(ctx).Noise(release, committeeKey), msg.Vector, msg.Proof.Native())
	})
	if err != nil {
		return nil, err
	}
	cells, err := kv.Vector(ctx, release.Cells, release.Figures())
	if err != nil {
		return nil, err
	}
	addInto(cells, added)
	release.Cells, release.NoiseFrom = cells.Bytes(), append(release.NoiseFrom, sender.text)
	return &types.MsgAddNoiseResponse{}, k.storeRelease(ctx, release, &types.EventNoiseAdded{ReleaseId: release.Id, Member: sender.text})
}

func (k msgServer) SubmitReleaseShare(goCtx context.Context, msg *types.MsgSubmitReleaseShare) (*types.MsgSubmitReleaseShareResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	release, err := k.liveRelease(ctx, msg.ReleaseId)
	if err != nil {
		return nil, err
	}
	committee, member, err := k.committees.Member(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if !release.HasNoise() {
		return nil, types.ErrTooLittleNoise.Wrapf("%d of %d members have added theirs; give no share before that", len(release.NoiseFrom), release.Law.Draws)
	}
	err = opening{
		shares:      k.releaseShares,
		id:          release.Id,
		complete:    release.Shares >= committee.Threshold,
		context:     sender.prover(ctx).ReleaseShare(release),
		reporterKey: elgamal.Generator().Bytes(),
		cells:       release.Cells,
	}.accept(ctx, member, msg.Vector, msg.Proof)
	if err != nil {
		return nil, err
	}
	release.Shares++
	return &types.MsgSubmitReleaseShareResponse{}, k.storeRelease(ctx, release, &types.EventReleaseShareSubmitted{ReleaseId: release.Id, Member: sender.text})
}

func (k msgServer) PublishRelease(goCtx context.Context, msg *types.MsgPublishRelease) (*types.MsgPublishReleaseResponse, error) {
	ctx, _, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	release, err := k.liveRelease(ctx, msg.ReleaseId)
	if err != nil {
		return nil, err
	}
	if release.Shares < release.Law.Draws {
		return nil, types.ErrTooFewShares.Wrapf("release %d has %d of %d; wait for more members", release.Id, release.Shares, release.Law.Draws)
	}
	if len(msg.Figures) != release.Figures() {
		return nil, types.ErrInvalidLength.Wrapf("got %d figures; release %d has %d", len(msg.Figures), release.Id, release.Figures())
	}
	ctx.GasMeter().ConsumeGas(cellCount(release.Cells)*types.GasPerMultiplication, "kite figures")
	cells, err := reencrypt(ctx, k.releaseShares, release.Id, release.Cells)
	if err != nil {
		return nil, err
	}
	for i, figure := range msg.Figures {
		// A figure far out of range wraps around to a plaintext that no cell can hold.
		plaintext := uint64(figure) + release.Law.Shift()
		// The shares were encrypted to the generator, so decryption is C2 − C1.
		if plaintext > release.MaxPlaintext() || !cells[i].C2.Sub(cells[i].C1).Equal(elgamal.Plain(plaintext).C2) {
			return nil, types.ErrFalseResult.Wrapf("figure %d is not what the shares open to", i)
		}
	}
	if err := k.storeFigures(ctx, release, msg.Figures); err != nil {
		return nil, err
	}
	return &types.MsgPublishReleaseResponse{}, k.closeRelease(ctx, release.Id, msg.Figures)
}

func (k *Keeper) storeFigures(ctx sdk.Context, release types.Release, figures []int64) error {
	if id := release.ElectionId; id != 0 {
		return k.interimTallies.Set(ctx, id, types.InterimTally{ElectionId: id, Totals: figures, Law: release.Law, AsOf: release.OpenedAt})
	}
	for i, slot := range release.Slots {
		delegate, err := k.roster.At(ctx, slot)
		if err != nil {
			return err
		}
		power := types.NoisyPower{Slot: slot, Address: delegate.Address, Power: figures[i], Law: release.Law, AsOf: release.OpenedAt}
		if err := k.noisyPowers.Set(ctx, slot, power); err != nil {
			return err
		}
	}
	return nil
}

func (k *Keeper) liveRelease(ctx sdk.Context, id uint64) (types.Release, error) {
	release, err := kv.Optional(k.releases.Get(ctx, id))
	if err != nil {
		return types.Release{}, err
	}
	committee, err := k.committees.Present(ctx)
	if err != nil {
		return types.Release{}, err
	}
	if release == nil || !live(ctx, *release, committee) {
		return types.Release{}, types.ErrReleaseNotFound.Wrapf("release %d is not open; the releases query lists those that are", id)
	}
	return *release, nil
}
