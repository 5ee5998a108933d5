package node

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	cmtconfig "github.com/cometbft/cometbft/config"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cast"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/internal/database"
)

// LocalnetFile marks a home as a localnet's.
const LocalnetFile = "localnet.json"

// OpenDB opens a home's application database.
func OpenDB(home string, backend dbm.BackendType) (dbm.DB, error) {
	db, err := dbm.NewDB("application", backend, filepath.Join(home, cmtconfig.DefaultDataDir))
	if errors.Is(err, syscall.EAGAIN) {
		return nil, fmt.Errorf("a node is running in %s: stop it first", home)
	}
	return db, err
}

// NewApp builds the app on db, with the pruning, snapshots and limits that options ask for.
func NewApp(spec chain.Spec, logger log.Logger, db dbm.DB, options servertypes.AppOptions) (chain.App, error) {
	var baseOptions []func(*baseapp.BaseApp)
	if err := catch(func() { baseOptions = server.DefaultBaseappOptions(options) }); err != nil {
		return nil, err
	}
	app, err := spec.New(logger, database.KeepEmptyValues(db), options, baseOptions...)
	if err != nil {
		return nil, err
	}
	_, err = os.Stat(filepath.Join(cast.ToString(options.Get(flags.FlagHome)), LocalnetFile))
	if local, can := app.(interface{ AllowUnplannedUpgrade() }); can && err == nil {
		local.AllowUnplannedUpgrade()
	}
	return app, nil
}

// OpenApp loads the app of a home in which no node is running.
func OpenApp(spec chain.Spec, home string, logger log.Logger) (chain.App, error) {
	config, options, err := ReadConfig(home)
	if err != nil {
		return nil, err
	}
	Override(config.Comet, options)
	return openApp(spec, home, logger, options)
}

func openApp(spec chain.Spec, home string, logger log.Logger, options servertypes.AppOptions) (chain.App, error) {
	db, err := OpenDB(home, server.GetAppDBBackend(options))
	if err != nil {
		return nil, err
	}
	app, err := NewApp(spec, logger, db, options)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return app, nil
}
