package app

import (
	"context"
	"errors"
	"fmt"

	abci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

// Governance names an upgrade's plan, perhaps before the release exists. So the stored consensus version, not
// the name, says whether a plan is this release's: every release that changes a rule raises that version.

// Migrate brings every module's store to this release's layout. The app runs it by itself for the plan that
// stopped an earlier release.
func (a *App) Migrate(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
	return a.Modules.RunMigrations(ctx, a.configurator, from)
}

func (a *App) preBlock(ctx sdk.Context, _ *abci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
	versions, err := a.UpgradeKeeper.GetModuleVersionMap(ctx)
	if err != nil {
		return nil, err
	}
	switch stored := versions[kitetypes.ModuleName]; {
	case stored > kite.ConsensusVersion:
		err = fmt.Errorf("this chain's state has version %d, and this release knows up to %d: run a newer kited", stored, kite.ConsensusVersion)
	case stored < kite.ConsensusVersion:
		err = a.takeOver(ctx, versions)
	default:
		err = a.claimLastUpgrade(ctx)
	}
	if err != nil {
		return nil, err
	}
	return a.Modules.PreBlock(ctx)
}

// takeOver has an earlier release's state migrated in this block, if every validator will do the same.
func (a *App) takeOver(ctx sdk.Context, versions module.VersionMap) error {
	plan, err := a.UpgradeKeeper.GetUpgradePlan(ctx)
	switch {
	case errors.Is(err, upgradetypes.ErrNoUpgradePlanFound):
		return a.migrateUnplanned(ctx, versions)
	case err != nil:
		return err
	case !plan.ShouldExecute(ctx.BlockHeight()) || a.UpgradeKeeper.IsSkipHeight(ctx.BlockHeight()):
		return fmt.Errorf("this chain's state is an earlier release's, and its upgrade %q is not due in this block: run that release until it stops, at height %d",
			plan.Name, plan.Height)
	}
	a.UpgradeKeeper.SetUpgradeHandler(plan.Name, a.Migrate)
	return nil
}

// migrateUnplanned lets a localnet resume. A lone validator has nobody to agree on a height with.
func (a *App) migrateUnplanned(ctx sdk.Context, versions module.VersionMap) error {
	validators, err := a.StakingKeeper.GetLastValidators(ctx)
	if err != nil {
		return err
	}
	if len(validators) > 1 {
		return errors.New("this chain's state is an earlier release's: run that release, pass a MsgSoftwareUpgrade, and switch to this one when the node stops")
	}
	if versions, err = a.Migrate(ctx, upgradetypes.Plan{}, versions); err != nil {
		return err
	}
	return a.UpgradeKeeper.SetModuleVersionMap(ctx, versions)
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
