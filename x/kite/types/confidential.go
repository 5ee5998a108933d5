package types

import (
	"errors"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/lentvote"
)

const (
	// MaxReadAnswers is the most reads that one message answers.
	MaxReadAnswers = 64

	defaultHoldersPeriod = 2 * day
	// defaultReadingPower is what a delegate's seat takes.
	defaultReadingPower = 100
	// defaultReadingPrice is the strict profile's tally_price.
	defaultReadingPrice = 50
)

// holdersPeriod bends to the vote, so that a change of voting_period alone is never refused for its sake.
func (p Params) holdersPeriod() time.Duration {
	if period := OrZero(p.HoldersPeriod); period <= p.VotingPeriod-p.VotingPeriod/4 {
		return period
	}
	return p.VotingPeriod / 2
}

func validateReading(leastPower, price uint64) error {
	if leastPower > MaxTotalPower || price > maxFee {
		return ErrInvalidParams.Wrap("least_reading_power must be below 2^48 power units, and reading_price below 2^31")
	}
	return nil
}

func (e Election) validateConfidential() error {
	t := e.Terms
	switch {
	case !e.Confidential() && t.HolderVotes && e.PrivateBallots:
		return errors.New("holders cannot vote where ballots are private")
	case !e.Confidential() && max(t.LeastReadingPower, t.ReadingPrice) > 0:
		return errors.New("only confidential ballots can be read")
	case e.Confidential() && (!e.PrivateBallots || !t.HolderVotes || t.InterimTallies || *t.HoldersPeriod <= 0 || *t.HoldersPeriod >= t.VotingPeriod):
		return errors.New("confidential ballots are private, let holders vote in a part of the vote, and have no running tallies")
	default:
		return validateReading(t.LeastReadingPower, t.ReadingPrice)
	}
}

// Confidential reports whether the ballots are private, yet open to each delegate's own holders.
func (e Election) Confidential() bool { return e.Terms.HoldersPeriod != nil }

// HoldersStart is when the delegates' ballots in a started, confidential election become final, and its holders'
// period begins. It is false if there is no such time.
func (e Election) HoldersStart() (time.Time, bool) {
	if e.VotingEnd == nil || !e.Confidential() {
		return time.Time{}, false
	}
	return e.VotingEnd.Add(-*e.Terms.HoldersPeriod), true
}

// CheckDelegatesPeriod says why a delegate may not vote now, in an election that is in its vote.
func (e Election) CheckDelegatesPeriod(now time.Time) error {
	if start, ok := e.HoldersStart(); ok && !now.Before(start) {
		return ErrBallotsFinal.Wrapf("since %s, only holders vote in election %d", start.UTC().Format(time.RFC3339), e.Id)
	}
	return nil
}

// CheckHoldersPeriod says why a holder may not read or overrule now, in an election that is in its vote.
func (e Election) CheckHoldersPeriod(now time.Time) error {
	switch start, ok := e.HoldersStart(); {
	case !ok:
		return ErrWrongBallotType.Wrapf("the ballots of election %d are not confidential", e.Id)
	case now.Before(start):
		return ErrHoldersTooEarly.Wrapf("delegates vote first; read or overrule in election %d from %s", e.Id, start.UTC().Format(time.RFC3339))
	default:
		return nil
	}
}

// CheckReadingPower says why a holder with that much power in the snapshot may not read.
func (e Election) CheckReadingPower(p Params, power uint64) error {
	if least := e.Terms.LeastReadingPower; power < least {
		return ErrTooLittleToRead.Wrapf("election %d counts %s of yours, and reading takes %s; you can still vote yourself", e.Id, p.Coin(p.Tokens(power)), p.Coin(p.Tokens(least)))
	}
	return nil
}

// ReadPay is what each share of a read earns. The reader pays for a threshold of them.
func (p Params) ReadPay(e Election) sdk.Coin {
	return p.Coin(p.pay(e.Terms.ReadingPrice, tallyMessageGas+e.shareGas()))
}

// LentVoteGas is the price of checking a lent vote over a set of that many slots, beside what their ballots cost.
func LentVoteGas(slots, cells uint64) uint64 {
	return FoldGas(slots) + 2*cells*(GasPerCheckedPoint+GasPerMultiplication) + 10*GasPerMultiplication
}

// ReadGas bounds the gas of the costliest read or overruling in an election: one in the largest set, all of
// whose slots have voted, by a holder with every topic that it may have.
func (p Params) ReadGas(e Election) uint64 {
	const stored = (elgamal.CiphertextSize + elgamal.ScalarSize + 3) * (gasPerTxByte + gasPerWrittenByte)
	slots, cells := uint64(p.MaxAnonymitySet), uint64(e.Cells())
	perSlot := stored + GasPerBallotLookup + cells*GasPerUnitCell + uint64(2+p.MaxTopics)*readGasPerEntry
	return baseGas + e.messageWorkGas() + e.shareGas() + LentVoteGas(slots, cells) + slots*perSlot
}

// NewLentVote converts a proof for a message.
func NewLentVote(p lentvote.Proof) *LentVote {
	return &LentVote{Vector: p.Vector, Proof: NewProof(p.Fold), Cells: p.Cells, SumProof: p.Sum}
}

// Native converts the lent vote for its verifier.
func (v LentVote) Native() lentvote.Proof {
	return lentvote.Proof{Vector: v.Vector, Fold: v.Proof.Native(), Cells: v.Cells, Sum: v.SumProof}
}

func (v *LentVote) validateSize() error {
	if v == nil {
		return nil
	}
	if err := validateVectorSize(v.Vector, fold.MaxEntries); err != nil {
		return err
	}
	if want := lentvote.SumSize(len(v.Vector) / elgamal.CiphertextSize); len(v.SumProof) != want {
		return ErrProofLength.Wrapf("the proof of the sum has %d bytes; this vector needs %d", len(v.SumProof), want)
	}
	return validateBallotSize(v.Cells, v.Proof)
}

// ValidateBasic checks the lengths that hold in any election.
func (m *MsgReadBallots) ValidateBasic() error {
	if err := validateFieldSizes(m.Key, m.KeyProof); err != nil {
		return err
	}
	return m.LentVote.validateSize()
}

// ValidateBasic checks the lengths that hold in any election.
func (m *MsgOverrule) ValidateBasic() error {
	if err := validateBallotSize(m.Vector, m.Proof); err != nil {
		return err
	}
	return m.LentVote.validateSize()
}

// ValidateBasic checks the number of answers, and the lengths that hold in any election.
func (m *MsgAnswerReads) ValidateBasic() error {
	if len(m.Answers) == 0 || len(m.Answers) > MaxReadAnswers {
		return ErrInvalidLength.Wrapf("got %d answers; send 1 to %d", len(m.Answers), MaxReadAnswers)
	}
	for _, answer := range m.Answers {
		if err := validateVectorSize(answer.Vector, tally.MaxCells); err != nil {
			return err
		}
		if err := validateFieldSizes(answer.Proof, []byte(answer.Reader)); err != nil {
			return err
		}
	}
	return nil
}

// Ballot is the holder's as a delegate's would be, with no slot.
func (b HolderBallot) Ballot() Ballot {
	return Ballot{
		ElectionId: b.ElectionId, Voter: b.Voter, Revision: b.Revision, Choices: b.Choices, Reason: b.Reason, Vector: b.Vector, Proof: b.Proof, Origin: b.Origin,
	}
}
