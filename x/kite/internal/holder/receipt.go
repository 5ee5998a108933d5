package holder

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/cosmos/btcutil/bech32"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/internal/textfile"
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
	// Weight is in power units, or in parts of a stake, or 1 in a ballot.
	Weight uint64 `json:"weight"`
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
	if !isAddress(r.Owner) {
		return nil, fmt.Errorf("the receipt's owner %.100q is not an address", r.Owner)
	}
	isBallot := r.ElectionID != 0
	if isBallot == (r.DelegationID != "") || isBallot != (r.Revision != 0) || isBallot && r.Topic != "" {
		return nil, errors.New("a receipt has either a delegation_id, or an election_id and a revision")
	}
	if len(r.Choices) == 0 || len(r.Choices) > fold.MaxAllocations {
		return nil, fmt.Errorf("the receipt has %d choices, not 1 to %d", len(r.Choices), fold.MaxAllocations)
	}
	opening, err := r.opening()
	if err != nil {
		return nil, err
	}
	for i, choice := range r.Choices {
		// An entry of weight 0 looks like an unused one, and so could be added to any receipt.
		if choice.Weight == 0 || choice.Position < 0 || isBallot != (choice.Option != "") || isBallot == (choice.Delegate != "") {
			return nil, fmt.Errorf("the receipt's choice %d needs a delegate or an option, a position and a weight above 0", i+1)
		}
	}
	commitment, err := opening.Commitment()
	if err != nil {
		return nil, fmt.Errorf("the receipt is damaged: %w", err)
	}
	return commitment, nil
}

func (r *Receipt) opening() (fold.Opening, error) {
	salt, err := hex.DecodeString(r.Salt)
	if err != nil {
		return fold.Opening{}, errors.New("the receipt's salt is not hexadecimal")
	}
	opening := fold.Opening{Salt: salt}
	for _, choice := range r.Choices {
		opening.Allocations = append(opening.Allocations, fold.Allocation{Position: choice.Position, Weight: choice.Weight})
	}
	return opening, nil
}

// isAddress accepts what the SDK does, under any prefix.
func isAddress(text string) bool {
	const longest = 1023
	_, data, err := bech32.Decode(text, longest)
	if err == nil {
		_, err = bech32.ConvertBits(data, 5, 8, false)
	}
	return err == nil
}

// ReceiptName checks a receipt's form, and returns the name under which it is kept.
func ReceiptName(r *Receipt) (string, error) {
	commitment, err := r.commitment()
	if r.ElectionID != 0 {
		return BallotReceiptName(r.ElectionID, commitment), err
	}
	return DelegationReceiptName(strings.ToLower(r.DelegationID)), err
}

// DelegationReceiptName names the receipt of the delegation with that id, in lower-case hexadecimal.
func DelegationReceiptName(id string) string { return "delegation-" + id + ".json" }

// BallotReceiptName names the receipt of the ballot with that commitment.
func BallotReceiptName(electionID uint64, commitment []byte) string {
	return fmt.Sprintf("ballot-%d-%x.json", electionID, commitment)
}
