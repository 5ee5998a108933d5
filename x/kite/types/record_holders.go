package types

import (
	"bytes"
	"errors"
	"fmt"
	"iter"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/lentvote"
)

// deductHolders checks the holders' ballots, and returns what they add to the cells. What public ones had lent, it
// takes out of powers, which are the snapshot's. What confidential ones had, it takes out of those cells.
func (r *ElectionRecord) deductHolders(anchors *anchors, ballots iter.Seq2[HolderBallot, error], powers elgamal.Vector, committeeKey elgamal.Point) (elgamal.Vector, error) {
	e := r.Election
	if e.Terms.HolderVotes != (r.Snapshot.Number > 0) {
		return nil, errors.New("snapshot: it has a number exactly if holders may vote")
	}
	verify := func(ballot HolderBallot) (elgamal.Vector, error) { return r.verifyOwnVote(anchors, ballot, powers) }
	if e.Confidential() {
		checker, err := r.newLentVoteChecker(anchors, committeeKey)
		if err != nil {
			return nil, err
		}
		verify = checker.verifyOverruling
	}
	cells, left := make(elgamal.Vector, e.Cells()), r.Snapshot.TotalPower
	count, previous := uint64(0), ""
	for ballot, err := range ballots {
		if err != nil {
			return nil, err
		}
		added, err := verify(ballot)
		if err == nil && (ballot.Power > left || ballot.Voter <= previous) {
			err = errors.New("it is repeated or out of order, or has more power than the snapshot has left")
		}
		if err != nil {
			return nil, fmt.Errorf("ballot of holder %.100q: %w", ballot.Voter, err)
		}
		count, previous, left = count+1, ballot.Voter, left-ballot.Power
		for cell := range cells {
			cells[cell] = cells[cell].Add(added[cell])
		}
	}
	if count != r.Tally.HolderBallots {
		return nil, fmt.Errorf("tally: it counts %d holders' ballots, but there are %d", r.Tally.HolderBallots, count)
	}
	return cells, nil
}

func (r *ElectionRecord) verifyOwnVote(anchors *anchors, ballot HolderBallot, powers elgamal.Vector) (elgamal.Vector, error) {
	lent, err := ballot.verify(anchors, r.Election, r.Snapshot.KeyId)
	if err != nil {
		return nil, err
	}
	for j, slot := range ballot.Delegation.AnonymitySet {
		if at, found := r.findPower(slot); found {
			powers[at] = powers[at].Sub(lent[j])
		}
	}
	return r.Election.PublicVector(ballot.Choices, elgamal.Plain(ballot.Power)), nil
}

// lentVoteChecker checks holders' proofs against a confidential election's ballots, which its caller checks.
type lentVoteChecker struct {
	*anchors
	election     Election
	committeeKey elgamal.Point
	unitVectors  map[uint32]elgamal.Vector
}

func (r *ElectionRecord) newLentVoteChecker(anchors *anchors, committeeKey elgamal.Point) (c lentVoteChecker, err error) {
	c = lentVoteChecker{anchors, r.Election, committeeKey, make(map[uint32]elgamal.Vector, len(r.Ballots))}
	for _, ballot := range r.Ballots {
		if c.unitVectors[ballot.Slot], err = elgamal.ParseVector(ballot.UnitVector, r.Election.Cells()); err != nil {
			return c, fmt.Errorf("ballot of slot %d: its unit vector: %w", ballot.Slot, err)
		}
	}
	return c, nil
}

func (c lentVoteChecker) verifyLentVote(holder string, lent *LentVoteRecord) (elgamal.Vector, error) {
	if lent == nil || lent.Multiplier == 0 || lent.Power%lent.Multiplier != 0 || lent.Power > MaxTotalPower || len(lent.DelegationId) != len(DelegationID(nil, nil)) {
		return nil, errors.New("it lacks its lent vote, or that one's power or delegation id cannot be one")
	}
	if err := errors.Join(validateAddress(holder), validateAllocation(lent.AnonymitySet, lent.Vote.Vector, lent.Vote.Proof)); err != nil {
		return nil, err
	}
	key, err := c.verifyingKey(lent.Origin.KeysVersion, circuits.Fold)
	if err != nil {
		return nil, err
	}
	ballots := make([]elgamal.Vector, len(lent.AnonymitySet))
	for i, slot := range lent.AnonymitySet {
		ballots[i] = c.unitVectors[slot]
	}
	statement := Prover{ChainID: lent.Origin.ChainId, Sender: holder}.LentVote(c.election, lent.AnonymitySet, lent.Power/lent.Multiplier, ballots, c.committeeKey)
	cells, err := lentvote.Verify(key, statement, lent.Vote.Native())
	if err != nil {
		return nil, fmt.Errorf("its lent vote: %w", err)
	}
	return cells, nil
}

// verifyOverruling returns the holder's ballot, less what its power had voted for.
func (c lentVoteChecker) verifyOverruling(b HolderBallot) (elgamal.Vector, error) {
	if b.ElectionId != c.election.Id || b.Revision == 0 || b.Proof == nil || b.Origin == nil || len(b.Choices) > 0 || b.Reason != "" || b.Delegation != nil {
		return nil, errors.New("it is for another election, has no revision, or is not a private ballot")
	}
	lent, err := c.verifyLentVote(b.Voter, b.LentVote)
	if err != nil {
		return nil, err
	}
	if b.Power != b.LentVote.Power || b.Multiplier != b.LentVote.Multiplier || !bytes.Equal(b.DelegationId, b.LentVote.DelegationId) {
		return nil, errors.New("its power or its delegation is not its lent vote's")
	}
	key, err := c.verifyingKey(b.Origin.KeysVersion, circuits.Fold)
	if err != nil {
		return nil, err
	}
	statement := Prover{ChainID: b.Origin.ChainId, Sender: b.Voter}.Ballot(c.election, b.Revision, elgamal.Plain(b.Power), c.committeeKey)
	vector, err := fold.Verify(key, statement, b.Vector, b.Proof.Native())
	if err != nil {
		return nil, err
	}
	for cell, taken := range Multiply(lent, b.Multiplier) {
		vector[cell] = vector[cell].Sub(taken)
	}
	return vector, nil
}
