package node

import (
	"context"
	"errors"
	"fmt"

	cmtdb "github.com/cometbft/cometbft-db"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	cmtnode "github.com/cometbft/cometbft/node"
	"github.com/cometbft/cometbft/p2p"
	"github.com/cometbft/cometbft/privval"
	"github.com/cometbft/cometbft/proxy"
	"github.com/cometbft/cometbft/rpc/client/local"
	cmttypes "github.com/cometbft/cometbft/types"
	"golang.org/x/sync/errgroup"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	serverlog "github.com/cosmos/cosmos-sdk/server/log"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/app"
)

// Option changes CometBFT's settings, and the validator's signer, for one run. Tests drive the time with it.
type Option func(*cmtconfig.Config, cmttypes.PrivValidator) cmttypes.PrivValidator

// Run runs the node of a home in this process, until ctx ends or the chain halts. It calls started once
// the node takes requests. Unlike `kited start`, it leaves signals and global telemetry alone, and lets
// go of every file and port before it returns.
func Run(ctx context.Context, home string, logger log.Logger, started func(), options ...Option) (err error) {
	config, _, err := ReadConfig(home)
	if err != nil {
		return err
	}
	chain, err := OpenApp(home, logger)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, chain.Close()) }()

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

	watched := haltWatcher{Application: server.NewCometABCIWrapper(chain), halted: make(chan error, 1)}
	comet, err := newComet(ctx, config.Comet, watched, openDB, logger, options)
	if err != nil {
		return err
	}
	// The query router cannot change safely once the node takes requests.
	clientCtx := OfflineContext(home).WithChainID(chain.ChainID()).WithClient(local.New(comet))
	chain.RegisterTxService(clientCtx)
	chain.RegisterTendermintService(clientCtx)
	chain.RegisterNodeService(clientCtx, *config.App)
	if err := comet.Start(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, comet.Stop()) }()

	servers, ctx := errgroup.WithContext(ctx)
	servers.Go(func() error { return serve(ctx, config, chain, clientCtx, logger) })
	servers.Go(func() error { return watched.wait(ctx) })
	started()
	return servers.Wait()
}

func newComet(ctx context.Context, config *cmtconfig.Config, chain abci.Application, openDB cmtconfig.DBProvider, logger log.Logger, options []Option) (*cmtnode.Node, error) {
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
	return cmtnode.NewNodeWithContext(ctx, config, signer, nodeKey, proxy.NewLocalClientCreator(chain), readGenesis, openDB,
		cmtnode.DefaultMetricsProvider(config.Instrumentation), serverlog.CometLoggerWrapper{Logger: logger})
}

// serve answers gRPC and REST until ctx ends.
func serve(ctx context.Context, config Config, chain *app.App, clientCtx client.Context, logger log.Logger) error {
	servers, ctx := errgroup.WithContext(ctx)
	grpcServer, clientCtx, err := server.StartGrpcServer(ctx, servers, config.App.GRPC, clientCtx, server.NewContext(nil, config.Comet, logger), chain)
	if err != nil {
		return err
	}
	if clientCtx.GRPCClient != nil {
		defer clientCtx.GRPCClient.Close()
	}
	if config.App.API.Enable {
		rest := api.New(clientCtx, logger.With(log.ModuleKey, "api-server"), grpcServer)
		chain.RegisterAPIRoutes(rest, config.App.API)
		servers.Go(func() error { return rest.Start(ctx, *config.App) })
	}
	return servers.Wait()
}

// haltWatcher hears of a block that the app refuses, as at a planned upgrade. CometBFT only logs that.
type haltWatcher struct {
	abci.Application
	halted chan error
}

func (w haltWatcher) FinalizeBlock(ctx context.Context, request *abci.RequestFinalizeBlock) (*abci.ResponseFinalizeBlock, error) {
	response, err := w.Application.FinalizeBlock(ctx, request)
	if err != nil {
		select {
		case w.halted <- fmt.Errorf("the chain halted at block %d: %w", request.Height, err):
		default:
		}
	}
	return response, err
}

func (w haltWatcher) wait(ctx context.Context) error {
	select {
	case err := <-w.halted:
		return err
	case <-ctx.Done():
		return nil
	}
}
