package types

import (
	"errors"
	"slices"
	"time"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
)

// validate checks that a stored election is one that the chain could have left at the end of a block.
func (e Election) validate() error {
	created := MsgCreateElection{
		Title: e.Title, Description: e.Description, Options: e.Options, Ranks: e.Ranks,
		Disclosure: e.Disclosure, Topic: e.Topic, Messages: StoredMessages(e.Messages), Threshold: e.Terms.Threshold,
	}
	for i, message := range created.Messages {
		// Its bytes were within the limit, but all that is left is their text, which is longer.
		if message.GetTypeUrl() == opaqueTypeURL {
			created.Messages[i] = &codectypes.Any{TypeUrl: opaqueTypeURL}
		}
	}
	if err := errors.Join(created.ValidateBasic(), ValidateTopic(e.DeclinedTopic)); err != nil {
		return err
	}
	options, ranks, kind := created.Shape()
	if !slices.Equal(options, e.Options) || ranks != e.Ranks || kind != e.Kind || e.Disclosure == DISCLOSURE_UNSPECIFIED {
		return errors.New("its options, ranks, kind and disclosure do not fit together")
	}
	if err := validateAddress(e.Creator); err != nil {
		return err
	}
	if err := e.Terms.validate(); err != nil {
		return err
	}
	if e.Deposit.Validate() != nil || e.Deposit.Amount.BigInt().BitLen() > maxDepositBits+1 {
		return errors.New("its deposit is not a valid amount")
	}
	if fee := e.PlaceFee; fee != nil && (fee.Validate() != nil || fee.Denom != e.Deposit.Denom || fee.Amount.GT(e.Deposit.Amount)) {
		return errors.New("its place fee is not a part of its deposit")
	}
	if err := e.validateTallyFee(); err != nil {
		return err
	}
	if e.Terms.ObjectionPeriod != nil && (e.Kind != ELECTION_KIND_APPROVAL || e.PrivateBallots) {
		return errors.New("only a yes/no election with public ballots has an objection period")
	}
	if t := e.Terms.Threshold; t != nil && (e.Disclosure != DISCLOSURE_BLIND || *t != t.lowestTerms() || *t == half) {
		return errors.New("only a blind election has a threshold, which is in lowest terms and is not a half")
	}
	if err := e.validateConfidential(); err != nil {
		return err
	}
	if e.Topic == "" && e.Terms.WithinTopicGrant || e.Topic != "" && e.DeclinedTopic != "" {
		return errors.New("its topic does not fit its grant")
	}
	if !e.phaseFits() {
		return errors.New("its phase, times, deposit and result do not fit together")
	}
	if !e.executionFits() {
		return errors.New("its execution does not follow from its result")
	}
	return nil
}

func (e Election) phaseFits() bool {
	started := e.VotingEnd != nil
	switch e.Phase {
	case PHASE_PENDING, PHASE_VOTING, PHASE_TALLYING:
		return started == (e.Phase != PHASE_PENDING) && e.Result == nil && e.DepositState == DEPOSIT_STATE_HELD
	case PHASE_ENDED:
		if e.Result == nil || e.DepositState < DEPOSIT_STATE_HELD || e.DepositState > DEPOSIT_STATE_FORFEITED {
			return false
		}
		if e.Result.Outcome.Tallied() {
			return started
		}
		bare := e.Result.Winner == "" && len(e.Result.BasisPoints)+len(e.Result.Totals) == 0
		return bare && (e.Result.Outcome == OUTCOME_EXPIRED || e.Result.Outcome == OUTCOME_CANCELLED && !started)
	default:
		return false
	}
}

func (e Election) executionFits() bool {
	want := e.NewExecution()
	if want == nil || e.Execution == nil {
		return want == nil && e.Execution == nil
	}
	return slices.Contains([]ExecutionState{EXECUTION_STATE_QUEUED, EXECUTION_STATE_EXECUTED, EXECUTION_STATE_VETOED}, e.Execution.State) &&
		e.Execution.ExecuteAfter.Equal(want.ExecuteAfter) && e.Execution.ExecuteBy.Equal(want.ExecuteBy)
}

func (t Terms) validate() error {
	if t.Quorum > MaxTotalPower || t.PercentDecimals > 2 {
		return ErrInvalidParams.Wrap("quorum must be below 2^48, and percent_decimals at most 2")
	}
	if t.QuorumBasisPoints > maxQuorumBasisPoints {
		return ErrInvalidParams.Wrapf("quorum_basis_points is %d; the most is %d, which is half of the power", t.QuorumBasisPoints, maxQuorumBasisPoints)
	}
	if t.TallyPrice > maxFee {
		return ErrInvalidParams.Wrap("tally_price must be below 2^31 power units")
	}
	if period := t.ObjectionPeriod; period != nil && *period <= 0 {
		return ErrInvalidParams.Wrapf("objection_period is %s; it must be from 0s to half of voting_period", period)
	}
	if period := t.ObjectionPeriod; period != nil && *period > t.VotingPeriod/2 {
		return ErrInvalidParams.Wrapf("voting_period, %s, is less than twice objection_period, %s; lengthen the one or shorten the other", t.VotingPeriod, period)
	}
	return validateDurations([]namedDuration{
		{"voting_period", t.VotingPeriod, time.Millisecond},
		{"report_timeout", t.ReportTimeout, time.Millisecond},
		{"tally_window", t.TallyWindow, time.Millisecond},
		{"timelock", t.Timelock, 0},
		{"grace_period", t.GracePeriod, time.Millisecond},
	})
}
