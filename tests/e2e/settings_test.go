package e2e

import (
	"path/filepath"
	"testing"

	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/viper"
	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"

	"github.com/kitevote/kite/cmd/localnet"
)

// settings are a node's config.toml and app.toml.
type settings struct {
	Comet *cmtconfig.Config
	App   *serverconfig.Config
}

// editSettings rewrites both files of a home, as an operator might.
func editSettings(t *testing.T, home string, edit func(settings)) settings {
	cometFile, appFile := filepath.Join(home, "config", "config.toml"), filepath.Join(home, "config", "app.toml")
	files := viper.New()
	for _, file := range []string{cometFile, appFile} {
		files.SetConfigFile(file)
		require.NoError(t, files.MergeInConfig())
	}
	comet := cmtconfig.DefaultConfig()
	require.NoError(t, files.Unmarshal(comet))
	app, err := serverconfig.GetConfig(files)
	require.NoError(t, err)
	s := settings{comet.SetRoot(home), &app}
	edit(s)
	cmtconfig.WriteConfigFile(cometFile, s.Comet)
	serverconfig.WriteConfigFile(appFile, s.App)
	return s
}

// listenOn moves the listeners of a new home to 127.0.0.1: a test must not listen to the world.
func (s settings) listenOn(ports localnet.Ports) {
	s.Comet.RPC.ListenAddress, s.Comet.P2P.ListenAddress = ports.NodeURI(), "tcp://"+ports.P2P()
	s.Comet.P2P.AddrBookStrict, s.Comet.P2P.AllowDuplicateIP, s.Comet.P2P.PexReactor = false, true, false
	s.Comet.RPC.PprofListenAddress = ""
	s.App.GRPC.Address, s.App.API.Address = ports.GRPC(), "tcp://"+ports.REST()
}

// contextOf signs with a key of the test chain in home.
func contextOf(t *testing.T, home, key string) sdkclient.Context {
	config := localnet.DefaultConfig()
	config.Home = home
	clientCtx, err := config.Context(key)
	require.NoError(t, err)
	return clientCtx
}
