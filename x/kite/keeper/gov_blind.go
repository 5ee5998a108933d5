package keeper

import (
	"context"
	"encoding/binary"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// govStepKey is a proposal's id and a count's round, then the step's number from 0.
type govStepKey = collections.Pair[[]byte, uint32]

func stepsOf(proposalID uint64, round uint32) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(nil, proposalID), round)
}

// loadGovTally refuses a proposal that does not wait for the committee.
func (k *Keeper) loadGovTally(ctx sdk.Context, proposalID uint64) (types.GovCount, openBlindTally, error) {
	count, err := k.heldCount(ctx, proposalID)
	switch {
	case err != nil:
		return types.GovCount{}, openBlindTally{}, err
	case count == nil || count.Verdict != types.GOV_VERDICT_UNSPECIFIED:
		return types.GovCount{}, openBlindTally{}, types.ErrProposalNotHeld.Wrapf("proposal %d is open, or has its verdict", proposalID)
	case count.Deadline == nil:
		return *count, openBlindTally{}, types.ErrTallyTooEarly.Wrapf("the power of the holders who voted on proposal %d is still being taken out", proposalID)
	}
	committee, key, err := k.committees.PresentWithKey(ctx)
	if err != nil {
		return *count, openBlindTally{}, err
	}
	if committee.KeyId != count.KeyId || !ctx.BlockTime().Before(*count.Deadline) {
		return *count, openBlindTally{}, types.ErrProposalNotHeld.Wrapf("the committee's time for proposal %d is over, or its key was replaced", proposalID)
	}
	stored, err := k.govTallies.Get(ctx, proposalID)
	return *count, openBlindTally{count.Resume(stored, key).InEpoch(committee.Epoch, committee.Threshold), committee, stored.Steps}, err
}

func (k *Keeper) submitGovStep(ctx sdk.Context, sender account, msg *types.MsgSubmitBlindStep) error {
	count, open, err := k.loadGovTally(ctx, msg.ProposalId)
	if err != nil {
		return err
	}
	next, err := open.verify(ctx, sender.prover(ctx).GovStep(count), msg.Move)
	if err != nil {
		return err
	}
	if err := emit(ctx, &types.EventGovStep{ProposalId: count.ProposalId, Batch: msg.Move.Batch, Step: msg.Move.Step, Sender: sender.text}); err != nil {
		return err
	}
	// As in an election, every member has paid alike for what follows.
	paid := withOwnMeter(ctx)
	step := types.BlindStep{Sender: sender.text, ChainId: ctx.ChainID(), Move: msg.Move}
	if err := k.govSteps.Set(paid, collections.Join(stepsOf(count.ProposalId, count.Round), open.steps), step); err != nil {
		return err
	}
	if next.Done() {
		return k.decide(paid, &count, count.VerdictOf(next), types.GOV_METHOD_BLIND)
	}
	stored := types.NewBlindTally(next, open.steps+1)
	ctx.GasMeter().ConsumeGas(uint64(stored.Size())*types.GasPerBlindStateByte, "kite blind tally")
	return k.govTallies.Set(paid, count.ProposalId, stored)
}

func waitsForCommittee(count types.GovCount) bool {
	return count.Deadline != nil && count.Verdict == types.GOV_VERDICT_UNSPECIFIED
}

func (k *Keeper) importGovCounts(ctx sdk.Context, g *types.GenesisState) error {
	return kv.Each(g.GovCounts, func(record types.GovCountRecord) error { return k.importGovCount(ctx, record, g.Committees) })
}

// importGovCount rebuilds an unfinished tally from its steps, as importBlindSteps does.
func (k *Keeper) importGovCount(ctx sdk.Context, record types.GovCountRecord, committees []types.Committee) (err error) {
	count := record.Count
	if record.BlindSteps, err = k.withoutUnfinishedMask(ctx, waitsForCommittee(count), record.BlindSteps); err != nil {
		return err
	}
	for i, step := range record.BlindSteps {
		if err := k.govSteps.Set(ctx, collections.Join(stepsOf(count.ProposalId, count.Round), uint32(i)), step); err != nil {
			return err
		}
	}
	if err := k.storeCount(ctx, count); err != nil || !record.Held {
		return err
	}
	if err := k.storeHold(ctx, count, record.Pending); err != nil || !waitsForCommittee(count) {
		return err
	}
	reached, err := record.Verify(committees)
	if err != nil {
		return err
	}
	return k.govTallies.Set(ctx, count.ProposalId, reached)
}

func (k *Keeper) exportGovCounts(ctx context.Context, g *types.GenesisState) error {
	counts, err := kv.Values(ctx, k.govCounts, nil)
	if err != nil {
		return err
	}
	return kv.Each(counts, func(count types.GovCount) error {
		record, err := k.govCountRecord(ctx, count)
		g.GovCounts = append(g.GovCounts, record)
		return err
	})
}

func (k *Keeper) govCountRecord(ctx context.Context, count types.GovCount) (types.GovCountRecord, error) {
	record := types.GovCountRecord{Count: count}
	held, err := k.heldCount(ctx, count.ProposalId)
	if err != nil {
		return record, err
	}
	if record.Held = held.GetRound() == count.Round; record.Held {
		if record.Pending, err = k.pendingDeductions(ctx, count.ProposalId, 0); err != nil {
			return record, err
		}
	}
	steps, err := kv.Values(ctx, k.govSteps, collections.NewPrefixedPairRange[[]byte, uint32](stepsOf(count.ProposalId, count.Round)))
	if err != nil {
		return record, err
	}
	record.BlindSteps, err = k.withoutUnfinishedMask(ctx, waitsForCommittee(count), steps)
	return record, err
}
