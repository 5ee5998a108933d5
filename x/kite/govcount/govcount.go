// Package govcount counts privately lent stake in x/gov's votes. x/gov keeps its proposals, deposits, votes and
// execution, so wallets and explorers work as before. At the close of a vote, the stake of a holder that has lent
// it, and has not voted, leaves its validators and follows its hidden delegates' votes. docs/gov.md is the guide.
//
// An app makes a [Count], gives x/gov its tally function and its hooks, and attaches it to the module manager:
//
//	count := govcount.New(kiteKeeper, stakingKeeper)
//	govKeeper := govkeeper.NewKeeper(…, count.Tally)
//	govKeeper.SetHooks(govtypes.NewMultiGovHooks(count.Hooks()))
//	…
//	err := count.Attach(moduleManager, govKeeper)
//
// With depinject, [Provide] does the first three. Nothing changes until the count_for_gov param is on.
package govcount

import (
	"context"
	"slices"
	"sync"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/gov"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"

	"github.com/kitevote/kite/x/kite/internal/govlink"
	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
)

// Count joins Kite to x/gov.
type Count struct {
	kite    govlink.Kite
	staking *stakingkeeper.Keeper
	// gov is nil until Attach.
	gov *govkeeper.Keeper

	probe       sync.Once
	wiringFault error
}

// New makes the count of an app whose x/staking has the hooks of the keeper's FollowStake.
func New(kite *keeper.Keeper, staking *stakingkeeper.Keeper) *Count {
	c := &Count{staking: staking}
	c.kite = kite.LinkGov(link{c})
	return c
}

// Provide gives x/gov the tally function and the hooks. An app adds it to its configuration as
// depinject.ProvideInModule(types.ModuleName, govcount.Provide), and calls Attach once it is built.
func Provide(kite *keeper.Keeper, staking *stakingkeeper.Keeper) (*Count, govkeeper.CalculateVoteResultsAndVotingPowerFn, govtypes.GovHooksWrapper) {
	c := New(kite, staking)
	return c, c.Tally, govtypes.GovHooksWrapper{GovHooks: c.Hooks()}
}

// Attach wraps x/gov's end blocker, since a tally function cannot wait for the committee. Call it before the app is loaded.
func (c *Count) Attach(manager *module.Manager, govKeeper *govkeeper.Keeper) error {
	stock, isStock := manager.Modules[govtypes.ModuleName].(gov.AppModule)
	if !isStock || govKeeper == nil {
		return types.ErrGovWiring.Wrap("Attach needs x/gov's keeper, and a manager with the SDK's gov.AppModule; call it once")
	}
	for _, name := range []string{govtypes.ModuleName, types.ModuleName} {
		if !slices.Contains(manager.OrderEndBlockers, name) {
			return types.ErrGovWiring.Wrapf("add %q to the app's end blockers", name)
		}
	}
	c.gov, manager.Modules[govtypes.ModuleName] = govKeeper, wrapper{stock, c}
	return nil
}

// Hooks refuse a vote on a held proposal, and note that a delegate is not idle. They charge no gas.
func (c *Count) Hooks() govtypes.GovHooks { return hooks{kite: c.kite} }

// hooks gets those that do nothing from an empty list of them.
type hooks struct {
	govtypes.MultiGovHooks
	kite govlink.Kite
}

func (h hooks) AfterProposalVote(ctx context.Context, proposalID uint64, voter sdk.AccAddress) error {
	if govlink.Answer(ctx) {
		return nil
	}
	return h.kite.NoteVote(sdk.UnwrapSDKContext(ctx), proposalID, voter)
}

// link is the count as the keeper sees it.
type link struct{ *Count }

// CheckWiring probes once, since an app's wiring does not change.
func (c link) CheckWiring(ctx sdk.Context) error {
	c.probe.Do(func() {
		if c.wiringFault = c.probeWiring(ctx); c.wiringFault != nil {
			ctx.Logger().Error("x/gov cannot count privately lent stake", "module", "x/"+types.ModuleName, "error", c.wiringFault)
		}
	})
	return c.wiringFault
}

func (c *Count) probeWiring(ctx sdk.Context) error {
	nobody := types.EscrowAddress()
	switch {
	case c.gov == nil:
		return types.ErrGovWiring.Wrap("x/gov's end blocker is not wrapped; call the count's Attach")
	case !govlink.Probe(ctx, func(ctx sdk.Context) error { _, _, _, err := c.gov.Tally(ctx, v1.Proposal{}); return err }):
		return types.ErrGovWiring.Wrap("x/gov has another tally function; give its keeper the count's Tally")
	case !govlink.Probe(ctx, func(ctx sdk.Context) error { return c.gov.Hooks().AfterProposalVote(ctx, 0, nobody) }):
		return types.ErrGovWiring.Wrap("x/gov lacks the count's Hooks; add them to its SetHooks")
	case !govlink.Probe(ctx, func(ctx sdk.Context) error {
		return c.staking.Hooks().BeforeValidatorModified(ctx, sdk.ValAddress(nobody))
	}):
		return types.ErrGovWiring.Wrap("x/staking lacks the hooks that the keeper's FollowStake returns; add them to its SetHooks")
	default:
		return nil
	}
}

func (c link) InVote(ctx context.Context, proposalID uint64) (bool, error) {
	if c.gov == nil {
		return false, nil
	}
	return c.gov.VotingPeriodProposals.Has(ctx, proposalID)
}

func (c link) Choice(ctx context.Context, proposalID uint64, delegate sdk.AccAddress) (types.GovOption, error) {
	key := collections.Join(proposalID, delegate)
	if voted, err := c.gov.Votes.Has(ctx, key); err != nil || !voted {
		return types.GOV_OPTION_UNSPECIFIED, err
	}
	vote, err := c.gov.Votes.Get(ctx, key)
	return readBallot(vote).heaviest(), err
}
