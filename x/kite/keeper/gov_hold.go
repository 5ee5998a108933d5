package keeper

import (
	"context"
	"errors"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// A held proposal's cells start as the sums of the slots that voted. The holders whose power does not follow those
// votes are then taken out, some in each block, and only then does the committee's time begin.

// deductionGas is the work after which the end of a block leaves the other deductions to the next.
const deductionGas = 25_000_000

func (k govLink) Close(ctx sdk.Context, count types.GovCount, deductions []types.GovDeduction) (types.GovCount, error) {
	earlier, err := kv.Values(ctx, k.govCounts, under(count.ProposalId))
	if err != nil {
		return count, err
	}
	count.Round, count.ClosedAt = uint32(len(earlier))+1, ctx.BlockTime()
	if err := count.Validate(); err != nil {
		return count, err
	}
	if verdict := count.Foregone(); verdict != types.GOV_VERDICT_UNSPECIFIED {
		err := k.decide(ctx, &count, verdict, types.GOV_METHOD_FOREGONE)
		return count, err
	}
	if err := k.hold(ctx, &count, deductions); err != nil {
		return count, err
	}
	err = k.storeOrBegin(ctx, &count)
	return count, err
}

func (k *Keeper) hold(ctx sdk.Context, count *types.GovCount, deductions []types.GovDeduction) error {
	slots := make([]uint32, len(count.Choices))
	for i, choice := range count.Choices {
		slots[i] = choice.Slot
	}
	// Only what is lent: x/gov has counted the delegates' own stake.
	sums, err := k.ledger.Lent(ctx, count.KeyId, "", slots)
	if err != nil {
		return err
	}
	cells := make(elgamal.Vector, types.GovOptions)
	for i, choice := range count.Choices {
		cells[choice.Option.Cell()] = cells[choice.Option.Cell()].Add(sums[i])
	}
	count.Cells, count.Pending = cells.Bytes(), uint64(len(deductions))
	if err := k.storeHold(ctx, *count, deductions); err != nil {
		return err
	}
	return emit(ctx, &types.EventProposalHeld{ProposalId: count.ProposalId, Round: count.Round})
}

func (k *Keeper) storeHold(ctx sdk.Context, count types.GovCount, deductions []types.GovDeduction) error {
	for _, d := range deductions {
		if err := k.govDeductions.Set(ctx, collections.Join(count.ProposalId, d.Holder), d.Power); err != nil {
			return err
		}
	}
	return k.holds.Set(ctx, count.ProposalId, count.Round)
}

func (k *Keeper) storeCount(ctx sdk.Context, count types.GovCount) error {
	return k.govCounts.Set(ctx, collections.Join(count.ProposalId, count.Round), count)
}

// storeOrBegin stores a count that has no deadline yet, and hands it to the committee if its cells are final.
func (k *Keeper) storeOrBegin(ctx sdk.Context, count *types.GovCount) error {
	if count.Pending > 0 {
		return k.storeCount(ctx, *count)
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	_, key, err := k.committees.PresentWithKey(ctx)
	if err != nil {
		return err
	}
	first, err := blind.Start(count.BlindTerms(key))
	if errors.Is(err, blind.ErrTooWide) {
		return k.fallBack(ctx, count)
	}
	if err != nil {
		return err
	}
	count.Deadline = new(ctx.BlockTime().Add(params.GovWindow()))
	if err := k.govTallies.Set(ctx, count.ProposalId, types.NewBlindTally(first, 0)); err != nil {
		return err
	}
	return k.storeCount(ctx, *count)
}

// decide is the one way that a count gets its verdict.
func (k *Keeper) decide(ctx sdk.Context, count *types.GovCount, verdict types.GovVerdict, method types.GovMethod) error {
	count.Verdict, count.Method, count.Pending = verdict, method, 0
	if count.Deadline == nil {
		count.Cells = nil
	}
	if err := k.govDeductions.Clear(ctx, deductionsOf(count.ProposalId)); err != nil {
		return err
	}
	if err := k.govTallies.Remove(ctx, count.ProposalId); err != nil {
		return err
	}
	if err := k.storeCount(ctx, *count); err != nil {
		return err
	}
	return emit(ctx, &types.EventGovVerdict{ProposalId: count.ProposalId, Round: count.Round, Verdict: verdict, Method: method})
}

func (k *Keeper) fallBack(ctx sdk.Context, count *types.GovCount) error {
	return k.decide(ctx, count, count.Fallback, types.GOV_METHOD_FALLBACK)
}

func deductionsOf(proposalID uint64) collections.Ranger[voterKey] {
	return collections.NewPrefixedPairRange[uint64, string](proposalID)
}

func (k govLink) Held(ctx sdk.Context, proposalID uint64) (*types.GovCount, error) {
	return k.heldCount(ctx, proposalID)
}

func (k *Keeper) heldCount(ctx context.Context, proposalID uint64) (count *types.GovCount, err error) {
	round, err := kv.Optional(k.holds.Get(ctx, proposalID))
	if err != nil || round == nil {
		return count, err
	}
	stored, err := k.govCounts.Get(ctx, collections.Join(proposalID, *round))
	return &stored, err
}

// heldProposals are bounded as x/gov's open proposals are, by their deposits.
func (k *Keeper) heldProposals(ctx context.Context) ([]uint64, error) {
	iterator, err := k.holds.Iterate(ctx, nil)
	if err != nil {
		return nil, err
	}
	return iterator.Keys()
}

func (k govLink) Release(ctx sdk.Context, proposalID uint64) error {
	if err := k.giveUp(ctx, proposalID); err != nil {
		return err
	}
	return k.holds.Remove(ctx, proposalID)
}

// giveUp leaves a held proposal to x/gov alone, unless it has its verdict.
func (k *Keeper) giveUp(ctx sdk.Context, proposalID uint64) error {
	count, err := k.heldCount(ctx, proposalID)
	if err != nil || count == nil || count.Verdict != types.GOV_VERDICT_UNSPECIFIED {
		return err
	}
	return k.fallBack(ctx, count)
}

func (k govLink) AdvanceHolds(ctx sdk.Context) ([]uint64, error) {
	held, err := k.heldProposals(ctx)
	if err != nil {
		return nil, err
	}
	ctx = withOwnMeter(ctx)
	for _, id := range held {
		// A count that cannot go on must not hold its proposal for ever.
		if !k.isolate(ctx, "held proposal", func(ctx sdk.Context) error { return k.advanceHold(ctx, id) }) {
			k.isolate(ctx, "fallback", func(ctx sdk.Context) error { return k.giveUp(ctx, id) })
		}
	}
	return held, nil
}

func (k *Keeper) advanceHold(ctx sdk.Context, proposalID uint64) error {
	count, err := k.heldCount(kv.Prepaid(ctx), proposalID)
	if err != nil || count.Verdict != types.GOV_VERDICT_UNSPECIFIED {
		return err
	}
	committee, err := k.committees.Present(kv.Prepaid(ctx))
	switch {
	case err != nil:
		return err
	case committee.KeyId != count.KeyId, count.Deadline != nil && !ctx.BlockTime().Before(*count.Deadline):
		return k.fallBack(ctx, count)
	case count.Deadline != nil, ctx.GasMeter().GasConsumed() >= deductionGas:
		return nil
	}
	// Each takes more gas than this, so no block runs out of those that it has read.
	const leastGas = 5_000
	pending, err := k.pendingDeductions(kv.Prepaid(ctx), proposalID, deductionGas/leastGas)
	if err != nil {
		return err
	}
	for _, deduction := range pending {
		if ctx.GasMeter().GasConsumed() >= deductionGas {
			break
		}
		if err := k.deductFromHold(ctx, count, deduction); err != nil {
			return err
		}
	}
	return k.storeOrBegin(ctx, count)
}

// pendingDeductions lists up to most of a held proposal's, or all if that is 0.
func (k *Keeper) pendingDeductions(ctx context.Context, proposalID uint64, most int) (pending []types.GovDeduction, err error) {
	err = k.govDeductions.Walk(ctx, deductionsOf(proposalID), func(key voterKey, power uint64) (bool, error) {
		pending = append(pending, types.GovDeduction{Holder: key.K2(), Power: power})
		return len(pending) == most, nil
	})
	return pending, err
}

// deductFromHold takes what a holder lent at the close out of the cells. The caller stores the count.
func (k *Keeper) deductFromHold(ctx sdk.Context, count *types.GovCount, deduction types.GovDeduction) error {
	d, err := k.ledger.General(ctx, deduction.Holder)
	if err != nil {
		return err
	}
	var (
		entries []byte
		options []types.GovOption
	)
	for i, slot := range d.AnonymitySet {
		if option := types.OptionOf(count.Choices, slot); option != types.GOV_OPTION_UNSPECIFIED {
			entries, options = append(entries, d.Vector[i*elgamal.CiphertextSize:][:elgamal.CiphertextSize]...), append(options, option)
		}
	}
	vector, err := kv.Vector(ctx, append(entries, count.Cells...), len(options)+types.GovOptions)
	if err != nil {
		return err
	}
	ctx.GasMeter().ConsumeGas(types.GovOptions*types.GasPerMultiplication, "kite deduction")
	parts, cells := make(elgamal.Vector, types.GovOptions), vector[len(options):]
	for i, option := range options {
		parts[option.Cell()] = parts[option.Cell()].Add(vector[i])
	}
	for cell, lent := range types.Multiply(parts, deduction.Power/uint64(d.Parts)) {
		cells[cell] = cells[cell].Sub(lent)
	}
	count.Cells, count.Pending = cells.Bytes(), count.Pending-1
	return k.govDeductions.Remove(ctx, collections.Join(count.ProposalId, deduction.Holder))
}

// deductBeforeChange makes the deductions that still need a holder's general vector, which is about to go.
func (k *Keeper) deductBeforeChange(ctx sdk.Context, holder string) error {
	held, err := k.heldProposals(kv.Prepaid(ctx))
	if err != nil {
		return err
	}
	return kv.Each(held, func(proposalID uint64) error {
		power, err := kv.Optional(k.govDeductions.Get(ctx, collections.Join(proposalID, holder)))
		if err != nil || power == nil {
			return err
		}
		count, err := k.heldCount(ctx, proposalID)
		if err != nil {
			return err
		}
		if err := k.deductFromHold(ctx, count, types.GovDeduction{Holder: holder, Power: *power}); err != nil {
			return err
		}
		// The record does not grow.
		return k.storeCount(kv.Prepaid(ctx), *count)
	})
}
