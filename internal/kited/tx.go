package kited

import (
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"
	vestingcli "github.com/cosmos/cosmos-sdk/x/auth/vesting/client/cli"
	authzcli "github.com/cosmos/cosmos-sdk/x/authz/client/cli"
	bankcli "github.com/cosmos/cosmos-sdk/x/bank/client/cli"
	distrcli "github.com/cosmos/cosmos-sdk/x/distribution/client/cli"
	feegrantcli "github.com/cosmos/cosmos-sdk/x/feegrant/client/cli"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingcli "github.com/cosmos/cosmos-sdk/x/staking/client/cli"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/x/kite/client/cli"
)

func txCommand() *cobra.Command {
	signing := app.NewEncoding().TxConfig.SigningContext()
	accounts, validators := signing.AddressCodec(), signing.ValidatorAddressCodec()
	return group("tx", "Make, sign and send transactions",
		cli.TxCommand(), bankcli.NewTxCmd(accounts), stakingcli.NewTxCmd(validators, accounts), distrcli.NewTxCmd(validators, accounts),
		group("slashing", "Slashing transaction subcommands", unjailCommand()),
		authzcli.GetTxCmd(accounts), feegrantcli.GetTxCmd(accounts), vestingcli.GetTxCmd(accounts),
		authcli.GetSignCommand(), authcli.GetSignBatchCommand(), authcli.GetMultiSignCommand(), authcli.GetMultiSignBatchCmd(),
		authcli.GetValidateSignaturesCommand(), authcli.GetBroadcastCommand(), authcli.GetEncodeCommand(), authcli.GetDecodeCommand(),
		authcli.GetSimulateCmd(),
	)
}

func unjailCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "unjail",
		Short:   "Bring your validator back after it was jailed for downtime",
		Example: "  kited tx slashing unjail --from validator0",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			clientCtx, err := client.GetClientTxContext(cmd)
			if err != nil {
				return err
			}
			return tx.GenerateOrBroadcastTxCLI(clientCtx, cmd.Flags(), slashingtypes.NewMsgUnjail(sdk.ValAddress(clientCtx.FromAddress).String()))
		},
	}
	flags.AddTxFlagsToCmd(cmd)
	return cmd
}
