package read

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// oneShot are the flags that make no sense for a program that sends many transactions.
var oneShot = []string{
	flags.FlagAccountNumber, flags.FlagSequence, flags.FlagDryRun, flags.FlagGenerateOnly, flags.FlagOffline, flags.FlagAux,
	flags.FlagTimeoutHeight, flags.TimeoutDuration, flags.FlagUnordered, flags.FlagFeePayer, flags.FlagTip,
}

// AddTxFlags gives cmd the flags of one transaction.
func AddTxFlags(cmd *cobra.Command) {
	flags.AddTxFlagsToCmd(cmd)
	DescribeGasFlags(cmd)
	hide(cmd, flags.FlagBroadcastMode, flags.FlagAux, flags.FlagTip)
}

// DescribeGasFlags has the help of the SDK's flags say what they mean here.
func DescribeGasFlags(cmd *cobra.Command) {
	cmd.Flags().Lookup(flags.FlagGas).Usage = "the gas limit; estimated unless it is given"
	cmd.Flags().Lookup(flags.FlagGasPrices).Usage = "what to pay for each unit of gas (default: the least that the node takes)"
	cmd.Flags().Lookup(flags.FlagFees).Usage = "the whole fee, in place of --gas-prices"
}

// Async reports whether the user asked not to wait for the node's answer.
func Async(cmd *cobra.Command) bool {
	if mode := cmd.Flags().Lookup(flags.FlagBroadcastMode); mode.Changed {
		return mode.Value.String() == flags.BroadcastAsync
	}
	return sdkclient.GetClientContextFromCmd(cmd).BroadcastMode == flags.BroadcastAsync
}

// AddServiceTxFlags gives cmd the flags that hold for every transaction that it sends.
func AddServiceTxFlags(cmd *cobra.Command) {
	AddTxFlags(cmd)
	hide(cmd, flags.FlagOutput, flags.FlagSkipConfirmation)
	hide(cmd, oneShot...)
}

func hide(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		cmd.Flags().Lookup(name).Hidden = true
	}
}

// TxFlags returns the context and the factory that the flags describe. Gas is estimated unless it is given.
func TxFlags(cmd *cobra.Command) (sdkclient.Context, tx.Factory, error) {
	value := func(name string) string { return cmd.Flags().Lookup(name).Value.String() }
	clientCtx, err := txContext(cmd)
	if errors.Is(err, sdkerrors.ErrKeyNotFound) {
		err = fmt.Errorf("the keyring in %s has no key %.100q: check --from, --home and --keyring-backend", clientCtx.KeyringDir, value(flags.FlagFrom))
	}
	if err != nil {
		return clientCtx, tx.Factory{}, err
	}
	// The SDK panics on bad coins, and takes a bad limit for none.
	_, feesErr := sdk.ParseCoinsNormalized(value(flags.FlagFees))
	_, pricesErr := sdk.ParseDecCoins(value(flags.FlagGasPrices))
	if err := errors.Join(feesErr, pricesErr); err != nil {
		return clientCtx, tx.Factory{}, fmt.Errorf("--fees and --gas-prices take an amount and a denom, with no space: %w", err)
	}
	if _, err := flags.ParseGasSetting(value(flags.FlagGas)); err != nil {
		return clientCtx, tx.Factory{}, err
	}
	factory, err := tx.NewFactoryCLI(clientCtx, cmd.Flags())
	if value(flags.FlagGas) == "" {
		factory = factory.WithSimulateAndExecute(true)
	}
	return clientCtx, factory, err
}

// txContext has a Ledger sign amino JSON, as the SDK's does, but without a notice on stdout.
func txContext(cmd *cobra.Command) (sdkclient.Context, error) {
	before := sdkclient.GetClientContextFromCmd(cmd)
	if err := sdkclient.SetCmdClientContext(cmd, before.WithLedgerHasProtobuf(true)); err != nil {
		return before, err
	}
	clientCtx, err := sdkclient.GetClientTxContext(cmd)
	if err != nil || before.LedgerHasProtobuf || clientCtx.FromName == "" {
		return clientCtx, err
	}
	if key, err := clientCtx.Keyring.Key(clientCtx.FromName); err == nil && key.GetType() == keyring.TypeLedger {
		clientCtx = clientCtx.WithSignModeStr(flags.SignModeLegacyAminoJSON)
	}
	return clientCtx, nil
}

// ServiceTxFlags is TxFlags after AddServiceTxFlags.
func ServiceTxFlags(cmd *cobra.Command) (sdkclient.Context, tx.Factory, error) {
	for _, name := range oneShot {
		if cmd.Flags().Changed(name) {
			return sdkclient.Context{}, tx.Factory{}, fmt.Errorf("--%s is for a single transaction; this command signs and sends many, so leave it out", name)
		}
	}
	return TxFlags(cmd)
}
