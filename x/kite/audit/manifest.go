package audit

import (
	"bytes"
	"crypto/sha512"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"iter"
	"slices"
	"strconv"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/types"
)

const electionItem = "election"

// itemWriter hands a sequence its items, and does nothing once that has ended.
type itemWriter struct {
	yield func(types.AuditItem, error) bool
	ended bool
}

func (w *itemWriter) add(name string, content []byte) {
	if !w.ended {
		digest := transcript.New("kite/audit-item/v1").String(name).Bytes(content).Sum()
		w.ended = !w.yield(types.AuditItem{Name: name, Digest: digest[:]}, nil)
	}
}

func (w *itemWriter) addMessage(name string, message interface{ Marshal() ([]byte, error) }) {
	if content, err := message.Marshal(); w.goesOn(err) {
		w.add(name, content)
	}
}

// goesOn ends the sequence with err, if there is one.
func (w *itemWriter) goesOn(err error) bool {
	if err != nil && !w.ended {
		w.yield(types.AuditItem{}, err)
		w.ended = true
	}
	return !w.ended
}

// items is a sequence that names and hashes everything in a record but its manifest.
func (p parts) items(yield func(types.AuditItem, error) bool) {
	r, w := p.head, &itemWriter{yield: yield}
	w.add("chain id", []byte(r.ChainId))
	election := r.Record.Election
	if slices.Contains(election.Messages, nil) {
		w.goesOn(errors.New("election: one of its messages is null"))
		return
	}
	election.Result, election.Messages = nil, types.StoredMessages(election.Messages)
	w.addMessage(electionItem, &election)
	for _, keys := range r.CircuitKeys {
		w.addMessage(fmt.Sprintf("circuit keys %d", keys.Version), &keys)
	}
	for _, committee := range r.Committees {
		w.addMessage(fmt.Sprintf("committee %d", committee.Epoch), &committee)
	}
	if r.Record.Snapshot != nil {
		w.addMessage("snapshot", r.Record.Snapshot)
	}
	for _, power := range r.Record.Powers {
		w.addMessage(fmt.Sprintf("power of slot %d", power.Slot), &power)
	}
	for _, ballot := range r.Record.Ballots {
		w.addMessage(fmt.Sprintf("ballot of slot %d", ballot.Slot), &ballot)
	}
	for ballot, err := range p.holders.all {
		if !w.goesOn(err) {
			return
		}
		w.addMessage(fmt.Sprintf("ballot of holder %.100q", ballot.Voter), &ballot)
	}
	if r.Record.Tally != nil {
		w.addMessage("tally", r.Record.Tally)
	}
	for _, share := range r.Record.Shares {
		w.addMessage(fmt.Sprintf("share %d", share.Index), &share)
	}
	number := 0
	for step, err := range p.steps.all {
		if !w.goesOn(err) {
			return
		}
		number++
		w.addMessage(fmt.Sprintf("blind step %d", number), &step)
	}
	if result := r.Record.Election.Result; result != nil {
		w.addMessage("outcome", &types.Result{Outcome: result.Outcome, Winner: result.Winner, EndedAt: result.EndedAt})
		for i, points := range result.BasisPoints {
			w.add(fmt.Sprintf("figure basis_points[%d]", i), strconv.AppendUint(nil, uint64(points), 10))
		}
		for i, total := range result.Totals {
			w.add(fmt.Sprintf("figure totals[%d]", i), strconv.AppendUint(nil, total, 10))
		}
	}
}

// checkManifest names the first item in which a record differs from the manifest that it was exported with.
// It returns the record's digest, and whether that takes the election's from the manifest.
func (p parts) checkManifest() (digest []byte, adopted bool, err error) {
	next, stop := iter.Pull2(p.manifest.all)
	defer stop()
	sum, previous := newRecordDigest(), ""
	for present, err := range p.items {
		if err != nil {
			return nil, false, err
		}
		exported, err, _ := next()
		switch {
		case err != nil:
			return nil, false, err
		case present.Name != exported.Name || present.Name == previous:
			return nil, false, p.misplaced(exported.Name, present.Name)
		case bytes.Equal(present.Digest, exported.Digest):
		case present.Name == electionItem && hasOnlyText(p.head.Record.Election):
			adopted = true
		default:
			return nil, false, fmt.Errorf("%s: it has changed since the export", present.Name)
		}
		sum.add(exported.Digest)
		previous = present.Name
	}
	switch extra, err, more := next(); {
	case err != nil:
		return nil, false, err
	case more:
		return nil, false, errMissing(extra.Name)
	default:
		return sum.sum(), adopted, nil
	}
}

// hasOnlyText reports whether the bytes behind an election's digest are lost: all that is left of a message
// whose type this release has dropped is its text.
func hasOnlyText(e types.Election) bool {
	return slices.ContainsFunc(types.StoredMessages(e.Messages), func(message *codectypes.Any) bool {
		return message.GetTypeUrl() == sdk.MsgTypeURL(&types.OpaqueMessage{})
	})
}

// misplaced says why the record has the item present where its manifest has exported, which is empty past its end.
func (p parts) misplaced(exported, present string) error {
	inRecord, err := countNames(p.items, exported, present)
	if err != nil {
		return err
	}
	inManifest, err := countNames(p.manifest.all, present)
	switch {
	case err != nil:
		return err
	case inRecord[present] > 1:
		return fmt.Errorf("%s: it is in the record twice", present)
	case exported != "" && inRecord[exported] == 0:
		return errMissing(exported)
	case inManifest[present] == 0:
		return fmt.Errorf("%s: it has been added since the export", present)
	default:
		return fmt.Errorf("%s: it has moved since the export", present)
	}
}

func errMissing(name string) error {
	return fmt.Errorf("%.100q is in the manifest, but missing from the record", name)
}

func countNames(items iter.Seq2[types.AuditItem, error], names ...string) (map[string]int, error) {
	counts := map[string]int{}
	for item, err := range items {
		if err != nil {
			return nil, err
		}
		if slices.Contains(names, item.Name) {
			counts[item.Name]++
		}
	}
	return counts, nil
}

// recordDigest stands for a whole record. It is the Sum of a [transcript.Transcript] of the items' digests,
// hashed as they come, since a transcript keeps all that it is given.
type recordDigest struct{ hash hash.Hash }

// The kinds of a transcript's items.
const (
	kindLabel = 1
	kindBytes = 3
	kindSum   = 6
)

func newRecordDigest() recordDigest {
	d := recordDigest{sha512.New()}
	d.write(kindLabel, []byte("kite/audit-record/v1"))
	return d
}

func (d recordDigest) add(itemDigest []byte) { d.write(kindBytes, itemDigest) }

func (d recordDigest) write(kind byte, content []byte) {
	d.hash.Write(append(binary.BigEndian.AppendUint64([]byte{kind}, uint64(len(content))), content...))
}

func (d recordDigest) sum() []byte {
	d.hash.Write([]byte{kindSum})
	return d.hash.Sum(nil)[:32]
}
