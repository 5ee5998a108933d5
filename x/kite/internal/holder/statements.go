// Package holder is what a holder or a delegate does in private: it splits power, chooses an anonymity set,
// proves a delegation or a ballot, and writes and checks receipts.
//
// The Go client and the browser's WebAssembly both call it, so no rule is written twice. It must not import
// the Cosmos SDK, which is too large for a browser, and it does no input or output. Its types hold only the
// fields of the chain's records that it needs, under their names in the REST API.
package holder

import (
	"encoding/binary"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/lentvote"
)

// Prover is who makes a proof, and where.
type Prover struct {
	ChainID string `json:"chain_id"`
	// Sender is a lower-case address.
	Sender string `json:"sender"`
}

// Context encodes a purpose as its label, a zero byte and its numbers. No label holds a zero byte.
func (p Prover) Context(label string, numbers ...uint64) transcript.Context {
	purpose := append([]byte(label), 0)
	for _, n := range numbers {
		purpose = binary.BigEndian.AppendUint64(purpose, n)
	}
	return transcript.Context{ChainID: p.ChainID, Sender: p.Sender, Purpose: purpose}
}

// Delegation states that a vector over set spreads exactly weight: some power, or the parts of a stake.
func (p Prover) Delegation(topic string, set []uint32, weight uint64, committeeKey elgamal.Point) fold.Statement {
	return fold.Statement{
		Context:   p.Context("delegation/v1/" + topic),
		Set:       set,
		PublicKey: committeeKey,
		Unit:      elgamal.Plain(1),
		Weight:    weight,
		Entries:   len(set),
	}
}

// Ballot states that a vector puts the voter's snapshot power on one option, or on one in each rank used.
func (p Prover) Ballot(e Election, revision uint64, power elgamal.Ciphertext, committeeKey elgamal.Point) fold.Statement {
	return fold.Statement{
		Context:   p.Context("ballot/v1", e.ID, revision),
		PublicKey: committeeKey,
		Unit:      power,
		Weight:    1,
		Entries:   e.Cells(),
		Ranks:     int(e.Ranks),
	}
}

// UnitBallot states that a vector is a ballot with a power of 1.
func (p Prover) UnitBallot(e Election, revision uint64, committeeKey elgamal.Point) fold.Statement {
	statement := p.Ballot(e, revision, elgamal.Plain(1), committeeKey)
	statement.Context = p.Context("unit-ballot/v1", e.ID, revision)
	return statement
}

// LentVote states that some cells are the sum of ballots, each times its weight in a delegation over set.
func (p Prover) LentVote(e Election, set []uint32, weight uint64, ballots []elgamal.Vector, committeeKey elgamal.Point) lentvote.Statement {
	weights := p.Delegation("", set, weight, committeeKey)
	weights.Context = p.Context("lent-vote/v1", e.ID)
	return lentvote.Statement{Weights: weights, Ballots: ballots, Cells: e.Cells()}
}

// Read is the context of a reader's key.
func (p Prover) Read(electionID uint64) transcript.Context { return p.Context("read/v1", electionID) }

// Election is what gives a ballot its shape.
type Election struct {
	ID      uint64   `json:"id,string"`
	Options []string `json:"options"`
	// Ranks is 0 unless the election is ranked.
	Ranks uint32 `json:"ranks"`
}

// Columns is the number of choices that a ballot may hold.
func (e Election) Columns() int { return max(int(e.Ranks), 1) }

// Cells is the length of the election's tally.
func (e Election) Cells() int { return len(e.Options) * e.Columns() }

// Cell is the place in the tally of an option at a rank, both from 0.
func (e Election) Cell(rank int, option uint32) int { return rank*len(e.Options) + int(option) }

// DelegationID identifies a delegation by its set and vector.
func DelegationID(set []uint32, vector []byte) []byte {
	t := transcript.New("kite/delegation-id/v1").Uint64(uint64(len(set)))
	for _, slot := range set {
		t = t.Uint64(uint64(slot))
	}
	id := t.Bytes(vector).Sum()
	return id[:]
}
