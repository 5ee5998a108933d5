package node

import (
	"context"
	"errors"

	cmtdb "github.com/cometbft/cometbft-db"
	cmtconfig "github.com/cometbft/cometbft/config"
	cmtnode "github.com/cometbft/cometbft/node"
	"github.com/cometbft/cometbft/p2p"
	"github.com/cometbft/cometbft/privval"
	"github.com/cometbft/cometbft/proxy"
	"github.com/cometbft/cometbft/rpc/client/local"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/spf13/viper"
	"golang.org/x/sync/errgroup"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	serverlog "github.com/cosmos/cosmos-sdk/server/log"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/cmd/chain"
)

// Option changes CometBFT's settings, and the validator's signer, for one run. Tests drive the time with it.
type Option func(*cmtconfig.Config, cmttypes.PrivValidator) cmttypes.PrivValidator

// Run runs the node of a home in this process, until ctx ends or the chain halts. It calls started once
// the node takes requests. Unlike `kited start`, it leaves signals and global telemetry alone, and lets
// go of every file and port before it returns.
func Run(ctx context.Context, spec chain.Spec, home string, logger log.Logger, started func(), options ...Option) error {
	config, settings, err := ReadConfig(home)
	if err != nil {
		return err
	}
	warnings := Override(config.Comet, settings)
	if config.App.Telemetry.Enabled { //nolint:staticcheck // app.toml still offers it
		warnings = append(warnings, "telemetry.enabled is true, and only `kited start` gathers telemetry")
	}
	for _, warning := range warnings {
		logger.Warn(warning)
	}
	r := runner{Config: config, spec: spec, options: settings, logger: logger, started: started, edits: options, endAtHalt: true}
	return r.run(ctx)
}

// runner is one run of a node.
type runner struct {
	Config
	spec      chain.Spec
	options   *viper.Viper
	logger    log.Logger
	started   func()
	edits     []Option
	endAtHalt bool
	// prepareREST may be nil.
	prepareREST func(*api.Server)
}

func (r *runner) run(ctx context.Context) (err error) {
	app, err := openApp(r.spec, r.Home(), r.logger, r.options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, app.Close()) }()
	if released, can := app.(interface{ CheckRelease() error }); can {
		if err := released.CheckRelease(); err != nil {
			return err
		}
	}

	// CometBFT leaves its transaction index open when it stops, and every database when it fails to start.
	var databases []cmtdb.DB
	defer func() {
		for _, db := range databases {
			_ = db.Close() // Some are closed already.
		}
	}()
	openDB := func(request *cmtconfig.DBContext) (cmtdb.DB, error) {
		db, err := cmtconfig.DefaultDBProvider(request)
		if err == nil {
			databases = append(databases, db)
		}
		return db, err
	}

	link := newLink(app)
	comet, err := newComet(ctx, r.Comet, link, openDB, r.logger, r.edits)
	if err != nil {
		return err
	}
	link.mempool = comet.Mempool()
	// The query router cannot change safely once the node takes requests.
	clientCtx := OfflineContext(r.spec.Encoding, r.Home()).WithChainID(app.ChainID()).WithClient(local.New(comet))
	app.RegisterTxService(clientCtx)
	app.RegisterTendermintService(clientCtx)
	app.RegisterNodeService(clientCtx, *r.App)
	if err := comet.Start(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, comet.Stop()) }()

	servers, ctx := errgroup.WithContext(ctx)
	servers.Go(func() error { return r.serve(ctx, app, clientCtx) })
	servers.Go(func() error {
		if r.endAtHalt {
			return link.awaitHalt(ctx)
		}
		<-ctx.Done()
		return nil
	})
	r.started()
	return servers.Wait()
}

func newComet(ctx context.Context, config *cmtconfig.Config, app proxy.ClientCreator, openDB cmtconfig.DBProvider, logger log.Logger, options []Option) (*cmtnode.Node, error) {
	nodeKey, err := p2p.LoadOrGenNodeKey(config.NodeKeyFile())
	if err != nil {
		return nil, err
	}
	readGenesis := func() (*cmttypes.GenesisDoc, error) {
		genesis, err := genutiltypes.AppGenesisFromFile(config.GenesisFile())
		if err != nil {
			return nil, err
		}
		return genesis.ToGenesisDoc()
	}
	var signer cmttypes.PrivValidator = privval.LoadOrGenFilePV(config.PrivValidatorKeyFile(), config.PrivValidatorStateFile())
	for _, option := range options {
		signer = option(config, signer)
	}
	return cmtnode.NewNodeWithContext(ctx, config, signer, nodeKey, app, readGenesis, openDB,
		cmtnode.DefaultMetricsProvider(config.Instrumentation), serverlog.CometLoggerWrapper{Logger: logger})
}

// serve answers gRPC and REST until ctx ends.
func (r *runner) serve(ctx context.Context, app chain.App, clientCtx client.Context) error {
	servers, ctx := errgroup.WithContext(ctx)
	grpcServer, clientCtx, err := server.StartGrpcServer(ctx, servers, r.App.GRPC, clientCtx, server.NewContext(r.options, r.Comet, r.logger), app)
	if err != nil {
		return err
	}
	if clientCtx.GRPCClient != nil {
		defer clientCtx.GRPCClient.Close()
	}
	if r.App.API.Enable {
		rest := api.New(clientCtx, r.logger.With(log.ModuleKey, "api-server"), grpcServer)
		app.RegisterAPIRoutes(rest, r.App.API)
		if r.prepareREST != nil {
			r.prepareREST(rest)
		}
		servers.Go(func() error { return rest.Start(ctx, *r.App) })
	}
	return servers.Wait()
}
