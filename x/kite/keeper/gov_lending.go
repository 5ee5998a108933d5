package keeper

import (
	"context"
	"slices"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// x/gov's count may use a slot's sum only if every token in it has been taken from a validator. So it counts a
// committee key only if all of its delegations follow stake and are in the book. A chain that does not count for
// x/gov pays no gas for finding that out.

func (k *Keeper) checkMayCountForGov(ctx sdk.Context) error {
	if k.gov == nil || k.staking == nil {
		return types.ErrGovWiring.Wrap("count_for_gov needs an app with x/gov that has called FollowStake, govcount.New and Attach")
	}
	return k.gov.CheckWiring(withOwnMeter(ctx))
}

// checkGovSwitch refuses a change of params that turns the count on where it would be wrong.
func (k *Keeper) checkGovSwitch(ctx sdk.Context, current, next types.Params) error {
	if current.CountForGov || !next.CountForGov {
		return nil
	}
	if err := k.checkMayCountForGov(ctx); err != nil {
		return err
	}
	return k.checkBondDenom(ctx, next)
}

// checkGovWiring stops a node whose app would count x/gov's votes wrongly. While the count is off, a fault is only logged.
func (k *Keeper) checkGovWiring(ctx sdk.Context) error {
	ctx = withOwnMeter(ctx)
	started, err := k.govFromKey.Has(ctx)
	if err != nil || !started && k.gov == nil {
		return err
	}
	if fault := k.checkMayCountForGov(ctx); started {
		return fault
	}
	return nil
}

// switchGovCount starts or stops the count, to match the params.
func (k *Keeper) switchGovCount(ctx sdk.Context, params types.Params) error {
	ctx = kv.Prepaid(ctx)
	started, err := k.govFromKey.Has(ctx)
	switch {
	case err != nil || started == params.CountForGov:
		return err
	case started:
		return k.govFromKey.Remove(ctx)
	}
	committee, err := k.committees.Find(ctx)
	if err != nil {
		return err
	}
	first := committee.GetKeyId()
	used, err := k.ledger.HasPower(ctx, first)
	if err != nil {
		return err
	}
	if used || first == 0 {
		first++
	}
	return k.govFromKey.Set(ctx, first)
}

func (k *Keeper) countsForGov(ctx sdk.Context, keyID uint64) (bool, error) {
	first, err := kv.Optional(k.govFromKey.Get(kv.Prepaid(ctx)))
	return first != nil && keyID >= *first, err
}

// rebook records the shares behind a holder's power, whose stake has just been read. A power of 0 takes it out of the book.
func (k *Keeper) rebook(ctx sdk.Context, params types.Params, owner account, keyID, power uint64) error {
	before, err := k.book.Find(kv.Prepaid(ctx), owner.text)
	if err != nil {
		return err
	}
	if before != nil {
		if err := k.book.Remove(ctx, *before); err != nil {
			return err
		}
	}
	if counts, err := k.countsForGov(ctx, keyID); err != nil || !counts || power == 0 {
		return err
	}
	delegations, staked, err := k.delegationsOf(ctx, owner)
	if err != nil {
		return err
	}
	lent, tokens := types.LentStake{Holder: owner.text, KeyId: keyID, Power: power}, params.Tokens(power)
	for _, d := range delegations {
		shares := d.Shares
		if math.LegacyNewDecFromInt(tokens).LT(staked) {
			// Rounded up, so that validators keep none of the lent tokens.
			shares = math.LegacyMinDec(shares, shares.MulInt(tokens).QuoRoundUp(staked))
		}
		if shares.IsPositive() {
			lent.Shares = append(lent.Shares, types.LentShares{Validator: d.ValidatorAddress, Shares: shares})
		}
	}
	return k.book.Add(ctx, lent)
}

// refreshBook is rebook for a holder whose power stays, and whose stake may have moved.
func (k *Keeper) refreshBook(ctx sdk.Context, params types.Params, owner account) error {
	lent, err := k.book.Find(kv.Prepaid(ctx), owner.text)
	if err != nil || lent == nil {
		return err
	}
	return k.rebook(ctx, params, owner, lent.KeyId, lent.Power)
}

// importLending leaves the probes of the wiring to the first block, since the other modules may not have started.
func (k *Keeper) importLending(ctx sdk.Context, g *types.GenesisState) error {
	if g.Params.CountForGov && (k.gov == nil || k.staking == nil) {
		return k.checkMayCountForGov(ctx)
	}
	if err := kv.Each(g.LentStakes, func(lent types.LentStake) error { return k.importLentStake(ctx, lent) }); err != nil {
		return err
	}
	if g.GovCountFromKey > 0 {
		return k.govFromKey.Set(ctx, g.GovCountFromKey)
	}
	return k.switchGovCount(ctx, g.Params)
}

// importLentStake marks a holder that lacks some of the shares, since an import calls no hook of x/staking's.
func (k *Keeper) importLentStake(ctx sdk.Context, lent types.LentStake) error {
	if err := k.book.Add(ctx, lent); err != nil {
		return err
	}
	owner, err := k.parseAccount(lent.Holder)
	if err != nil {
		return err
	}
	delegations, _, err := k.delegationsOf(ctx, owner)
	if err != nil {
		return err
	}
	lacks := func(own types.LentShares) bool {
		return !slices.ContainsFunc(delegations, func(d stakingtypes.Delegation) bool {
			return d.ValidatorAddress == own.Validator && d.Shares.GTE(own.Shares)
		})
	}
	if !slices.ContainsFunc(lent.Shares, lacks) {
		return nil
	}
	follower, err := k.followers.Get(ctx, lent.Holder)
	if err != nil || follower.CheckBy != nil {
		return err
	}
	return k.followers.Mark(ctx, follower, ctx.BlockTime())
}

func (k *Keeper) exportLending(ctx context.Context, g *types.GenesisState) error {
	first, err := kv.Optional(k.govFromKey.Get(ctx))
	if err != nil {
		return err
	}
	if first != nil {
		g.GovCountFromKey = *first
	}
	return k.book.Export(ctx, g)
}
