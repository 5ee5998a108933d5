package commands

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"cosmossdk.io/core/address"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

func (p program) genesisCommand() *cobra.Command {
	txConfig, home := p.Encoding.TxConfig, p.defaultHome()
	accounts, validators := txConfig.SigningContext().AddressCodec(), txConfig.SigningContext().ValidatorAddressCodec()
	balances := banktypes.GenesisBalancesIterator{}
	return group("genesis", "Build and check a genesis file",
		onNode(genutilcli.AddGenesisAccountCmd(home, accounts)),
		onNode(genutilcli.GenTxCmd(p.Basics, txConfig, balances, home, validators)),
		onNode(p.collectGenTxsCommand(home, validators)),
		p.fundTreasuryCommand(), p.setKeysCommand(), p.setCommitteeCommand(), p.setProfileCommand(), p.setParamsCommand(), p.validateGenesisCommand(),
	)
}

// collectGenTxsCommand is the SDK's, which would print the whole genesis, proving keys and all.
func (p program) collectGenTxsCommand(home string, validators address.Codec) *cobra.Command {
	balances, check := banktypes.GenesisBalancesIterator{}, genutiltypes.DefaultMessageValidator
	cmd := genutilcli.CollectGenTxsCmd(balances, home, check, validators)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		clientCtx, config := client.GetClientContextFromCmd(cmd), server.GetServerContextFromCmd(cmd).Config
		genesis, err := node.ReadGenesis(p.Spec, config.SetRoot(clientCtx.HomeDir).GenesisFile())
		if err != nil {
			return err
		}
		dir := cmp.Or(cmd.Flag("gentx-dir").Value.String(), filepath.Join(config.RootDir, "config", "gentx"))
		_, err = genutil.GenAppStateFromConfig(clientCtx.Codec, clientCtx.TxConfig, config,
			genutiltypes.InitConfig{ChainID: genesis.ChainID, GenTxsDir: dir}, genesis.AppGenesis, balances, check, validators)
		if err != nil {
			return fmt.Errorf("collecting the transactions in %s: %w", dir, err)
		}
		cmd.PrintErrf("%s now has the validators from %s.\n", config.GenesisFile(), dir)
		return nil
	}
	return cmd
}

// editKite changes the module's section of the home's genesis, if the result is valid.
func (p program) editKite(cmd *cobra.Command, edit func(*types.GenesisState) error) error {
	path := node.GenesisFile(homeOf(cmd))
	genesis, state, err := p.readKiteGenesis(path)
	if err != nil {
		return err
	}
	if err := edit(state); err != nil {
		return err
	}
	if err := state.Validate(); err != nil {
		return err
	}
	// An earlier release could not read what this one writes.
	state.Version = types.GenesisVersion
	if err := genesis.Set(types.ModuleName, state); err != nil {
		return err
	}
	return genesis.Write(path)
}

func (p program) readKiteGenesis(path string) (*node.Genesis, *types.GenesisState, error) {
	genesis, err := node.ReadGenesis(p.Spec, path)
	if err != nil {
		return nil, nil, err
	}
	var state types.GenesisState
	return genesis, &state, genesis.Get(types.ModuleName, &state)
}

func (p program) fundTreasuryCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "fund-treasury AMOUNT",
		Short:   "Give the treasury new tokens",
		Example: "  kited genesis fund-treasury 1000000kite",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := node.GenesisFile(homeOf(cmd))
			amount, amountErr := node.Units().Amount(args[0])
			genesis, err := node.ReadGenesis(p.Spec, path)
			if err := errors.Join(amountErr, err); err != nil {
				return err
			}
			if err := genesis.Mint(node.Balance(types.TreasuryAddress(), amount)); err != nil {
				return err
			}
			return genesis.Write(path)
		},
	}
}

func (p program) setKeysCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "set-keys [DIR]",
		Short: "Put a ceremony's circuit keys in the genesis",
		Example: `  kited genesis set-keys transcript/keys
  kited genesis set-keys --test`,
		Args: cobra.MaximumNArgs(1),
	}
	test := cmd.Flags().Bool("test", false, "make test keys here, with which this machine could forge proofs")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *test == (len(args) == 1) {
			return errors.New("give either the folder of a ceremony's keys, or --test")
		}
		if *test {
			progress(cmd)("Making circuit keys for testing")
			pairs, err := node.NewTestKeys(cmd.Context())
			if err != nil {
				return err
			}
			return p.editKite(cmd, func(state *types.GenesisState) error { state.SetKeys(pairs, nil); return nil })
		}
		pairs, digest, err := ceremony.ReadKeys(args[0])
		if err != nil {
			return err
		}
		return p.editKite(cmd, func(state *types.GenesisState) error { state.SetKeys(pairs, digest); return nil })
	}
	return cmd
}

func (p program) setCommitteeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "set-committee THRESHOLD MEMBER...",
		Short: "Name the members who make the committee's key when the chain starts",
		Long: `Name the members who make the committee's key when the chain starts.

In an exported genesis this replaces the key: earlier delegations stop counting, and stay refundable.`,
		Example: "  kited genesis set-committee 2 kite1... kite1... kite1...",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			threshold, members, err := input.Committee(client.GetClientContextFromCmd(cmd).Keyring, args)
			if err != nil {
				return err
			}
			return p.editKite(cmd, func(state *types.GenesisState) error { state.SetCommittee(threshold, members); return nil })
		},
	}
	flags.AddKeyringFlags(cmd.Flags())
	return cmd
}

func (p program) validateGenesisCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "validate [FILE]",
		Aliases: []string{"validate-genesis"},
		Short:   "Check that a chain can start from a genesis file",
		Example: "  kited genesis validate",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := append(args, node.GenesisFile(homeOf(cmd)))[0]
			genesis, state, err := p.readKiteGenesis(path)
			if err != nil {
				return err
			}
			if err = genesis.Check(); errors.Is(err, node.ErrNoValidators) {
				cmd.PrintErrf("Warning: %s.\n", err)
			} else if err != nil {
				return err
			}
			if len(state.CircuitKeys) == 0 || state.Keygen == nil {
				cmd.PrintErrln("Warning: no election can be held without `kited genesis set-keys` and `set-committee`, and only an election can add them later.")
			} else if state.CircuitKeys[len(state.CircuitKeys)-1].TestKeys {
				cmd.PrintErrln("Warning: it has test keys, so whoever made them can forge proofs.")
			}
			var bank banktypes.GenesisState
			if err := genesis.Get(banktypes.ModuleName, &bank); err != nil {
				return err
			}
			for _, warning := range paramWarnings(state.Params, bank.Balances) {
				cmd.PrintErrf("Warning: %s.\n", node.Units().Reword(warning))
			}
			say(cmd, "%s is valid.", path)
			return nil
		},
	}
}
