package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

func exportProposalCommand() *cobra.Command {
	return onProposal("export-proposal", "Print the public record of an x/gov proposal's count", "audit export-proposal 1 > record.json", func(s *session, id uint64) error {
		chainID, err := s.ChainID(s.ctx)
		if err != nil {
			return err
		}
		record, err := audit.ExportProposal(s.ctx, s.Query(), chainID, id)
		if err != nil {
			return err
		}
		return s.clientCtx.WithOutput(s.cmd.OutOrStdout()).WithOutputFormat(flags.OutputFormatJSON).PrintProto(record)
	})
}

func verifyProposalCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "verify-proposal FILE",
		Short:   "Verify an x/gov proposal's record, with no node and no secret",
		Example: "  kited audit verify-proposal record.json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			clientCtx, err := sdkclient.GetClientQueryContext(cmd)
			if err != nil {
				return err
			}
			record, err := readFile(cmd, args[0], func(file io.Reader) (*types.GovAuditRecord, error) { return audit.ReadProposal(file, clientCtx.Codec) })
			if err != nil {
				return err
			}
			report, err := audit.VerifyProposal(record)
			if err != nil {
				return fmt.Errorf("the record does not hold: %s", display.Line(err.Error()))
			}
			return newSession(cmd, clientCtx).show(report, func(p *page) {
				last := record.Rounds[len(record.Rounds)-1].Count
				p.line("The record of proposal %d holds: %s; %s.", report.ProposalID, display.Enum(last.Verdict, "GOV_VERDICT_"), explain.GovMethod(last.Method))
				p.grounds(report.Checked, report.Trusted, report.Given, report.Hashes)
			})
		},
	}
	cmd.Flags().StringP(flags.FlagOutput, "o", flags.OutputFormatText, "text or json")
	return cmd
}
