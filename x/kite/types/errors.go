package types

import (
	"google.golang.org/grpc/codes"

	errorsmod "cosmossdk.io/errors"
)

// The codes are part of the API: add to them, and never renumber.

// Tokens.
var (
	ErrWrongDenom        = invalid(2, "wrong denom")
	ErrInvalidAmount     = invalid(3, "invalid amount")
	ErrInsufficientFunds = refused(4, "too few funds")
	ErrTooMuchPower      = refused(5, "escrowed power would reach 2^48")
	ErrStakeTooLow       = invalid(6, "stake below the minimum")
)

// Encodings and proofs.
var (
	ErrInvalidLength     = invalid(10, "wrong length")
	ErrPointNotOnCurve   = invalid(11, "point is off the curve")
	ErrPointNotInGroup   = invalid(12, "point is outside the prime-order subgroup")
	ErrPointNotCanonical = invalid(13, "encoding is not canonical")
	ErrProofLength       = invalid(14, "proof has the wrong length")
	ErrMalformedProof    = invalid(15, "malformed proof")
	ErrInvalidProof      = invalid(16, "proof does not hold")
	ErrInvalidText       = invalid(17, "invalid text")
	ErrInvalidTopic      = invalid(18, "invalid topic")
)

// Delegates and delegations.
var (
	ErrAlreadyRegistered = refused(20, "already an active delegate")
	ErrNotDelegate       = missing(21, "not an active delegate")
	ErrNameTaken         = refused(22, "name is taken")
	ErrTooManyDelegates  = refused(23, "too many active delegates")
	ErrRoleConflict      = refused(24, "a delegate cannot also delegate")
	ErrAlreadyDelegated  = refused(25, "already delegated")
	ErrNoDelegation      = missing(26, "no such delegation")
	ErrStaleDelegation   = refused(27, "delegation is under a replaced key")
	ErrSetSize           = invalid(28, "anonymity set is empty or too large")
	ErrUnknownSlot       = invalid(29, "unknown slot")
	ErrRepeatedSlot      = invalid(30, "repeated slot")
	ErrUnsortedSet       = invalid(31, "anonymity set is not sorted")
	ErrTooManyTopics     = refused(32, "too many topic delegations")
	ErrNotIdle           = refused(33, "the delegate may keep its seat")
)

// Elections and ballots.
var (
	ErrElectionNotFound   = missing(40, "no such election")
	ErrInvalidOptions     = invalid(41, "invalid options")
	ErrDisclosureTooHigh  = invalid(42, "disclosure not allowed")
	ErrTooManyElections   = refused(43, "too many open elections")
	ErrNotCreator         = refused(44, "not the election's creator")
	ErrAlreadyStarted     = refused(45, "election has already started")
	ErrStartTooEarly      = refused(46, "voting delay has not passed")
	ErrElectionEnded      = refused(47, "election has ended")
	ErrTooManyStarts      = refused(48, "too many starts in this block")
	ErrVotingNotStarted   = refused(49, "voting has not started")
	ErrVotingClosed       = refused(50, "voting has closed")
	ErrNotInSnapshot      = missing(51, "not in the election's snapshot")
	ErrWrongBallotType    = invalid(52, "wrong kind of ballot")
	ErrInvalidChoice      = invalid(53, "invalid choice")
	ErrWrongRevision      = refused(54, "wrong revision")
	ErrBallotNotFound     = missing(55, "no such ballot")
	ErrNoResult           = missing(56, "no result yet")
	ErrInvalidProposalMsg = invalid(57, "invalid proposal message")
	ErrWrongSigner        = invalid(58, "the treasury must be a proposal message's only signer")
	ErrNotExecutable      = refused(59, "nothing to execute")
	ErrTimelock           = refused(60, "timelock has not passed")
	ErrGracePeriodOver    = refused(61, "grace period is over")
	ErrAlreadyExecuted    = refused(62, "already executed")
	ErrExecutionFailed    = refused(63, "a proposal message failed")
	ErrObjectionsOnly     = refused(64, "only objections are taken now")
	ErrNotGuardian        = refused(65, "not the guardian")
	ErrVetoed             = refused(66, "the guardian vetoed the proposal")
	ErrNotVetoable        = refused(67, "the proposal cannot be vetoed")
	ErrBeyondGrant        = refused(68, "beyond the topic's grant")
	ErrDepositTooHigh     = refused(69, "the deposit is more than was agreed to")
)

// Committee, tally and noise.
var (
	ErrNoCommittee        = missing(70, "no committee key")
	ErrNotMember          = refused(71, "not a committee member")
	ErrTallyTooEarly      = refused(72, "the vote has not ended")
	ErrTurnTaken          = refused(73, "not this member's turn")
	ErrWrongTurn          = refused(74, "no such turn is open")
	ErrAlreadyContributed = refused(75, "already contributed")
	ErrEnoughShares       = refused(76, "no more shares are needed")
	ErrTooFewShares       = refused(77, "too few shares")
	ErrInvalidShare       = invalid(78, "invalid decryption share")
	ErrFalseResult        = invalid(79, "result does not follow from the tally")
	ErrInvalidCommittee   = invalid(80, "invalid committee")
	ErrWrongKeygenPhase   = refused(81, "key generation is not in that round and phase")
	ErrNotParticipant     = refused(82, "no part in this phase of key generation")
	ErrInvalidDeal        = invalid(83, "invalid deal")
	ErrKeyChanged         = invalid(84, "a resharing must keep the key")
	ErrFalseComplaint     = invalid(85, "false complaint")
	ErrReleaseNotFound    = missing(86, "no such release")
	ErrEnoughNoise        = refused(87, "no more noise is needed")
	ErrTooLittleNoise     = refused(88, "the release lacks noise")
	ErrReplacingKey       = refused(89, "the committee key is being replaced")
)

// Configuration.
var (
	ErrInvalidParams  = invalid(90, "invalid params")
	ErrNoCircuitKeys  = missing(91, "no circuit keys")
	ErrInvalidKeys    = invalid(92, "invalid circuit keys")
	ErrChunkNotFound  = missing(93, "no such key chunk")
	ErrInvalidGenesis = invalid(94, "invalid genesis")
	ErrInvalidGrant   = invalid(95, "invalid topic grant")
)

// Power that follows stake, and a holder's own vote.
var (
	ErrNoStaking      = refused(120, "power cannot follow stake here")
	ErrNoStake        = refused(121, "nothing is staked")
	ErrWrongParts     = invalid(122, "wrong number of parts")
	ErrNotFollowing   = missing(123, "the account's power does not follow its stake")
	ErrRaiseByOther   = refused(124, "only the account itself may raise its power")
	ErrTooDearToLower = refused(125, "the delegations are too large to follow stake")
	ErrStakeUnchecked = refused(126, "unbonded tokens are still being taken out of the powers")
	ErrNoHolderVotes  = refused(127, "holders cannot vote in this election")
	ErrHolderMoved    = refused(128, "the delegation is not the one that the snapshot counted")
)

// The terms of a new election.
var (
	ErrNoOverrule       = invalid(139, "holders could not overrule their delegates")
	ErrTallyFeeTooHigh  = refused(140, "the tally fee is more than was agreed to")
	ErrInvalidThreshold = invalid(141, "invalid threshold")
)

// The count for x/gov.
var (
	ErrGovWiring       = refused(150, "the app is not wired to count for x/gov")
	ErrStakeOnly       = refused(151, "only staked tokens can be lent here")
	ErrProposalHeld    = refused(152, "the proposal is held")
	ErrProposalNotHeld = refused(153, "the proposal does not wait for the committee")
)

// Short signatures and sealed receipts.
var (
	ErrOtherMessage     = invalid(160, "the grant is for another message")
	ErrNoSealedReceipts = refused(161, "this chain keeps no sealed receipts")
)

// Confidential ballots.
var (
	ErrBallotsFinal    = refused(170, "the delegates' ballots are final")
	ErrHoldersTooEarly = refused(171, "the holders' period has not begun")
	ErrTooLittleToRead = refused(172, "too little power to read")
	ErrOtherCommitment = invalid(173, "two proofs have different commitments")
	ErrFalseLentVote   = invalid(174, "that is not what the holder's power voted for")
	ErrLentVoteOnce    = refused(175, "what a holder's power voted for is proven exactly once")
	ErrAlreadyRead     = refused(176, "the holder has asked already")
	ErrReadNotFound    = missing(177, "no such read")
	ErrReadTooCostly   = refused(178, "a read would not fit in a block")
)

func invalid(code uint32, text string) *errorsmod.Error {
	return errorsmod.RegisterWithGRPCCode(ModuleName, code, codes.InvalidArgument, text)
}

func refused(code uint32, text string) *errorsmod.Error {
	return errorsmod.RegisterWithGRPCCode(ModuleName, code, codes.FailedPrecondition, text)
}

func missing(code uint32, text string) *errorsmod.Error {
	return errorsmod.RegisterWithGRPCCode(ModuleName, code, codes.NotFound, text)
}
