package audit

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/types"
)

const electionItem = "election"

type itemList struct {
	items []types.AuditItem
	err   error
}

func (l *itemList) add(name string, content []byte) {
	digest := transcript.New("kite/audit-item/v1").String(name).Bytes(content).Sum()
	l.items = append(l.items, types.AuditItem{Name: name, Digest: digest[:]})
}

func (l *itemList) addMessage(name string, message interface{ Marshal() ([]byte, error) }) {
	content, err := message.Marshal()
	l.err = cmp.Or(l.err, err)
	l.add(name, content)
}

// manifest names and hashes everything in a record but its manifest.
func manifest(r *Record) ([]types.AuditItem, error) {
	var list itemList
	list.add("chain id", []byte(r.ChainId))
	election := r.Record.Election
	election.Result, election.Messages = nil, types.StoredMessages(election.Messages)
	list.addMessage(electionItem, &election)
	for _, keys := range r.CircuitKeys {
		list.addMessage(fmt.Sprintf("circuit keys %d", keys.Version), &keys)
	}
	for _, committee := range r.Committees {
		list.addMessage(fmt.Sprintf("committee %d", committee.Epoch), &committee)
	}
	if r.Record.Snapshot != nil {
		list.addMessage("snapshot", r.Record.Snapshot)
	}
	for _, power := range r.Record.Powers {
		list.addMessage(fmt.Sprintf("power of slot %d", power.Slot), &power)
	}
	for _, ballot := range r.Record.Ballots {
		list.addMessage(fmt.Sprintf("ballot of slot %d", ballot.Slot), &ballot)
	}
	for _, ballot := range r.Record.HolderBallots {
		list.addMessage(fmt.Sprintf("ballot of holder %.100q", ballot.Voter), &ballot)
	}
	if r.Record.Tally != nil {
		list.addMessage("tally", r.Record.Tally)
	}
	for _, share := range r.Record.Shares {
		list.addMessage(fmt.Sprintf("share %d", share.Index), &share)
	}
	for i, step := range r.Record.BlindSteps {
		list.addMessage(fmt.Sprintf("blind step %d", i+1), &step)
	}
	if result := r.Record.Election.Result; result != nil {
		list.addMessage("outcome", &types.Result{Outcome: result.Outcome, Winner: result.Winner, EndedAt: result.EndedAt})
		for i, points := range result.BasisPoints {
			list.add(fmt.Sprintf("figure basis_points[%d]", i), strconv.AppendUint(nil, uint64(points), 10))
		}
		for i, total := range result.Totals {
			list.add(fmt.Sprintf("figure totals[%d]", i), strconv.AppendUint(nil, total, 10))
		}
	}
	return list.items, list.err
}

// adoptElectionDigest takes the election's digest from the file, if it differs and the bytes behind it are
// lost: all that is left of a message whose type this release has dropped is its text. It reports whether it did.
func adoptElectionDigest(r *Record, items []types.AuditItem) bool {
	isText := func(message *codectypes.Any) bool {
		return message.GetTypeUrl() == sdk.MsgTypeURL(&types.OpaqueMessage{})
	}
	isElection := func(item types.AuditItem) bool { return item.Name == electionItem }
	exported, present := slices.IndexFunc(r.Manifest, isElection), slices.IndexFunc(items, isElection)
	if exported < 0 || bytes.Equal(r.Manifest[exported].Digest, items[present].Digest) ||
		!slices.ContainsFunc(types.StoredMessages(r.Record.Election.Messages), isText) {
		return false
	}
	items[present].Digest = r.Manifest[exported].Digest
	return true
}

// compare names the first item in which a record differs from the manifest that it was exported with.
func compare(exported, present []types.AuditItem) error {
	unmatched := make(map[string][]byte, len(present))
	for _, item := range present {
		if unmatched[item.Name] != nil {
			return fmt.Errorf("%s: it is in the record twice", item.Name)
		}
		unmatched[item.Name] = item.Digest
	}
	for _, item := range exported {
		digest, found := unmatched[item.Name]
		if !found {
			return fmt.Errorf("%.100q is in the manifest, but missing from the record", item.Name)
		}
		if !bytes.Equal(digest, item.Digest) {
			return fmt.Errorf("%s: it has changed since the export", item.Name)
		}
		delete(unmatched, item.Name)
	}
	for _, item := range present {
		if unmatched[item.Name] != nil {
			return fmt.Errorf("%s: it has been added since the export", item.Name)
		}
	}
	return nil
}

// digest stands for a whole record.
func digest(items []types.AuditItem) []byte {
	t := transcript.New("kite/audit-record/v1")
	for _, item := range items {
		t = t.Bytes(item.Digest)
	}
	sum := t.Sum()
	return sum[:]
}
