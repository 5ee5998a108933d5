package keeper

import (
	"context"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/keeper/internal/keygen"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) ClaimReport(goCtx context.Context, msg *types.MsgClaimReport) (*types.MsgClaimReportResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	election, sum, err := k.reportedTally(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	committee, _, err := k.committees.Member(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	cycle, err := nextCycle(ctx, election, sum.Turn, committee.Epoch, sender.text)
	if err != nil {
		return nil, err
	}
	if next := sum.Turn.GetNumber() + 1; msg.Turn != next {
		return nil, types.ErrWrongTurn.Wrapf("this claims turn %d, and the next is %d", msg.Turn, next)
	}
	if err := keygen.VerifyKey(ctx, sender.prover(ctx).Claim(election.Id, msg.Turn, committee.Epoch), msg.ReporterKey, msg.KeyProof); err != nil {
		return nil, err
	}

	sum.Turn = &types.Turn{
		Number:      msg.Turn,
		Epoch:       committee.Epoch,
		Reporter:    sender.text,
		ReporterKey: msg.ReporterKey,
		KeyProof:    msg.KeyProof,
		ChainId:     ctx.ChainID(),
		Cycle:       cycle,
	}
	if err := k.shares.Clear(ctx, under(election.Id)); err != nil {
		return nil, err
	}
	if err := k.tallies.Set(ctx, election.Id, sum); err != nil {
		return nil, err
	}
	if err := k.payForTally(ctx, election, sum, sender, election.ClaimWorkGas()); err != nil {
		return nil, err
	}
	countTurn(ctx)
	return &types.MsgClaimReportResponse{}, emit(ctx, &types.EventReportClaimed{ElectionId: election.Id, Turn: msg.Turn, Reporter: sender.text})
}

// nextCycle checks that member may follow turn, and returns who will then have had a turn in the cycle.
func nextCycle(ctx sdk.Context, election types.Election, turn *types.Turn, epoch uint64, member string) ([]string, error) {
	if turn.GetEpoch() != epoch {
		return []string{member}, nil
	}
	at, complete := turn.ClaimableAt(member, election.Terms.ReportTimeout)
	switch {
	case !complete:
		return nil, types.ErrTurnTaken.Wrapf("turn %d, of %s, still waits for shares; give yours", turn.Number, turn.Reporter)
	case ctx.BlockTime().Before(at):
		return nil, types.ErrTurnTaken.Wrapf("turn %d is %s's; you may claim from %s", turn.Number, turn.Reporter, formatTime(at))
	case slices.Contains(turn.Cycle, member):
		return []string{member}, nil
	default:
		return append(turn.Cycle, member), nil
	}
}

func (k msgServer) SubmitShare(goCtx context.Context, msg *types.MsgSubmitShare) (*types.MsgSubmitShareResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	election, sum, err := k.reportedTally(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	committee, member, err := k.committees.Member(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	turn := sum.Turn
	if turn.GetEpoch() != committee.Epoch || turn.Number != msg.Turn {
		return nil, types.ErrWrongTurn.Wrapf("turn %d of election %d is not open to this committee; a member must claim the report first", msg.Turn, election.Id)
	}
	err = opening{
		shares:      k.shares,
		id:          election.Id,
		complete:    turn.Shares >= committee.Threshold,
		context:     sender.prover(ctx).Share(election.Id, turn.Number, turn.Epoch),
		reporterKey: turn.ReporterKey,
		cells:       sum.Cells,
	}.accept(ctx, member, msg.Vector, msg.Proof)
	if err != nil {
		return nil, err
	}
	if turn.Shares++; turn.Shares == committee.Threshold {
		deadline := ctx.BlockTime().Add(election.Terms.ReportTimeout)
		turn.Deadline = &deadline
	}
	if err := k.tallies.Set(ctx, election.Id, sum); err != nil {
		return nil, err
	}
	if err := k.payForTally(ctx, election, sum, sender, election.ShareWorkGas()); err != nil {
		return nil, err
	}
	return &types.MsgSubmitShareResponse{}, emit(ctx, &types.EventShareSubmitted{ElectionId: election.Id, Turn: turn.Number, Member: sender.text})
}

func (k msgServer) ReportResult(goCtx context.Context, msg *types.MsgReportResult) (*types.MsgReportResultResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	election, sum, err := k.reportedTally(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	// A turn that has its shares may finish after its deadline, or after a resharing, until another begins.
	if sum.Turn.GetReporter() != sender.text {
		return nil, types.ErrTurnTaken.Wrap("claim the report first")
	}
	if sum.Turn.Deadline == nil {
		return nil, types.ErrTooFewShares.Wrapf("turn %d has %d; wait for more members", sum.Turn.Number, sum.Turn.Shares)
	}
	result := types.Result{Outcome: msg.Outcome, Winner: msg.Winner, BasisPoints: msg.BasisPoints, Totals: msg.Totals}
	origin, err := k.verifyReport(ctx, sender, election, sum, result, msg.Proof)
	if err != nil {
		return nil, err
	}
	sum.Proof, sum.Origin = &msg.Proof, &origin
	if err := k.tallies.Set(ctx, election.Id, sum); err != nil {
		return nil, err
	}
	if err := k.payForTally(ctx, election, sum, sender, election.ReportWorkGas(sum.Turn.Shares)); err != nil {
		return nil, err
	}
	return &types.MsgReportResultResponse{}, k.endElection(ctx, election, result)
}

func (k *Keeper) verifyReport(ctx sdk.Context, reporter account, election types.Election, sum types.Tally, result types.Result, proof types.Proof) (types.ProofOrigin, error) {
	claimed, err := election.NativeResult(result)
	if err != nil {
		return types.ProofOrigin{}, err
	}
	cells, err := reencrypt(ctx, k.shares, election.Id, sum.Cells)
	if err != nil {
		return types.ProofOrigin{}, err
	}
	// Beside the fold, each cell's figures are public inputs, at a multiplication each.
	gas := types.FoldGas(cellCount(sum.Cells)) + 2*cellCount(sum.Cells)*types.GasPerMultiplication
	return k.verifyProof(ctx, circuits.Tally, gas, types.ErrFalseResult, func(key *circuits.VerifyingKey) error {
		reporterKey, err := elgamal.ParsePoint(sum.Turn.ReporterKey)
		if err != nil {
			return err
		}
		return tally.Verify(key, reporter.prover(ctx).Report(election, *sum.Turn, reporterKey, cells), claimed, proof.Native())
	})
}

// reportedTally is closedTally for a reporter's messages, none of which may touch a blind election.
func (k *Keeper) reportedTally(ctx sdk.Context, id uint64) (types.Election, types.Tally, error) {
	election, sum, err := k.closedTally(ctx, id)
	if election.Disclosure == types.DISCLOSURE_BLIND {
		err = types.ErrBlindElection.Wrapf("election %d has no reporter, and nobody may open its totals; run a daemon that knows the blind tally", id)
	}
	return election, sum, err
}

// closedTally returns an election that waits for its result. Before that, nothing may help to open its tally.
func (k *Keeper) closedTally(ctx sdk.Context, id uint64) (types.Election, types.Tally, error) {
	election, err := k.Election(ctx, id)
	switch {
	case err != nil:
	case election.Phase < types.PHASE_TALLYING:
		err = types.ErrTallyTooEarly.Wrapf("wait until election %d has closed", id)
	case election.Phase == types.PHASE_ENDED || !ctx.BlockTime().Before(election.Deadline()):
		err = types.ErrElectionEnded.Wrapf("election %d has its result, or has expired", id)
	}
	if err != nil {
		return election, types.Tally{}, err
	}
	sum, err := k.tallies.Get(ctx, id)
	return election, sum, err
}
