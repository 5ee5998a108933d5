package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// statuses are the words of --status: the open ones, and then the ends of an election and of its messages.
var (
	openStatuses = []string{"open", "pending", "voting", "tallying"}
	statuses     = append(slices.Clone(openStatuses), "ended", "passed", "rejected", "winner", "tie", "no-quorum", "cancelled", "expired",
		"queued", "executed", "lapsed", "vetoed")
)

func statusesOf(e types.Election) []string {
	switch {
	case e.Phase == types.PHASE_STARTING:
		return []string{"open", "voting"}
	case e.Result == nil:
		return []string{"open", display.Enum(e.Phase, "PHASE_")}
	default:
		outcome := strings.ReplaceAll(display.Enum(e.Result.Outcome, "OUTCOME_"), " ", "-")
		return []string{"ended", outcome, display.Enum(e.Execution.GetState(), "EXECUTION_STATE_")}
	}
}

// electionFilter keeps the elections that match all of its parts.
type electionFilter struct {
	// statuses are alternatives.
	statuses               []string
	creator, topic, search string
}

func electionsQuery() *cobra.Command {
	var f electionFilter
	cmd := reading(&cobra.Command{
		Use:   "elections",
		Short: "List the elections",
		Example: `  kited query kite elections --status voting
  kited query kite elections --status passed,rejected --topic grants -o json`,
		Args: cobra.NoArgs,
	}, func(s *session, _ []string) error {
		if err := f.read(s); err != nil {
			return err
		}
		return showElections(s, f)
	})
	cmd.Flags().StringSliceVar(&f.statuses, "status", nil, "only those with any of these: "+strings.Join(statuses, ", "))
	cmd.Flags().StringVar(&f.creator, "creator", "", "only those that this address or key created")
	cmd.Flags().StringVar(&f.topic, flagTopic, "", "only those that count this topic's delegations")
	cmd.Flags().StringVar(&f.search, "search", "", "only those with this text in the title")
	return cmd
}

// read puts what was typed into the forms that the chain uses.
func (f *electionFilter) read(s *session) (err error) {
	for i, typed := range f.statuses {
		at, err := input.One(strings.NewReplacer(" ", "-", "_", "-").Replace(strings.TrimSpace(typed)), statuses, "status")
		if err != nil {
			return fmt.Errorf("--status: %w", err)
		}
		f.statuses[i] = statuses[at]
	}
	if f.creator != "" {
		creator, err := s.address(f.creator)
		if err != nil {
			return fmt.Errorf("--creator: %w", err)
		}
		f.creator = creator.String()
	}
	f.topic, err = read.Topic(f.topic)
	return err
}

func (f electionFilter) keeps(e types.Election) bool {
	wanted := func(status string) bool { return slices.Contains(f.statuses, status) }
	return (len(f.statuses) == 0 || slices.ContainsFunc(statusesOf(e), wanted)) &&
		(f.creator == "" || e.Creator == f.creator) &&
		(f.topic == "" || e.Topic == f.topic) &&
		strings.Contains(strings.ToLower(e.Title), strings.ToLower(f.search))
}

func (f electionFilter) openOnly() bool {
	return len(f.statuses) > 0 && !slices.ContainsFunc(f.statuses, func(status string) bool { return !slices.Contains(openStatuses, status) })
}

func (s *session) wantsJSON() bool { return s.clientCtx.OutputFormat == flags.OutputFormatJSON }

func showElections(s *session, f electionFilter) error {
	elections, err := ask.Elections(s.ctx, s.Query(), types.QueryElectionsRequest{OpenOnly: f.openOnly(), OmitDescriptions: !s.wantsJSON()})
	if err != nil {
		return err
	}
	fetched := len(elections)
	elections = slices.DeleteFunc(elections, func(e types.Election) bool { return !f.keeps(e) })
	return s.show(&types.QueryElectionsResponse{Elections: elections}, func(p *page) {
		switch {
		case len(elections) > 0:
			p.row("ID", "STATUS", "BALLOTS", "TITLE")
		case fetched > 0 || f.openOnly():
			p.line("No election matches.")
		default:
			p.line("There are no elections yet.")
		}
		for _, e := range elections {
			p.row(e.Id, display.Status(e), display.Ballots(e), display.Title(e.Title))
		}
	})
}
