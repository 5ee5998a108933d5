// Package commands is the tree of commands of kited, or of another app's binary.
package commands

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/debug"
	"github.com/cosmos/cosmos-sdk/client/flags"
	servercmd "github.com/cosmos/cosmos-sdk/server/cmd"

	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/cli"
	"github.com/kitevote/kite/x/kite/client/committee"
	"github.com/kitevote/kite/x/kite/client/web"
)

// program makes the commands that depend on the app.
type program struct{ chain.Spec }

// Main runs the process's command line, and returns its exit code.
func Main(spec chain.Spec) int {
	describeBuild(spec.Binary)
	if err := Root(spec).Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "Error:", node.Units().Explain(err))
		return 1
	}
	return 0
}

// Root is the tree of commands.
func Root(spec chain.Spec) *cobra.Command {
	p := program{spec}
	root := &cobra.Command{
		Use:   p.Binary,
		Short: "Private delegation of voting power",
		Long:  "Kite lets a token holder lend voting power to a delegate, and the chain does not show who got it.",
		Example: `  kited demo
  kited localnet --home ~/.kite-local --delegates 3`,
		SilenceUsage:               true,
		SilenceErrors:              true,
		SuggestionsMinimumDistance: 2,
		PersistentPreRunE:          func(cmd *cobra.Command, _ []string) error { return p.prepare(cmd) },
	}
	// Cobra's Print, which the SDK uses for results, would write to stderr otherwise.
	root.SetOut(os.Stdout)
	root.PersistentFlags().String(flags.FlagHome, p.defaultHome(), "the folder of settings, keys and data")
	root.SetFlagErrorFunc(explainFlag)
	trials := []*cobra.Command{p.localnetCommand(), p.testnetCommand()}
	if p.Binary == chain.Kited().Binary {
		trials = append(trials, demoCommand())
	} else {
		root.Example = "  kited localnet --home ~/.kite-local --delegates 3"
	}
	for _, section := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Try it:", trials},
		{"Delegate, vote and check:", []*cobra.Command{p.txCommand(), p.queryCommand(), cli.ViewCommand(), web.Command(), cli.AuditCommand(), keysCommand()}},
		{"Run a network:", append(p.nodeCommands(), p.genesisCommand(), committee.Command(), p.ceremonyCommand(), registryCommand())},
	} {
		root.AddGroup(&cobra.Group{ID: section.title, Title: section.title})
		for _, cmd := range section.commands {
			cmd.GroupID = section.title
			root.AddCommand(cmd)
		}
	}
	root.AddCommand(versionCommand(), debug.Cmd())
	polish(root)
	return root
}

func (p program) defaultHome() string {
	if home, ok := environment(flags.FlagHome); ok {
		return home
	}
	userHome, _ := os.UserHomeDir() // Without one, the folder is in the working directory.
	return filepath.Join(userHome, "."+p.Binary)
}

func environment(flag string) (string, bool) {
	value := os.Getenv(node.EnvPrefix + "_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_")))
	return value, value != ""
}

func homeOf(cmd *cobra.Command) string { return cmd.Flag(flags.FlagHome).Value.String() }

// prepare gives a command its contexts. It creates no file, so a mistyped --home leaves nothing behind.
func (p program) prepare(cmd *cobra.Command) error {
	home := homeOf(cmd)
	cmd.SetContext(input.WithUnits(servercmd.CreateExecuteContext(cmd.Context()), node.Units()))
	clientCtx := node.OfflineContext(p.Encoding, home).WithInput(cmd.InOrStdin()).WithOutput(cmd.OutOrStdout()).WithCmdContext(cmd.Context())
	if cmd.Flag(flags.FlagNode) != nil || cmd.Flag(flags.FlagKeyringBackend) != nil {
		config, err := node.ReadClientConfig(home)
		if err != nil {
			return err
		}
		config.Override(func(name string) (string, bool) {
			if flag := cmd.Flag(name); flag != nil && flag.Changed {
				return flag.Value.String(), true
			}
			return environment(name)
		})
		if config.Output != flags.OutputFormatText && config.Output != flags.OutputFormatJSON {
			return fmt.Errorf("--output is %.40q; it must be text or json", config.Output)
		}
		if dir := cmd.Flag(flags.FlagKeyringDir); dir != nil && dir.Changed {
			clientCtx = clientCtx.WithKeyringDir(dir.Value.String())
		}
		if clientCtx, err = config.Apply(clientCtx); err != nil {
			return err
		}
		if backend := cmd.Flag(flags.FlagKeyringBackend); backend != nil {
			// The SDK would open the keyring again, and so ask for its passphrase again.
			backend.Changed = false
		}
	}
	if err := client.SetCmdClientContext(cmd, clientCtx); err != nil {
		return err
	}
	if err := readFlags(cmd); err != nil {
		return err
	}
	return loadNodeConfig(cmd)
}

func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short}
	cmd.AddCommand(commands...)
	return cmd
}

func say(cmd *cobra.Command, format string, args ...any) { cmd.Printf(format+"\n", args...) }

func progress(cmd *cobra.Command) func(string) {
	return func(message string) { cmd.PrintErrln(message + "…") }
}
