package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

// onProposal makes a command that takes the id of one of x/gov's proposals.
func onProposal(name, short, example string, show func(s *session, id uint64) error) *cobra.Command {
	cmd := &cobra.Command{Use: name + " ID", Short: short, Example: "  kited " + example, Args: cobra.ExactArgs(1)}
	return reading(cmd, func(s *session, args []string) error {
		id, err := input.Whole[uint64](args[0])
		if err != nil {
			return fmt.Errorf("a proposal's id is a whole number, not %.40q", args[0])
		}
		return show(s, id)
	})
}

func showGovStatus(s *session) error {
	reply, err := s.Query().GovStatus(s.ctx, &types.QueryGovStatusRequest{})
	if err != nil {
		return err
	}
	return s.showTokens(reply, func(p *page, tokens display.Token) {
		if reply.Counting {
			p.line("Privately lent stake counts in x/gov: %s is lent.", tokens.FormatPower(reply.LentPower))
		} else {
			p.line("Lent stake does not count in x/gov. That needs the count_for_gov param, and a committee key with no delegation from before it was on.")
		}
		for _, id := range reply.HeldProposals {
			p.line("Proposal %d is held.", id)
		}
	})
}

func showGovCount(s *session, id uint64) error {
	reply, err := s.Query().GovCount(s.ctx, &types.QueryGovCountRequest{ProposalId: id})
	if err != nil {
		return err
	}
	return s.showTokens(reply, func(p *page, tokens display.Token) {
		if reply.Held {
			p.line("Proposal %d is %s.", id, explain.Hold(reply))
		} else {
			p.line("Proposal %d is not held.", id)
		}
		for _, member := range reply.Blind.GetMissing() {
			p.row("Yet to act", display.Line(member))
		}
		for _, count := range reply.Counts {
			p.line("Count %d, at %s:", count.Round, display.Date(count.ClosedAt))
			p.facts(explain.GovCount(tokens, count))
			if count.Verdict != types.GOV_VERDICT_UNSPECIFIED {
				p.row("Verdict", display.Enum(count.Verdict, "GOV_VERDICT_")+"; "+explain.GovMethod(count.Method))
			}
		}
	})
}
