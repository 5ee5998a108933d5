package web

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/crypto/keyring"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/txflags"
)

// Command returns `ui`. It expects the SDK's client context to have been set on a parent.
func Command() *cobra.Command {
	var config Config
	cmd := &cobra.Command{
		Use:   "ui",
		Short: "Serve the voters' web page to this machine",
		Long: `Serve the voters' web page on 127.0.0.1, until it is interrupted.

The page proves and signs on this machine, as the key that --from names. With a test keyring and
no --from, it can switch between all the keys. Keep the address that it prints to yourself.`,
		Example: "  kited ui --from carol --node tcp://localhost:26657 --gas-prices 0.01ukite",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := config.readFlags(cmd); err != nil {
				return err
			}
			server, err := Listen(config)
			if err != nil {
				return err
			}
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			cmd.PrintErrln("Open this address in a browser. Ctrl-C stops the page.")
			_, _ = fmt.Fprintln(cmd.OutOrStdout(), server.URL())
			return server.Serve(ctx)
		},
	}
	txflags.AddForMany(cmd)
	cmd.Flags().IntVar(&config.Port, "port", 0, "the port on 127.0.0.1 (default: any that is free)")
	return cmd
}

func (c *Config) readFlags(cmd *cobra.Command) error {
	clientCtx, factory, err := txflags.ReadForMany(cmd)
	if err != nil {
		return err
	}
	c.Context, c.ClientOptions = clientCtx, []client.Option{client.WithTxFactory(factory)}
	if clientCtx.FromName != "" {
		c.Accounts = []string{clientCtx.FromName}
	} else if clientCtx.Keyring.Backend() == keyring.BackendTest {
		records, err := clientCtx.Keyring.List()
		for _, record := range records {
			c.Accounts = append(c.Accounts, record.Name)
		}
		return err
	}
	return nil
}
