package ledger

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math/bits"
	"slices"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// A store write costs far more than the curve addition that it saves, so neighbouring slots share a record:
// a 16-bit mask of the slots whose power is not zero, then those powers in slot order. They are uncompressed,
// since they are rewritten far more often than they are created. A page with no power is deleted.

const pageMaskSize = types.PowersPerPage / 8

// pageKey is a table's key id and topic, then the page's number.
type pageKey = collections.Triple[uint64, string, uint32]

// page holds each slot's encoded power, or nil for zero.
type page [types.PowersPerPage][]byte

// pages are those of one table that some slots fall in, by number.
type pages map[uint32]*page

func decodePage(record []byte) (*page, error) {
	if len(record) < pageMaskSize || len(record) != pageMaskSize+bits.OnesCount16(binary.BigEndian.Uint16(record))*elgamal.ExpandedSize {
		return nil, fmt.Errorf("a page of powers has %d bytes, which its mask does not account for", len(record))
	}
	var p page
	mask, rest := binary.BigEndian.Uint16(record), record[pageMaskSize:]
	for i := range p {
		if mask>>i&1 == 1 {
			p[i], rest = rest[:elgamal.ExpandedSize], rest[elgamal.ExpandedSize:]
		}
	}
	return &p, nil
}

// encode returns nil for a page with no power.
func (p *page) encode() []byte {
	var mask uint16
	for i, power := range p {
		if power != nil {
			mask |= 1 << i
		}
	}
	if mask == 0 {
		return nil
	}
	return append(binary.BigEndian.AppendUint16(nil, mask), slices.Concat(p[:]...)...)
}

// countPages is for slots that are sorted.
func countPages(slots []uint32) (n uint64) {
	for i, slot := range slots {
		if i == 0 || slot/types.PowersPerPage != slots[i-1]/types.PowersPerPage {
			n++
		}
	}
	return n
}

func (ps pages) entry(slot uint32) *[]byte {
	return &ps[slot/types.PowersPerPage][slot%types.PowersPerPage]
}

var zeroPower = elgamal.Vector{{}}.ExpandedBytes()

func (ps pages) powers(slots []uint32) (elgamal.Vector, error) {
	encoded := make([]byte, 0, len(slots)*elgamal.ExpandedSize)
	for _, slot := range slots {
		power := *ps.entry(slot)
		if power == nil {
			power = zeroPower
		}
		encoded = append(encoded, power...)
	}
	return elgamal.ParseExpandedVector(encoded, len(slots))
}

func (ps pages) setPowers(slots []uint32, powers elgamal.Vector) {
	encoded := powers.ExpandedBytes()
	for i, slot := range slots {
		*ps.entry(slot) = encoded[i*elgamal.ExpandedSize:][:elgamal.ExpandedSize]
		if powers[i].IsZero() {
			*ps.entry(slot) = nil
		}
	}
}

func (l *Ledger) loadPages(ctx sdk.Context, t table, slots []uint32) (pages, error) {
	loaded := pages{}
	for _, slot := range slots {
		number := slot / types.PowersPerPage
		if loaded[number] != nil {
			continue
		}
		record, err := kv.Optional(l.pages.Get(ctx, collections.Join3(t.keyID, t.topic, number)))
		if loaded[number] = new(page); record != nil {
			loaded[number], err = decodePage(*record)
		}
		if err != nil {
			return nil, err
		}
	}
	return loaded, nil
}

func (l *Ledger) storePages(ctx sdk.Context, t table, changed pages) error {
	return kv.Each(slices.Sorted(maps.Keys(changed)), func(number uint32) error {
		key := collections.Join3(t.keyID, t.topic, number)
		if record := changed[number].encode(); record != nil {
			return l.pages.Set(ctx, key, record)
		}
		return l.pages.Remove(ctx, key)
	})
}

// migrationBatch bounds how many powers a migration reads at once.
const migrationBatch = 4096

// MigrateToPages moves the powers that version 1 stored one by one.
func (l *Ledger) MigrateToPages(ctx sdk.Context) error {
	for rest := new(collections.Range[pageKey]); ; {
		var batch []collections.KeyValue[pageKey, []byte]
		err := l.unpaged.Walk(ctx, rest, func(key pageKey, power []byte) (bool, error) {
			batch = append(batch, collections.KeyValue[pageKey, []byte]{Key: key, Value: power})
			return len(batch) == migrationBatch, nil
		})
		if err != nil || len(batch) == 0 {
			return err
		}
		for _, entry := range batch {
			if err := l.migratePower(ctx, entry.Key, entry.Value); err != nil {
				return err
			}
		}
		rest = new(collections.Range[pageKey]).StartExclusive(batch[len(batch)-1].Key)
	}
}

func (l *Ledger) migratePower(ctx sdk.Context, key pageKey, power []byte) error {
	t, slot := table{key.K1(), key.K2()}, key.K3()
	loaded, err := l.loadPages(ctx, t, []uint32{slot})
	if err != nil {
		return err
	}
	*loaded.entry(slot) = power
	if err := l.storePages(ctx, t, loaded); err != nil {
		return err
	}
	return l.unpaged.Remove(ctx, key)
}
