package main

import (
	"fmt"
	"strings"

	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"

	runtimev1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authv1 "cosmossdk.io/api/cosmos/auth/module/v1"
	bankv1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusv1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	distrv1 "cosmossdk.io/api/cosmos/distribution/module/v1"
	govv1 "cosmossdk.io/api/cosmos/gov/module/v1"
	stakingv1 "cosmossdk.io/api/cosmos/staking/module/v1"
	txv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	upgradev1 "cosmossdk.io/api/cosmos/upgrade/module/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	_ "github.com/cosmos/cosmos-sdk/x/distribution"
	_ "github.com/cosmos/cosmos-sdk/x/gov"
	_ "github.com/cosmos/cosmos-sdk/x/upgrade"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"

	"github.com/kitevote/kite/x/kite/keeper"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

// release is one version of the chain's software.
type release struct {
	app      *runtime.App
	cdc      codec.Codec
	txConfig sdkclient.TxConfig
	upgrades *upgradekeeper.Keeper
	kite     *keeper.Keeper
}

func build(db dbm.DB, withKite bool) (r release) {
	order := &runtimev1.Module{
		AppName: "dao", PreBlockers: []string{"upgrade", "auth"}, BeginBlockers: []string{"distribution", "staking"},
		EndBlockers: []string{"bank", "gov", "staking"},
		InitGenesis: []string{"auth", "bank", "distribution", "staking", "gov", "upgrade"},
	}
	burns := []string{"burner", "staking"}
	auth := &authv1.Module{Bech32Prefix: "cosmos", ModuleAccountPermissions: []*authv1.ModuleAccountPermission{
		{Account: "fee_collector"}, {Account: "distribution"}, {Account: "gov", Permissions: burns}, {Account: "bonded_tokens_pool", Permissions: burns},
		{Account: "not_bonded_tokens_pool", Permissions: burns}, {Account: "key_rotation_fee_pool", Permissions: burns},
	}}
	settings := viper.New()
	settings.Set("home", "home")
	var builder *runtime.AppBuilder
	var modules []*appv1.ModuleConfig
	configs, outputs := []depinject.Config{depinject.Supply(log.NewNopLogger(), settings)}, []any{&builder, &r.cdc, &r.txConfig, &r.upgrades}
	if withKite {
		order.EndBlockers, order.InitGenesis = append(order.EndBlockers, kitetypes.ModuleName), append(order.InitGenesis, kitetypes.ModuleName)
		for _, account := range []string{kitetypes.EscrowAccount, kitetypes.TreasuryAccount} {
			auth.ModuleAccountPermissions = append(auth.ModuleAccountPermissions, &authv1.ModuleAccountPermission{Account: account})
		}
		modules, configs, outputs = append(modules, kiteUnderGov), append(configs, followStake), append(outputs, &r.kite)
	}
	modules = append(modules,
		&appv1.ModuleConfig{Name: "runtime", Config: appconfig.WrapAny(order)},
		&appv1.ModuleConfig{Name: "auth", Config: appconfig.WrapAny(auth)},
		&appv1.ModuleConfig{Name: "bank", Config: appconfig.WrapAny(&bankv1.Module{})},
		&appv1.ModuleConfig{Name: "staking", Config: appconfig.WrapAny(&stakingv1.Module{})},
		&appv1.ModuleConfig{Name: "distribution", Config: appconfig.WrapAny(&distrv1.Module{})},
		&appv1.ModuleConfig{Name: "gov", Config: appconfig.WrapAny(&govv1.Module{})},
		&appv1.ModuleConfig{Name: "upgrade", Config: appconfig.WrapAny(&upgradev1.Module{})},
		&appv1.ModuleConfig{Name: "consensus", Config: appconfig.WrapAny(&consensusv1.Module{})},
		&appv1.ModuleConfig{Name: "tx", Config: appconfig.WrapAny(&txv1.Config{})},
	)
	check(depinject.Inject(depinject.Configs(append(configs, appconfig.Compose(&appv1.Config{Modules: modules}))...), outputs...))
	r.app = builder.Build(db, baseapp.SetChainID(chainID), baseapp.EnableBlockGasMeter())
	return r
}

// operator swaps the software when the earlier release stops for its upgrade, as a validator would.
type operator struct {
	servertypes.ABCI
	next    release
	genesis *kitetypes.GenesisState
}

func (o *operator) FinalizeBlock(request *abci.RequestFinalizeBlock) (*abci.ResponseFinalizeBlock, error) {
	response, err := o.ABCI.FinalizeBlock(request)
	if err == nil || !strings.Contains(err.Error(), "NEEDED") {
		return response, err
	}
	addKite(o.next.app, o.next.upgrades, o.next.kite, must(o.next.upgrades.ReadUpgradeInfoFromDisk()).Height, o.genesis)
	check(o.next.app.Load(true))
	o.ABCI = o.next.app
	fmt.Println("upgraded")
	return o.ABCI.FinalizeBlock(request)
}
