package keeper

import (
	"context"
	"time"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// startingNow stands in openElections for an election whose snapshot is due at the end of this block.
const startingNow = 0

// Election returns one election.
func (k *Keeper) Election(ctx context.Context, id uint64) (types.Election, error) {
	election, err := k.elections.Get(ctx, id)
	if err != nil {
		return election, kv.OrMissing(err, types.ErrElectionNotFound, "there is no election %d; the elections query lists them", id)
	}
	return withLapse(ctx, election), nil
}

// withLapse shows a proposal whose grace period has passed as lapsed. Time alone does that, so it is never stored.
func withLapse(ctx context.Context, election types.Election) types.Election {
	now := sdk.UnwrapSDKContext(ctx).BlockTime()
	if election.Execution.GetState() == types.EXECUTION_STATE_QUEUED && !now.Before(election.Execution.ExecuteBy) {
		election.Execution.State = types.EXECUTION_STATE_LAPSED
	}
	return election
}

func (k msgServer) CreateElection(goCtx context.Context, msg *types.MsgCreateElection) (*types.MsgCreateElectionResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	election, err := k.draftElection(ctx, params, msg)
	if err != nil {
		return nil, err
	}
	if err := k.reservePlace(ctx, params, &election); err != nil {
		return nil, err
	}
	if err := checkAgreed(msg, election); err != nil {
		return nil, err
	}
	escrowed := election.Deposit.AddAmount(election.UnpaidTallyFee(nil))
	if err := k.checkFunds(ctx, sender.bytes, escrowed); err != nil {
		return nil, err
	}
	ctx.GasMeter().ConsumeGas(uint64(len(k.hooks))*types.GasPerHook, "kite hooks")

	if err := k.send(ctx, sender.bytes, types.EscrowAddress(), escrowed); err != nil {
		return nil, err
	}
	if election.Id, err = kv.Increment(ctx, k.electionCount); err != nil {
		return nil, err
	}
	election.Creator = sender.text
	if err := k.storeElection(ctx, election); err != nil {
		return nil, err
	}
	return &types.MsgCreateElectionResponse{ElectionId: election.Id}, emit(ctx, &types.EventElectionCreated{ElectionId: election.Id, Creator: sender.text})
}

// checkAgreed refuses prices that have risen since the creator saw them.
func checkAgreed(msg *types.MsgCreateElection, election types.Election) error {
	above := func(price sdk.Coin, most *sdk.Coin) bool {
		return most != nil && (most.Denom != price.Denom || most.IsLT(price))
	}
	if above(election.Deposit, msg.MaxDeposit) {
		return types.ErrDepositTooHigh.Wrapf("it is now %s, and you allowed %s; review the election again", election.Deposit, msg.MaxDeposit)
	}
	if election.TallyFee != nil && above(*election.TallyFee, msg.MaxTallyFee) {
		return types.ErrTallyFeeTooHigh.Wrapf("it is now %s, and you allowed %s; review the election again", election.TallyFee, msg.MaxTallyFee)
	}
	return nil
}

// draftElection checks what a creator asks for, and gives it the terms that the params set.
func (k *Keeper) draftElection(ctx sdk.Context, params types.Params, msg *types.MsgCreateElection) (types.Election, error) {
	election := params.NewElection(msg)
	election.DepositState, election.Phase, election.CreatedAt = types.DEPOSIT_STATE_HELD, types.PHASE_PENDING, ctx.BlockTime()
	if err := params.CheckThreshold(msg); err != nil {
		return election, err
	}
	if err := k.checkWidth(ctx, election); err != nil {
		return election, err
	}
	switch {
	case len(msg.Description) > params.DescriptionLimit():
		return election, types.ErrInvalidText.Wrapf("the description has %d bytes; shorten it to %d", len(msg.Description), params.DescriptionLimit())
	case election.Disclosure.Rank() > params.MaxDisclosure.Rank():
		return election, types.ErrDisclosureTooHigh.Wrapf("this chain discloses at most %q; choose that or less", params.MaxDisclosure.Word())
	case election.Disclosure == types.DISCLOSURE_BLIND && !params.BlindTally:
		return election, types.ErrDisclosureTooHigh.Wrap("this chain holds no blind elections until governance sets its blind_tally param; choose outcome")
	case msg.ConfidentialBallots && types.OrZero(params.HoldersPeriod) == 0:
		return election, types.ErrWrongBallotType.Wrap("this chain has no confidential ballots until governance sets its holders_period param; ask for public or private ones")
	// A reader can prove what it read to anyone, so confidential ballots hide holders no better than public ones.
	case params.RequirePrivateBallots && (!msg.PrivateBallots || msg.ConfidentialBallots):
		return election, types.ErrWrongBallotType.Wrap("this chain's elections must have private ballots; ask for those")
	case params.RequireHolderOverrule && len(msg.Messages) > 0 && !election.Terms.HolderVotes:
		return election, types.ErrNoOverrule.Wrap("this chain takes no proposal with messages and private ballots; ask for public or confidential ballots")
	}
	if err := k.checkReadFits(ctx, params, election); err != nil {
		return election, err
	}
	messages, err := k.newProposalMessages(ctx, msg.Messages)
	if err != nil {
		return election, err
	}
	return election, k.applyGrant(ctx, params, &election, messages)
}

// checkWidth refuses a threshold that the committee could not tally with the power that there is now.
func (k *Keeper) checkWidth(ctx sdk.Context, election types.Election) error {
	if election.Terms.Threshold == nil {
		return nil
	}
	total, err := k.totalPower.Peek(ctx)
	if err != nil {
		return err
	}
	return election.Terms.Threshold.CheckWidth(total)
}

// reservePlace sets a new election's deposit, tally fee and start window. It refuses one that nobody could tally,
// since its creator would lose the deposit.
func (k *Keeper) reservePlace(ctx sdk.Context, params types.Params, election *types.Election) error {
	committee, err := k.committees.Present(ctx)
	if err != nil {
		return err
	}
	if _, err := k.keys.At(ctx, 0); err != nil {
		return err
	}
	open, err := k.listOpenElections(ctx)
	if err != nil {
		return err
	}
	if len(open) >= int(params.MaxOpenElections) {
		return types.ErrTooManyElections.Wrapf("the most is %d; try again when one has ended", params.MaxOpenElections)
	}
	fee := placeFee(params, len(open))
	if election.Deposit = fee.AddAmount(params.Deposit); fee.IsPositive() {
		election.PlaceFee = &fee
	}
	election.TallyFee = params.TallyFee(*election, committee.Threshold)
	election.StartAfter = ctx.BlockTime().Add(params.VotingDelay)
	if by := committee.RedelegateBy; by != nil && by.After(election.StartAfter) {
		election.StartAfter = *by
	}
	election.StartBy = election.StartAfter.Add(params.StartWindow)
	return nil
}

func (k msgServer) StartElection(goCtx context.Context, msg *types.MsgStartElection) (*types.MsgStartElectionResponse, error) {
	ctx, election, err := k.beginAsCreator(goCtx, msg, msg.Sender, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	if ctx.BlockTime().Before(election.StartAfter) {
		return nil, types.ErrStartTooEarly.Wrapf("start election %d from %s", election.Id, formatTime(election.StartAfter))
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	starts, err := k.startsInBlock(ctx)
	if err != nil {
		return nil, err
	}
	if starts >= params.MaxStartsPerBlock {
		return nil, types.ErrTooManyStarts.Wrapf("the most is %d; try again in the next block", params.MaxStartsPerBlock)
	}
	if err := k.checkWidth(ctx, election); err != nil {
		return nil, err
	}
	if err := k.followers.CheckLag(ctx); err != nil {
		return nil, err
	}
	active, err := k.roster.ActiveCount(ctx)
	if err != nil {
		return nil, err
	}
	ctx.GasMeter().ConsumeGas(active*types.GasPerSnapshotEntry, "kite snapshot")
	end := ctx.BlockTime().Add(election.Terms.VotingPeriod)
	election.Phase, election.VotingEnd = types.PHASE_STARTING, &end
	return &types.MsgStartElectionResponse{}, k.storeElection(ctx, election)
}

// startsInBlock counts the elections whose snapshots are due at the end of this block.
func (k *Keeper) startsInBlock(ctx sdk.Context) (starts uint32, err error) {
	open, err := k.listOpenElections(ctx)
	for _, entry := range open {
		if entry.Value == startingNow {
			starts++
		}
	}
	return starts, err
}

func (k msgServer) CancelElection(goCtx context.Context, msg *types.MsgCancelElection) (*types.MsgCancelElectionResponse, error) {
	ctx, election, err := k.beginAsCreator(goCtx, msg, msg.Sender, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	return &types.MsgCancelElectionResponse{}, k.endElection(ctx, election, types.Result{Outcome: types.OUTCOME_CANCELLED})
}

// beginAsCreator is begin for what only a creator may do, and only while the election is pending.
func (k *Keeper) beginAsCreator(goCtx context.Context, msg sdk.Msg, signer string, id uint64) (sdk.Context, types.Election, error) {
	ctx, sender, err := k.begin(goCtx, msg, signer)
	if err != nil {
		return ctx, types.Election{}, err
	}
	election, err := k.Election(ctx, id)
	switch {
	case err != nil:
	case election.Creator != sender.text:
		err = types.ErrNotCreator.Wrapf("only %s may start or cancel election %d", election.Creator, id)
	case election.VotingEnd != nil:
		err = types.ErrAlreadyStarted.Wrapf("election %d starts once, and cannot be cancelled after that", id)
	case election.Phase == types.PHASE_ENDED || !ctx.BlockTime().Before(election.StartBy):
		err = types.ErrElectionEnded.Wrapf("election %d was cancelled or not started in time; create another", id)
	}
	return ctx, election, err
}

// storeElection writes an election and keeps openElections in step.
func (k *Keeper) storeElection(ctx sdk.Context, election types.Election) error {
	if err := k.elections.Set(ctx, election.Id, election); err != nil {
		return err
	}
	switch election.Phase {
	case types.PHASE_ENDED:
		return k.openElections.Remove(ctx, election.Id)
	case types.PHASE_STARTING:
		return k.openElections.Set(ctx, election.Id, startingNow)
	default:
		return k.openElections.Set(ctx, election.Id, election.Deadline().UnixNano())
	}
}

// listOpenElections gives ids and deadlines. The cap on open elections bounds it.
func (k *Keeper) listOpenElections(ctx context.Context) ([]collections.KeyValue[uint64, int64], error) {
	iterator, err := k.openElections.Iterate(ctx, nil)
	if err != nil {
		return nil, err
	}
	return iterator.KeyValues()
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339) }
