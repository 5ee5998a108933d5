// Package reads holds the holders' reads of confidential ballots, and the committee's shares of them.
package reads

import (
	"context"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

type (
	readKey  = collections.Pair[uint64, string]
	shareKey = collections.Triple[uint64, string, uint32]
	// place is a read's deadline, its election, when it was asked, and its reader.
	place = collections.Quad[int64, uint64, int64, string]
)

// Desk alone holds the reads. It keeps these true:
//
//   - A read is in the queue exactly while it is not answered.
//   - A read has as many shares as it counts, each from another member, and all of its epoch.
//
// It verifies no proof and moves no token: its caller does.
type Desk struct {
	reads  collections.Map[readKey, types.Read]
	shares collections.Map[shareKey, types.DecryptionShare]
	queue  collections.KeySet[place]
}

// New adds the desk's collections to a schema.
func New(b *collections.SchemaBuilder, cdc codec.BinaryCodec) *Desk {
	prefix, id, text, moment := collections.NewPrefix[int], collections.Uint64Key, collections.StringKey, collections.Int64Key
	return &Desk{
		reads:  collections.NewMap(b, prefix(82), "reads", collections.PairKeyCodec(id, text), codec.CollValue[types.Read](cdc)),
		shares: collections.NewMap(b, prefix(83), "read_shares", collections.TripleKeyCodec(id, text, collections.Uint32Key), codec.CollValue[types.DecryptionShare](cdc)),
		queue:  collections.NewKeySet(b, prefix(84), "open_reads", collections.QuadKeyCodec(moment, id, moment, text)),
	}
}

func placeOf(r types.Read) place {
	return collections.Join4(r.Deadline.UnixNano(), r.ElectionId, r.AskedAt.UnixNano(), r.Reader)
}

func sharesOf(r types.Read) collections.Ranger[shareKey] {
	return collections.NewSuperPrefixedTripleRange[uint64, string, uint32](r.ElectionId, r.Reader)
}

// Find is nil if the holder has no read in that election.
func (d *Desk) Find(ctx context.Context, electionID uint64, reader string) (*types.Read, error) {
	return kv.Optional(d.reads.Get(ctx, collections.Join(electionID, reader)))
}

func (d *Desk) at(ctx context.Context, p place) (types.Read, error) {
	return d.reads.Get(ctx, collections.Join(p.K2(), p.K4()))
}

// Record adds a read's shares to it.
func (d *Desk) Record(ctx context.Context, r types.Read) (types.ReadRecord, error) {
	shares, err := kv.Values(ctx, d.shares, sharesOf(r))
	return types.ReadRecord{Read: r, Shares: shares}, err
}

// Add stores a read that its holder lacks, with the shares that it counts.
func (d *Desk) Add(ctx context.Context, record types.ReadRecord) error {
	r := record.Read
	for _, share := range record.Shares {
		if err := d.shares.Set(ctx, collections.Join3(r.ElectionId, r.Reader, share.Index), share); err != nil {
			return err
		}
	}
	if err := d.reads.Set(ctx, collections.Join(r.ElectionId, r.Reader), r); err != nil || r.Answered {
		return err
	}
	return d.queue.Set(ctx, placeOf(r))
}

// Wants reports whether a member of the present committee could give the read a share now.
func (d *Desk) Wants(ctx context.Context, r types.Read, committee types.Committee, member types.Member, now time.Time) (bool, error) {
	if r.Answered || r.KeyId != committee.KeyId || !now.Before(r.Deadline) {
		return false, nil
	}
	given, err := d.shares.Has(ctx, collections.Join3(r.ElectionId, r.Reader, member.Index))
	return !given || r.Epoch != committee.Epoch, err
}

// Give adds a share that the read wants, and takes its pay from the fee, as far as that lasts. Shares of an
// earlier epoch go. The last share also takes what is left of the fee, which it returns beside the pay.
func (d *Desk) Give(ctx context.Context, r *types.Read, committee types.Committee, share types.DecryptionShare) (pay, refund math.Int, err error) {
	if r.Epoch != committee.Epoch {
		if err := d.shares.Clear(ctx, sharesOf(*r)); err != nil {
			return pay, refund, err
		}
		r.Epoch, r.Shares = committee.Epoch, 0
	}
	pay, refund = math.MinInt(r.SharePay.Amount, r.Fee.Amount), math.ZeroInt()
	r.Shares, r.Fee = r.Shares+1, r.Fee.SubAmount(pay)
	if r.Answered = r.Shares == committee.Threshold; r.Answered {
		refund, r.Fee.Amount = r.Fee.Amount, math.ZeroInt()
		if err := d.queue.Remove(ctx, placeOf(*r)); err != nil {
			return pay, refund, err
		}
	}
	if err := d.shares.Set(ctx, collections.Join3(r.ElectionId, r.Reader, share.Index), share); err != nil {
		return pay, refund, err
	}
	return pay, refund, d.reads.Set(ctx, collections.Join(r.ElectionId, r.Reader), *r)
}

// TakeLapsed forgets and returns up to most of the reads whose deadline has come.
func (d *Desk) TakeLapsed(ctx context.Context, now time.Time, most int) (lapsed []types.Read, err error) {
	err = d.queue.Walk(ctx, nil, func(p place) (bool, error) {
		if p.K1() > now.UnixNano() {
			return true, nil
		}
		r, err := d.at(ctx, p)
		lapsed = append(lapsed, r)
		return len(lapsed) == most, err
	})
	if err != nil {
		return nil, err
	}
	return lapsed, kv.Each(lapsed, func(r types.Read) error {
		if err := d.shares.Clear(ctx, sharesOf(r)); err != nil {
			return err
		}
		if err := d.queue.Remove(ctx, placeOf(r)); err != nil {
			return err
		}
		return d.reads.Remove(ctx, collections.Join(r.ElectionId, r.Reader))
	})
}

// Page lists those of the queue that keep wants, in its order.
func (d *Desk) Page(ctx context.Context, page *query.PageRequest, keep func(types.Read) (bool, error)) ([]types.Read, *query.PageResponse, error) {
	return query.CollectionFilteredPaginate(ctx, d.queue, page, func(p place, _ collections.NoValue) (bool, error) {
		r, err := d.at(ctx, p)
		if err != nil {
			return false, err
		}
		return keep(r)
	}, func(p place, _ collections.NoValue) (types.Read, error) { return d.at(ctx, p) })
}

// All returns every read, by election and then by reader.
func (d *Desk) All(ctx context.Context) ([]types.Read, error) { return kv.Values(ctx, d.reads, nil) }
