package types

import (
	"errors"
	"math/bits"

	"github.com/kitevote/kite/circuits/elgamal"
)

// CheckHolderVote says whether a holder may cast its first ballot in a started election. general is its general
// delegation, and stamp is how many snapshots the chain had taken when it last changed any.
func (e Election) CheckHolderVote(snapshot Snapshot, general Delegation, stamp uint64) error {
	switch err := e.TakesHolderVotes(); {
	case err != nil:
		return err
	case general.KeyId != snapshot.KeyId:
		return ErrStaleDelegation.Wrapf("it has no power in election %d; redelegate to count in later ones", e.Id)
	case stamp >= snapshot.Number:
		return ErrHolderMoved.Wrapf("you made or changed it after election %d started; you can vote in elections that start from now on", e.Id)
	default:
		return nil
	}
}

// TakesHolderVotes is nil if holders may vote for themselves in the election, and otherwise says why not.
func (e Election) TakesHolderVotes() error {
	switch {
	case e.PrivateBallots && !e.Confidential():
		return ErrNoHolderVotes.Wrapf("election %d has private ballots, whose proofs are tied to each delegate's whole power", e.Id)
	case !e.Terms.HolderVotes:
		return ErrNoHolderVotes.Wrapf("the holder_votes param was off when election %d was created", e.Id)
	default:
		return nil
	}
}

// Multiply returns each ciphertext times m, in time that grows with the bits of m.
func Multiply(vector elgamal.Vector, m uint64) elgamal.Vector {
	product := make(elgamal.Vector, len(vector))
	if m == 0 {
		return product
	}
	for i, entry := range vector {
		product[i] = entry
		for bit := bits.Len64(m) - 2; bit >= 0; bit-- {
			if product[i] = product[i].Add(product[i]); m>>bit&1 == 1 {
				product[i] = product[i].Add(entry)
			}
		}
	}
	return product
}

// verify returns the power that the holder had lent to each slot of its set.
func (b HolderBallot) verify(anchors *anchors, e Election, keyID uint64) (elgamal.Vector, error) {
	if err := e.TakesHolderVotes(); err != nil {
		return nil, err
	}
	if err := e.ValidateChoices(b.Choices); err != nil {
		return nil, err
	}
	if err := validateReason(b.Reason); err != nil {
		return nil, err
	}
	if len(b.Vector)+len(b.DelegationId) > 0 || b.Proof != nil || b.Origin != nil || b.LentVote != nil {
		return nil, errors.New("a public ballot has only choices, a reason and a delegation")
	}
	d := b.Delegation
	if len(d.GetSealedReceipt()) > 0 {
		return nil, errors.New("a ballot's delegation has no sealed receipt")
	}
	if b.ElectionId != e.Id || b.Revision == 0 || d == nil || d.Delegator != b.Voter || d.KeyId != keyID || d.Topic != "" && d.Topic != e.Topic {
		return nil, errors.New("it is for another election, has no revision, or lacks its voter's delegation for this key and topic")
	}
	if b.Multiplier == 0 || b.Power%b.Multiplier != 0 || d.Parts == 0 && b.Multiplier != 1 || d.Parts > 0 && b.Power/b.Multiplier != uint64(d.Parts) {
		return nil, errors.New("its power is not its delegation's")
	}
	vector, err := d.verifyProof(anchors, b.Power/b.Multiplier)
	return Multiply(vector, b.Multiplier), err
}
