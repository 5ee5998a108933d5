package client

import (
	"io"

	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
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

// receiptOf and native convert to and from the form that the browser's prover shares. A released type cannot
// become an alias of an internal one.
func receiptOf(r *holder.Receipt) *Receipt {
	receipt := &Receipt{r.Version, r.ChainID, r.Owner, r.DelegationID, r.Topic, r.ElectionID, r.Revision, r.Salt, nil}
	for _, choice := range r.Choices {
		receipt.Choices = append(receipt.Choices, ReceiptChoice(choice))
	}
	return receipt
}

func (r *Receipt) native() *holder.Receipt {
	receipt := &holder.Receipt{
		Version: r.Version, ChainID: r.ChainID, Owner: r.Owner, DelegationID: r.DelegationID, Topic: r.Topic,
		ElectionID: r.ElectionID, Revision: r.Revision, Salt: r.Salt,
	}
	for _, choice := range r.Choices {
		receipt.Choices = append(receipt.Choices, holder.ReceiptChoice(choice))
	}
	return receipt
}

// Encode gives the receipt as JSON.
func (r *Receipt) Encode() []byte { return r.native().Encode() }

// ErrReceiptMismatch means that a receipt does not describe what is on chain.
var ErrReceiptMismatch = holder.ErrReceiptMismatch

// ReadReceipt reads what Receipt.Encode wrote, also after an editor or a shell has changed its encoding.
func ReadReceipt(file io.Reader) (*Receipt, error) { return exported(holder.ReadReceipt(file)) }

// exported is receiptOf for what a reader returns.
func exported(receipt *holder.Receipt, err error) (*Receipt, error) {
	if err != nil {
		return nil, err
	}
	return receiptOf(receipt), nil
}

// receiptDelegates checks a receipt against a delegation, and returns the delegate of each choice.
func receiptDelegates(receipt *holder.Receipt, delegation types.Delegation, all []types.Delegate) (chosen []types.Delegate, err error) {
	bySlot := delegatesBySlot(all)
	slots, err := holder.CheckDelegation(receipt, heldDelegation(delegation), func(slot uint32) string { return bySlot[slot].Address })
	for _, slot := range slots {
		chosen = append(chosen, bySlot[slot])
	}
	return chosen, err
}

func delegatesBySlot(all []types.Delegate) map[uint32]types.Delegate {
	bySlot := make(map[uint32]types.Delegate, len(all))
	for _, delegate := range all {
		bySlot[delegate.Slot] = delegate
	}
	return bySlot
}

// receiptOptions checks a receipt against a ballot, and returns its options, best first.
func receiptOptions(receipt *holder.Receipt, election types.Election, ballot types.Ballot) ([]string, error) {
	cast := holder.Ballot{ElectionID: ballot.ElectionId, Revision: ballot.Revision, Sealed: sealed(ballot.Proof, ballot.Origin)}
	return holder.CheckBallot(receipt, ballotShape(election), cast)
}

func heldDelegation(d types.Delegation) holder.Delegation {
	return holder.Delegation{ID: d.Id, Topic: d.Topic, Set: d.AnonymitySet, SealedReceipt: d.SealedReceipt, Sealed: sealed(&d.Proof, &d.Origin)}
}

func sealed(proof *types.Proof, origin *types.ProofOrigin) (s holder.Sealed) {
	s.Proof.Commitment, s.Origin.ChainID = proof.GetCommitment(), origin.GetChainId()
	return s
}

func ballotShape(e types.Election) holder.Election {
	return holder.Election{ID: e.Id, Options: e.Options, Ranks: e.Ranks}
}
