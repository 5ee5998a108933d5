// Package app wires x/kite and the SDK's modules into the chain that kited runs.
//
// There is no x/gov: Kite's treasury is the authority of every module, so a passed proposal can change
// any parameter or schedule an upgrade. Importing the package sets the SDK's address prefix and default
// denom for the whole process.
package app

import (
	"encoding/json"
	"fmt"
	"sync"

	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cast"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/version"

	"github.com/kitevote/kite/app/internal/packing"
	"github.com/kitevote/kite/internal/database"
)

// App is the chain's state machine.
type App struct {
	*baseapp.BaseApp
	Keepers

	Encoding Encoding
	Modules  *module.Manager

	configurator module.Configurator
	close        func() error
	gate         *packing.Gate
	// lastTxs are those of the block that is being run.
	lastTxs          [][]byte
	unplannedUpgrade bool
}

var _ servertypes.Application = (*App)(nil)

// New wires the chain on db, and loads its latest state. options gives the home, the mempool's size and the upgrades to skip.
func New(logger log.Logger, db dbm.DB, options servertypes.AppOptions, baseOptions ...func(*baseapp.BaseApp)) (*App, error) {
	encoding := NewEncoding()
	// Without the meter, only an honest proposer keeps a block within its gas limit.
	baseOptions = append([]func(*baseapp.BaseApp){baseapp.EnableBlockGasMeter()}, baseOptions...)
	// With any of the SDK's mempools, a node votes against a block that has one stale transaction.
	baseOptions = append(baseOptions, baseapp.SetMempool(mempool.NoOpMempool{}))
	base := baseapp.NewBaseApp(Name, logger, database.KeepEmptyValues(db), encoding.TxConfig.TxDecoder(), baseOptions...)
	base.SetVersion(version.Version)
	base.SetInterfaceRegistry(encoding.Codec.InterfaceRegistry())
	base.SetTxEncoder(encoding.TxConfig.TxEncoder())

	// The SDK's server closes an app twice.
	a := &App{BaseApp: base, Encoding: encoding, close: sync.OnceValue(base.Close), gate: newGate(options)}
	a.wireKeepers(cast.ToString(options.Get(flags.FlagHome)), skippedUpgrades(options))
	if err := a.wireModules(); err != nil {
		return nil, err
	}
	anteHandler, err := a.newAnteHandler()
	if err != nil {
		return nil, err
	}
	a.SetAnteHandler(anteHandler)
	a.SetPostHandler(a.checkTxSettings)
	a.SetPrepareProposal(a.proposeBlock)
	a.SetPrepareCheckStater(func(sdk.Context) { a.gate.NextBlock(a.lastTxs) })
	a.SetInitChainer(a.importGenesis)
	a.SetPreBlocker(a.preBlock)
	a.SetBeginBlocker(a.Modules.BeginBlock)
	a.SetEndBlocker(a.Modules.EndBlock)
	if err := a.LoadLatestVersion(); err != nil {
		return nil, err
	}
	return a, nil
}

func skippedUpgrades(options servertypes.AppOptions) map[int64]bool {
	heights := map[int64]bool{}
	for _, height := range cast.ToIntSlice(options.Get(server.FlagUnsafeSkipUpgrades)) {
		heights[int64(height)] = true
	}
	return heights
}

func (a *App) importGenesis(ctx sdk.Context, request *abci.RequestInitChain) (response *abci.ResponseInitChain, err error) {
	// Modules refuse a genesis file by panicking.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	var state map[string]json.RawMessage
	if err := json.Unmarshal(request.AppStateBytes, &state); err != nil {
		return nil, fmt.Errorf("reading app_state: %w", err)
	}
	if err := a.UpgradeKeeper.SetModuleVersionMap(ctx, a.versions()); err != nil {
		return nil, err
	}
	return a.Modules.InitGenesis(ctx, a.Encoding.Codec, state)
}

// Close closes the app's databases. Later calls do nothing.
func (a *App) Close() error { return a.close() }
