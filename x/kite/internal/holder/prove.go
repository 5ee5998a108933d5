package holder

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
)

// Keys are what every proof needs from the chain.
type Keys struct {
	// Proving is the fold circuit's.
	Proving   *circuits.ProvingKey
	Committee elgamal.Point
}

// ParseCommitteeKey refuses the identity, under which a ciphertext would show its plaintext.
func ParseCommitteeKey(encoded []byte) (elgamal.Point, error) {
	key, err := elgamal.ParsePoint(encoded)
	if err != nil || key.IsIdentity() {
		return key, fmt.Errorf("the node served a committee key that cannot be one, %.64x: use another node", encoded)
	}
	return key, nil
}

// Choice gives one delegate some power, or some parts of a stake.
type Choice struct {
	Address string
	Slot    uint32
	Weight  uint64
}

// Proved is a public vector with its proof, and the private receipt that opens it.
type Proved struct {
	Vector  []byte
	Proof   circuits.Proof
	Receipt *Receipt
}

// ProveDelegation hides the choices in a set that [ChooseSet] gave for them.
func (p Prover) ProveDelegation(keys Keys, topic string, set []uint32, choices []Choice) (Proved, error) {
	var weight uint64
	allocations := make([]fold.Allocation, len(choices))
	for i, choice := range choices {
		position, found := slices.BinarySearch(set, choice.Slot)
		if !found || choice.Weight == 0 {
			return Proved{}, errors.New("each chosen delegate must be in the anonymity set, and get some power")
		}
		allocations[i] = fold.Allocation{Position: position, Weight: choice.Weight}
		weight += choice.Weight
	}
	proved, err := p.prove(keys, p.Delegation(topic, set, weight, keys.Committee), allocations)
	if err != nil {
		return Proved{}, err
	}
	proved.Receipt.Topic, proved.Receipt.DelegationID = topic, hex.EncodeToString(DelegationID(set, proved.Vector))
	for i, choice := range choices {
		proved.Receipt.Choices[i].Delegate = choice.Address
	}
	return proved, nil
}

// ProveBallot puts the voter's snapshot power on options, which are numbered from 0 and given best first.
func (p Prover) ProveBallot(keys Keys, e Election, revision uint64, power elgamal.Ciphertext, options []uint32) (Proved, error) {
	if e.ID == 0 || revision == 0 {
		return Proved{}, errors.New("a ballot needs its election's id and a revision, both from 1")
	}
	if len(options) == 0 || len(options) > e.Columns() || uint64(slices.Max(options)) >= uint64(len(e.Options)) {
		return Proved{}, fmt.Errorf("election %d takes at least 1 and at most %d of its %d options", e.ID, e.Columns(), len(e.Options))
	}
	allocations := make([]fold.Allocation, len(options))
	for rank, option := range options {
		allocations[rank] = fold.Allocation{Position: e.Cell(rank, option), Weight: 1}
	}
	proved, err := p.prove(keys, p.Ballot(e, revision, power, keys.Committee), allocations)
	if err != nil {
		return Proved{}, err
	}
	proved.Receipt.ElectionID, proved.Receipt.Revision = e.ID, revision
	for rank, option := range options {
		proved.Receipt.Choices[rank].Option = e.Options[option]
	}
	return proved, nil
}

func (p Prover) prove(keys Keys, statement fold.Statement, allocations []fold.Allocation) (Proved, error) {
	vector, proof, opening, err := fold.Prove(keys.Proving, statement, allocations)
	if err != nil {
		return Proved{}, err
	}
	receipt := &Receipt{Version: receiptVersion, ChainID: p.ChainID, Owner: p.Sender, Salt: hex.EncodeToString(opening.Salt)}
	for _, allocation := range opening.Allocations {
		receipt.Choices = append(receipt.Choices, ReceiptChoice{Position: allocation.Position, Weight: allocation.Weight})
	}
	return Proved{Vector: vector, Proof: proof, Receipt: receipt}, nil
}
