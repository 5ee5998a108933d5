package node

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/google/renameio/v2/maybe"
	"github.com/spf13/viper"

	"github.com/cosmos/cosmos-sdk/client"
	clientconfig "github.com/cosmos/cosmos-sdk/client/config"
	"github.com/cosmos/cosmos-sdk/client/flags"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/kitevote/kite/app"
)

// EnvPrefix begins the names of the variables that override settings, as in KITED_NODE.
const EnvPrefix = "KITED"

const clientTemplate = `# Defaults for kited's flags of the same names.
chain-id = %q
node = %q
# os, file or test
keyring-backend = %q
# The key that signs when --from is left out.
keyring-default-keyname = %q
# text or json
output = %q
broadcast-mode = %q
`

// ClientConfig is client.toml: defaults for the command line.
type ClientConfig clientconfig.ClientConfig

// ReadClientConfig reads a home's client.toml, or gives the defaults if it has none. Unlike the SDK's
// reader, it writes nothing.
func ReadClientConfig(home string) (ClientConfig, error) {
	config := ClientConfig(*clientconfig.DefaultConfig())
	file := viper.New()
	file.SetConfigFile(configFile(home, "client.toml"))
	err := file.ReadInConfig()
	if errors.Is(err, fs.ErrNotExist) {
		return config, nil
	}
	if err == nil {
		err = file.Unmarshal(&config)
	}
	if err != nil {
		return config, fmt.Errorf("reading %s: %w", file.ConfigFileUsed(), err)
	}
	return config, nil
}

// Write saves client.toml in home.
func (c ClientConfig) Write(home string) error {
	if err := os.MkdirAll(configFile(home, ""), 0o700); err != nil {
		return err
	}
	text := fmt.Appendf(nil, clientTemplate, c.ChainID, c.Node, c.KeyringBackend, c.KeyringDefaultKeyName, c.Output, c.BroadcastMode)
	return maybe.WriteFile(configFile(home, "client.toml"), text, 0o600)
}

// Override replaces each setting for which lookup, given the flag's name, has a value.
func (c *ClientConfig) Override(lookup func(flag string) (string, bool)) {
	for flag, setting := range map[string]*string{
		flags.FlagChainID: &c.ChainID, flags.FlagNode: &c.Node, flags.FlagKeyringBackend: &c.KeyringBackend,
		flags.FlagOutput: &c.Output, flags.FlagBroadcastMode: &c.BroadcastMode,
	} {
		if value, ok := lookup(flag); ok {
			*setting = value
		}
	}
}

// OfflineContext is a client context with the chain's codecs, and neither a node nor a keyring.
func OfflineContext(encoding app.Encoding, home string) client.Context {
	return client.Context{}.
		WithCodec(encoding.Codec).
		WithInterfaceRegistry(encoding.Codec.InterfaceRegistry()).
		WithTxConfig(encoding.TxConfig).
		WithLegacyAmino(encoding.Amino).
		WithAccountRetriever(authtypes.AccountRetriever{}).
		WithHomeDir(home).
		WithKeyringDir(home)
}

// Apply gives clientCtx these settings' chain, node and keyring. It makes no connection yet.
func (c ClientConfig) Apply(clientCtx client.Context) (client.Context, error) {
	keys, err := client.NewKeyringFromBackend(clientCtx, c.KeyringBackend)
	if err != nil {
		return clientCtx, fmt.Errorf("opening the %q keyring: %w; --keyring-backend may be os, file or test", c.KeyringBackend, err)
	}
	rpc, err := client.NewClientFromNode(c.Node)
	if err != nil {
		return clientCtx, fmt.Errorf("%q is not a node's address, such as tcp://localhost:26657: %w", c.Node, err)
	}
	return clientCtx.
		WithChainID(c.ChainID).
		WithNodeURI(c.Node).
		WithClient(rpc).
		WithKeyring(keys).
		WithKeyringDefaultKeyName(c.KeyringDefaultKeyName).
		WithOutputFormat(c.Output).
		WithBroadcastMode(c.BroadcastMode), nil
}

// ClientContext is what the command line would use with --home home and --from from, which may be empty.
func ClientContext(encoding app.Encoding, home, from string) (client.Context, error) {
	config, err := ReadClientConfig(home)
	if err != nil {
		return client.Context{}, err
	}
	clientCtx, err := config.Apply(OfflineContext(encoding, home).WithSkipConfirmation(true))
	if err != nil || from == "" {
		return clientCtx, err
	}
	address, name, _, err := client.GetFromFields(clientCtx, clientCtx.Keyring, from)
	return clientCtx.WithFrom(from).WithFromName(name).WithFromAddress(address), err
}
