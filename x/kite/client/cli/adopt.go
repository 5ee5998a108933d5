package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
)

// AdoptTxCommand has another module's transaction command, and those under it, send as Kite's do: they
// estimate their gas, pay the node's price, wait for the block, and fail if the transaction failed there.
// They still print the SDK's response. With --broadcast-mode async or --aux they are left as they were.
func AdoptTxCommand(cmd *cobra.Command) *cobra.Command {
	for _, child := range cmd.Commands() {
		AdoptTxCommand(child)
	}
	original := cmd.RunE
	if original == nil || cmd.Flags().Lookup(flags.FlagGenerateOnly) == nil {
		return cmd
	}
	read.DescribeGasFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if aux, _ := cmd.Flags().GetBool(flags.FlagAux); aux || read.Async(cmd) {
			return original(cmd, args)
		}
		drafts, err := draftsOf(cmd, func() error { return original(cmd, args) })
		if err != nil {
			// Some commands take --from as an argument, so only now can its fault be told.
			_, _, flagErr := read.TxFlags(cmd)
			return cmp.Or(flagErr, err)
		}
		return runSigning(cmd, func(s *session, factory tx.Factory) error {
			for _, draft := range drafts {
				if err := s.sendDraft(factory, draft); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return cmd
}

// recorder keeps the transactions that a command prints.
type recorder struct {
	sdkclient.TxConfig
	printed []sdk.Tx
}

func (r *recorder) TxJSONEncoder() sdk.TxEncoder {
	return func(printed sdk.Tx) ([]byte, error) {
		r.printed = append(r.printed, printed)
		return nil, nil
	}
}

// draftsOf returns what run would print with --generate-only, which is the SDK's only way to give out its messages.
func draftsOf(cmd *cobra.Command, run func() error) ([]sdk.Tx, error) {
	clientCtx := sdkclient.GetClientContextFromCmd(cmd)
	// The SDK wants a chain id, except offline, where it refuses one.
	chainID := "draft"
	if offline, _ := cmd.Flags().GetBool(flags.FlagOffline); offline {
		chainID = ""
	}
	for name, value := range map[string]string{flags.FlagGenerateOnly: "true", flags.FlagDryRun: "false", flags.FlagGas: "", flags.FlagChainID: chainID} {
		flag := cmd.Flags().Lookup(name)
		was, changed := flag.Value.String(), flag.Changed
		defer func() { _, flag.Changed = flag.Value.Set(was), changed }()
		if err := cmd.Flags().Set(name, value); err != nil {
			return nil, err
		}
	}
	drafts := &recorder{TxConfig: clientCtx.TxConfig}
	if err := sdkclient.SetCmdClientContext(cmd, clientCtx.WithTxConfig(drafts).WithOutput(io.Discard)); err != nil {
		return nil, err
	}
	err := run()
	return drafts.printed, errors.Join(err, sdkclient.SetCmdClientContext(cmd, clientCtx))
}

func (s *session) sendDraft(factory tx.Factory, draft sdk.Tx) error {
	msgs := draft.GetMsgs()
	if len(msgs) == 0 {
		return errors.New("there is nothing to send")
	}
	switch {
	case s.clientCtx.GenerateOnly:
		return s.printDraft(factory, draft)
	case s.clientCtx.Offline:
		return s.sendNumbered(factory, msgs)
	}
	fee, err := s.Estimate(s.ctx, msgs...)
	if err != nil {
		return err
	}
	if s.clientCtx.Simulate {
		s.note("gas estimate: %d", fee.Gas)
		return nil
	}
	// A chain that has yet to take Kite refuses this, and the program's own units will do.
	if _, err := s.token(); ask.UnlessRefused(err) != nil {
		return err
	}
	tokens := s.tokens
	if err := s.agree(factory, tokens, fee, func() {
		s.printMessages(tokens, msgs)
		s.note("  Fee: %s, for up to %d gas", tokens.FormatCoins(fee.Amount), fee.Gas)
	}); err != nil {
		return err
	}
	return s.printResponse(s.SendWithFee(s.ctx, fee, msgs...))
}

// printDraft needs no node, and no message that can run yet, unless --gas auto asks for an estimate.
func (s *session) printDraft(factory tx.Factory, draft sdk.Tx) error {
	if withMemo, ok := draft.(sdk.TxWithMemo); ok && withMemo.GetMemo() != factory.Memo() {
		// A validator's memo tells its peers where to find it.
		return s.printUntried(factory.WithMemo(withMemo.GetMemo()), draft.GetMsgs()...)
	}
	err := s.printUnsigned(factory, draft.GetMsgs()...)
	if err == nil || s.cmd.Flags().Changed(flags.FlagGas) {
		return err
	}
	s.warn(fmt.Sprintf("this has the default gas limit, since it could not be tried: %s", s.explain(cmp.Or(errors.Unwrap(err), err))))
	return s.printUntried(factory, draft.GetMsgs()...)
}

// sendNumbered signs with the account number and the sequence that came with --offline.
func (s *session) sendNumbered(factory tx.Factory, msgs []sdk.Msg) error {
	builder, err := factory.BuildUnsignedTx(msgs...)
	if err != nil {
		return err
	}
	if !s.clientCtx.SkipConfirm {
		tokens, _ := s.token() // Offline, it asks nobody.
		s.printMessages(tokens, msgs)
		s.note("  Fee: %s, for up to %d gas", tokens.FormatCoins(builder.GetTx().GetFee()), factory.Gas())
		if err := s.ask(); err != nil {
			return err
		}
	}
	if err := tx.Sign(s.ctx, factory, s.clientCtx.FromName, builder, true); err != nil {
		return err
	}
	return s.printResponse(newSession(s.cmd, s.clientCtx.WithOffline(false)).Broadcast(s.ctx, builder.GetTx()))
}

func (s *session) printMessages(tokens display.Token, msgs []sdk.Msg) {
	s.note("\nFrom %s", s.Address())
	for _, msg := range msgs {
		if send, ok := msg.(*banktypes.MsgSend); ok {
			s.note("  Send %s to %s", tokens.FormatCoins(send.Amount), send.ToAddress)
			continue
		}
		var indented bytes.Buffer
		// A message that a command has just built has a JSON form.
		encoded, _ := s.clientCtx.Codec.MarshalInterfaceJSON(msg)
		_ = json.Indent(&indented, encoded, "", "  ")
		s.note("%s", display.Block(indented.String(), "  "))
	}
}

func (s *session) printResponse(response *sdk.TxResponse, err error) error {
	if response == nil {
		return err
	}
	if errors.Is(err, client.ErrResultDiscarded) {
		s.warn(err.Error())
		err = nil
	}
	return errors.Join(err, s.clientCtx.PrintProto(response))
}
