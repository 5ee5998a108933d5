package types

import (
	"errors"
	"fmt"
	"iter"

	"github.com/kitevote/kite/circuits/elgamal"
)

// deductHolders checks the holders' ballots, and takes what they lent out of powers, which are the snapshot's.
// It returns the cells that those ballots add up to.
func (r *ElectionRecord) deductHolders(anchors *anchors, ballots iter.Seq2[HolderBallot, error], powers elgamal.Vector) (elgamal.Vector, error) {
	e := r.Election
	if e.Terms.HolderVotes != (r.Snapshot.Number > 0) {
		return nil, errors.New("snapshot: it has a number exactly if holders may vote")
	}
	cells, left := make(elgamal.Vector, e.Cells()), r.Snapshot.TotalPower
	count, previous := uint64(0), ""
	for ballot, err := range ballots {
		if err != nil {
			return nil, err
		}
		lent, err := ballot.verify(anchors, e, r.Snapshot.KeyId)
		if err == nil && (ballot.Power > left || ballot.Voter <= previous) {
			err = errors.New("it is repeated or out of order, or has more power than the snapshot has left")
		}
		if err != nil {
			return nil, fmt.Errorf("ballot of holder %.100q: %w", ballot.Voter, err)
		}
		count, previous, left = count+1, ballot.Voter, left-ballot.Power
		for j, slot := range ballot.Delegation.AnonymitySet {
			if at, found := r.findPower(slot); found {
				powers[at] = powers[at].Sub(lent[j])
			}
		}
		for cell, power := range e.PublicVector(ballot.Choices, elgamal.Plain(ballot.Power)) {
			cells[cell] = cells[cell].Add(power)
		}
	}
	if count != r.Tally.HolderBallots {
		return nil, fmt.Errorf("tally: it counts %d holders' ballots, but there are %d", r.Tally.HolderBallots, count)
	}
	return cells, nil
}
