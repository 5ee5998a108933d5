package commands

import (
	"github.com/spf13/cobra"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/keys"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// ledgerPrefix is on the list of address prefixes that the Ledger's Cosmos app takes. Most chains' are not.
const ledgerPrefix = "cosmos"

// keysCommand is the SDK's, with an `add --ledger` that works whatever the chain's prefix.
func keysCommand() *cobra.Command {
	root := keys.Commands()
	for _, add := range root.Commands() {
		if add.Name() != "add" {
			continue
		}
		run := add.RunE
		add.RunE = func(cmd *cobra.Command, args []string) error {
			clientCtx, err := sdkclient.GetClientQueryContext(cmd)
			if err != nil {
				return err
			}
			// Or the SDK would open the keyring again, without the wrapper.
			cmd.Flags().Lookup(flags.FlagKeyringBackend).Changed = false
			if err := sdkclient.SetCmdClientContext(cmd, clientCtx.WithKeyring(ledgerKeyring{clientCtx.Keyring, cmd})); err != nil {
				return err
			}
			return run(cmd, args)
		}
	}
	return root
}

type ledgerKeyring struct {
	keyring.Keyring
	cmd *cobra.Command
}

// SaveLedgerKey stores only the public key, so the prefix that the device showed does not last.
func (k ledgerKeyring) SaveLedgerKey(name string, algo keyring.SignatureAlgo, prefix string, coinType, account, index uint32) (*keyring.Record, error) {
	record, err := k.Keyring.SaveLedgerKey(name, algo, ledgerPrefix, coinType, account, index)
	if err != nil || prefix == ledgerPrefix {
		return record, err
	}
	address, err := record.GetAddress()
	if err != nil {
		return nil, err
	}
	shown, err := sdk.Bech32ifyAddressBytes(ledgerPrefix, address)
	k.cmd.PrintErrf("The device should have shown %s. That is the same account as %s.\n", shown, address)
	return record, err
}
