package types

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/threshold"
)

// validateReads follows validateElections. Members answer whatever read the chain shows them, so a file must not
// be able to put any other ciphertext there.
func (g *GenesisState) validateReads(anchors *anchors) error {
	var (
		checker  lentVoteChecker
		previous Read
	)
	for _, record := range g.Reads {
		read := record.Read
		if cmp.Or(cmp.Compare(read.ElectionId, previous.ElectionId), cmp.Compare(read.Reader, previous.Reader)) <= 0 {
			return errors.New("the reads are repeated or out of order")
		}
		if read.ElectionId == 0 || read.ElectionId > uint64(len(g.Elections)) {
			return fmt.Errorf("a read is for election %d, which does not exist", read.ElectionId)
		}
		election := &g.Elections[read.ElectionId-1]
		if _, ok := election.Election.HoldersStart(); !ok {
			return fmt.Errorf("election %d has a read, and no confidential vote", read.ElectionId)
		}
		var err error
		if read.ElectionId != previous.ElectionId {
			checker, err = election.newLentVoteChecker(anchors, anchors.committeeKeys[election.Snapshot.KeyId])
		}
		if err == nil {
			err = g.validateRead(checker, election, record)
		}
		if err != nil {
			return fmt.Errorf("read of %.100q in election %d: %w", read.Reader, read.ElectionId, err)
		}
		previous = read
	}
	return nil
}

func (g *GenesisState) validateRead(checker lentVoteChecker, election *ElectionRecord, record ReadRecord) error {
	read, lent := record.Read, record.LentVote
	if at, voted := slices.BinarySearchFunc(election.HolderBallots, read.Reader, func(b HolderBallot, reader string) int { return cmp.Compare(b.Voter, reader) }); voted {
		if lent != nil {
			return errors.New("it repeats the lent vote of its reader's ballot")
		}
		lent = election.HolderBallots[at].LentVote
	} else if _, err := checker.verifyLentVote(read.Reader, lent); err != nil {
		return err
	}
	if !bytes.Equal(read.Cells, lent.Vote.Cells) || !bytes.Equal(read.DelegationId, lent.DelegationId) || read.Power != lent.Power || read.Multiplier != lent.Multiplier {
		return errors.New("it is not of its reader's lent vote")
	}
	if err := election.Election.CheckReadingPower(g.Params, lent.Power); err != nil {
		return err
	}
	if read.KeyId != election.Snapshot.KeyId || !read.Deadline.Equal(*election.Election.VotingEnd) || !read.AskedAt.Before(read.Deadline) ||
		election.Election.CheckHoldersPeriod(read.AskedAt) != nil {
		return errors.New("its key or its times are not the election's")
	}
	if pay := g.Params.ReadPay(election.Election); read.SharePay.Validate() != nil || read.Fee.Validate() != nil || !read.SharePay.Equal(pay) ||
		read.Fee.Denom != pay.Denom || read.Fee.Amount.GT(pay.Amount.MulRaw(threshold.MaxMembers)) || read.Answered && !read.Fee.IsZero() {
		return errors.New("its fee does not follow from the election's price")
	}
	return record.verifyShares(checker.anchors, election.Election.Cells())
}

func (r ReadRecord) verifyShares(anchors *anchors, size int) error {
	read := r.Read
	committee, err := anchors.committee(read.Epoch)
	if err != nil {
		return err
	}
	if committee.KeyId != read.KeyId || len(r.Shares) != int(read.Shares) || read.Answered != (read.Shares == committee.Threshold) {
		return errors.New("its epoch or its count of shares is wrong")
	}
	key, err := threshold.VerifyKey(Prover{ChainID: read.ChainId, Sender: read.Reader}.Read(read.ElectionId), read.Key, read.KeyProof)
	if err != nil {
		return err
	}
	cells, err := elgamal.ParseVector(read.Cells, size)
	if err != nil {
		return err
	}
	return verifyShares(r.Shares, committee, key, cells, func(p Prover) transcript.Context { return p.ReadShare(read.ElectionId, read.Epoch) })
}
