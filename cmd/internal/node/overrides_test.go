package node

import (
	"os"
	"strings"
	"testing"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/kitevote/kite/cmd/chain"
	"github.com/spf13/viper"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newHome(t *testing.T) string {
	home := t.TempDir()
	require.NoError(t, DefaultConfig(home).Write())
	require.NoError(t, NewGenesis(chain.Kited(), "kite-1").Write(GenesisFile(home)))
	return home
}

// overridden changes a setting in a file, and returns what a node would warn of and run with.
func overridden(t *testing.T, home, file, name string, value any) (string, *viper.Viper) {
	settings := viper.New()
	settings.SetConfigFile(configFile(home, file))
	require.NoError(t, settings.ReadInConfig())
	settings.Set(name, value)
	require.NoError(t, settings.WriteConfig())
	config, options, err := ReadConfig(home)
	require.NoError(t, err)
	warnings := strings.Join(Override(config.Comet, options), "\n")
	if strings.Contains(warnings, "this node uses") {
		require.Empty(t, Override(config.Comet, options), "the first call left %s as it was", name)
	}
	return warnings, options
}

func TestCopiedSettingsAreHonouredOrOverridden(t *testing.T) {
	for _, test := range []struct {
		file, name string
		value      any
		want       string
	}{
		{"app.toml", "pruning", "nothing", ""},
		{"app.toml", "app-db-backend", "pebbledb", ""},
		{"app.toml", "iavl-sync-pruning", true, ""},
		{"app.toml", "chain-id", "kite-1", ""},
		{"config.toml", "mempool.size", 100, ""},
		{"config.toml", "mempool.type", "", ""},
		{"config.toml", "tx_index.indexer", "null", ""},

		{"app.toml", "mempool.max-txs", 0, "uses -1"},
		{"app.toml", "block-executor", "block-stm", `uses "sequential"`},
		{"app.toml", "block-stm-workers", 8, "uses 0"},
		{"app.toml", "block-stm-pre-estimate", true, "uses false"},
		{"app.toml", "inv-check-period", 5, "uses 0"},
		{"app.toml", "api.swagger", true, "/openapi.json"},
		{"app.toml", "streaming.abci.plugin", "abci", "no plugins"},
		{"app.toml", "pruning", "everything", "snapshot-interval"},
		{"app.toml", "chain-id", "other-4", `uses "kite-1"`},
		{"app.toml", "app-db-backend", "cleveldb", `uses "goleveldb"`},
		{"app.toml", "minimum-gas-prices", "0.025uother", "no price in ukite"},
		{"app.toml", "wasm.query_gas_limit", 1, "do nothing"},
		{"app.toml", "optimistic-execution-enabled", true, "do nothing"},
		{"app.toml", "p2p.seeds", "misplaced", "do nothing"},
		{"config.toml", "mempool.ttl-num-blocks", 5, "do nothing"},
		{"config.toml", "mempool.type", "nop", `uses "flood"`},
		{"config.toml", "mempool.type", "app", `uses "flood"`},
		{"config.toml", "mempool.recheck", false, "uses true"},
		{"config.toml", "mempool.keep-invalid-txs-in-cache", true, "uses false"},
		{"config.toml", "mempool.max_tx_bytes", 4 << 20, "uses 1048576"},
		{"config.toml", "mempool.size", 0, "uses 100"},
		{"config.toml", "mempool.max_txs_bytes", 1 << 20, "uses 67108864"},
		{"config.toml", "mempool.wal_dir", "wal", "no log"},
		{"config.toml", "mempool.reap_interval", "1s", "is 1s, and this node uses 500ms"},
		{"config.toml", "mempool.reap_max_gas", 17, "is 17,"},
		{"config.toml", "consensus.create_empty_blocks", false, "uses true"},
		{"config.toml", "consensus.create_empty_blocks_interval", "1m", "uses 0s"},
		{"config.toml", "consensus.timeout_propose", "-1s", "invalid"},
		{"config.toml", "p2p.max_packet_msg_payload_size", 10240, "uses 1024"},
		{"config.toml", "p2p.libp2p.enabled", true, "only peers that have it"},
		{"config.toml", "blocksync.version", "v2", `uses "v0"`},
		{"config.toml", "filter_peers", true, "no filter"},
		{"config.toml", "abci", "grpc", "no transport"},
		{"config.toml", "db_backend", "rocksdb", `uses "goleveldb"`},
	} {
		warnings, _ := overridden(t, newHome(t), test.file, test.name, test.value)
		if test.want == "" {
			require.Empty(t, warnings)
		} else {
			// CometBFT's own errors name the section apart.
			assert.Contains(t, warnings, test.name[strings.LastIndex(test.name, ".")+1:])
			assert.Contains(t, warnings, test.want)
		}
	}
}

func TestDataIsOpenedByTheBackendThatWroteIt(t *testing.T) {
	for wrote, copied := range map[dbm.BackendType]string{dbm.GoLevelDBBackend: "pebbledb", dbm.PebbleDBBackend: "goleveldb"} {
		home := newHome(t)
		db, err := OpenDB(home, wrote)
		require.NoError(t, err)
		require.NoError(t, db.Close())
		warnings, options := overridden(t, home, "app.toml", "app-db-backend", copied)
		require.Contains(t, warnings, "wrote the data")
		require.EqualValues(t, wrote, options.GetString("app-db-backend"))
	}
}

func TestAGenesisHashIsChecked(t *testing.T) {
	path := GenesisFile(newHome(t))
	require.NoError(t, os.WriteFile(path, []byte("abc"), 0o600))
	require.NoError(t, checkGenesisHash(path, ""))
	require.NoError(t, checkGenesisHash(path, "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD"))
	require.ErrorContains(t, checkGenesisHash(path, "AB"), "ba7816bf")
}
