package web

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/internal/prover"
)

// Command returns `ui`. It expects the SDK's client context to have been set on a parent.
func Command() *cobra.Command {
	var config Config
	cmd := &cobra.Command{
		Use:   "ui",
		Short: "Serve the voters' web page, to this machine or to anyone with a wallet",
		Long: `Serve the voters' web page on 127.0.0.1, until it is interrupted.

The page proves and signs on this machine, as the key that --from names. With a test keyring and
no --from, it can switch between all the keys. Keep the address that it prints to yourself.

With --public it holds no key, and anyone may open it: visitors prove in their browsers, and sign
with Keplr, Leap or Cosmostation. Put it behind a proxy that serves HTTPS. A --fee-granter then
pays for the visitors that it has given an allowance.`,
		Example: `  kited ui --from carol --node tcp://localhost:26657 --gas-prices 0.01ukite
  kited ui --public --listen 127.0.0.1:8080 --wallet-rpc https://rpc.example.org --wallet-rest https://rest.example.org`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := config.readFlags(cmd); err != nil {
				return err
			}
			if config.Public {
				warnHost(cmd)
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
	read.AddServiceTxFlags(cmd)
	cmd.Flags().IntVar(&config.Port, "port", 0, "the port on 127.0.0.1 (default: any that is free)")
	cmd.Flags().BoolVar(&config.Public, "public", false, "serve anyone, with no keyring; visitors bring a wallet")
	cmd.Flags().StringVar(&config.Listen, "listen", "", "with --public, the `HOST:PORT` to listen on (default: --port on 127.0.0.1)")
	cmd.Flags().StringVar(&config.WalletRPC, "wallet-rpc", defaultWalletRPC, "with --public, the RPC `URL` to suggest to wallets")
	cmd.Flags().StringVar(&config.WalletREST, "wallet-rest", defaultWalletREST, "with --public, the REST `URL` to suggest to wallets")
	cmd.Flags().StringVar(&config.Name, "name", "", "the DAO's name, for the header and link previews")
	cmd.Flags().String("logo", "", "the DAO's logo: a PNG, JPEG, WebP or SVG `FILE`")
	cmd.Flags().StringVar(&config.URL, "url", "", "with --public, the `URL` at which visitors reach the page, for its feeds and link previews")
	cmd.MarkFlagsMutuallyExclusive("listen", "port")
	for _, signers := range []string{flags.FlagFrom, flags.FlagNote, flags.FlagSignMode} {
		cmd.MarkFlagsMutuallyExclusive("public", signers)
	}
	return cmd
}

// warnHost says what a public page's visitors would find broken.
func warnHost(cmd *cobra.Command) {
	if _, err := prover.Handler(); err != nil {
		cmd.PrintErrf("Warning: visitors cannot delegate or cast private ballots: %s.\n", err)
	}
	for _, address := range []struct{ flag, fallback string }{{"wallet-rpc", defaultWalletRPC}, {"wallet-rest", defaultWalletREST}} {
		if flag := cmd.Flags().Lookup(address.flag); !flag.Changed || flag.Value.String() == "" {
			cmd.PrintErrf("Warning: wallets will be offered %s, which is each visitor's own machine; give a node's public address with --%s.\n",
				address.fallback, address.flag)
		}
	}
}

func readLogo(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxLogoSize+1))
}

func (c *Config) readFlags(cmd *cobra.Command) error {
	clientCtx, factory, err := read.ServiceTxFlags(cmd)
	if err != nil {
		return err
	}
	if path, _ := cmd.Flags().GetString("logo"); path != "" {
		if c.Logo, err = readLogo(path); err != nil {
			return fmt.Errorf("--logo: %w", err)
		}
	}
	if c.Public {
		factory = factory.WithFeeGranter(nil)
	}
	c.Context, c.ClientOptions = clientCtx, []client.Option{client.WithTxFactory(factory)}
	if c.Public {
		return nil
	}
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
