package app

import (
	"cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/codec/address"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	authzkeeper "github.com/cosmos/cosmos-sdk/x/authz/keeper"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrkeeper "github.com/cosmos/cosmos-sdk/x/distribution/keeper"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	evidencekeeper "github.com/cosmos/cosmos-sdk/x/evidence/keeper"
	evidencetypes "github.com/cosmos/cosmos-sdk/x/evidence/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	feegrantkeeper "github.com/cosmos/cosmos-sdk/x/feegrant/keeper"
	slashingkeeper "github.com/cosmos/cosmos-sdk/x/slashing/keeper"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	kitekeeper "github.com/kitevote/kite/x/kite/keeper"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

// Keepers hold the modules' state.
type Keepers struct {
	AccountKeeper      authkeeper.AccountKeeper
	BankKeeper         bankkeeper.BaseKeeper
	StakingKeeper      *stakingkeeper.Keeper
	DistributionKeeper distrkeeper.Keeper
	SlashingKeeper     slashingkeeper.Keeper
	EvidenceKeeper     *evidencekeeper.Keeper
	ConsensusKeeper    consensuskeeper.Keeper
	UpgradeKeeper      *upgradekeeper.Keeper
	AuthzKeeper        authzkeeper.Keeper
	FeegrantKeeper     feegrantkeeper.Keeper
	KiteKeeper         *kitekeeper.Keeper
}

// moduleAccounts lists each module account's permissions. None may mint.
var moduleAccounts = map[string][]string{
	authtypes.FeeCollectorName:          nil,
	distrtypes.ModuleName:               nil,
	stakingtypes.BondedPoolName:         {authtypes.Burner, authtypes.Staking},
	stakingtypes.NotBondedPoolName:      {authtypes.Burner, authtypes.Staking},
	stakingtypes.KeyRotationFeePoolName: {authtypes.Burner},
	kitetypes.EscrowAccount:             nil,
	kitetypes.TreasuryAccount:           nil,
}

// blockedAddresses are the module accounts from which nobody could get a mistaken payment back.
func blockedAddresses() map[string]bool {
	blocked := map[string]bool{}
	for name := range moduleAccounts {
		if name != kitetypes.TreasuryAccount {
			blocked[authtypes.NewModuleAddress(name).String()] = true
		}
	}
	return blocked
}

func (a *App) mount(name string) store.KVStoreService {
	key := storetypes.NewKVStoreKey(name)
	a.MountStores(key)
	return runtime.NewKVStoreService(key)
}

func (a *App) wireKeepers(home string, skippedUpgrades map[int64]bool) {
	cdc, addresses := a.Encoding.Codec, address.NewBech32Codec(Name)
	authority := kitetypes.TreasuryAddress().String()

	a.ConsensusKeeper = consensuskeeper.NewKeeper(cdc, a.mount(consensustypes.StoreKey), authority, runtime.ProvideEventService())
	a.SetParamStore(a.ConsensusKeeper.ParamsStore)
	a.UpgradeKeeper = upgradekeeper.NewKeeper(skippedUpgrades, a.mount(upgradetypes.StoreKey), cdc, home, a.BaseApp, authority)

	a.AccountKeeper = authkeeper.NewAccountKeeper(cdc, a.mount(authtypes.StoreKey), authtypes.ProtoBaseAccount,
		moduleAccounts, addresses, Name, authority)
	a.BankKeeper = bankkeeper.NewBaseKeeper(cdc, a.mount(banktypes.StoreKey), a.AccountKeeper, blockedAddresses(), authority, a.Logger())
	a.AuthzKeeper = authzkeeper.NewKeeper(a.mount(authzkeeper.StoreKey), cdc, a.MsgServiceRouter(), a.AccountKeeper).SetBankKeeper(a.BankKeeper)
	a.FeegrantKeeper = feegrantkeeper.NewKeeper(cdc, a.mount(feegrant.StoreKey), a.AccountKeeper).SetBankKeeper(a.BankKeeper)

	a.StakingKeeper = stakingkeeper.NewKeeper(cdc, a.mount(stakingtypes.StoreKey), a.AccountKeeper, a.BankKeeper, authority,
		address.NewBech32Codec(validatorPrefix), address.NewBech32Codec(consensusPrefix))
	a.DistributionKeeper = distrkeeper.NewKeeper(cdc, a.mount(distrtypes.StoreKey), a.AccountKeeper, a.BankKeeper, a.StakingKeeper,
		authtypes.FeeCollectorName, authority)
	a.SlashingKeeper = slashingkeeper.NewKeeper(cdc, a.Encoding.Amino, a.mount(slashingtypes.StoreKey), a.StakingKeeper, authority)
	a.EvidenceKeeper = evidencekeeper.NewKeeper(cdc, a.mount(evidencetypes.StoreKey), a.StakingKeeper, a.SlashingKeeper,
		addresses, runtime.ProvideCometInfoService())
	// With no routes, only CometBFT's own evidence of double signing counts.
	a.EvidenceKeeper.SetRouter(evidencetypes.NewRouter())

	a.KiteKeeper = kitekeeper.NewKeeper(cdc, a.mount(kitetypes.StoreKey), a.AccountKeeper, a.BankKeeper, a.MsgServiceRouter(), authority)
	a.KiteKeeper.SetHost(kiteHost{a})
	a.StakingKeeper.SetHooks(stakingtypes.NewMultiStakingHooks(
		a.DistributionKeeper.Hooks(), a.SlashingKeeper.Hooks(), a.KiteKeeper.FollowStake(a.StakingKeeper)))
}
