package host

import (
	dbm "github.com/cosmos/cosmos-db"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/runtime"
)

// This file is for SDK v0.55. scripts/sdk053 has the one that takes its place on v0.53.

// buildApp turns on the meter that bounds a block's proofs.
func buildApp(builder *runtime.AppBuilder, db dbm.DB, options []func(*baseapp.BaseApp)) *runtime.App {
	return builder.Build(db, append(options, baseapp.EnableBlockGasMeter())...)
}
