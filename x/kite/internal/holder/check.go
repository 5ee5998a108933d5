package holder

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
)

// Sealed is the part of a delegation or private ballot on chain that its receipt opens.
type Sealed struct {
	Proof struct {
		Commitment []byte `json:"commitment"`
	} `json:"proof"`
	Origin struct {
		ChainID string `json:"chain_id"`
	} `json:"origin"`
}

// Delegation is one on chain.
type Delegation struct {
	ID    []byte   `json:"id"`
	Topic string   `json:"topic"`
	Set   []uint32 `json:"anonymity_set"`
	// SealedReceipt is empty unless the holder sent one.
	SealedReceipt []byte `json:"sealed_receipt"`
	Sealed
}

// Ballot is a private one on chain.
type Ballot struct {
	ElectionID uint64 `json:"election_id,string"`
	Revision   uint64 `json:"revision,string"`
	Sealed
}

// ErrReceiptMismatch means that a receipt does not describe what is on chain.
var ErrReceiptMismatch = errors.New("the receipt does not match the chain")

func mismatch(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrReceiptMismatch, fmt.Sprintf(format, args...))
}

func (r *Receipt) opens(sealed Sealed) error {
	commitment, err := r.commitment()
	if err != nil {
		return err
	}
	if r.ChainID != sealed.Origin.ChainID {
		return mismatch("it names the chain %.100q, but the proof was made for %.100q", r.ChainID, sealed.Origin.ChainID)
	}
	if !bytes.Equal(commitment, sealed.Proof.Commitment) {
		return mismatch("its salt, positions and weights do not open the commitment there")
	}
	return nil
}

// CheckDelegation checks a receipt against a delegation, and returns the slot of each choice.
// addressOf gives a slot's delegate, or "" if there is none.
func CheckDelegation(r *Receipt, delegation Delegation, addressOf func(slot uint32) string) ([]uint32, error) {
	if id, err := hex.DecodeString(r.DelegationID); err != nil || len(id) == 0 || !bytes.Equal(id, delegation.ID) || r.Topic != delegation.Topic {
		return nil, mismatch("its delegation was never sent, or has been replaced")
	}
	if err := r.opens(delegation.Sealed); err != nil {
		return nil, err
	}
	slots := make([]uint32, len(r.Choices))
	for i, choice := range r.Choices {
		var address string
		if choice.Position < len(delegation.Set) {
			slots[i] = delegation.Set[choice.Position]
			address = addressOf(slots[i])
		}
		// Equal lengths keep out the letters beyond ASCII that fold to one within it.
		if len(address) != len(choice.Delegate) || !strings.EqualFold(address, choice.Delegate) {
			return nil, mismatch("choice %d names %.100q, who is not at that position in the set", i+1, choice.Delegate)
		}
	}
	return slots, nil
}

// CheckBallot checks a receipt against a ballot, and returns its options, best first.
func CheckBallot(r *Receipt, election Election, ballot Ballot) ([]string, error) {
	if r.ElectionID != ballot.ElectionID || r.Revision != ballot.Revision {
		return nil, mismatch("it is for revision %d of the ballot, and revision %d counts", r.Revision, ballot.Revision)
	}
	if err := r.opens(ballot.Sealed); err != nil {
		return nil, err
	}
	options := make([]string, len(r.Choices))
	for rank, choice := range r.Choices {
		option := choice.Position - election.Cell(rank, 0)
		if option < 0 || option >= len(election.Options) || election.Options[option] != choice.Option {
			return nil, mismatch("choice %d names %.100q, which is not the option at that position", rank+1, choice.Option)
		}
		options[rank] = choice.Option
	}
	return options, nil
}
