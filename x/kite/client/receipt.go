package client

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/cosmos/cosmos-sdk/types/bech32"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/internal/textfile"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	receiptVersion = 1
	// maxReceiptSize is many times the largest receipt, in any encoding and layout.
	maxReceiptSize = 64 << 10
)

// Receipt opens the commitment in a delegation or a private ballot, and so proves what was chosen to
// anyone who reads it. It cannot move tokens.
type Receipt struct {
	Version int    `json:"version"`
	ChainID string `json:"chain_id"`
	Owner   string `json:"owner"`
	// DelegationID, in hexadecimal, and Topic are set for a delegation.
	DelegationID string `json:"delegation_id,omitempty"`
	Topic        string `json:"topic,omitempty"`
	// ElectionID and Revision are set for a ballot.
	ElectionID uint64 `json:"election_id,omitempty"`
	Revision   uint64 `json:"revision,omitempty"`
	// Salt is the commitment's, in hexadecimal.
	Salt    string          `json:"salt"`
	Choices []ReceiptChoice `json:"choices"`
}

// ReceiptChoice is one entry of the vector that is not zero.
type ReceiptChoice struct {
	// Delegate is a delegation's address, and Option a ballot's name.
	Delegate string `json:"delegate,omitempty"`
	Option   string `json:"option,omitempty"`
	// Position is the entry's place in the anonymity set or the tally.
	Position int `json:"position"`
	// Weight is in power units, or 1 in a ballot.
	Weight uint64 `json:"weight"`
}

func newReceipt(prover types.Prover, opening fold.Opening) *Receipt {
	receipt := &Receipt{Version: receiptVersion, ChainID: prover.ChainID, Owner: prover.Sender, Salt: hex.EncodeToString(opening.Salt)}
	for _, allocation := range opening.Allocations {
		receipt.Choices = append(receipt.Choices, ReceiptChoice{Position: allocation.Position, Weight: allocation.Weight})
	}
	return receipt
}

// ReadReceipt reads what Receipt.Encode wrote, also after an editor or a shell has changed its encoding.
func ReadReceipt(file io.Reader) (*Receipt, error) {
	text, err := textfile.Read(file, maxReceiptSize)
	if err != nil {
		return nil, err
	}
	// The version comes first, since a later one may have other fields.
	var head struct {
		Version int `json:"version"`
	}
	if json.Unmarshal(text, &head) == nil && head.Version > receiptVersion {
		return nil, fmt.Errorf("the receipt has version %d, and this program reads %d: upgrade it", head.Version, receiptVersion)
	}
	var receipt Receipt
	if err := textfile.DecodeJSON(text, &receipt); err != nil {
		return nil, err
	}
	if _, err := receipt.commitment(); err != nil {
		return nil, err
	}
	return &receipt, nil
}

// Encode gives the receipt as JSON.
func (r *Receipt) Encode() []byte {
	encoded, _ := json.MarshalIndent(r, "", "  ") //nolint:errchkjson // strings and integers always encode
	return append(encoded, '\n')
}

// commitment checks the receipt's form, and computes the commitment that it opens.
func (r *Receipt) commitment() ([]byte, error) {
	if r.Version != receiptVersion {
		return nil, fmt.Errorf("this is not a receipt: it lacks \"version\": %d", receiptVersion)
	}
	if _, _, err := bech32.DecodeAndConvert(r.Owner); err != nil {
		return nil, fmt.Errorf("the receipt's owner %.100q is not an address", r.Owner)
	}
	isBallot := r.ElectionID != 0
	if isBallot == (r.DelegationID != "") || isBallot != (r.Revision != 0) || isBallot && r.Topic != "" {
		return nil, errors.New("a receipt has either a delegation_id, or an election_id and a revision")
	}
	if len(r.Choices) == 0 || len(r.Choices) > fold.MaxAllocations {
		return nil, fmt.Errorf("the receipt has %d choices, not 1 to %d", len(r.Choices), fold.MaxAllocations)
	}
	salt, err := hex.DecodeString(r.Salt)
	if err != nil {
		return nil, errors.New("the receipt's salt is not hexadecimal")
	}
	opening := fold.Opening{Salt: salt}
	for i, choice := range r.Choices {
		// An entry of weight 0 looks like an unused one, and so could be added to any receipt.
		if choice.Weight == 0 || choice.Position < 0 || isBallot != (choice.Option != "") || isBallot == (choice.Delegate != "") {
			return nil, fmt.Errorf("the receipt's choice %d needs a delegate or an option, a position and a weight above 0", i+1)
		}
		opening.Allocations = append(opening.Allocations, fold.Allocation{Position: choice.Position, Weight: choice.Weight})
	}
	commitment, err := opening.Commitment()
	if err != nil {
		return nil, fmt.Errorf("the receipt is damaged: %w", err)
	}
	return commitment, nil
}

// ErrReceiptMismatch means that a receipt does not describe what is on chain.
var ErrReceiptMismatch = errors.New("the receipt does not match the chain")

func mismatch(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrReceiptMismatch, fmt.Sprintf(format, args...))
}

func (r *Receipt) opens(proof *types.Proof, origin *types.ProofOrigin) error {
	commitment, err := r.commitment()
	if err != nil {
		return err
	}
	if r.ChainID != origin.GetChainId() {
		return mismatch("it names the chain %.100q, but the proof was made for %.100q", r.ChainID, origin.GetChainId())
	}
	if !bytes.Equal(commitment, proof.GetCommitment()) {
		return mismatch("its salt, positions and weights do not open the commitment there")
	}
	return nil
}

// delegates checks the receipt against a delegation, and returns the delegate of each choice.
func (r *Receipt) delegates(delegation types.Delegation, bySlot map[uint32]types.Delegate) ([]types.Delegate, error) {
	if id, err := hex.DecodeString(r.DelegationID); err != nil || !bytes.Equal(id, delegation.Id) || r.Topic != delegation.Topic {
		return nil, mismatch("its delegation was never sent, or has been replaced")
	}
	if err := r.opens(&delegation.Proof, &delegation.Origin); err != nil {
		return nil, err
	}
	chosen := make([]types.Delegate, len(r.Choices))
	for i, choice := range r.Choices {
		if choice.Position < len(delegation.AnonymitySet) {
			chosen[i] = bySlot[delegation.AnonymitySet[choice.Position]]
		}
		if chosen[i].Address != types.FoldName(choice.Delegate) {
			return nil, mismatch("choice %d names %.100q, who is not at that position in the set", i+1, choice.Delegate)
		}
	}
	return chosen, nil
}

// options checks the receipt against a ballot, and returns its options, best first.
func (r *Receipt) options(election types.Election, ballot types.Ballot) ([]string, error) {
	if r.ElectionID != ballot.ElectionId || r.Revision != ballot.Revision {
		return nil, mismatch("it is for revision %d of the ballot, and revision %d counts", r.Revision, ballot.Revision)
	}
	if err := r.opens(ballot.Proof, ballot.Origin); err != nil {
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

func indexBySlot(delegates []types.Delegate) map[uint32]types.Delegate {
	bySlot := make(map[uint32]types.Delegate, len(delegates))
	for _, delegate := range delegates {
		bySlot[delegate.Slot] = delegate
	}
	return bySlot
}
