package keeper

import (
	"context"
	"errors"
	"slices"

	"go.opentelemetry.io/otel/attribute"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/keeper/internal/refusal"
	"github.com/kitevote/kite/x/kite/types"
)

// beginBlindTally sets up the tally of a blind election whose vote has just ended.
func (k *Keeper) beginBlindTally(ctx sdk.Context, election types.Election) error {
	if election.Disclosure != types.DISCLOSURE_BLIND {
		return nil
	}
	snapshot, err := k.snapshots.Get(ctx, election.Id)
	if err != nil {
		return err
	}
	sum, err := k.tallies.Get(ctx, election.Id)
	if err != nil {
		return err
	}
	_, key, err := k.committees.PresentWithKey(ctx)
	if err != nil {
		return err
	}
	first, err := blind.Start(election.BlindTerms(snapshot.TotalPower, key, sum.Cells))
	// The power can grow between the start, which checks the threshold, and the snapshot.
	if errors.Is(err, blind.ErrTooWide) {
		return k.endElection(ctx, election, types.Result{Outcome: types.OUTCOME_EXPIRED})
	}
	if err != nil {
		return err
	}
	if first.Done() {
		return k.endElection(ctx, election, election.NewResult(first.Result))
	}
	return k.blindTallies.Set(ctx, election.Id, types.NewBlindTally(first, 0))
}

// openBlindTally is a blind tally in the hands of the present committee.
type openBlindTally struct {
	blind.Tally
	committee types.Committee
	steps     uint32
}

// loadBlindTally restarts a batch that an earlier epoch left unfinished, so a resharing itself has nothing to do.
func (k *Keeper) loadBlindTally(ctx sdk.Context, election types.Election, cells []byte) (openBlindTally, error) {
	stored, err := k.blindTallies.Get(ctx, election.Id)
	if err != nil {
		return openBlindTally{}, err
	}
	committee, key, err := k.committees.PresentWithKey(ctx)
	return openBlindTally{
		Tally:     stored.Native(election, key, cells).InEpoch(committee.Epoch, committee.Threshold),
		committee: committee,
		steps:     stored.Steps,
	}, err
}

func (k msgServer) SubmitBlindStep(goCtx context.Context, msg *types.MsgSubmitBlindStep) (*types.MsgSubmitBlindStepResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	if msg.ProposalId != 0 {
		return &types.MsgSubmitBlindStepResponse{}, k.submitGovStep(ctx, sender, msg)
	}
	election, sum, err := k.closedTally(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	if election.Disclosure != types.DISCLOSURE_BLIND {
		return nil, types.ErrNotBlind.Wrapf("election %d has a reporter; claim the report, or give a share", election.Id)
	}
	open, err := k.loadBlindTally(ctx, election, sum.Cells)
	if err != nil {
		return nil, err
	}
	next, err := open.verify(ctx, sender.prover(ctx).BlindStep(election.Id), msg.Move)
	if err != nil {
		return nil, err
	}

	err = emit(ctx, &types.EventBlindStep{ElectionId: election.Id, Batch: msg.Move.Batch, Step: msg.Move.Step, Sender: sender.text})
	if err != nil {
		return nil, err
	}
	// Members give shares at once, and none knows whether its own will be the last. So all have paid
	// alike for what follows.
	paid := withOwnMeter(ctx)
	step := types.BlindStep{Sender: sender.text, ChainId: ctx.ChainID(), Move: msg.Move}
	if err := k.blindSteps.Set(paid, collections.Join(election.Id, open.steps), step); err != nil {
		return nil, err
	}
	if err := k.payForTally(ctx, election, sum, sender, election.BlindWorkGas(open.Effort())); err != nil {
		return nil, err
	}
	if next.Done() {
		return &types.MsgSubmitBlindStepResponse{}, k.endElection(paid, election, election.NewResult(next.Result))
	}
	stored := types.NewBlindTally(next, open.steps+1)
	ctx.GasMeter().ConsumeGas(uint64(stored.Size())*types.GasPerBlindStateByte, "kite blind tally")
	return &types.MsgSubmitBlindStepResponse{}, k.blindTallies.Set(paid, election.Id, stored)
}

// verify checks a move's place and size, charges for it, and returns the state that it leads to.
func (open openBlindTally) verify(ctx sdk.Context, bound transcript.Context, posted types.BlindMove) (blind.Tally, error) {
	ctx.GasMeter().ConsumeGas(types.GasPerCheckedPoint, "kite public share")
	mover, err := open.committee.BlindMover(bound.Sender, posted.Step)
	if err != nil {
		return blind.Tally{}, err
	}
	move := posted.Native()
	if err := open.Check(mover.Index, move); err != nil {
		return blind.Tally{}, refusal.OfBlindStep(err)
	}
	// The settlement's price also covers the step's key and header in the store.
	ctx.GasMeter().ConsumeGas(types.BlindMoveGas(open.Cost())+types.GasPerSettlement, "kite blind step")
	done := measure(ctx, blindStepSeconds, attribute.Stringer("step", move.Step))
	next, err := open.Apply(bound, mover, move)
	done(err == nil)
	return next, refusal.OfBlindStep(err)
}

// withoutUnfinishedMask drops the last steps of a tally if they leave a mask half made. Two chains that shared
// them could each finish that mask in another way, and the two sums that they opened would give the exact margin.
// A finished mask stays, since it opens to the same sum on every chain.
func (k *Keeper) withoutUnfinishedMask(ctx context.Context, underWay bool, steps []types.BlindStep) ([]types.BlindStep, error) {
	if !underWay || len(steps) == 0 {
		return steps, nil
	}
	committee, err := k.committees.Present(ctx)
	if err != nil {
		return nil, err
	}
	last := steps[len(steps)-1].Move
	masked := int(last.Turn) + 1
	// Nobody can go on with the mask of an earlier epoch.
	if last.Step != types.BLIND_STEP_KIND_MASK || last.Epoch != committee.Epoch || masked == int(committee.Threshold) {
		return steps, nil
	}
	return steps[:len(steps)-masked], nil
}

// importBlindSteps rebuilds an unfinished tally from its steps, so a genesis file cannot hold a
// ciphertext for members to open that no verified step led to. The committees must be in the store.
func (k *Keeper) importBlindSteps(ctx sdk.Context, record types.ElectionRecord) error {
	election := record.Election
	// Earlier releases exported an unfinished mask.
	steps, err := k.withoutUnfinishedMask(ctx, election.Phase == types.PHASE_TALLYING, record.BlindSteps)
	if err != nil {
		return err
	}
	record.BlindSteps = steps
	for i, step := range steps {
		if err := k.blindSteps.Set(ctx, collections.Join(election.Id, uint32(i)), step); err != nil {
			return err
		}
	}
	if election.Disclosure != types.DISCLOSURE_BLIND || election.Phase != types.PHASE_TALLYING {
		return nil
	}
	committees, err := k.committees.All(ctx)
	if err != nil {
		return err
	}
	reached, err := record.BlindTally(committees)
	if err != nil {
		return err
	}
	return k.blindTallies.Set(ctx, election.Id, reached)
}

func (q queryServer) BlindTally(ctx context.Context, request *types.QueryBlindTallyRequest) (*types.QueryBlindTallyResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil || election.Disclosure != types.DISCLOSURE_BLIND || election.Phase != types.PHASE_TALLYING {
		return &types.QueryBlindTallyResponse{}, err
	}
	open, err := q.k.loadBlindTally(sdk.UnwrapSDKContext(ctx), election, nil)
	if err != nil {
		return nil, err
	}
	return open.describe(), nil
}

// describe says where the tally stands, and who may go next.
func (open openBlindTally) describe() *types.QueryBlindTallyResponse {
	now := types.NewBlindTally(open.Tally, open.steps)
	response := &types.QueryBlindTallyResponse{Tally: &now, Batches: uint32(open.Batches())}
	for _, member := range open.committee.Members {
		if now.Step == types.BLIND_STEP_KIND_SOLVE || !slices.Contains(now.Acted, member.Index) {
			response.Missing = append(response.Missing, member.Address)
		}
	}
	return response
}

func (q queryServer) BlindSteps(ctx context.Context, request *types.QueryBlindStepsRequest) (*types.QueryBlindStepsResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	steps, page, err := pageUnder(ctx, q.k.blindSteps, election.Id, capped(request.GetPagination(), blindStepsPerPage))
	return &types.QueryBlindStepsResponse{Steps: steps, Pagination: page}, err
}

// blindStepsPerPage keeps a page of the longest steps under gRPC's 4 MiB.
const blindStepsPerPage = 48
