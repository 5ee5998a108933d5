package types

import (
	"bytes"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/internal/holder"
)

// These checks need no state and do no curve work, so a node refuses an oversized message at once.

// ValidateBasic checks the name and statement.
func (m *MsgRegister) ValidateBasic() error { return validateProfile(m.Name, m.Statement) }

// ValidateBasic checks the name and statement.
func (m *MsgEditDelegate) ValidateBasic() error { return validateProfile(m.Name, m.Statement) }

// ValidateBasic checks the set's order and all lengths.
func (m *MsgDelegate) ValidateBasic() error {
	if err := validateParts(m.Parts, m.Amount.Amount); err != nil {
		return err
	}
	if err := validateSealSize(m.SealedReceipt); err != nil {
		return err
	}
	return validateAllocation(m.AnonymitySet, m.Vector, m.Proof)
}

// ValidateBasic checks the topic, the set's order and all lengths.
func (m *MsgRedelegate) ValidateBasic() error {
	if err := ValidateTopic(m.Topic); err != nil {
		return err
	}
	if err := validateParts(m.Parts, m.Amount.Amount); err != nil {
		return err
	}
	if err := validateSealSize(m.SealedReceipt); err != nil {
		return err
	}
	return validateAllocation(m.AnonymitySet, m.Vector, m.Proof)
}

// ValidateBasic checks the topic.
func (m *MsgUndelegate) ValidateBasic() error { return ValidateTopic(m.Topic) }

// validateSealSize allows one length, so that none can follow the choice.
func validateSealSize(seal []byte) error {
	if len(seal) != 0 && len(seal) != holder.SealSize {
		return ErrInvalidLength.Wrapf("the sealed receipt has %d bytes; send %d, or none", len(seal), holder.SealSize)
	}
	return nil
}

func validateAllocation(set []uint32, vector []byte, proof Proof) error {
	if len(set) == 0 || len(set) > fold.MaxEntries {
		return ErrSetSize.Wrapf("got %d slots; name at least 1, and no more than the max_anonymity_set param", len(set))
	}
	for i := 1; i < len(set); i++ {
		if set[i] == set[i-1] {
			return ErrRepeatedSlot.Wrapf("slot %d is in the set twice; name it once", set[i])
		}
		if set[i] < set[i-1] {
			return ErrUnsortedSet.Wrapf("slot %d comes after slot %d; sort the set, since order can give the choice away", set[i], set[i-1])
		}
	}
	if len(vector) != len(set)*elgamal.CiphertextSize {
		return ErrInvalidLength.Wrapf("the vector has %d bytes; a set of %d needs %d", len(vector), len(set), len(set)*elgamal.CiphertextSize)
	}
	return proof.validateSize()
}

// ValidateBasic checks the text, the options and the size of the messages.
func (m *MsgCreateElection) ValidateBasic() error {
	if m.Title == "" {
		return ErrInvalidText.Wrap("an election needs a title")
	}
	if err := validateLine("title", m.Title, MaxTitleLength); err != nil {
		return err
	}
	if err := validateText("description", m.Description, MaxDescriptionLength); err != nil {
		return err
	}
	if err := ValidateTopic(m.Topic); err != nil {
		return err
	}
	if m.Disclosure != DISCLOSURE_UNSPECIFIED && m.Disclosure.Rank() == 0 {
		return ErrDisclosureTooHigh.Wrapf("there is no disclosure %d; choose blind, outcome, percent or totals", m.Disclosure)
	}
	if m.MaxDeposit != nil && m.MaxDeposit.Validate() != nil {
		return ErrInvalidAmount.Wrap("max_deposit is not a valid amount; leave it out to pay any deposit")
	}
	if m.MaxTallyFee != nil && m.MaxTallyFee.Validate() != nil {
		return ErrInvalidAmount.Wrap("max_tally_fee is not a valid amount; leave it out to pay any fee")
	}
	options, ranks, kind := m.Shape()
	if err := validateOptions(options, ranks); err != nil {
		return err
	}
	if err := m.validateThreshold(kind); err != nil {
		return err
	}
	if len(m.Messages) > 0 && kind != ELECTION_KIND_APPROVAL {
		return ErrInvalidProposalMsg.Wrap("only an unranked election with the options yes,no,abstain may carry messages")
	}
	size := 0
	for i, msg := range m.Messages {
		if msg == nil {
			return ErrInvalidProposalMsg.Wrapf("message %d is empty", i+1)
		}
		size += len(msg.TypeUrl) + len(msg.Value)
	}
	if len(m.Messages) > MaxProposalMessages || size > MaxProposalBytes {
		return ErrInvalidProposalMsg.Wrapf("got %d messages of %d bytes; the most is %d of %d in all, so split the proposal",
			len(m.Messages), size, MaxProposalMessages, MaxProposalBytes)
	}
	return nil
}

// ValidateBasic checks the reason.
func (m *MsgVote) ValidateBasic() error { return validateReason(m.Reason) }

// ValidateBasic checks the reason.
func (m *MsgVoteAsHolder) ValidateBasic() error { return validateReason(m.Reason) }

func validateReason(reason string) error { return validateText("reason", reason, MaxReasonLength) }

// ValidateBasic checks the lengths that hold in any election.
func (m *MsgVotePrivately) ValidateBasic() error {
	if err := validateBallotSize(m.Vector, m.Proof); err != nil || m.UnitProof == nil && len(m.UnitVector) == 0 {
		return err
	}
	if m.UnitProof == nil {
		return ErrProofLength.Wrap("the unit vector has no proof")
	}
	if err := validateBallotSize(m.UnitVector, *m.UnitProof); err != nil {
		return err
	}
	if !bytes.Equal(m.Proof.Commitment, m.UnitProof.Commitment) {
		return ErrOtherCommitment.Wrap("the ballot's two vectors could hold different choices; prove both from one opening")
	}
	return nil
}

func validateBallotSize(vector []byte, proof Proof) error {
	if err := validateVectorSize(vector, tally.MaxCells); err != nil {
		return err
	}
	return proof.validateSize()
}

// ValidateBasic checks the length that holds in any election.
func (m *MsgSubmitShare) ValidateBasic() error { return validateShareSize(m.Vector, m.Proof) }

// ValidateBasic refuses oversized fields.
func (m *MsgClaimReport) ValidateBasic() error { return validateFieldSizes(m.ReporterKey, m.KeyProof) }

// ValidateBasic refuses oversized fields.
func (m *MsgJoinKeygen) ValidateBasic() error { return validateFieldSizes(m.TransportKey, m.KeyProof) }

// ValidateBasic refuses oversized fields.
func (m *MsgSubmitDeal) ValidateBasic() error {
	return validateFieldSizes(m.Dealing.Commitments, m.Dealing.EphemeralKey, m.Dealing.Shares, m.Dealing.Proof)
}

// ValidateBasic refuses an oversized complaint.
func (m *MsgComplain) ValidateBasic() error { return validateFieldSizes(m.Complaint) }

func validateShareSize(vector, proof []byte) error {
	if err := validateVectorSize(vector, max(tally.MaxCells, noise.MaxCells)); err != nil {
		return err
	}
	return validateFieldSizes(proof)
}

// validateFieldSizes is a coarse bound for the committee's messages. The exact sizes depend on the committee.
func validateFieldSizes(fields ...[]byte) error {
	const most = 4 << 10
	for _, field := range fields {
		if len(field) > most {
			return ErrInvalidLength.Wrapf("a field has %d bytes; none has more than %d", len(field), most)
		}
	}
	return nil
}

// NewMsgReportResult reports what the tally circuit has proven of an election.
func NewMsgReportResult(sender string, e Election, proven tally.Result, proof circuits.Proof) *MsgReportResult {
	r := e.NewResult(proven)
	return &MsgReportResult{
		Sender: sender, ElectionId: e.Id, Outcome: r.Outcome, Winner: r.Winner, BasisPoints: r.BasisPoints, Totals: r.Totals, Proof: NewProof(proof),
	}
}

// ValidateBasic checks the lengths that hold in any election.
func (m *MsgReportResult) ValidateBasic() error {
	if max(len(m.BasisPoints), len(m.Totals)) > tally.MaxCells {
		return ErrInvalidLength.Wrapf("a result has at most %d figures of a kind", tally.MaxCells)
	}
	return m.Proof.validateSize()
}

// ValidateBasic checks the lengths that hold in any release.
func (m *MsgAddNoise) ValidateBasic() error {
	if err := validateVectorSize(m.Vector, noise.MaxCells); err != nil {
		return err
	}
	return m.Proof.validateSize()
}

// ValidateBasic checks the length that holds in any release.
func (m *MsgSubmitReleaseShare) ValidateBasic() error { return validateShareSize(m.Vector, m.Proof) }

func validateVectorSize(vector []byte, most int) error {
	if len(vector) == 0 || len(vector)%elgamal.CiphertextSize != 0 || len(vector) > most*elgamal.CiphertextSize {
		return ErrInvalidLength.Wrapf("the vector has %d bytes; send %d for each cell, and 1 to %d cells", len(vector), elgamal.CiphertextSize, most)
	}
	return nil
}

// ValidateBasic checks the chunk's size.
func (m *MsgUploadKeyChunk) ValidateBasic() error {
	if len(m.Data) == 0 || len(m.Data) > KeyChunkSize {
		return ErrInvalidLength.Wrapf("the chunk has %d bytes; send 1 to %d", len(m.Data), KeyChunkSize)
	}
	return nil
}

// CircuitKeys are the keys that the message would put in force, without their version.
func (m *MsgSetCircuitKeys) CircuitKeys() CircuitKeys {
	return CircuitKeys{TestKeys: len(m.CeremonyDigest) == 0, CeremonyDigest: m.CeremonyDigest, Keys: m.Keys}
}

// ValidateBasic checks that every circuit has a key of a possible size.
func (m *MsgSetCircuitKeys) ValidateBasic() error { return m.CircuitKeys().validateSizes() }

// ValidateBasic checks the threshold and members.
func (m *MsgReshare) ValidateBasic() error {
	return validateCandidates(m.Threshold, m.MinMembers, m.Members)
}

// ValidateBasic checks the threshold and members.
func (m *MsgReplaceKey) ValidateBasic() error {
	return validateCandidates(m.Threshold, m.MinMembers, m.Members)
}

// ValidateBasic checks each param's range.
func (m *MsgUpdateParams) ValidateBasic() error { return m.Params.Validate() }
