package kite

import (
	"cmp"
	"maps"
	"slices"

	"cosmossdk.io/core/appmodule"
	"cosmossdk.io/core/store"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/codec"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
	"github.com/kitevote/kite/x/kite/types/modulev1"
)

func init() {
	appconfig.RegisterModule(&modulev1.Module{}, appconfig.Provide(ProvideModule), appconfig.Invoke(InvokeAddHooks))
}

// ModuleInputs are what depinject gives the module.
type ModuleInputs struct {
	depinject.In

	Config   *modulev1.Module
	Cdc      codec.Codec
	Store    store.KVStoreService
	Accounts types.AccountKeeper
	Bank     types.BankKeeper
	Router   baseapp.MessageRouter
}

// ModuleOutputs are what the module gives depinject.
type ModuleOutputs struct {
	depinject.Out

	Keeper *keeper.Keeper
	Module appmodule.AppModule
}

// ProvideModule builds the keeper and the module.
func ProvideModule(in ModuleInputs) (ModuleOutputs, error) {
	address := authtypes.NewModuleAddressOrBech32Address(cmp.Or(in.Config.Authority, types.TreasuryAccount))
	authority, err := in.Accounts.AddressCodec().BytesToString(address)
	if err != nil {
		return ModuleOutputs{}, err
	}
	k := keeper.NewKeeper(in.Cdc, in.Store, in.Accounts, in.Bank, in.Router, authority)
	return ModuleOutputs{Keeper: k, Module: NewAppModule(k)}, nil
}

// InvokeAddHooks adds the hooks that other modules provide, in the order of the modules' names.
func InvokeAddHooks(k *keeper.Keeper, hooks map[string]types.HooksWrapper) {
	if k == nil {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(hooks)) {
		k.AddHooks(hooks[name])
	}
}

// ProvideStakingHooks lets power follow staked tokens. An app that wants that adds
// depinject.ProvideInModule(types.ModuleName, kite.ProvideStakingHooks) to its configuration.
func ProvideStakingHooks(k *keeper.Keeper, staking types.StakingKeeper) stakingtypes.StakingHooksWrapper {
	return stakingtypes.StakingHooksWrapper{StakingHooks: k.FollowStake(staking)}
}
