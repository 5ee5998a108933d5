package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// AuditCommand returns `audit`, which exports an election's record and verifies it offline.
func AuditCommand() *cobra.Command {
	export := electionQuery("export", "Print an ended election's public record", func(s *session, e types.Election) error {
		chainID, err := s.ChainID(s.ctx)
		if err != nil {
			return err
		}
		record, err := audit.ExportSpool(s.ctx, s.Query(), chainID, e.Id)
		if err != nil {
			return err
		}
		defer record.Close()
		return record.Write(s.cmd.OutOrStdout(), s.clientCtx.Codec)
	})
	export.Example = "  kited audit export 1 > record.json"
	return group("audit", "Check an election's count for yourself", export, verifyCommand(), exportProposalCommand(), verifyProposalCommand())
}

// verification is a report, with the ballot of the voter that was asked about.
type verification struct {
	*audit.Report
	Counted string `json:"counted,omitempty"`
}

func verifyCommand() *cobra.Command {
	var voter string
	cmd := &cobra.Command{
		Use:   "verify FILE",
		Short: "Verify a record, with no node and no secret",
		Example: `  kited audit verify record.json
  kited audit verify record.json --voter kite1...`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			clientCtx, err := sdkclient.GetClientQueryContext(cmd)
			if err != nil {
				return err
			}
			s := newSession(cmd, clientCtx)
			record, err := readFile(cmd, args[0], func(file io.Reader) (*audit.Spool, error) { return audit.ReadSpool(file, clientCtx.Codec) })
			if err != nil {
				return err
			}
			defer record.Close()
			head := &record.Head.Record
			s.note("Checking %s…", display.Count(uint64(len(head.Ballots))+head.Tally.GetHolderBallots(), "ballot"))
			var v verification
			if v.Report, err = record.Verify(s.ctx); err != nil {
				return fmt.Errorf("the record does not hold: %s", display.Line(err.Error()))
			}
			if voter != "" {
				if v.Counted, err = s.counted(record, voter); err != nil {
					return err
				}
			}
			return s.show(v, func(p *page) { p.verification(head.Election, v) })
		},
	}
	cmd.Flags().StringVar(&voter, "voter", "", "also check that this delegate's ballot was counted; an address or a key's name")
	cmd.Flags().StringP(flags.FlagOutput, "o", flags.OutputFormatText, "text or json")
	flags.AddKeyringFlags(cmd.Flags())
	return cmd
}

func (s *session) counted(record *audit.Spool, voter string) (string, error) {
	address, err := s.address(voter)
	if err != nil {
		return "", err
	}
	ballot, err := record.Counted(address.String())
	if err != nil {
		return "", err
	}
	election := record.Head.Record.Election
	choice := display.Ballot(election, ballot)
	if options := s.BallotOptions(election, ballot); ballot.Proof != nil && len(options) > 0 {
		choice = "private; its receipt here opens it to " + display.Ranking(options)
	}
	return fmt.Sprintf("Revision %d of the ballot of %s was counted: %s.", ballot.Revision, ballot.Voter, choice), nil
}

func (p *page) verification(e types.Election, v verification) {
	p.line("The record of election %d holds. %s: %s", e.Id, display.Title(e.Title), display.Outcome(*e.Result))
	for _, figure := range display.Figures(e) {
		p.row("  "+figure.Label(), figure.Percent)
	}
	if v.Counted != "" {
		p.line("%s", v.Counted)
	}
	p.grounds(v.Checked, v.Trusted, v.Given, v.Hashes)
}

func (p *page) grounds(checked, trusted []string, given []audit.Fact, hashes []audit.Hash) {
	for _, section := range []struct {
		title string
		lines []string
	}{{"Checked", checked}, {"Taken on trust", trusted}} {
		p.line("")
		p.line("%s:", section.title)
		for _, line := range section.lines {
			p.line("  - %s", line)
		}
	}
	p.line("")
	p.line("Given by the record, and taken on trust:")
	for _, fact := range given {
		p.row("  "+fact.Name, fact.Value)
	}
	p.line("")
	p.line("To compare with the chain:")
	for _, hash := range hashes {
		p.row("  "+hash.Name, hash.Hex)
	}
}
