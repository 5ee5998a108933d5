// Package host is the app of govchaind. stock.go is a chain as it is today, and kite.go is what it adds to take Kite.
// It imports nothing internal, so it can be copied.
package host

import (
	"encoding/json"
	"errors"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/cosmos/cosmos-sdk/x/staking"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/chain"
)

const binary = "govchaind"

// Spec describes the chain with Kite.
func Spec() chain.Spec { return specOf(kiteDesign) }

// StockSpec describes the same chain before it has Kite.
func StockSpec() chain.Spec { return specOf(stockDesign) }

func specOf(newDesign func() *design) chain.Spec {
	basics := newDesign().basics
	encoding := app.EncodingOf(basics)
	return chain.Spec{
		Binary: binary, Encoding: encoding, Basics: basics,
		DefaultGenesis: func() map[string]json.RawMessage {
			genesis := basics.DefaultGenesis(encoding.Codec)
			// That has the token's display unit.
			genesis["bank"] = app.DefaultGenesis()["bank"]
			return genesis
		},
		New: func(logger log.Logger, db dbm.DB, options servertypes.AppOptions, base ...func(*baseapp.BaseApp)) (chain.App, error) {
			return newDesign().build(logger, db, options, base)
		},
	}
}

type hostApp struct {
	*runtime.App
	cdc      codec.Codec
	staking  *stakingkeeper.Keeper
	upgrades *upgradekeeper.Keeper
}

func (d *design) build(logger log.Logger, db dbm.DB, options servertypes.AppOptions, base []func(*baseapp.BaseApp)) (*hostApp, error) {
	var (
		a       hostApp
		builder *runtime.AppBuilder
	)
	config := depinject.Configs(depinject.Supply(logger, options), d.config())
	if err := depinject.Inject(config, append(d.outputs, &builder, &a.cdc, &a.staking, &a.upgrades)...); err != nil {
		return nil, err
	}
	a.App = buildApp(builder, db, base)
	a.SetInitChainer(func(ctx sdk.Context, request *abci.RequestInitChain) (*abci.ResponseInitChain, error) {
		if err := a.upgrades.SetModuleVersionMap(ctx, a.ModuleManager.GetVersionMap()); err != nil {
			return nil, err
		}
		return a.InitChainer(ctx, request)
	})
	if err := d.built(&a); err != nil {
		return nil, err
	}
	return &a, a.Load(true)
}

// Export returns a genesis that goes on from the latest block.
func (a *hostApp) Export(height int64, restartHeights bool) (*genutiltypes.AppGenesis, error) {
	latest := a.LastBlockHeight()
	stores, hasHistory := a.CommitMultiStore().(*rootmulti.Store)
	if height != 0 && height != latest || restartHeights || latest == 0 || !hasHistory {
		return nil, errors.New("this example exports only its latest block, once it has one, and keeps its height")
	}
	commit, err := stores.GetCommitInfo(latest)
	if err != nil {
		return nil, err
	}
	ctx := sdk.NewContext(stores.CacheMultiStore(), cmtproto.Header{ChainID: a.ChainID(), Height: latest, Time: commit.Timestamp}, false, a.Logger())
	modules, err := a.ModuleManager.ExportGenesis(ctx, a.cdc)
	if err != nil {
		return nil, err
	}
	state, err := json.Marshal(modules)
	if err != nil {
		return nil, err
	}
	validators, err := staking.WriteValidators(ctx, a.staking)
	params := cmttypes.DefaultConsensusParams().Update(new(a.GetConsensusParams(ctx)))

	genesis := genutiltypes.NewAppGenesisWithVersion(a.ChainID(), state)
	genesis.GenesisTime, genesis.InitialHeight = ctx.BlockTime(), latest+1
	genesis.Consensus = &genutiltypes.ConsensusGenesis{Validators: validators, Params: &params}
	return genesis, err
}
