package commands

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	cmtcommands "github.com/cometbft/cometbft/cmd/cometbft/commands"
	cmtconfig "github.com/cometbft/cometbft/config"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/google/renameio/v2/maybe"
	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/viper"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/pruning"
	"github.com/cosmos/cosmos-sdk/client/snapshot"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/kitevote/kite/cmd/internal/node"
)

// needsNode marks the commands that read config.toml and app.toml through the SDK's server context.
const needsNode = "needs-node"

func (p program) nodeCommands() []*cobra.Command {
	home := p.defaultHome()
	comet := group("comet", "Show the node's identity, and reset its data",
		server.ShowNodeIDCmd(), server.ShowValidatorCmd(), server.ShowAddressCmd(), server.VersionCmd(),
		cmtcommands.ResetAllCmd, cmtcommands.ResetStateCmd, server.BootstrapStateCmd(p.creator()))
	return []*cobra.Command{
		p.initCommand(), onNode(p.startCommand(home)), server.StatusCommand(), p.exportCommand(), onNode(comet),
		onNode(server.NewRollbackCmd(p.creator(), home)), onNode(pruning.Cmd(p.creator(), home)), onNode(snapshot.Cmd(p.creator())),
	}
}

func (p program) startCommand(home string) *cobra.Command {
	cmd := server.StartCmdWithOptions(p.creator(), home, server.StartCmdOptions{
		StartCommandHandler: func(serverCtx *server.Context, clientCtx client.Context, _ servertypes.AppCreator, _ bool, _ server.StartCmdOptions) error {
			ctx, stop := signal.NotifyContext(clientCtx.CmdContext, os.Interrupt, syscall.SIGTERM)
			defer stop()
			return node.Start(ctx, p.Spec, serverCtx)
		},
	})
	cors := cmd.Flags().Bool("cors", false, "let any web page use the RPC and REST ports, and turn REST on")
	withComet, withoutComet := cmd.RunE, server.StartCmd(p.creator(), home).RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		serverCtx := server.GetServerContextFromCmd(cmd)
		if *cors {
			serverCtx.Config.RPC.CORSAllowedOrigins = []string{"*"}
			serverCtx.Viper.Set(server.FlagAPIEnable, true)
			serverCtx.Viper.Set(server.FlagAPIEnableUnsafeCORS, true)
		}
		overrideSettings(cmd, serverCtx.Config, serverCtx.Viper)
		switch {
		case !serverCtx.Viper.GetBool("with-comet"):
			cmd.PrintErrln("Warning: a CometBFT in another process follows its own config.toml, and offers only its oldest transactions for a block, " +
				"so ballots can be crowded out. Its check_tx also holds up the signer until the next block. A validator should leave out --with-comet=false.")
			return withoutComet(cmd, args)
		case serverCtx.Viper.GetBool("grpc-only"):
			return withoutComet(cmd, args)
		default:
			return withComet(cmd, args)
		}
	}
	return cmd
}

func overrideSettings(cmd *cobra.Command, comet *cmtconfig.Config, options *viper.Viper) {
	for _, warning := range node.Override(comet, options) {
		cmd.PrintErrf("Warning: %s.\n", warning)
	}
}

// mustOpen has to exit on an error: the SDK's commands expect none.
func (p program) mustOpen(logger log.Logger, db dbm.DB, options servertypes.AppOptions) servertypes.Application {
	chain, err := node.NewApp(p.Spec, logger, db, options)
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
	return chain
}

func onNode(cmd *cobra.Command) *cobra.Command {
	cmd.Annotations = map[string]string{needsNode: "true"}
	set := cmd.PersistentFlags()
	set.String(flags.FlagLogLevel, zerolog.InfoLevel.String(), "trace, debug, info, warn or error; or a list such as 'p2p:error,*:info'")
	set.String("verbose_log_level", zerolog.DebugLevel.String(), "the level during an upgrade, or none")
	set.String(flags.FlagLogFormat, "plain", "plain or json")
	set.Bool(flags.FlagLogNoColor, false, "log without colours")
	return cmd
}

func loadNodeConfig(cmd *cobra.Command) error {
	for marked := cmd; marked.Annotations[needsNode] == ""; marked = marked.Parent() {
		if !marked.HasParent() {
			return nil
		}
	}
	home := homeOf(cmd)
	if _, err := os.Stat(node.GenesisFile(home)); err != nil {
		return fmt.Errorf("%s is not a node's home: run `kited init`, or correct --home", home)
	}
	// CometBFT's own commands read the home from here.
	viper.Set(flags.FlagHome, home)
	defaults := node.DefaultConfig(home)
	serverCtx, err := server.InterceptConfigsAndCreateContext(cmd, "", nil, defaults.Comet)
	if err != nil {
		return err
	}
	if typed := serverCtx.Viper.GetString(server.FlagMinGasPrices); typed != "" {
		prices, err := node.GasPrices(typed)
		if err != nil {
			return fmt.Errorf("%s in app.toml: %w", server.FlagMinGasPrices, err)
		}
		serverCtx.Viper.Set(server.FlagMinGasPrices, prices)
	}
	if serverCtx.Logger, err = server.CreateSDKLogger(serverCtx, cmd.ErrOrStderr()); err != nil {
		return err
	}
	return server.SetCmdServerContext(cmd, serverCtx)
}

func (p program) initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "init MONIKER --chain-id ID",
		Short:   "Make a node's home: its settings, its keys and a default genesis",
		Example: "  kited init my-node --chain-id kite-1",
		Args:    cobra.ExactArgs(1),
	}
	chainID := cmd.Flags().String(flags.FlagChainID, "", "the chain's id")
	_ = cmd.MarkFlagRequired(flags.FlagChainID)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		home := homeOf(cmd)
		if _, err := os.Stat(node.GenesisFile(home)); err == nil {
			return fmt.Errorf("%s is a node's home already: choose another --home", home)
		}
		genesis := node.NewGenesis(p.Spec, *chainID)
		clientConfig, err := node.ReadClientConfig(home)
		if err := errors.Join(err, genesis.ValidateAndComplete()); err != nil {
			return err
		}
		config := node.DefaultConfig(home)
		config.Comet.Moniker, clientConfig.ChainID = args[0], *chainID
		if err := config.Write(); err != nil {
			return err
		}
		identity, err := config.EnsureKeys()
		if err != nil {
			return err
		}
		if err := clientConfig.Write(home); err != nil {
			return err
		}
		// The genesis comes last, since it marks the home as made.
		if err := genesis.Write(node.GenesisFile(home)); err != nil {
			return err
		}
		say(cmd, "Made %s for the chain %s. The node's id is %s.", home, *chainID, identity.NodeID)
		return nil
	}
	return cmd
}

func (p program) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "export",
		Short:   "Print a stopped node's state as a genesis file",
		Example: "  kited export > genesis.json",
		Args:    cobra.NoArgs,
	}
	height := cmd.Flags().Int64(flags.FlagHeight, 0, "export the state after this block (default: the latest)")
	restart := cmd.Flags().Bool(server.FlagForZeroHeight, false, "have the new chain count its blocks from 1")
	chainID := cmd.Flags().String(flags.FlagChainID, "", "give the new chain this id (default: the same)")
	file := cmd.Flags().String(flags.FlagOutputDocument, "", "write to this file, not to stdout")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		chain, err := node.OpenApp(p.Spec, homeOf(cmd), log.NewNopLogger())
		if err != nil {
			return err
		}
		genesis, err := chain.Export(max(*height, 0), *restart)
		if err := errors.Join(err, chain.Close()); err != nil {
			return err
		}
		genesis.ChainID = cmp.Or(*chainID, genesis.ChainID)
		text, err := json.MarshalIndent(genesis, "", "  ")
		if err != nil {
			return err
		}
		if *file != "" {
			return maybe.WriteFile(*file, append(text, '\n'), 0o644)
		}
		_, err = cmd.OutOrStdout().Write(append(text, '\n'))
		return err
	}
	return cmd
}
