package commands

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/commands/internal/demo"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/cmd/localnet"
)

func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	return signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
}

// testHome keeps a test chain out of the default home, which may hold a real node or real keys.
func testHome(cmd *cobra.Command) string {
	if _, set := environment(flags.FlagHome); set || cmd.Flag(flags.FlagHome).Changed {
		return homeOf(cmd)
	}
	return homeOf(cmd) + "-" + cmd.Name()
}

func (p program) localnetCommand() *cobra.Command {
	config := localnet.DefaultConfig()
	config.Chain = p.Spec
	cmd := &cobra.Command{
		Use:   "localnet --home DIR",
		Short: "Run a one-node test chain with its committee and web page",
		Long: `Run a one-node test chain on 127.0.0.1, with its committee and web page, until it is interrupted.

It resumes the chain in DIR, if there is one. DIR also serves as --home for every other command.
Without --home, it is ~/.kited-localnet.`,
		Example: `  kited localnet --home ~/.kite-local --delegates 3 --voting-period 20s
  kited localnet --home ~/.kite-strict --profile strict --param guardian=user9 --minimum-gas-prices 0.025ukite`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config.Home = testHome(cmd)
			if base, set := environment(localnet.FlagPortBase); set && !cmd.Flags().Changed(localnet.FlagPortBase) {
				if err := cmd.Flags().Set(localnet.FlagPortBase, base); err != nil {
					return err
				}
			}
			if err := localnet.Recall(config.Home, cmd.Flags()); err != nil {
				return err
			}
			config.Settle(cmd.Flags())
			config.Progress = progress(cmd)
			ctx, stop := interruptible(cmd)
			defer stop()
			if err := runLocalnet(ctx, cmd, config); !errors.Is(err, context.Canceled) {
				return err
			}
			return nil
		},
	}
	cmd.Flags().AddFlagSet(config.Flags())
	cmd.Flags().BoolVar(&config.NoTally, "no-tally", false, "once the key exists, leave the daemons to you: kited committee run --from member0")
	return cmd
}

func runLocalnet(ctx context.Context, cmd *cobra.Command, config localnet.Config) error {
	net, err := localnet.Start(ctx, config)
	if err != nil {
		return err
	}
	// The node has put these in its log, where nobody may look.
	if settings, options, err := node.ReadConfig(config.Home); err == nil {
		overrideSettings(cmd, settings.Comet, options)
	}
	welcome(cmd, net)
	select {
	case <-ctx.Done():
		progress(cmd)("Stopping")
	case <-net.Ended():
	}
	return net.Stop()
}

func welcome(cmd *cobra.Command, net *localnet.Net) {
	c, state := net.Config, "is running"
	if net.Resumed {
		state = "has resumed"
	}
	say(cmd, "The localnet %s, with a committee of %d of %d. Ctrl-C stops it.", state, c.Threshold, c.Members)
	if c.KeysDir == "" {
		say(cmd, "Its circuit keys are for testing only: this machine could forge proofs with them.")
	}
	say(cmd, "\n  Web page  %s\n  RPC       %s\n  gRPC      %s\n  REST      http://%s", net.PageURL, c.Ports.NodeURI(), c.Ports.GRPC(), c.Ports.REST())
	home := " --home " + shellWord(c.Home)
	switch {
	case c.Accounts > 0 && c.Delegates > 0 && c.Chain.Basics["gov"] != nil:
		say(cmd, "\nTry, in another terminal:\n")
		suggest(cmd, "tx staking delegate validator0 5000kite --from user0 -y%s", home)
		suggest(cmd, "tx kite delegate %s 100%% --staked --from user0 -y%s", localnet.Delegate(0), home)
		suggest(cmd, "view --from user0%s", home)
	case c.Accounts > 0:
		say(cmd, "\nTry, in another terminal:\n")
		delegate := localnet.Delegate(0)
		if c.Delegates == 0 {
			delegate = localnet.Member(0)
			suggest(cmd, "tx kite register 10kite --from %s -y%s", delegate, home)
		}
		suggest(cmd, "tx kite delegate %s 50kite --from user0 -y%s", delegate, home)
		suggest(cmd, "tx kite create-election --title \"A first question\" --from user0 -y%s", home)
		suggest(cmd, "tx kite start-election 1 --from user0 -y%s", home)
		suggest(cmd, "tx kite vote 1 yes --from %s -y%s", delegate, home)
		suggest(cmd, "query kite election 1%s", home)
	}
	if c.NoTally {
		say(cmd, "\nNothing is tallied until %d members run: %s committee run --from member0%s", c.Threshold, c.Chain.Binary, home)
	}
}

func suggest(cmd *cobra.Command, format string, args ...any) {
	say(cmd, "  "+cmd.Root().Name()+" "+format, args...)
}

var plainWord = regexp.MustCompile(`^[\w./@:+-]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func (p program) testnetCommand() *cobra.Command {
	config := localnet.DefaultConfig()
	config.Chain = p.Spec
	cmd := &cobra.Command{
		Use:     "testnet --home DIR",
		Short:   "Write the homes of a test network of several validators on this machine",
		Example: "  kited testnet --home net --validators 4 --delegates 3",
		Args:    cobra.NoArgs,
	}
	cmd.Flags().AddFlagSet(config.Flags())
	validators := cmd.Flags().Int("validators", 4, "how many nodes validate")
	fullNodes := cmd.Flags().Int("full-nodes", 0, "how many more nodes only follow")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		config.Home = testHome(cmd)
		config.Settle(cmd.Flags())
		config.Progress = progress(cmd)
		if err := localnet.CreateNetwork(cmd.Context(), config, *validators, *fullNodes); err != nil {
			return err
		}
		say(cmd, "Run each of these. %s is then the --home of every other command.\n", config.Home)
		for i := range *validators + *fullNodes {
			suggest(cmd, "start --home %s", shellWord(localnet.NodeHome(config.Home, i)))
		}
		for i := range config.Members {
			suggest(cmd, "committee run --from %s --home %s", localnet.Member(i), shellWord(config.Home))
		}
		return nil
	}
	return cmd
}

func demoCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "demo",
		Short:   "Watch a private delegation decide three elections, on a throwaway chain",
		Example: "  kited demo",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := interruptible(cmd)
			defer stop()
			return demo.Run(ctx, cmd.OutOrStdout(), progress(cmd), runInProcess)
		},
	}
}

func runInProcess(ctx context.Context, args ...string) (string, error) {
	var out, notes strings.Builder
	root := Root(chain.Kited())
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&notes)
	err := root.ExecuteContext(ctx)
	return out.String(), err
}
