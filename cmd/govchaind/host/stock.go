package host

import (
	"github.com/cosmos/gogoproto/proto"

	runtimev1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authv1 "cosmossdk.io/api/cosmos/auth/module/v1"
	authzv1 "cosmossdk.io/api/cosmos/authz/module/v1"
	bankv1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusv1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	distrv1 "cosmossdk.io/api/cosmos/distribution/module/v1"
	feegrantv1 "cosmossdk.io/api/cosmos/feegrant/module/v1"
	genutilv1 "cosmossdk.io/api/cosmos/genutil/module/v1"
	govv1 "cosmossdk.io/api/cosmos/gov/module/v1"
	slashingv1 "cosmossdk.io/api/cosmos/slashing/module/v1"
	stakingv1 "cosmossdk.io/api/cosmos/staking/module/v1"
	txv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	upgradev1 "cosmossdk.io/api/cosmos/upgrade/module/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"

	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/auth"
	_ "github.com/cosmos/cosmos-sdk/x/auth/tx/config" // It registers the module "tx".
	authz "github.com/cosmos/cosmos-sdk/x/authz/module"
	"github.com/cosmos/cosmos-sdk/x/bank"
	"github.com/cosmos/cosmos-sdk/x/consensus"
	"github.com/cosmos/cosmos-sdk/x/distribution"
	feegrant "github.com/cosmos/cosmos-sdk/x/feegrant/module"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/cosmos/cosmos-sdk/x/gov"
	"github.com/cosmos/cosmos-sdk/x/slashing"
	"github.com/cosmos/cosmos-sdk/x/staking"
	"github.com/cosmos/cosmos-sdk/x/upgrade"

	"github.com/kitevote/kite/app"
)

// design is a chain's modules, open to additions.
type design struct {
	runtime *runtimev1.Module
	auth    *authv1.Module
	bank    *bankv1.Module
	modules []*appv1.ModuleConfig
	basics  module.BasicManager
	// providers and outputs go to depinject.
	providers []depinject.Config
	outputs   []any
	// built runs between the app's building and its loading.
	built func(*hostApp) error
}

func (d *design) add(name string, config proto.Message) {
	d.modules = append(d.modules, &appv1.ModuleConfig{Name: name, Config: appconfig.WrapAny(config)})
}

// stockDesign is the chain before Kite. Nothing in it is particular to Kite.
func stockDesign() *design {
	d := &design{
		runtime: &runtimev1.Module{
			AppName:       binary,
			PreBlockers:   []string{"upgrade", "auth"},
			BeginBlockers: []string{"distribution", "slashing", "staking", "authz"},
			EndBlockers:   []string{"bank", "gov", "staking", "feegrant"},
			InitGenesis:   []string{"auth", "bank", "distribution", "staking", "slashing", "gov", "genutil", "authz", "feegrant", "upgrade"},
		},
		auth: &authv1.Module{Bech32Prefix: app.Name},
		bank: &bankv1.Module{},
		basics: module.NewBasicManager(
			auth.AppModuleBasic{}, bank.AppModuleBasic{}, staking.AppModuleBasic{}, distribution.AppModuleBasic{}, slashing.AppModuleBasic{},
			gov.AppModuleBasic{}, authz.AppModuleBasic{}, feegrant.AppModuleBasic{}, upgrade.AppModuleBasic{}, consensus.AppModuleBasic{},
			genutil.NewAppModuleBasic(genutiltypes.DefaultMessageValidator),
		),
		built: func(*hostApp) error { return nil },
	}
	d.addAccount("fee_collector")
	d.addAccount("distribution")
	d.addAccount("bonded_tokens_pool", "burner", "staking")
	d.addAccount("not_bonded_tokens_pool", "burner", "staking")
	d.addAccount("key_rotation_fee_pool", "burner")
	d.auth.ModuleAccountPermissions = append(d.auth.ModuleAccountPermissions, &authv1.ModuleAccountPermission{Account: "gov", Permissions: []string{"burner"}})
	d.add("staking", &stakingv1.Module{})
	d.add("distribution", &distrv1.Module{})
	d.add("slashing", &slashingv1.Module{})
	d.add("gov", &govv1.Module{})
	d.add("authz", &authzv1.Module{})
	d.add("feegrant", &feegrantv1.Module{})
	d.add("upgrade", &upgradev1.Module{})
	d.add("consensus", &consensusv1.Module{})
	d.add("genutil", &genutilv1.Module{})
	d.add("tx", &txv1.Config{})
	return d
}

// addAccount adds a module account that nobody can send funds to.
func (d *design) addAccount(name string, permissions ...string) {
	d.auth.ModuleAccountPermissions = append(d.auth.ModuleAccountPermissions, &authv1.ModuleAccountPermission{Account: name, Permissions: permissions})
	d.bank.BlockedModuleAccountsOverride = append(d.bank.BlockedModuleAccountsOverride, name)
}

func (d *design) config() depinject.Config {
	d.add("runtime", d.runtime)
	d.add("auth", d.auth)
	d.add("bank", d.bank)
	return depinject.Configs(append(d.providers, appconfig.Compose(&appv1.Config{Modules: d.modules}))...)
}
