package node

import (
	"context"
	"time"

	cmtconfig "github.com/cometbft/cometbft/config"
	"go.opentelemetry.io/contrib/bridges/otelslog"

	"cosmossdk.io/log/v2"
	sdkslog "cosmossdk.io/log/v2/slog"

	"github.com/cosmos/cosmos-sdk/server"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	"github.com/cosmos/cosmos-sdk/telemetry"
)

// This file is for SDK v0.55. scripts/sdk053 has the one that takes its place on v0.53.

const telemetryFlushTime = 5 * time.Second

func (r *runner) startOpenTelemetry() error {
	if err := telemetry.InitializeOpenTelemetry(configFile(r.Home(), telemetry.OtelFileName)); err != nil {
		return err
	}
	if telemetry.IsOtelLoggerEnabled() {
		r.logger = log.NewMultiLogger(r.logger, sdkslog.NewCustomLogger(otelslog.NewLogger("")))
	}
	return nil
}

func (r *runner) stopOpenTelemetry(ctx context.Context) {
	flush, cancel := context.WithTimeout(context.WithoutCancel(ctx), telemetryFlushTime)
	defer cancel()
	if err := telemetry.Shutdown(flush); err != nil {
		r.logger.Error("could not send the last telemetry", "error", err)
	}
}

// ofThisSDK overrides the settings that earlier lines do not have.
func (o *overrides) ofThisSDK() {
	pool, usual := o.comet.Mempool, cmtconfig.DefaultMempoolConfig()
	force(o, "mempool.seen_cache_size", &pool.SeenCacheSize, usual.SeenCacheSize, otherType)
	force(o, "mempool.reap_max_bytes", &pool.ReapMaxBytes, usual.ReapMaxBytes, otherType)
	force(o, "mempool.reap_max_gas", &pool.ReapMaxGas, usual.ReapMaxGas, otherType)
	force(o, "mempool.reap_interval", &pool.ReapInterval, usual.ReapInterval, otherType)
	force(o, "mempool.check_tx_retry_delay", &pool.CheckTxRetryDelay, usual.CheckTxRetryDelay, otherType)
	if o.comet.P2P.LibP2PEnabled() {
		o.warn("p2p.libp2p.enabled is true, so this node reaches only peers that have it too")
	}
	const sequential = "running transactions in parallel turns off the block's gas meter, so this node would fork"
	o.forceOption(server.FlagBlockExecutor, serverconfig.BlockExecutorSequential, sequential)
	o.forceOption(server.FlagBlockSTMWorkers, serverconfig.DefaultBlockSTMWorkers, sequential)
	o.forceOption(server.FlagBlockSTMPreEstimate, serverconfig.DefaultBlockSTMPreEstimate, sequential)
}
