// Package chain describes an app to the node, the localnet and the commands, which can then run any app
// that has x/kite and x/staking. Such an app shares kited's token and address prefix.
package chain

import (
	"encoding/json"

	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/app"
)

// App is a state machine that a node can run. The node also uses the methods PreviewTx, CheckRelease and
// AllowUnplannedUpgrade of [app.App], if it has them.
type App interface {
	servertypes.Application
	ChainID() string
	// Export is [app.App.Export].
	Export(height int64, restartHeights bool) (*genutiltypes.AppGenesis, error)
}

// Spec is what differs from one app to the next.
type Spec struct {
	// Binary names the program and its default home.
	Binary   string
	Encoding app.Encoding
	// Basics decide which of the SDK's modules get commands.
	Basics         module.BasicManager
	DefaultGenesis func() map[string]json.RawMessage
	// New builds the app on a database, and loads its latest state.
	New func(log.Logger, dbm.DB, servertypes.AppOptions, ...func(*baseapp.BaseApp)) (App, error)
}
