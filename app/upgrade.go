package app

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/internal/edition"
)

// Governance names an upgrade's plan, perhaps before the release exists. So the stored versions, not the name, say
// whether a plan is this release's: it is if any of them is lower than this release's own.

// editionName is where the edition is kept among the modules' versions. The first two releases stored none.
const editionName = "kited"

func (a *App) versions() module.VersionMap {
	versions := a.Modules.GetVersionMap()
	versions[editionName] = edition.Current
	return versions
}

// Migrate brings every module's store to this release's layout. The app runs it by itself for the plan that
// stopped an earlier release.
func (a *App) Migrate(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
	if _, err := a.Modules.RunMigrations(ctx, a.configurator, from); err != nil {
		return nil, err
	}
	return a.versions(), nil
}

// AllowUnplannedUpgrade has a chain with one validator migrate an earlier release's state in its next block, with no
// plan. It is for a localnet: any other node of the chain would not know of that height, and would fork.
func (a *App) AllowUnplannedUpgrade() { a.unplannedUpgrade = true }

// CheckRelease says why this release cannot run the chain's next block, so that a node need not start and vote on it.
func (a *App) CheckRelease() error {
	if a.LastBlockHeight() == 0 {
		return nil
	}
	next := cmtproto.Header{Height: a.LastBlockHeight() + 1}
	_, _, err := a.dueUpgrade(sdk.NewContext(a.CommitMultiStore().CacheMultiStore(), next, false, a.Logger()))
	return err
}

func (a *App) preBlock(ctx sdk.Context, request *abci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
	a.lastTxs = request.Txs
	plan, due, err := a.dueUpgrade(ctx)
	switch {
	case err != nil:
	case !due:
		err = a.claimLastUpgrade(ctx)
	case plan.Name == "":
		err = a.migrateUnplanned(ctx)
	default:
		a.UpgradeKeeper.SetUpgradeHandler(plan.Name, a.Migrate)
	}
	if err != nil {
		return nil, err
	}
	return a.Modules.PreBlock(ctx)
}

// dueUpgrade says whether this block migrates an earlier release's state, and under which plan, if any.
// It fails unless every node will do the same.
func (a *App) dueUpgrade(ctx sdk.Context) (plan upgradetypes.Plan, due bool, err error) {
	if earlier, err := a.stateIsEarlier(ctx); !earlier {
		return plan, false, err
	}
	plan, err = a.UpgradeKeeper.GetUpgradePlan(ctx)
	if errors.Is(err, upgradetypes.ErrNoUpgradePlanFound) {
		return plan, true, a.checkUnplanned(ctx)
	}
	if err == nil && (!plan.ShouldExecute(ctx.BlockHeight()) || a.UpgradeKeeper.IsSkipHeight(ctx.BlockHeight())) {
		err = fmt.Errorf("this chain's state is an earlier release's, and its upgrade %q is not due in this block: run that release until it stops, at height %d",
			plan.Name, plan.Height)
	}
	return plan, true, err
}

// stateIsEarlier fails for a later release's state.
func (a *App) stateIsEarlier(ctx sdk.Context) (earlier bool, err error) {
	stored, err := a.UpgradeKeeper.GetModuleVersionMap(ctx)
	if err != nil {
		return false, err
	}
	own := a.versions()
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if stored[name] > own[name] {
			return false, fmt.Errorf("this chain's state has version %d of %s, and this release knows up to %d: run a newer kited", stored[name], name, own[name])
		}
		earlier = earlier || stored[name] < own[name]
	}
	return earlier, nil
}

func (a *App) checkUnplanned(ctx sdk.Context) error {
	validators, err := a.StakingKeeper.GetLastValidators(ctx)
	if err != nil {
		return err
	}
	if !a.unplannedUpgrade || len(validators) > 1 {
		return errors.New("this chain's state is an earlier release's: run that release, pass a MsgSoftwareUpgrade, and switch to this one when the node stops")
	}
	return nil
}

func (a *App) migrateUnplanned(ctx sdk.Context) error {
	stored, err := a.UpgradeKeeper.GetModuleVersionMap(ctx)
	if err != nil {
		return err
	}
	migrated, err := a.Migrate(ctx, upgradetypes.Plan{}, stored)
	if err != nil {
		return err
	}
	if err := a.UpgradeKeeper.SetModuleVersionMap(ctx, migrated); err != nil {
		return err
	}
	return a.claimLastUpgrade(ctx)
}

// claimLastUpgrade keeps x/upgrade from taking a restart for a downgrade, which preBlock has ruled out.
func (a *App) claimLastUpgrade(ctx sdk.Context) error {
	if a.UpgradeKeeper.DowngradeVerified() {
		return nil
	}
	name, _, err := a.UpgradeKeeper.GetLastCompletedUpgrade(ctx)
	if name != "" {
		a.UpgradeKeeper.SetUpgradeHandler(name, a.Migrate)
	}
	return err
}
