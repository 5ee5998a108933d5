package chain

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/kitevote/kite/app"
)

// Kited is Kite's own chain.
func Kited() Spec {
	return Spec{
		Binary: "kited", Encoding: app.NewEncoding(), Basics: app.Basics(), DefaultGenesis: app.DefaultGenesis,
		New: func(logger log.Logger, db dbm.DB, options servertypes.AppOptions, base ...func(*baseapp.BaseApp)) (App, error) {
			return app.New(logger, db, options, base...)
		},
	}
}
