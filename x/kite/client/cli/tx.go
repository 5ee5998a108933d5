package cli

import (
	"bufio"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/review"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/client/internal/txflags"
	"github.com/kitevote/kite/x/kite/types"
)

// TxCommand returns `kite`, for an app's `tx` command.
func TxCommand() *cobra.Command {
	return group(types.ModuleName, "Delegate, propose and vote",
		registerCommand(), unregisterCommand(), editDelegateCommand(), addStakeCommand(), reduceStakeCommand(),
		delegateCommand(), redelegateCommand(), undelegateCommand(),
		createElectionCommand(), startElectionCommand(), cancelElectionCommand(), voteCommand(), executeCommand(),
		draftCommand(), uploadKeysCommand(),
	)
}

// signing makes cmd a command with the SDK's transaction flags.
func signing(cmd *cobra.Command, run func(s *session, factory tx.Factory, args []string) error) *cobra.Command {
	txflags.Add(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		clientCtx, factory, err := txflags.Read(cmd)
		if err != nil {
			return err
		}
		if clientCtx.FromAddress.Empty() {
			return errors.New("no account was named: add --from KEY")
		}
		return chainerr.Tidy(run(newSession(cmd, clientCtx, client.WithTxFactory(factory)), factory, args))
	}
	return cmd
}

// proving makes cmd send what prepare returns.
func proving(cmd *cobra.Command, prepare func(s *session, args []string) (*client.Prepared, error)) *cobra.Command {
	return signing(cmd, func(s *session, factory tx.Factory, args []string) error {
		prepared, err := prepare(s, args)
		switch {
		case err != nil:
			return err
		case s.clientCtx.GenerateOnly:
			return s.printUnsigned(factory, prepared.Msg)
		default:
			return s.send(prepared)
		}
	})
}

// sending is proving for a message that needs no preparation.
func sending(cmd *cobra.Command, build func(s *session, args []string) (sdk.Msg, error)) *cobra.Command {
	return proving(cmd, func(s *session, args []string) (*client.Prepared, error) {
		msg, err := build(s, args)
		return &client.Prepared{Msg: msg}, err
	})
}

func (s *session) printUnsigned(factory tx.Factory, msg sdk.Msg) error {
	// There is no node to ask offline, and the treasury's messages are for a proposal, which has no fee of its own.
	if s.clientCtx.Offline || s.clientCtx.FromAddress.Equals(types.TreasuryAddress()) {
		if s.clientCtx.Offline {
			factory = factory.WithChainID("") // The SDK refuses one here, even from client.toml.
		}
		return tx.GenerateOrBroadcastTxWithFactory(s.clientCtx.WithOutput(s.cmd.OutOrStdout()), factory.WithSimulateAndExecute(false), msg)
	}
	unsigned, err := s.UnsignedTx(s.ctx, msg)
	if err != nil {
		return fmt.Errorf("%w (with --gas N, it is printed without being tried)", err)
	}
	encoded, err := s.clientCtx.TxConfig.TxJSONEncoder()(unsigned)
	if err == nil {
		_, err = fmt.Fprintf(s.cmd.OutOrStdout(), "%s\n", encoded)
	}
	return err
}

func (s *session) send(prepared *client.Prepared) error {
	fee, err := s.Estimate(s.ctx, prepared.Msg)
	if err != nil {
		return err
	}
	if s.clientCtx.Simulate {
		return s.show(map[string]string{"gas_estimate": fmt.Sprint(fee.Gas)}, func(p *page) { p.line("gas estimate: %d", fee.Gas) })
	}
	tokens, err := s.token()
	if err != nil {
		return err
	}
	summary := review.Of(s.clientCtx.Codec, tokens, prepared)
	if err := s.confirm(summary, tokens, fee); err != nil {
		return err
	}
	response, err := s.SendWithFee(s.ctx, fee, prepared.Msg)
	if response == nil {
		return err
	}
	return errors.Join(err, s.show(response, func(p *page) {
		if id, none := client.CreatedElection(response); none == nil {
			p.line("Created election %d.", id)
		} else if response.Code == 0 {
			p.line("%s.", summary.Done)
		}
		p.line("txhash: %s", response.TxHash)
	}))
}

func (s *session) confirm(summary review.Review, tokens token.Token, fee client.Fee) error {
	if s.clientCtx.SkipConfirm {
		return nil
	}
	s.note("\n%s, from %s", summary.Action, s.Address())
	for _, line := range summary.Public {
		s.note("  Public:   %s", line)
	}
	for _, line := range summary.Private {
		s.note("  Private:  %s", line)
	}
	s.cmd.PrintErrf("  Fee:      %s, for up to %d gas\nSign and send? [y/N] ", tokens.FormatCoins(fee.Amount), fee.Gas)
	input := s.clientCtx.Input
	if input == nil {
		input = s.cmd.InOrStdin()
	}
	answer, _ := bufio.NewReader(input).ReadString('\n')
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
		return errors.New("nothing was sent: answer y, or add -y")
	}
	return nil
}
