package committee

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/client/internal/read"
)

// Command returns the `committee` command with its subcommands. It expects the SDK's client context
// to have been set on a parent.
func Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "committee",
		Short: "Serve on the committee that holds the decryption key",
		Long: `Serve on the committee that holds the decryption key.

A member's secrets are in committee/ADDRESS under the home directory. Without its share
a member cannot help to tally, so make a backup after each key generation or resharing.`,
		SuggestionsMinimumDistance: 2,
		RunE:                       sdkclient.ValidateCmd,
	}
	cmd.AddCommand(runCommand(), statusCommand(), backupCommand(), restoreCommand(), passphraseCommand())
	return cmd
}

func runCommand() *cobra.Command {
	var config Config
	cmd := &cobra.Command{
		Use:   "run --from KEY",
		Short: "Run a member's daemon: key generation, resharing, tallies and noisy figures",
		Long: `Run a member's daemon until it is interrupted.

It takes part in key generation and resharing, helps to tally each election once its vote
has ended, and publishes noisy figures. It signs with KEY, whose account pays the fees
unless --fee-granter names one that has given it a fee grant, such as the treasury.
It can be stopped or killed at any time, and waits for a node that is away.

The daemon believes its node, so point it at one that you run yourself.`,
		Example: `  kited committee run --from member0
  kited committee run --from member0 --gas-prices 0.01ukite --passphrase-file /run/secrets/kite
  kited committee run --from member0 --fee-granter treasury`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := config.readFlags(cmd); err != nil {
				return err
			}
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return Run(ctx, config)
		},
	}
	read.AddServiceTxFlags(cmd)
	cmd.Flags().DurationVar(&config.PollInterval, "poll-interval", defaultPollInterval, "Pause between two looks at an idle chain")
	cmd.Flags().DurationVar(&config.KeepRetired, "keep-retired", defaultKeepRetired, "How long a share outlives its epoch before it is erased")
	cmd.Flags().String(flagPassphraseFile, "", "File with the passphrase that encrypts the secrets; the first use sets it")
	return cmd
}

func (c *Config) readFlags(cmd *cobra.Command) (err error) {
	if c.PollInterval <= 0 || c.KeepRetired <= 0 {
		return errors.New("--poll-interval and --keep-retired must be positive, such as 2s and 72h")
	}
	var factory tx.Factory
	if c.Context, factory, err = read.ServiceTxFlags(cmd); err != nil {
		return err
	}
	if err := c.validate(); err != nil {
		return err
	}
	c.Logger = log.NewLogger(cmd.ErrOrStderr(), log.LevelOption(zerolog.InfoLevel), log.ColorOption(false), log.TimeFormatOption(time.RFC3339))
	c.payment = payment{fee: factory.Fees(), unpriced: factory.Fees() == nil && factory.GasPrices() == nil}
	c.ClientOptions = []client.Option{client.WithTxFactory(factory), client.WithWarnings(func(message string) { c.Logger.Warn(message) })}
	c.Passphrase, err = vaultPassphrase(cmd, vault.At(c.Context.HomeDir, c.Context.FromAddress.String()))
	return err
}

// member is whose secrets a command looks after. It signs nothing, so an address will do for a key.
type member struct {
	context sdkclient.Context
	// address is empty, and vault nil, when there is no --from.
	address string
	vault   *vault.Vault
}

func addMemberFlags(cmd *cobra.Command) {
	cmd.Flags().String(flags.FlagFrom, "", "The member's key name or address")
	cmd.Flags().String(flagPassphraseFile, "", "File with the passphrase that encrypts the secrets")
	flags.AddKeyringFlags(cmd.Flags())
}

func addNodeFlag(cmd *cobra.Command) {
	cmd.Flags().String(flags.FlagNode, "tcp://localhost:26657", "The node's CometBFT RPC address")
}

func readMember(cmd *cobra.Command) (member, error) {
	clientCtx, err := sdkclient.GetClientQueryContext(cmd)
	from := flagValue(cmd, flags.FlagFrom)
	if err != nil || from == "" {
		return member{context: clientCtx}, err
	}
	address, err := input.KeyOrAddress(clientCtx.Keyring, from)
	if err != nil {
		return member{}, fmt.Errorf("--from: %w", err)
	}
	return member{context: clientCtx, address: address.String(), vault: vault.At(clientCtx.HomeDir, address.String())}, nil
}

// unlockMember is readMember for the commands that need the secrets. It also returns their passphrase, if any.
func unlockMember(cmd *cobra.Command) (m member, passphrase string, err error) {
	if m, err = readMember(cmd); err != nil {
		return m, "", err
	}
	if m.vault == nil {
		return m, "", errors.New("no member: give its key name or address with --from")
	}
	if passphrase, err = vaultPassphrase(cmd, m.vault); err != nil {
		return m, "", err
	}
	return m, passphrase, m.vault.Unlock(passphrase)
}

func flagValue(cmd *cobra.Command, name string) string {
	return cmd.Flags().Lookup(name).Value.String()
}

// say prints a line of a command's result. Cobra's own Printf would send it to standard error.
func say(cmd *cobra.Command, format string, args ...any) {
	_, _ = fmt.Fprintf(cmd.OutOrStdout(), format+"\n", args...)
}
