package types

import (
	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/lentvote"
)

// Prover is who makes a proof, and where. Its methods give the statement or context of each of Kite's
// proofs, so that the one who proves and the one who checks cannot differ on them.
type Prover struct {
	ChainID string
	// Sender is a lower-case address.
	Sender string
}

func (p Prover) context(label string, numbers ...uint64) transcript.Context {
	return holder.Prover(p).Context(label, numbers...)
}

// Delegation states that a vector over set spreads exactly power.
func (p Prover) Delegation(topic string, set []uint32, power uint64, committeeKey elgamal.Point) fold.Statement {
	return holder.Prover(p).Delegation(topic, set, power, committeeKey)
}

// Ballot states that a vector puts the voter's snapshot power on one option, or on one in each rank used.
func (p Prover) Ballot(e Election, revision uint64, power elgamal.Ciphertext, committeeKey elgamal.Point) fold.Statement {
	return holder.Prover(p).Ballot(e.ballotShape(), revision, power, committeeKey)
}

// UnitBallot states that a vector is a ballot with a power of 1.
func (p Prover) UnitBallot(e Election, revision uint64, committeeKey elgamal.Point) fold.Statement {
	return holder.Prover(p).UnitBallot(e.ballotShape(), revision, committeeKey)
}

// LentVote states that some cells are the sum of ballots, each times its weight in a delegation over set.
// ballots has the unit vector of each slot of the set, or nil if it has not voted.
func (p Prover) LentVote(e Election, set []uint32, weight uint64, ballots []elgamal.Vector, committeeKey elgamal.Point) lentvote.Statement {
	return holder.Prover(p).LentVote(e.ballotShape(), set, weight, ballots, committeeKey)
}

// Read is the context of a reader's proof that it knows its key.
func (p Prover) Read(electionID uint64) transcript.Context { return holder.Prover(p).Read(electionID) }

// ReadShare is the context of a decryption share of a read.
func (p Prover) ReadShare(electionID, epoch uint64) transcript.Context {
	return p.context("read-share/v1", electionID, epoch)
}

func (e Election) ballotShape() holder.Election {
	return holder.Election{ID: e.Id, Options: e.Options, Ranks: e.Ranks}
}

// Claim is the context of a reporter's proof that it knows its key.
func (p Prover) Claim(electionID, turn, epoch uint64) transcript.Context {
	return p.context("claim/v1", electionID, turn, epoch)
}

// Share is the context of a decryption share of a tally.
func (p Prover) Share(electionID, turn, epoch uint64) transcript.Context {
	return p.context("share/v1", electionID, turn, epoch)
}

// Report states that a result follows from cells, which are the tally under the turn's key.
func (p Prover) Report(e Election, turn Turn, reporterKey elgamal.Point, cells elgamal.Vector) tally.Statement {
	return tally.Statement{
		Context:     p.context("report/v1", e.Id, turn.Number, turn.Epoch),
		ReporterKey: reporterKey,
		Cells:       cells,
		Rules:       e.Rules(),
	}
}

// BlindStep is the context of a move in a blind tally. The move's own input names its place there.
func (p Prover) BlindStep(electionID uint64) transcript.Context {
	return p.context("blind-step/v1", electionID)
}

// Join is the context of a candidate's proof that it knows its transport key.
func (p Prover) Join(round uint64) transcript.Context { return p.context("join/v1", round) }

// Deal is the context of a dealing.
func (p Prover) Deal(round uint64) transcript.Context { return p.context("deal/v1", round) }

// Complaint is the context of a complaint against the dealer with that index.
func (p Prover) Complaint(round uint64, dealerIndex uint32) transcript.Context {
	return p.context("complaint/v1", round, uint64(dealerIndex))
}

// Noise states that a vector is the sender's own noise for a release, and in range.
func (p Prover) Noise(r Release, committeeKey elgamal.Point) noise.Statement {
	return noise.Statement{
		Context:   p.context("noise/v1", r.Id, r.Epoch),
		PublicKey: committeeKey,
		Cells:     r.Figures(),
		Bound:     r.Law.Bound,
	}
}

// ReleaseShare is the context of a decryption share of a release.
func (p Prover) ReleaseShare(r Release) transcript.Context {
	return p.context("release-share/v1", r.Id, r.Epoch)
}

// NewProof converts a circuit's proof for a message.
func NewProof(p circuits.Proof) Proof { return Proof{Commitment: p.Commitment, Groth16: p.Groth16} }

// Native converts the proof for a circuit's verifier.
func (p Proof) Native() circuits.Proof {
	return circuits.Proof{Commitment: p.Commitment, Groth16: p.Groth16}
}

func (p Proof) validateSize() error {
	if len(p.Groth16) != circuits.ProofSize || len(p.Commitment) != circuits.CommitmentSize {
		return ErrProofLength.Wrapf("got %d bytes and a commitment of %d; send exactly %d and %d",
			len(p.Groth16), len(p.Commitment), circuits.ProofSize, circuits.CommitmentSize)
	}
	return nil
}

// DelegationID identifies a delegation by its set and vector.
func DelegationID(set []uint32, vector []byte) []byte { return holder.DelegationID(set, vector) }
