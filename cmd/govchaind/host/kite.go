package host

import (
	"context"
	"slices"

	authv1 "cosmossdk.io/api/cosmos/auth/module/v1"
	"cosmossdk.io/depinject"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite"
	"github.com/kitevote/kite/x/kite/govcount"
	"github.com/kitevote/kite/x/kite/keeper"
	kitetypes "github.com/kitevote/kite/x/kite/types"
	kitev1 "github.com/kitevote/kite/x/kite/types/modulev1"
)

// UpgradeName names the plan that adds Kite to a running chain.
const UpgradeName = "add-kite"

// kiteDesign is all that a chain changes to take Kite.
func kiteDesign() *design {
	d := stockDesign()
	d.add(kitetypes.ModuleName, &kitev1.Module{Authority: "gov"})
	d.basics[kitetypes.ModuleName] = kite.AppModule{}
	d.addAccount(kitetypes.EscrowAccount)
	d.auth.ModuleAccountPermissions = append(d.auth.ModuleAccountPermissions, &authv1.ModuleAccountPermission{Account: kitetypes.TreasuryAccount})
	d.runtime.InitGenesis = slices.Insert(d.runtime.InitGenesis, slices.Index(d.runtime.InitGenesis, "genutil"), kitetypes.ModuleName)
	d.runtime.EndBlockers = append(d.runtime.EndBlockers, kitetypes.ModuleName)

	var (
		kiteKeeper *keeper.Keeper
		govKeeper  *govkeeper.Keeper
		count      *govcount.Count
	)
	d.providers = append(d.providers, depinject.ProvideInModule(kitetypes.ModuleName, kite.ProvideStakingHooks, govcount.Provide))
	d.outputs = append(d.outputs, &kiteKeeper, &govKeeper, &count)
	d.built = func(a *hostApp) error {
		if err := count.Attach(a.ModuleManager, govKeeper); err != nil {
			return err
		}
		return a.prepareUpgrade(kiteKeeper)
	}
	return d
}

// prepareUpgrade adds Kite's store at the plan's height, and starts the module with params alone.
// Circuit keys and a committee come later, by proposal.
func (a *hostApp) prepareUpgrade(kiteKeeper *keeper.Keeper) error {
	a.upgrades.SetUpgradeHandler(UpgradeName, func(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
		denom, err := a.staking.BondDenom(ctx)
		if err != nil {
			return nil, err
		}
		genesis := kitetypes.DefaultGenesis()
		genesis.Params = kitetypes.DefaultParams(denom).Strict()
		genesis.Params.CountForGov = true
		if err := kiteKeeper.InitGenesis(ctx, genesis); err != nil {
			return nil, err
		}
		from[kitetypes.ModuleName] = kite.ConsensusVersion
		return a.ModuleManager.RunMigrations(ctx, a.Configurator(), from)
	})
	plan, err := a.upgrades.ReadUpgradeInfoFromDisk()
	if err == nil && plan.Name == UpgradeName {
		a.SetStoreLoader(upgradetypes.UpgradeStoreLoader(plan.Height, &storetypes.StoreUpgrades{Added: []string{kitetypes.StoreKey}}))
	}
	return err
}
