package holder

import (
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/lentvote"
	"github.com/kitevote/kite/x/kite/threshold"
)

// ProveUnitBallot encrypts a ballot's choice again with a power of 1, under the same commitment.
func (p Prover) ProveUnitBallot(keys Keys, e Election, ballot *Receipt) (vector []byte, proof circuits.Proof, err error) {
	opening, err := ballot.opening()
	if err != nil {
		return nil, proof, err
	}
	vector, _, proof, err = opening.Prove(keys.Proving, p.UnitBallot(e, ballot.Revision, keys.Committee))
	return vector, proof, err
}

// CastVector is the public part of a delegate's confidential ballot that a holder needs.
type CastVector struct {
	Slot       uint32 `json:"slot"`
	UnitVector []byte `json:"unit_vector"`
}

// ProveLentVote proves what a delegation voted for, given every ballot of the election.
func (p Prover) ProveLentVote(keys Keys, e Election, d Delegation, receipt *Receipt, cast []CastVector) (lentvote.Proof, error) {
	if err := receipt.opens(d.Sealed); err != nil {
		return lentvote.Proof{}, err
	}
	opening, err := receipt.opening()
	if err != nil {
		return lentvote.Proof{}, err
	}
	encoded := make(map[uint32][]byte, len(cast))
	for _, ballot := range cast {
		encoded[ballot.Slot] = ballot.UnitVector
	}
	ballots := make([]elgamal.Vector, len(d.Set))
	for i, slot := range d.Set {
		if encoded[slot] == nil {
			continue
		}
		// Checked in full: a point outside the subgroup would leak bits of a weight.
		if ballots[i], err = elgamal.ParseVector(encoded[slot], e.Cells()); err != nil {
			return lentvote.Proof{}, fmt.Errorf("the node served a ballot that cannot be one (%w): use another node", err)
		}
	}
	var weight uint64
	for _, choice := range receipt.Choices {
		weight += choice.Weight
	}
	return lentvote.Prove(keys.Proving, p.LentVote(e, d.Set, weight, ballots, keys.Committee), opening)
}

// ProveReadKey returns the key of the holder's read in an election, and the proof that it knows the secret.
func (p Prover) ProveReadKey(electionID uint64, receipt *Receipt) (key, proof []byte, err error) {
	opening, err := receipt.opening()
	if err != nil {
		return nil, nil, err
	}
	key, proof = threshold.ProveKey(p.Read(electionID), lentvote.ReaderSecret(p.Read(electionID), opening))
	return key, proof, nil
}

// AnsweredRead is a read on chain that has its shares.
type AnsweredRead struct {
	ElectionID uint64      `json:"election_id,string"`
	Reader     string      `json:"reader"`
	ChainID    string      `json:"chain_id"`
	Cells      []byte      `json:"cells"`
	Multiplier uint64      `json:"multiplier,string"`
	Shares     []ReadShare `json:"shares"`
}

// ReadShare is one member's.
type ReadShare struct {
	Index  uint32 `json:"index"`
	Vector []byte `json:"vector"`
}

// Open returns the holder's power in each cell of the tally.
func (r AnsweredRead) Open(receipt *Receipt) ([]uint64, error) {
	opening, err := receipt.opening()
	if err != nil {
		return nil, err
	}
	size := len(r.Cells) / elgamal.CiphertextSize
	cells, err := elgamal.ParseVector(r.Cells, size)
	indices, shares := make([]uint32, len(r.Shares)), make([]elgamal.Vector, len(r.Shares))
	for i, share := range r.Shares {
		vector, shareErr := elgamal.ParseVector(share.Vector, size)
		indices[i], shares[i], err = share.Index, vector, errors.Join(err, shareErr)
	}
	if err == nil {
		cells, err = threshold.Reencrypt(cells, indices, shares)
	}
	if err != nil {
		return nil, fmt.Errorf("the node served an answer that cannot be one (%w): use another node", err)
	}
	reader := Prover{ChainID: r.ChainID, Sender: r.Reader}
	totals, err := lentvote.Open(cells, lentvote.ReaderSecret(reader.Read(r.ElectionID), opening), opening)
	for i := range totals {
		totals[i] *= r.Multiplier
	}
	return totals, err
}
