package commands

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authclient "github.com/cosmos/cosmos-sdk/x/auth/client"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"
	vestingcli "github.com/cosmos/cosmos-sdk/x/auth/vesting/client/cli"
	authzcli "github.com/cosmos/cosmos-sdk/x/authz/client/cli"
	bankcli "github.com/cosmos/cosmos-sdk/x/bank/client/cli"
	distrcli "github.com/cosmos/cosmos-sdk/x/distribution/client/cli"
	feegrantcli "github.com/cosmos/cosmos-sdk/x/feegrant/client/cli"
	govcli "github.com/cosmos/cosmos-sdk/x/gov/client/cli"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingcli "github.com/cosmos/cosmos-sdk/x/staking/client/cli"

	kiteclient "github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/cli"
)

func (p program) txCommand() *cobra.Command {
	signing := p.Encoding.TxConfig.SigningContext()
	accounts, validators := signing.AddressCodec(), signing.ValidatorAddressCodec()
	cmd := group("tx", "Make, sign and send transactions", cli.TxCommand(),
		authcli.GetSignCommand(), authcli.GetSignBatchCommand(), authcli.GetMultiSignCommand(), authcli.GetMultiSignBatchCmd(),
		authcli.GetValidateSignaturesCommand(), broadcastCommand(), authcli.GetEncodeCommand(), authcli.GetDecodeCommand(),
		authcli.GetSimulateCmd(),
	)
	for _, module := range []*cobra.Command{
		bankcli.NewTxCmd(accounts), stakingcli.NewTxCmd(validators, accounts), distrcli.NewTxCmd(validators, accounts),
		group("slashing", "Slashing transaction subcommands", unjailCommand()),
		authzcli.GetTxCmd(accounts), feegrantcli.GetTxCmd(accounts), vestingcli.GetTxCmd(accounts),
		group("gov", "Governance transaction subcommands", govcli.NewCmdSubmitProposal(), govcli.NewCmdDeposit(), govcli.NewCmdVote(),
			govcli.NewCmdWeightedVote(), govcli.NewCmdCancelProposal()),
	} {
		if p.Basics[module.Name()] != nil {
			cmd.AddCommand(cli.AdoptTxCommand(module))
		}
	}
	return cmd
}

// broadcastCommand is the SDK's, but waits for the block, and fails if the transaction failed there.
func broadcastCommand() *cobra.Command {
	cmd := authcli.GetBroadcastCommand()
	withoutWaiting := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		clientCtx, err := client.GetClientTxContext(cmd)
		if err != nil {
			return err
		}
		if clientCtx.Offline || clientCtx.BroadcastMode == flags.BroadcastAsync {
			return withoutWaiting(cmd, args)
		}
		signed, err := authclient.ReadTxFromFile(clientCtx, args[0])
		if err != nil {
			return err
		}
		response, err := kiteclient.New(clientCtx, kiteclient.WithProgress(progress(cmd))).Broadcast(cmd.Context(), signed)
		if response == nil {
			return err
		}
		if errors.Is(err, kiteclient.ErrResultDiscarded) {
			cmd.PrintErrf("Warning: %s.\n", err)
			err = nil
		}
		return errors.Join(err, clientCtx.PrintProto(response))
	}
	return cmd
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
