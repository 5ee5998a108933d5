package localnet

import (
	"context"
	"errors"
	"maps"

	"github.com/cosmos/cosmos-sdk/crypto/keyring"

	"github.com/kitevote/kite/cmd/internal/node"
)

// prepare locks the home, and makes the chain in it or readies the one that is there.
func (c Config) prepare(ctx context.Context) (home *folder, resumed bool, err error) {
	if err := c.validate(1); err != nil {
		return nil, false, err
	}
	if home, err = claimFolder(c.Home, manifestName); err != nil {
		return nil, false, err
	}
	if resumed = home.has(manifestName); resumed {
		err = c.resume()
	} else if err = c.Ports.checkFree(); err == nil {
		err = home.fill(func(staging string) error { return c.build(ctx, staging) })
	}
	if err != nil {
		return nil, false, errors.Join(err, home.release())
	}
	return home, resumed, nil
}

func (c Config) build(ctx context.Context, home string) error {
	identity, err := c.writeNode(node.DefaultConfig(home), c.Ports)
	if err != nil {
		return err
	}
	genesis, err := c.newGenesis(ctx, home, []node.Identity{identity})
	if err != nil {
		return err
	}
	if err := genesis.Write(node.GenesisFile(home)); err != nil {
		return err
	}
	return c.writeSettings(home)
}

func (c Config) resume() error {
	last, err := readManifest(c.Home)
	if err != nil {
		return err
	}
	if err := last.checkGenesis(c); err != nil {
		return err
	}
	if err := c.Ports.checkFree(); err != nil {
		return err
	}
	// Unchanged files keep their owner's edits.
	if maps.Equal(last.Flags, c.manifest().Flags) {
		return nil
	}
	settings, _, err := node.ReadConfig(c.Home)
	if err != nil {
		return err
	}
	if last.Flags[flagCORS] != "" {
		settings.Comet.RPC.CORSAllowedOrigins, settings.App.API.EnableUnsafeCORS = nil, false
	}
	if _, err := c.writeNode(settings, c.Ports); err != nil {
		return err
	}
	return c.writeSettings(c.Home)
}

// writeSettings writes the manifest last, since it says that the other files match the flags.
func (c Config) writeSettings(home string) error {
	if err := c.writeClientConfig(home, c.Ports); err != nil {
		return err
	}
	return c.manifest().write(home)
}

func (c Config) writeNode(settings node.Config, ports Ports) (node.Identity, error) {
	c.applyTo(settings, ports)
	if err := settings.Write(); err != nil {
		return node.Identity{}, err
	}
	return settings.EnsureKeys()
}

func (c Config) writeClientConfig(home string, ports Ports) error {
	config, err := node.ReadClientConfig(home)
	if err != nil {
		return err
	}
	config.ChainID, config.Node, config.KeyringBackend = c.ChainID, ports.NodeURI(), keyring.BackendTest
	return config.Write(home)
}
