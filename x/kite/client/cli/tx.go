package cli

import (
	"bufio"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// maxUnseenFee is the most tokens that a node may ask of someone who has named no fee, and will see no review.
const maxUnseenFee = 100

const flagShortSignature = "short-signature"

// TxCommand returns `kite`, for an app's `tx` command.
func TxCommand() *cobra.Command {
	return group(types.ModuleName, "Delegate, propose and vote",
		registerCommand(), unregisterCommand(), editDelegateCommand(), addStakeCommand(), reduceStakeCommand(),
		delegateCommand(), redelegateCommand(), undelegateCommand(), syncStakeCommand(),
		createElectionCommand(), startElectionCommand(), cancelElectionCommand(), voteCommand(), readBallotsCommand(), executeCommand(),
		vetoCommand(), evictCommand(), draftCommand(), uploadKeysCommand(),
	)
}

// signing makes cmd a command with the SDK's transaction flags.
func signing(cmd *cobra.Command, run func(s *session, factory tx.Factory, args []string) error) *cobra.Command {
	read.AddTxFlags(cmd)
	cmd.Flags().Bool(flagShortSignature, false, "sign only a short grant for this one message, which a throwaway key then sends (default: where a Ledger needs it)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return runSigning(cmd, func(s *session, factory tx.Factory) error { return run(s, factory, args) })
	}
	return cmd
}

func runSigning(cmd *cobra.Command, run func(s *session, factory tx.Factory) error) error {
	clientCtx, factory, err := read.TxFlags(cmd)
	if err != nil {
		return err
	}
	if clientCtx.FromAddress.Empty() {
		return errors.New("no account was named: add --from KEY")
	}
	options := []client.Option{client.WithTxFactory(factory)}
	if cmd.Flags().Changed(flagShortSignature) {
		always, _ := cmd.Flags().GetBool(flagShortSignature)
		if always && (clientCtx.GenerateOnly || clientCtx.Offline) {
			return errors.New("a short signature takes two transactions in a row, so it cannot be signed elsewhere: leave out --short-signature")
		}
		options = append(options, client.WithShortSignature(always))
	}
	s := newSession(cmd, clientCtx, options...)
	return s.explain(s.withLocked(run(s, factory)))
}

func (s *session) withLocked(refusal error) error {
	if !s.fetched {
		return refusal
	}
	return explain.Chain{Conn: s.Conn(), Tokens: s.tokens}.WithLocked(s.ctx, s.Address(), refusal)
}

// proving makes cmd send what prepare returns.
func proving(cmd *cobra.Command, prepare func(s *session, args []string) (*client.Prepared, error)) *cobra.Command {
	return signing(cmd, func(s *session, factory tx.Factory, args []string) error {
		prepared, err := prepare(s, args)
		if err != nil {
			return err
		}
		return s.sendOrPrint(factory, prepared)
	})
}

func (s *session) sendOrPrint(factory tx.Factory, prepared *client.Prepared) error {
	s.caution(prepared.Msg)
	if s.clientCtx.GenerateOnly {
		s.forfeits(prepared.Msg)
		return s.printUnsigned(factory, prepared.Msg)
	}
	return s.send(factory, prepared)
}

// sending is proving for a message that needs no preparation.
func sending(cmd *cobra.Command, build func(s *session, args []string) (sdk.Msg, error)) *cobra.Command {
	return proving(cmd, func(s *session, args []string) (*client.Prepared, error) {
		msg, err := build(s, args)
		return &client.Prepared{Msg: msg}, err
	})
}

func (s *session) printUnsigned(factory tx.Factory, msgs ...sdk.Msg) error {
	// There is no node to ask offline, and the treasury's messages are for a proposal, which has no fee of its own.
	if s.clientCtx.Offline || s.clientCtx.FromAddress.Equals(types.TreasuryAddress()) {
		return s.printUntried(factory, msgs...)
	}
	unsigned, err := s.UnsignedTx(s.ctx, msgs...)
	if err != nil {
		return input.Advise(err, "with --gas N, it is printed without being tried")
	}
	encoded, err := s.clientCtx.TxConfig.TxJSONEncoder()(unsigned)
	if err == nil {
		_, err = fmt.Fprintf(s.cmd.OutOrStdout(), "%s\n", encoded)
	}
	return err
}

func (s *session) printUntried(factory tx.Factory, msgs ...sdk.Msg) error {
	// The SDK refuses a chain id offline, even from client.toml, and wants one otherwise. It prints neither.
	factory = factory.WithChainID("unused").WithSimulateAndExecute(false)
	if s.clientCtx.Offline {
		factory = factory.WithChainID("")
	}
	if factory.Gas() == 0 {
		factory = factory.WithGas(flags.DefaultGasLimit)
	}
	return tx.GenerateOrBroadcastTxWithFactory(s.clientCtx.WithOutput(s.cmd.OutOrStdout()), factory, msgs...)
}

func (s *session) send(factory tx.Factory, prepared *client.Prepared) error {
	fee, err := s.Estimate(s.ctx, prepared.Msg)
	if err != nil {
		return err
	}
	forfeits := s.forfeits(prepared.Msg)
	if s.clientCtx.Simulate {
		return s.show(map[string]string{"gas_estimate": fmt.Sprint(fee.Gas)}, func(p *page) { p.line("gas estimate: %d", fee.Gas) })
	}
	summary, err := s.review(prepared, fee)
	if err != nil {
		return err
	}
	if len(forfeits) > 0 && !s.clientCtx.SkipConfirm {
		s.printReview(summary)
		err = s.askOrVoteFirst()
	} else {
		err = s.agree(factory, s.tokens, fee, func() { s.printReview(summary) })
	}
	if errors.Is(err, errVoteFirst) {
		if err := s.voteFirst(factory, forfeits); err != nil {
			return err
		}
		return s.send(factory, prepared)
	}
	if err != nil {
		return err
	}
	response, err := s.SendWithFee(s.ctx, fee, prepared.Msg)
	if response == nil {
		return err
	}
	if errors.Is(err, client.ErrResultDiscarded) {
		s.warn(err.Error())
		return s.show(response, func(p *page) { p.line("txhash: %s", response.TxHash) })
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

// agree shows a review and asks. With -y it only shows a fee that the user did not name, and refuses an absurd one.
func (s *session) agree(factory tx.Factory, tokens display.Token, fee client.Fee, printReview func()) error {
	if !s.clientCtx.SkipConfirm {
		printReview()
		return s.ask()
	}
	total := fee.Total()
	if total.IsZero() || factory.Fees() != nil || factory.GasPrices() != nil {
		return nil
	}
	if tokens.Exponent > 0 && total.AmountOf(tokens.Base).GT(math.NewIntWithDecimal(maxUnseenFee, tokens.Exponent)) {
		return fmt.Errorf("nothing was sent: the node asks a fee of %s; to pay that, leave out -y, or give --gas-prices", tokens.FormatCoins(total))
	}
	s.note("Fee: %s, at the node's gas price.", tokens.FormatCoins(total))
	return nil
}

var errDeclined = errors.New("nothing was sent: answer y, or add -y")

func (s *session) ask() error {
	answer, _ := s.prompt("Sign and send? [y/N] ")
	return confirmed(answer)
}

// askOrVoteFirst asks no question before the usual one, so that a script's piped "yes" never becomes a ballot.
func (s *session) askOrVoteFirst() error {
	answer, _ := s.prompt("Sign and send? [y/N, or v to vote first] ")
	if strings.EqualFold(answer, "v") {
		return errVoteFirst
	}
	return confirmed(answer)
}

func confirmed(answer string) error {
	if answer = strings.ToLower(answer); answer != "y" && answer != "yes" {
		return errDeclined
	}
	return nil
}

// prompt reads a line. At the end of the input it returns errDeclined, with any text before that.
func (s *session) prompt(question string) (string, error) {
	s.cmd.PrintErr(question)
	if s.keyboard == nil {
		typed := s.clientCtx.Input
		if typed == nil {
			typed = s.cmd.InOrStdin()
		}
		s.keyboard = bufio.NewReader(typed)
	}
	answer, err := s.keyboard.ReadString('\n')
	if err != nil {
		return strings.TrimSpace(answer), errDeclined
	}
	return strings.TrimSpace(answer), nil
}
