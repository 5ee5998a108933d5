package audit

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/kitevote/kite/x/kite/types"
)

// Report is what a successful verification shows.
type Report struct {
	ElectionID uint64 `json:"election_id,string"`
	// Outcome is the name of a types.Outcome.
	Outcome string `json:"outcome"`
	// Checked and Trusted are sentences for a reader, with no text that a user wrote.
	Checked []string `json:"checked"`
	Trusted []string `json:"trusted"`
	// Hashes tie the record to the chain. The first stands for the whole record.
	Hashes []Hash `json:"hashes"`
}

// Hash is a value to compare with the chain's.
type Hash struct {
	Name string `json:"name"`
	Hex  string `json:"hex"`
}

// Verify checks a record, and names the first item that is wrong.
func Verify(r *Record) (*Report, error) {
	if err := checkVersion(r.Version); err != nil {
		return nil, err
	}
	items, err := manifest(r)
	if err != nil {
		return nil, err
	}
	adopted := adoptElectionDigest(r, items)
	if err := compare(r.Manifest, items); err != nil {
		return nil, err
	}
	if r.Record.Election.Phase != types.PHASE_ENDED {
		return nil, errors.New("election: it has not ended")
	}
	if err := r.Record.Verify(r.CircuitKeys, r.Committees); err != nil {
		return nil, err
	}
	return &Report{
		ElectionID: r.Record.Election.Id,
		Outcome:    r.Record.Election.Result.Outcome.String(),
		Checked:    checked(&r.Record),
		Trusted:    trusted(r, adopted),
		Hashes:     hashes(r, items),
	}, nil
}

// Counted returns the ballot of voter that is in a verified record's tally. A holder's own ballot
// comes as a public one with no slot.
func Counted(r *Record, voter string) (types.Ballot, error) {
	for _, ballot := range r.Record.Ballots {
		if strings.EqualFold(ballot.Voter, voter) {
			return ballot, nil
		}
	}
	for _, own := range r.Record.HolderBallots {
		if strings.EqualFold(own.Voter, voter) {
			return types.Ballot{ElectionId: own.ElectionId, Voter: own.Voter, Revision: own.Revision, Choices: own.Choices, Reason: own.Reason}, nil
		}
	}
	return types.Ballot{}, fmt.Errorf("no ballot of %.100q was counted in election %d", voter, r.Record.Election.Id)
}

func checked(r *types.ElectionRecord) []string {
	if r.Snapshot == nil {
		return []string{"The election never started, so there is nothing to count."}
	}
	ballots := "Public ballots (%d): each is a valid choice by a delegate in the snapshot, and none is there twice."
	if r.Election.PrivateBallots {
		ballots = "Private ballots (%d): each is proven to carry its delegate's snapshot power, and none is there twice."
	}
	lines := []string{
		fmt.Sprintf("Snapshot powers (%d): they hash to the snapshot's root.", len(r.Powers)),
		fmt.Sprintf(ballots, len(r.Ballots)),
	}
	if n := len(r.HolderBallots); n > 0 {
		lines = append(lines, fmt.Sprintf("Holders' ballots (%d): each carries a proven delegation, whose power is taken from its delegates, and none is there twice.", n))
	}
	lines = append(lines, "Sum: the encrypted tally is the sum of the ballots.")
	work := fmt.Sprintf("Decryption shares (%d): each is proven against its member's part of the committee key.", len(r.Shares))
	result := "Result: the tally proof shows that the outcome and every disclosed figure follow from the sum."
	if r.Election.Disclosure == types.DISCLOSURE_BLIND {
		work = fmt.Sprintf("Blind steps (%d): each is proven to follow from the one before, and none opens a total.", len(r.BlindSteps))
		result = "Result: the blind steps lead from the sum to this outcome, even if every member cheated."
	}
	if !r.Election.Result.Outcome.Tallied() {
		result = "Result: the election expired, so there is none to prove."
	}
	return append(lines, work, result)
}

func trusted(r *Record, adoptedElection bool) []string {
	lines := []string{
		"That the record is the chain's: its wording, terms and keys, and that each ballot is its delegate's last and none is left out. " +
			"Export it from a node that you trust, and compare the record digest.",
	}
	if adoptedElection {
		lines = append(lines, "That the election's wording, options, terms and messages are as exported: the record digest does NOT vouch for them here, "+
			"since this release cannot decode one of the messages. Compare them with the chain's, or verify with the release that exported the record.")
	}
	if r.Record.Snapshot != nil {
		lines = append(lines, "That the snapshot's powers are the sum of the stakes and delegations of its block. Every full node checks that.")
	}
	if len(r.Record.HolderBallots) > 0 {
		lines = append(lines, "That each holder's ballot has the delegation that the snapshot counted, with no more than its power then. Every full node checks that.")
	}
	for _, keys := range r.CircuitKeys {
		if keys.TestKeys {
			lines = append(lines, fmt.Sprintf("That whoever made circuit keys %d forged no proof. They are TEST keys, made by one party.", keys.Version))
		} else {
			lines = append(lines, fmt.Sprintf("That one participant in each phase of the ceremony of circuit keys %d was honest.", keys.Version))
		}
	}
	return lines
}

func hashes(r *Record, items []types.AuditItem) []Hash {
	var list []Hash
	add := func(name string, value []byte) {
		if len(value) > 0 {
			list = append(list, Hash{Name: name, Hex: hex.EncodeToString(value)})
		}
	}
	add("record digest", digest(items))
	add("snapshot root", r.Record.Snapshot.GetRoot())
	for _, committee := range r.Committees {
		add(fmt.Sprintf("committee key (epoch %d)", committee.Epoch), committee.PublicKey)
	}
	for _, keys := range r.CircuitKeys {
		add(fmt.Sprintf("ceremony digest (keys %d)", keys.Version), keys.CeremonyDigest)
		for _, key := range keys.Keys {
			sum := sha256.Sum256(key.VerifyingKey)
			add(fmt.Sprintf("%s verifying key (keys %d)", key.Circuit, keys.Version), sum[:])
		}
	}
	return list
}
