// Package keygen runs the rounds that make and reshare the committee's key, and records the committees that they seat.
package keygen

import (
	"context"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// Machine alone holds the committees, the latest round and its deals. It keeps these true:
//
//   - Epochs run from 1 with no gap, and the last is the present one. No committee is changed or dropped.
//   - Only a round that succeeds seats a committee, of the candidates that confirmed the shares of its last revision.
//   - A resharing keeps the public key and its id. A new key has the next id.
//   - At most one round is open. The stored deals are the latest round's, and each has been verified.
//   - A party acts once in a phase, and again only after a complaint. Only Advance moves a round on.
type Machine struct {
	committees collections.Map[uint64, types.Committee]
	epoch      collections.Sequence
	round      collections.Item[types.Keygen]
	deals      collections.Map[uint32, types.Deal]

	params    kv.Reader[types.Params]
	canonical func(address string) (string, error)
}

// New adds the machine's collections to a schema. canonical gives the one spelling of an address, or refuses it.
func New(b *collections.SchemaBuilder, cdc codec.BinaryCodec, params kv.Reader[types.Params], canonical func(string) (string, error)) *Machine {
	prefix := collections.NewPrefix[int]
	return &Machine{
		committees: collections.NewMap(b, prefix(10), "committees", collections.Uint64Key, codec.CollValue[types.Committee](cdc)),
		epoch:      collections.NewSequence(b, prefix(11), "epoch"),
		round:      collections.NewItem(b, prefix(12), "keygen", codec.CollValue[types.Keygen](cdc)),
		deals:      collections.NewMap(b, prefix(13), "deals", collections.Uint32Key, codec.CollValue[types.Deal](cdc)),
		params:     params,
		canonical:  canonical,
	}
}

// Find returns the present committee, or nil before the first key exists.
func (m *Machine) Find(ctx context.Context) (*types.Committee, error) {
	epoch, err := m.epoch.Peek(ctx)
	if err != nil {
		return nil, err
	}
	return kv.Optional(m.committees.Get(ctx, epoch))
}

// Present is Find for work that needs a committee.
func (m *Machine) Present(ctx context.Context) (types.Committee, error) {
	epoch, err := m.epoch.Peek(ctx)
	if err != nil {
		return types.Committee{}, err
	}
	committee, err := m.committees.Get(ctx, epoch)
	return committee, kv.OrMissing(err, types.ErrNoCommittee, "wait for key generation to finish; the committee query shows who is missing")
}

// PresentWithKey also decodes the committee's public key, and charges for that.
func (m *Machine) PresentWithKey(ctx sdk.Context) (types.Committee, elgamal.Point, error) {
	committee, err := m.Present(ctx)
	if err != nil {
		return committee, elgamal.Point{}, err
	}
	ctx.GasMeter().ConsumeGas(types.GasPerCheckedPoint, "kite committee key")
	key, err := elgamal.ParsePoint(committee.PublicKey)
	return committee, key, err
}

// Member returns the present committee and one of its members, and refuses anyone else.
func (m *Machine) Member(ctx context.Context, address string) (types.Committee, types.Member, error) {
	committee, err := m.Present(ctx)
	if err != nil {
		return committee, types.Member{}, err
	}
	member, ok := committee.Member(address)
	if !ok {
		return committee, member, types.ErrNotMember.Wrapf("%s is not in the committee of epoch %d", address, committee.Epoch)
	}
	return committee, member, nil
}

// At returns the committee of an epoch.
func (m *Machine) At(ctx context.Context, epoch uint64) (types.Committee, error) {
	committee, err := m.committees.Get(ctx, epoch)
	return committee, kv.OrMissing(err, types.ErrNoCommittee, "there has been no epoch %d", epoch)
}

// All returns every committee, from the first.
func (m *Machine) All(ctx context.Context) ([]types.Committee, error) {
	return kv.Values(ctx, m.committees, nil)
}

// Round returns the latest round. It is nil before the first, and so never once there is a committee.
func (m *Machine) Round(ctx context.Context) (*types.Keygen, error) {
	return kv.Optional(m.round.Get(ctx))
}

// Deals returns the latest round's deals.
func (m *Machine) Deals(ctx context.Context) ([]types.Deal, error) {
	return kv.Values(ctx, m.deals, nil)
}

// seat begins the epoch of the candidates that confirmed their shares.
func (m *Machine) seat(ctx sdk.Context, keygen types.Keygen, present *types.Committee, polynomial threshold.Commitments, beforeNewKey BeforeNewKey) error {
	next := types.Committee{
		Epoch:     present.GetEpoch() + 1,
		KeyId:     present.GetKeyId(),
		PublicKey: polynomial.Constant().Bytes(),
		Threshold: keygen.Threshold,
		Round:     keygen.Round,

		RedelegateBy: present.GetRedelegateBy(),
	}
	confirmed, _ := keygen.Progress()
	for _, address := range confirmed {
		_, index := keygen.Candidate(address)
		next.Members = append(next.Members, types.Member{Address: address, Index: index, PublicShare: polynomial.PublicShare(index).Bytes()})
	}
	if keygen.Purpose == types.KEYGEN_PURPOSE_NEW_KEY {
		next.KeyId++
		params, err := m.params(ctx)
		if err != nil {
			return err
		}
		if present != nil && types.OrZero(params.RedelegationPeriod) > 0 {
			next.RedelegateBy = new(ctx.BlockTime().Add(types.OrZero(params.RedelegationPeriod)))
		}
		if err := beforeNewKey(ctx, next.RedelegateBy); err != nil {
			return err
		}
	}
	if err := m.store(ctx, next); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventCommitteeChanged{Epoch: next.Epoch, KeyId: next.KeyId})
}

func (m *Machine) store(ctx sdk.Context, committee types.Committee) error {
	if err := m.committees.Set(ctx, committee.Epoch, committee); err != nil {
		return err
	}
	return m.epoch.Set(ctx, committee.Epoch)
}

// Import stores the committees, round and deals of a valid genesis. A round with no deadline begins now.
func (m *Machine) Import(ctx sdk.Context, g *types.GenesisState) error {
	if err := kv.Each(g.Committees, func(c types.Committee) error { return m.store(ctx, c) }); err != nil || g.Keygen == nil {
		return err
	}
	keygen := *g.Keygen
	if keygen.Open() && keygen.Deadline == nil {
		if err := m.requireSpares(ctx, &keygen); err != nil {
			return err
		}
		if err := m.restartClock(ctx, &keygen); err != nil {
			return err
		}
	}
	if err := m.round.Set(ctx, keygen); err != nil {
		return err
	}
	return kv.Each(g.Deals, func(d types.Deal) error { return m.deals.Set(ctx, d.Index, d) })
}

// Export adds the committees, the round and its deals to a genesis.
func (m *Machine) Export(ctx context.Context, g *types.GenesisState) (err error) {
	if g.Committees, err = m.All(ctx); err != nil {
		return err
	}
	if g.Keygen, err = m.Round(ctx); err != nil {
		return err
	}
	g.Deals, err = m.Deals(ctx)
	return err
}
