package types

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/threshold"
)

// Verify checks an election's record with no node and no secret: the snapshot's root, every ballot and
// its proof, their sum, every share or blind step, and the result. keys and committees must hold the
// versions and epochs that the record names. The error says which item is wrong.
func (r *ElectionRecord) Verify(keys []CircuitKeys, committees []Committee) error {
	return r.VerifyWith(keys, committees, listed(r.HolderBallots), listed(r.BlindSteps))
}

// VerifyWith is Verify for a record whose holders' ballots and blind steps are too many to keep in memory.
// The two sequences stand in for those fields, and each may be read more than once.
func (r *ElectionRecord) VerifyWith(keys []CircuitKeys, committees []Committee, holders iter.Seq2[HolderBallot, error], steps iter.Seq2[BlindStep, error]) error {
	anchors, err := newAnchors(keys, committees)
	if err != nil {
		return err
	}
	return r.verify(anchors, holders, steps)
}

func listed[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

func hasAny[T any](items iter.Seq2[T, error]) bool {
	for range items { //nolint:errcheck // An item that cannot be read is still there.
		return true
	}
	return false
}

func (r *ElectionRecord) verify(anchors *anchors, holders iter.Seq2[HolderBallot, error], steps iter.Seq2[BlindStep, error]) error {
	e := r.Election
	if err := e.validate(); err != nil {
		return fmt.Errorf("election: %w", err)
	}
	if e.VotingEnd == nil {
		if r.Snapshot != nil || r.Tally != nil || len(r.Powers)+len(r.Ballots)+len(r.Shares) > 0 || hasAny(steps) || hasAny(holders) {
			return errors.New("the election never started, yet has a snapshot, ballots or a tally")
		}
		return nil
	}
	if r.Snapshot == nil || r.Tally == nil || r.Snapshot.ElectionId != e.Id || r.Tally.ElectionId != e.Id {
		return errors.New("the election started, yet lacks a snapshot or a tally of its own")
	}
	committeeKey, err := anchors.committeeKey(r.Snapshot.KeyId)
	if err != nil {
		return fmt.Errorf("snapshot: %w", err)
	}
	powers, err := r.verifySnapshot()
	if err != nil {
		return err
	}
	cells, err := r.verifyBallots(anchors, holders, powers, committeeKey)
	if err != nil {
		return err
	}
	if e.Disclosure == DISCLOSURE_BLIND {
		return r.verifyBlindTally(anchors, steps)
	}
	if hasAny(steps) {
		return errors.New("blind steps: the election is not blind")
	}
	return r.verifyTally(anchors, cells)
}

func (r *ElectionRecord) verifySnapshot() (elgamal.Vector, error) {
	if int64(r.Snapshot.Delegates) != int64(len(r.Powers)) {
		return nil, fmt.Errorf("snapshot: it counts %d powers, but there are %d", r.Snapshot.Delegates, len(r.Powers))
	}
	if r.Snapshot.TotalPower > MaxTotalPower {
		return nil, errors.New("snapshot: its total power is 2^48 or more")
	}
	if terms := r.Election.Terms; terms.QuorumAt(r.Snapshot.TotalPower) != terms.Quorum {
		return nil, errors.New("election: its quorum is below its share of the snapshot's power")
	}
	powers := make(elgamal.Vector, len(r.Powers))
	for i, power := range r.Powers {
		if i > 0 && power.Slot <= r.Powers[i-1].Slot {
			return nil, fmt.Errorf("power of slot %d: repeated or out of order", power.Slot)
		}
		var err error
		if powers[i], err = elgamal.ParseCiphertext(power.Ciphertext); err != nil {
			return nil, fmt.Errorf("power of slot %d: %w", power.Slot, err)
		}
	}
	if !bytes.Equal(SnapshotRoot(r.Powers), r.Snapshot.Root) {
		return nil, errors.New("snapshot: the powers do not hash to its root")
	}
	return powers, nil
}

func (r *ElectionRecord) findPower(slot uint32) (at int, found bool) {
	return slices.BinarySearchFunc(r.Powers, slot, func(p EncryptedPower, slot uint32) int { return cmp.Compare(p.Slot, slot) })
}

func (r *ElectionRecord) verifyBallots(anchors *anchors, holders iter.Seq2[HolderBallot, error], powers elgamal.Vector,
	committeeKey elgamal.Point,
) (elgamal.Vector, error) {
	if int64(r.Tally.Ballots) != int64(len(r.Ballots)) {
		return nil, fmt.Errorf("tally: it counts %d ballots, but there are %d", r.Tally.Ballots, len(r.Ballots))
	}
	sum, err := r.deductHolders(anchors, holders, powers, committeeKey)
	if err != nil {
		return nil, err
	}
	for i, ballot := range r.Ballots {
		at, found := r.findPower(ballot.Slot)
		if !found || r.Powers[at].Address != ballot.Voter {
			return nil, fmt.Errorf("ballot of slot %d: its voter is not in the snapshot", ballot.Slot)
		}
		if i > 0 && ballot.Slot <= r.Ballots[i-1].Slot {
			return nil, fmt.Errorf("ballot of slot %d: repeated or out of order", ballot.Slot)
		}
		vector, err := ballot.verify(anchors, r.Election, powers[at], committeeKey)
		if err != nil {
			return nil, fmt.Errorf("ballot of slot %d: %w", ballot.Slot, err)
		}
		for cell := range sum {
			sum[cell] = sum[cell].Add(vector[cell])
		}
	}
	if !bytes.Equal(sum.Bytes(), r.Tally.Cells) {
		return nil, errors.New("tally: its cells are not the sum of the ballots")
	}
	return sum, nil
}

func (b Ballot) verify(anchors *anchors, e Election, power elgamal.Ciphertext, committeeKey elgamal.Point) (elgamal.Vector, error) {
	if b.ElectionId != e.Id || b.Revision == 0 {
		return nil, errors.New("it is for another election, or has no revision")
	}
	if e.Confidential() != (b.UnitProof != nil) || e.Confidential() != (len(b.UnitVector) > 0) {
		return nil, errors.New("a ballot has a unit vector and its proof exactly if it is confidential")
	}
	if !e.PrivateBallots {
		if len(b.Vector) > 0 || b.Proof != nil || b.Origin != nil {
			return nil, errors.New("a public ballot has only choices and a reason")
		}
		if err := e.ValidateChoices(b.Choices); err != nil {
			return nil, err
		}
		if err := validateReason(b.Reason); err != nil {
			return nil, err
		}
		return e.PublicVector(b.Choices, power), nil
	}
	if len(b.Choices) > 0 || b.Reason != "" || b.Proof == nil || b.Origin == nil {
		return nil, errors.New("a private ballot has a vector and a proof, and no choices or reason")
	}
	key, err := anchors.verifyingKey(b.Origin.KeysVersion, circuits.Fold)
	if err != nil {
		return nil, err
	}
	voter := Prover{ChainID: b.Origin.ChainId, Sender: b.Voter}
	if e.Confidential() {
		if !bytes.Equal(b.Proof.Commitment, b.UnitProof.Commitment) {
			return nil, errors.New("its two proofs have different commitments")
		}
		if _, err := fold.Verify(key, voter.UnitBallot(e, b.Revision, committeeKey), b.UnitVector, b.UnitProof.Native()); err != nil {
			return nil, fmt.Errorf("its unit vector: %w", err)
		}
	}
	return fold.Verify(key, voter.Ballot(e, b.Revision, power, committeeKey), b.Vector, b.Proof.Native())
}

func (r *ElectionRecord) verifyTally(anchors *anchors, cells elgamal.Vector) error {
	e, turn := r.Election, r.Tally.Turn
	tallied := e.Result.GetOutcome().Tallied()
	if tallied != (r.Tally.Proof != nil) || tallied != (r.Tally.Origin != nil) {
		return errors.New("result: a tallied result needs a proof, and no other has one")
	}
	if turn == nil {
		if tallied || len(r.Shares) > 0 {
			return errors.New("turn: there are shares or a result, but no turn")
		}
		return nil
	}
	committee, reporterKey, err := r.verifyTurn(anchors)
	if err != nil {
		return fmt.Errorf("turn: %w", err)
	}
	err = verifyShares(r.Shares, committee, reporterKey, cells, func(p Prover) transcript.Context {
		return p.Share(e.Id, turn.Number, turn.Epoch)
	})
	if err != nil {
		return err
	}
	complete := len(r.Shares) == int(committee.Threshold)
	if len(r.Shares) != int(turn.Shares) || complete != (turn.Deadline != nil) || tallied && !complete {
		return fmt.Errorf("shares: there are %d, the turn counts %d, and a result needs %d", len(r.Shares), turn.Shares, committee.Threshold)
	}
	if !tallied {
		return nil
	}
	if err := r.verifyResult(anchors, reporterKey); err != nil {
		return fmt.Errorf("result: %w", err)
	}
	return nil
}

func (r *ElectionRecord) verifyTurn(anchors *anchors) (Committee, elgamal.Point, error) {
	turn := r.Tally.Turn
	committee, err := anchors.committee(turn.Epoch)
	if err != nil {
		return committee, elgamal.Point{}, err
	}
	if r.Election.Phase == PHASE_VOTING || committee.KeyId != r.Snapshot.KeyId {
		return committee, elgamal.Point{}, errors.New("it is before the vote's end, or under another key than the snapshot")
	}
	if _, ok := committee.Member(turn.Reporter); !ok || !slices.Contains(turn.Cycle, turn.Reporter) || len(turn.Cycle) > len(committee.Members) {
		return committee, elgamal.Point{}, errors.New("its reporter or cycle does not fit the committee")
	}
	claim := Prover{ChainID: turn.ChainId, Sender: turn.Reporter}.Claim(r.Election.Id, turn.Number, turn.Epoch)
	reporterKey, err := threshold.VerifyKey(claim, turn.ReporterKey, turn.KeyProof)
	return committee, reporterKey, err
}

func verifyShares(shares []DecryptionShare, committee Committee, reporterKey elgamal.Point, cells elgamal.Vector,
	context func(Prover) transcript.Context,
) error {
	if len(shares) > int(committee.Threshold) {
		return fmt.Errorf("shares: there are %d, more than the threshold", len(shares))
	}
	for i, share := range shares {
		member, ok := committee.Member(share.Member)
		if !ok || member.Index != share.Index || i > 0 && share.Index <= shares[i-1].Index {
			return fmt.Errorf("share %d: not a member's, repeated or out of order", share.Index)
		}
		publicShare, err := elgamal.ParsePoint(member.PublicShare)
		if err == nil {
			bound := context(Prover{ChainID: share.ChainId, Sender: share.Member})
			_, err = threshold.VerifyDecryptionShare(bound, publicShare, reporterKey, cells, share.Vector, share.Proof)
		}
		if err != nil {
			return fmt.Errorf("share %d: %w", share.Index, err)
		}
	}
	return nil
}

func (r *ElectionRecord) verifyResult(anchors *anchors, reporterKey elgamal.Point) error {
	e, turn := r.Election, *r.Tally.Turn
	result, err := e.NativeResult(*e.Result)
	if err != nil {
		return err
	}
	cells, err := Reencrypt(r.Tally.Cells, r.Shares)
	if err != nil {
		return err
	}
	key, err := anchors.verifyingKey(r.Tally.Origin.KeysVersion, circuits.Tally)
	if err != nil {
		return err
	}
	statement := Prover{ChainID: r.Tally.Origin.ChainId, Sender: turn.Reporter}.Report(e, turn, reporterKey, cells)
	return tally.Verify(key, statement, result, r.Tally.Proof.Native())
}
