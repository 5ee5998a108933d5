package node

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	cmtdb "github.com/cometbft/cometbft-db"
	cmtconfig "github.com/cometbft/cometbft/config"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	pruningtypes "github.com/cosmos/cosmos-sdk/store/v2/pruning/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/app"
)

const otherType = `only the "app" type has it`

// overrides are changes to the settings of one run. The files stay as they are.
type overrides struct {
	comet    *cmtconfig.Config
	options  *viper.Viper
	warnings []string
}

// Override replaces each setting that could halt, fork or cut off this node, or that would do nothing, and returns a
// warning for each. Every other setting of the SDK's and CometBFT's is honoured.
func Override(comet *cmtconfig.Config, options *viper.Viper) (warnings []string) {
	o := &overrides{comet: comet, options: options}
	o.mempool()
	o.network()
	o.execution()
	o.ofThisSDK()
	o.chainID()
	o.databases()
	if err := comet.ValidateBasic(); err != nil {
		o.warn("config.toml has a value that CometBFT calls invalid: %s", err)
	}
	prices, err := sdk.ParseDecCoins(options.GetString(server.FlagMinGasPrices))
	if err == nil && !prices.IsZero() && prices.AmountOf(app.Denom).IsZero() {
		o.warn("%s has no price in %s, so this node refuses every transaction that pays in it", server.FlagMinGasPrices, app.Denom)
	}
	return append(o.warnings, unknownSettings(comet.RootDir)...)
}

func (o *overrides) warn(format string, args ...any) {
	o.warnings = append(o.warnings, fmt.Sprintf(format, args...))
}

// force gives one of CometBFT's settings a value. The app reads some of them from the options.
func force[T comparable](o *overrides, name string, setting *T, value T, why string) {
	if *setting == value {
		return
	}
	o.replace(name, *setting, value, why)
	*setting = value
}

// forceOption is force for one of the app's settings.
func (o *overrides) forceOption(name string, value any, why string) {
	if typed := o.options.GetString(name); typed != "" && typed != fmt.Sprint(value) {
		o.replace(name, typed, value, why)
	}
}

func (o *overrides) replace(name string, typed, value any, why string) {
	form := "%v"
	if _, text := value.(string); text {
		form = "%q"
	}
	o.warn("%s is "+form+", and this node uses "+form+": %s", name, typed, value, why)
	o.options.Set(name, value)
}

func (o *overrides) mempool() {
	pool, usual := o.comet.Mempool, cmtconfig.DefaultMempoolConfig()
	if pool.Type != "" {
		force(o, "mempool.type", &pool.Type, cmtconfig.MempoolTypeFlood, "no other type would take transactions")
	}
	force(o, "mempool.recheck", &pool.Recheck, true, "without it, transactions that can no longer run would never leave")
	force(o, "mempool.keep-invalid-txs-in-cache", &pool.KeepInvalidTxsInCache, false, "a transaction that found no room could not be sent again")
	force(o, "mempool.max_tx_bytes", &pool.MaxTxBytes, maxTxBytes, "peers with different limits hang up on each other")
	leastTxs, leastBytes := app.LeastMempool()
	force(o, "mempool.size", &pool.Size, max(pool.Size, leastTxs), "less leaves no room for ballots")
	force(o, "mempool.max_txs_bytes", &pool.MaxTxsBytes, max(pool.MaxTxsBytes, leastBytes), "less leaves no room for ballots")
	force(o, "mempool.wal_dir", &pool.WalPath, "", "CometBFT keeps no log of its mempool")

	force(o, "mempool.max_batch_bytes", &pool.MaxBatchBytes, usual.MaxBatchBytes, otherType)
	o.forceOption(server.FlagMempoolMaxTxs, -1, "the SDK's mempool can halt a chain; the limit is mempool.size, in config.toml")
}

func (o *overrides) network() {
	c, usual := o.comet, cmtconfig.DefaultConfig()
	const deadlines = "votes and tallies end only in a block"
	force(o, "consensus.create_empty_blocks", &c.Consensus.CreateEmptyBlocks, true, deadlines)
	force(o, "consensus.create_empty_blocks_interval", &c.Consensus.CreateEmptyBlocksInterval, 0, deadlines)
	force(o, "p2p.max_packet_msg_payload_size", &c.P2P.MaxPacketMsgPayloadSize, usual.P2P.MaxPacketMsgPayloadSize, "peers with different limits hang up on each other")
	force(o, "blocksync.version", &c.BlockSync.Version, usual.BlockSync.Version, "CometBFT has no other")
	force(o, "filter_peers", &c.FilterPeers, false, "kited has no filter for peers")
	force(o, "proxy_app", &c.ProxyApp, usual.ProxyApp, "the app is in this process, and nothing uses that address")
	force(o, "abci", &c.ABCI, usual.ABCI, "the app is in this process, and needs no transport")
}

func (o *overrides) execution() {
	o.forceOption(server.FlagInvCheckPeriod, 0, "the SDK no longer checks invariants")
	o.forceOption(server.FlagAPISwagger, false, "REST describes its routes at /openapi.json")
	o.forceOption("streaming.abci.plugin", "", "kited loads no plugins")
	if o.options.GetString(server.FlagPruning) == pruningtypes.PruningOptionEverything {
		o.forceOption(server.FlagStateSyncSnapshotInterval, 0, `pruning = "everything" keeps no state to take snapshots of`)
	}
}

// chainID matters as the app checks signatures against it. It leaves a bad genesis file for the node to report.
func (o *overrides) chainID() {
	file, err := os.Open(o.comet.GenesisFile())
	if err != nil {
		return
	}
	defer file.Close()
	if id, err := genutiltypes.ParseChainIDFromGenesis(file); err == nil {
		o.forceOption(flags.FlagChainID, id, "that is the id in the genesis, and with another this node would fork")
		o.options.Set(flags.FlagChainID, id)
	}
}

func (o *overrides) databases() {
	const why = "a backend must be part of this build, and be the one that wrote the data"
	backend := usableBackend(o.comet.DBBackend, filepath.Join(o.comet.DBDir(), "blockstore.db"), func(dir string) (io.Closer, error) {
		return cmtdb.NewDB("probe", cmtdb.BackendType(o.comet.DBBackend), dir)
	})
	force(o, "db_backend", &o.comet.DBBackend, backend, why)

	const name = "app-db-backend"
	wanted := o.options.GetString(name)
	if wanted == "" {
		wanted = backend
	}
	backend = usableBackend(wanted, filepath.Join(o.comet.RootDir, cmtconfig.DefaultDataDir, "application.db"), func(dir string) (io.Closer, error) {
		return dbm.NewDB("probe", dbm.BackendType(wanted), dir)
	})
	o.forceOption(name, backend, why)
	o.options.Set(name, backend)
}

// usableBackend is wanted, unless the database in dir is plainly another's, or open cannot make one.
func usableBackend(wanted, dir string, open func(dir string) (io.Closer, error)) string {
	const level, pebble = string(dbm.GoLevelDBBackend), string(dbm.PebbleDBBackend)
	has := func(prefix string) bool {
		files, _ := os.ReadDir(dir)
		for _, file := range files {
			if strings.HasPrefix(file.Name(), prefix) {
				return true
			}
		}
		return false
	}
	// All keep a CURRENT. Pebble and RocksDB add OPTIONS, and only RocksDB an IDENTITY.
	switch {
	case has("CURRENT") && !has("OPTIONS"):
		return level
	case has("OPTIONS") && !has("IDENTITY"):
		return pebble
	case wanted == level:
		return level
	}
	scratch, err := os.MkdirTemp("", "kited-")
	if err != nil {
		return wanted
	}
	defer os.RemoveAll(scratch)
	db, err := open(scratch)
	if err != nil {
		return level
	}
	_ = db.Close() // It holds nothing.
	return wanted
}
