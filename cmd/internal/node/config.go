// Package node is a kited home on disk (settings, genesis and databases) and the node that runs in it.
package node

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/google/renameio/v2/maybe"
	"github.com/spf13/viper"

	"github.com/cosmos/cosmos-sdk/client/flags"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	"github.com/cosmos/cosmos-sdk/x/genutil"

	"github.com/kitevote/kite/app"
)

const (
	// maxTxBytes holds a delegation among the most delegates that any params allow, three times over.
	maxTxBytes = 1 << 20
	// maxRequestBytes holds such a transaction in hexadecimal, as a simulation sends it.
	maxRequestBytes = 3 * maxTxBytes
)

// Config is a node's two files of settings.
type Config struct {
	Comet *cmtconfig.Config    // config.toml
	App   *serverconfig.Config // app.toml
}

// DefaultConfig is what `kited init` writes. Only the port for peers is open to other machines.
func DefaultConfig(home string) Config {
	comet := cmtconfig.DefaultConfig().SetRoot(home)
	comet.Consensus.TimeoutCommit = 5 * time.Second
	comet.Mempool.MaxTxBytes = maxTxBytes
	comet.RPC.MaxBodyBytes = maxRequestBytes
	comet.Instrumentation.PrometheusListenAddr = "127.0.0.1:26660"

	settings := serverconfig.DefaultConfig()
	settings.MinGasPrices = "0" + app.Denom
	settings.QueryGasLimit = app.DefaultBlockGas
	settings.API.RPCMaxBodyBytes = maxRequestBytes
	settings.StateSync.SnapshotInterval = 1000
	return Config{Comet: comet, App: settings}
}

// Home is the folder that the settings belong to.
func (c Config) Home() string { return c.Comet.RootDir }

// Write saves both files, and makes the home's folders.
func (c Config) Write() error {
	for _, dir := range []string{cmtconfig.DefaultConfigDir, cmtconfig.DefaultDataDir} {
		if err := os.MkdirAll(filepath.Join(c.Home(), dir), 0o700); err != nil {
			return err
		}
	}
	// CometBFT's writer exits the process if it cannot write, so try first.
	probe, err := os.OpenFile(configFile(c.Home(), "config.toml"), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	if err := probe.Close(); err != nil {
		return err
	}
	return catch(func() {
		cmtconfig.WriteConfigFile(probe.Name(), c.Comet)
		serverconfig.WriteConfigFile(configFile(c.Home(), "app.toml"), c.App)
	})
}

// ReadConfig reads a home's settings. It also returns them as the options that NewApp takes.
func ReadConfig(home string) (Config, *viper.Viper, error) {
	options := viper.New()
	options.Set(flags.FlagHome, home)
	for _, name := range []string{"config.toml", "app.toml"} {
		options.SetConfigFile(configFile(home, name))
		if err := options.MergeInConfig(); err != nil {
			return Config{}, nil, fmt.Errorf("reading %s: %w", configFile(home, name), err)
		}
	}
	comet := cmtconfig.DefaultConfig()
	if err := options.Unmarshal(comet); err != nil {
		return Config{}, nil, fmt.Errorf("reading %s: %w", configFile(home, "config.toml"), err)
	}
	settings, err := serverconfig.GetConfig(options)
	return Config{Comet: comet.SetRoot(home), App: &settings}, options, err
}

var gasPriceLine = regexp.MustCompile(`(?m)^[ \t]*minimum-gas-prices[ \t]*=[ \t]*["'](.*?)["']`)

// EnsureGasPrice gives a home's app.toml that price if it asks none, and leaves the rest of the file as it is.
func EnsureGasPrice(home, price string) (set bool, err error) {
	path := configFile(home, "app.toml")
	text, err := os.ReadFile(path)
	if err != nil {
		return false, err
	}
	line := fmt.Appendf(nil, "minimum-gas-prices = %q", price)
	if found := gasPriceLine.FindSubmatch(text); found == nil {
		text = slices.Concat(line, []byte("\n"), text)
	} else if prices, _ := Units().Prices(string(found[1])); len(found[1]) == 0 || len(prices) > 0 && prices.IsZero() {
		text = gasPriceLine.ReplaceAllLiteral(text, line)
	} else {
		return false, nil
	}
	err = maybe.WriteFile(path, text, 0o600)
	return err == nil, err
}

// Identity is how a node is known to its peers and to x/staking.
type Identity struct {
	NodeID       string
	ConsensusKey cryptotypes.PubKey
}

// EnsureKeys makes the node's and the validator's keys, unless the home has them already.
func (c Config) EnsureKeys() (Identity, error) {
	nodeID, consensusKey, err := genutil.InitializeNodeValidatorFiles(c.Comet)
	return Identity{NodeID: nodeID, ConsensusKey: consensusKey}, err
}

func configFile(home, name string) string {
	return filepath.Join(home, cmtconfig.DefaultConfigDir, name)
}

// catch turns the panic with which the SDK reports a bad setting or file into an error.
func catch(do func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = cause
		default:
			err = fmt.Errorf("%v", cause)
		}
	}()
	do()
	return nil
}
