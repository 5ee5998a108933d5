package types

import (
	"errors"
	"slices"
	"time"
)

// validate checks that a stored election is one that the chain could have left at the end of a block.
func (e Election) validate() error {
	created := MsgCreateElection{
		Title: e.Title, Description: e.Description, Options: e.Options, Ranks: e.Ranks,
		Disclosure: e.Disclosure, Topic: e.Topic, Messages: e.Messages,
	}
	if err := created.ValidateBasic(); err != nil {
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
	if e.Deposit.Validate() != nil || e.Deposit.Amount.BigInt().BitLen() > maxDepositBits {
		return errors.New("its deposit is not a valid amount")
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
	return (e.Execution.State == EXECUTION_STATE_QUEUED || e.Execution.State == EXECUTION_STATE_EXECUTED) &&
		e.Execution.ExecuteAfter.Equal(want.ExecuteAfter) && e.Execution.ExecuteBy.Equal(want.ExecuteBy)
}

func (t Terms) validate() error {
	if t.Quorum > MaxTotalPower || t.PercentDecimals > 2 {
		return ErrInvalidParams.Wrap("quorum must be below 2^48, and percent_decimals at most 2")
	}
	return validateDurations([]namedDuration{
		{"voting_period", t.VotingPeriod, time.Millisecond},
		{"report_timeout", t.ReportTimeout, time.Millisecond},
		{"tally_window", t.TallyWindow, time.Millisecond},
		{"timelock", t.Timelock, 0},
		{"grace_period", t.GracePeriod, time.Millisecond},
	})
}
