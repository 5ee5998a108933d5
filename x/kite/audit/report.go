package audit

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
	"time"

	"github.com/kitevote/kite/circuits/transcript"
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
	// Given are the values that the outcome and its meaning rest on, and that only the chain can confirm.
	Given []Fact `json:"given"`
	// Hashes tie the record to the chain. The first stands for the whole record.
	Hashes []Hash `json:"hashes"`
}

// Fact is something that a record states. Text that a user wrote is in quotes, with Go's escapes.
type Fact struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Hash is a value to compare with the chain's.
type Hash struct {
	Name string `json:"name"`
	Hex  string `json:"hex"`
}

func checked(r *types.ElectionRecord, blindSteps int) []string {
	if r.Snapshot == nil {
		return []string{"The election never started, so there is nothing to count."}
	}
	ballots := "Public ballots (%d): each is a valid choice by a delegate in the snapshot, and none is there twice."
	if r.Election.PrivateBallots {
		ballots = "Private ballots (%d): each is proven to carry its delegate's snapshot power, and none is there twice."
	}
	holders := "Holders' ballots (%d): each carries a proven delegation, whose power is taken from its delegates, and none is there twice."
	if r.Election.Confidential() {
		ballots = "Confidential ballots (%d): each is proven to carry its delegate's snapshot power, with a unit vector of the same choice, and none is there twice."
		holders = "Holders' private ballots (%d): each is proven to carry its power, and to take from the sum just what its weights voted for, and none is there twice."
	}
	lines := []string{
		fmt.Sprintf("Snapshot powers (%d): they hash to the snapshot's root.", len(r.Powers)),
		fmt.Sprintf(ballots, len(r.Ballots)),
	}
	if n := r.Tally.HolderBallots; n > 0 {
		lines = append(lines, fmt.Sprintf(holders, n))
	}
	lines = append(lines, "Sum: the encrypted tally is the sum of the ballots.")
	work := fmt.Sprintf("Decryption shares (%d): each is proven against its member's part of the committee key.", len(r.Shares))
	result := "Result: the tally proof shows that the outcome and every disclosed figure follow from the sum."
	if r.Election.Disclosure == types.DISCLOSURE_BLIND {
		work = fmt.Sprintf("Blind steps (%d): each is proven to follow from the one before, and none opens a total.", blindSteps)
		result = "Result: the blind steps lead from the sum to this outcome, even if every member cheated, given the total power below."
		if blindSteps == 0 {
			result = "Result: the quorum is above the total power below, so no ballot was counted. The outcome rests on that total alone."
		}
	}
	if !r.Election.Result.Outcome.Tallied() {
		result = "Result: the election expired, so there is none to prove."
	}
	return append(lines, work, result)
}

func trusted(r *Record, adoptedElection bool) []string {
	lines := []string{
		"That the record is the chain's: its wording, terms and keys, as given below, and that each ballot is its delegate's last and none is left out. " +
			"Export it from a node that you trust, and compare the record digest.",
	}
	if adoptedElection {
		lines = append(lines, "That the election's wording, options, terms and messages are as exported: the record digest does NOT vouch for them here, "+
			"since this release cannot decode one of the messages. Compare them with the chain's, or verify with the release that exported the record.")
	}
	switch r.Record.Election.Result.Outcome {
	case types.OUTCOME_CANCELLED:
		lines = append(lines, "That its creator cancelled the election. No proof shows that.")
	case types.OUTCOME_EXPIRED:
		lines = append(lines, "That the election expired. No proof shows that: any record can be cut short to look so.")
	default:
	}
	if snapshot := r.Record.Snapshot; snapshot != nil {
		lines = append(lines, "That the snapshot's powers are the sum of the stakes and delegations of its block. Every full node checks that.",
			fmt.Sprintf("That the total power was %d units. The powers are encrypted, so the record cannot show it, "+
				"and a lower figure can change a quorum or a blind outcome. Every full node checks that.", snapshot.TotalPower))
	}
	if r.Record.Tally.GetHolderBallots() > 0 {
		lines = append(lines, "That each holder's ballot is its last, and has the delegation that the snapshot counted, with no more than its power then. Every full node checks that.")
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

func given(r *Record) []Fact {
	e := r.Record.Election
	facts := []Fact{
		{"election", fmt.Sprintf("%d on the chain %.100q", e.Id, r.ChainId)},
		{"title", strconv.Quote(e.Title)},
		{"options, in order", fmt.Sprintf("%q", e.Options)},
		{"description and messages", proposalDigest(e)},
		{"rules", rules(e)},
		{"quorum", quorum(e.Terms)},
	}
	if e.Topic != "" {
		facts = append(facts, Fact{"topic", strconv.Quote(e.Topic)})
	}
	snapshot := r.Record.Snapshot
	if snapshot == nil {
		return facts
	}
	for _, committee := range r.Committees {
		facts = append(facts, Fact{fmt.Sprintf("committee (epoch %d)", committee.Epoch), fmt.Sprintf("%d of %d members", committee.Threshold, len(committee.Members))})
	}
	return append(facts,
		Fact{"total power", fmt.Sprintf("%d units, at height %d", snapshot.TotalPower, snapshot.Height)},
		Fact{"ballots", fmt.Sprintf("%d from delegates and %d from holders, before %s",
			r.Record.Tally.Ballots, r.Record.Tally.HolderBallots, e.VotingEnd.UTC().Format(time.RFC3339))},
	)
}

// proposalDigest stands for what is too long to print.
func proposalDigest(e types.Election) string {
	t := transcript.New("kite/audit-proposal/v1").String(e.Description)
	for _, message := range types.StoredMessages(e.Messages) {
		t.String(message.GetTypeUrl()).Bytes(message.GetValue())
	}
	return fmt.Sprintf("digest %x", t.Sum())
}

func rules(e types.Election) string {
	text := "public ballots"
	if e.PrivateBallots {
		text = "private ballots"
	}
	if e.Confidential() {
		text = "confidential ballots"
	}
	if e.Ranks > 0 {
		text += fmt.Sprintf(" with %d ranks", e.Ranks)
	}
	if threshold := e.Terms.Threshold; threshold != nil {
		text += "; threshold: " + threshold.Text()
	}
	if e.Terms.HolderVotes {
		text += "; holders may vote"
	}
	return text + "; disclosure: " + e.Disclosure.Word()
}

func quorum(terms types.Terms) string {
	text := fmt.Sprintf("%d units", terms.Quorum)
	if points := terms.QuorumBasisPoints; points > 0 {
		text += fmt.Sprintf(", and at least %d.%02d%% of the total power", points/100, points%100)
	}
	return text
}

func hashes(r *Record, digest []byte) []Hash {
	var list []Hash
	add := func(name string, value []byte) {
		if len(value) > 0 {
			list = append(list, Hash{Name: name, Hex: hex.EncodeToString(value)})
		}
	}
	add("record digest", digest)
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
