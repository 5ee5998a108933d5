package client

import (
	"io"

	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// Receipt opens the commitment in a delegation or a private ballot, and so proves what was chosen to
// anyone who reads it. It cannot move tokens. Its method Encode gives it as JSON.
type Receipt = holder.Receipt

// ReceiptChoice is one entry of the vector that is not zero.
type ReceiptChoice = holder.ReceiptChoice

// ErrReceiptMismatch means that a receipt does not describe what is on chain.
var ErrReceiptMismatch = holder.ErrReceiptMismatch

// ReadReceipt reads what Receipt.Encode wrote, also after an editor or a shell has changed its encoding.
func ReadReceipt(file io.Reader) (*Receipt, error) { return holder.ReadReceipt(file) }

// receiptDelegates checks a receipt against a delegation, and returns the delegate of each choice.
func receiptDelegates(receipt *Receipt, delegation types.Delegation, all []types.Delegate) (chosen []types.Delegate, err error) {
	bySlot := make(map[uint32]types.Delegate, len(all))
	for _, delegate := range all {
		bySlot[delegate.Slot] = delegate
	}
	slots, err := holder.CheckDelegation(receipt, heldDelegation(delegation), func(slot uint32) string { return bySlot[slot].Address })
	for _, slot := range slots {
		chosen = append(chosen, bySlot[slot])
	}
	return chosen, err
}

// receiptOptions checks a receipt against a ballot, and returns its options, best first.
func receiptOptions(receipt *Receipt, election types.Election, ballot types.Ballot) ([]string, error) {
	cast := holder.Ballot{ElectionID: ballot.ElectionId, Revision: ballot.Revision, Sealed: sealed(ballot.Proof, ballot.Origin)}
	return holder.CheckBallot(receipt, ballotShape(election), cast)
}

func heldDelegation(d types.Delegation) holder.Delegation {
	return holder.Delegation{ID: d.Id, Topic: d.Topic, Set: d.AnonymitySet, Sealed: sealed(&d.Proof, &d.Origin)}
}

func sealed(proof *types.Proof, origin *types.ProofOrigin) (s holder.Sealed) {
	s.Proof.Commitment, s.Origin.ChainID = proof.GetCommitment(), origin.GetChainId()
	return s
}

func ballotShape(e types.Election) holder.Election {
	return holder.Election{ID: e.Id, Options: e.Options, Ranks: e.Ranks}
}
