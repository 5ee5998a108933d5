package app

import (
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/auth"
	authsimulation "github.com/cosmos/cosmos-sdk/x/auth/simulation"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/auth/vesting"
	vestingtypes "github.com/cosmos/cosmos-sdk/x/auth/vesting/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	authzmodule "github.com/cosmos/cosmos-sdk/x/authz/module"
	"github.com/cosmos/cosmos-sdk/x/bank"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/consensus"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	"github.com/cosmos/cosmos-sdk/x/distribution"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	"github.com/cosmos/cosmos-sdk/x/evidence"
	evidencetypes "github.com/cosmos/cosmos-sdk/x/evidence/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	feegrantmodule "github.com/cosmos/cosmos-sdk/x/feegrant/module"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/cosmos/cosmos-sdk/x/slashing"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	"github.com/cosmos/cosmos-sdk/x/staking"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/cosmos/cosmos-sdk/x/upgrade"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

func (a *App) wireModules() error {
	cdc, registry := a.Encoding.Codec, a.Encoding.Codec.InterfaceRegistry()
	accounts, coins := a.AccountKeeper, a.BankKeeper
	a.Modules = module.NewManager(
		auth.NewAppModule(cdc, accounts, authsimulation.RandomGenesisAccounts),
		vesting.NewAppModule(accounts, coins),
		bank.NewAppModule(cdc, coins, accounts),
		staking.NewAppModule(cdc, a.StakingKeeper, accounts, coins),
		distribution.NewAppModule(cdc, a.DistributionKeeper, accounts, coins, a.StakingKeeper),
		slashing.NewAppModule(cdc, a.SlashingKeeper, accounts, coins, a.StakingKeeper, registry),
		evidence.NewAppModule(*a.EvidenceKeeper),
		consensus.NewAppModule(cdc, a.ConsensusKeeper),
		upgrade.NewAppModule(a.UpgradeKeeper, accounts.AddressCodec()),
		authzmodule.NewAppModule(cdc, a.AuthzKeeper, accounts, coins, registry),
		feegrantmodule.NewAppModule(cdc, accounts, coins, a.FeegrantKeeper, registry),
		genutil.NewAppModule(accounts, a.StakingKeeper, a.BaseApp, a.Encoding.TxConfig),
		kite.NewAppModule(a.KiteKeeper),
	)

	a.Modules.SetOrderPreBlockers(upgradetypes.ModuleName, authtypes.ModuleName)
	// Fees are shared out before anyone is slashed, so that no slashed validator's pool keeps a remainder.
	a.Modules.SetOrderBeginBlockers(distrtypes.ModuleName, slashingtypes.ModuleName, evidencetypes.ModuleName,
		stakingtypes.ModuleName, authz.ModuleName)
	a.Modules.SetOrderEndBlockers(banktypes.ModuleName, kitetypes.ModuleName, stakingtypes.ModuleName, feegrant.ModuleName)

	// Accounts and balances come first, and genesis transactions run once staking and its hooks are ready.
	genesisOrder := []string{
		authtypes.ModuleName, banktypes.ModuleName, distrtypes.ModuleName, stakingtypes.ModuleName, slashingtypes.ModuleName,
		kitetypes.ModuleName, genutiltypes.ModuleName, evidencetypes.ModuleName, authz.ModuleName, feegrant.ModuleName,
		upgradetypes.ModuleName, vestingtypes.ModuleName, consensustypes.ModuleName,
	}
	a.Modules.SetOrderInitGenesis(genesisOrder...)
	a.Modules.SetOrderExportGenesis(genesisOrder...)

	a.configurator = module.NewConfigurator(cdc, a.MsgServiceRouter(), a.GRPCQueryRouter())
	return a.Modules.RegisterServices(a.configurator)
}
