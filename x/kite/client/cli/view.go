package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
)

const reasonPrefix = "      | "

// ViewCommand returns `view`, which shows what only an account's owner knows.
func ViewCommand() *cobra.Command {
	cmd := personal(&cobra.Command{
		Use:   "view --from KEY",
		Short: "See, in private, your escrow, whom you chose, and whether they still vote",
		Long: `See your escrow, whom you chose, and whether they still vote.

An election counts the delegates and the power that you had when it started. Those are shown for each
recent one, as far as the node still has the chain's state from then.

The choice comes from the receipts in your home directory. If one is missing and the delegation was made
with --recoverable, your key signs a text to open the sealed copy. The node learns nothing of the choice.`,
		Example: "  kited view --from carol",
		Args:    cobra.NoArgs,
	}, showView)
	cmd.AddCommand(exportReceiptCommand(),
		receiptCommand("check-receipt", "Check anyone's receipt against the chain", (*client.Client).CheckReceipt),
		receiptCommand("import-receipt", "Check a receipt, and keep it in this home directory", (*client.Client).ImportReceipt))
	return cmd
}

// personal is reading for one account. It sends nothing, so an address will do for a key.
func personal(cmd *cobra.Command, run func(s *session) error) *cobra.Command {
	cmd.Flags().String(flags.FlagFrom, "", "your key's name or address")
	flags.AddKeyringFlags(cmd.Flags())
	return reading(cmd, func(s *session, _ []string) error { return run(s) })
}

func showView(s *session) error {
	view, err := s.View(s.ctx)
	if err != nil {
		return err
	}
	return s.showTokens(view, func(p *page, tokens display.Token) {
		p.row("Account", view.Address)
		p.row("Spendable", tokens.Format(view.Balance))
		if view.Locked.IsPositive() {
			p.row("Locked", tokens.Format(view.Locked)+" by vesting: it can be staked, but not spent or put in escrow")
		}
		p.row("In escrow", tokens.Format(view.Escrow))
		if stake := view.Stake; stake != nil {
			p.row("Staked", tokens.Format(stake.Staked)+", of which "+tokens.Format(stake.Counted)+" counts")
		}
		if view.Delegate != nil && view.Delegate.Active {
			p.line("You are a delegate.")
			p.votes(view.Delegate.Votes)
		} else if len(view.Delegations) == 0 {
			p.line("You have not delegated.")
		}
		for _, delegation := range view.Delegations {
			p.line("Your %s, hidden among %s:", display.DelegationName(delegation.Topic), display.Count(delegation.SetSize, "delegate"))
			for _, choice := range delegation.Choices {
				p.line("  %s to %s", tokens.Format(choice.Amount), display.Account(choice.Name, choice.Address))
				p.votes(choice.Votes)
			}
		}
		p.otherElections(tokens, view.Elections)
		for _, e := range view.Elections {
			if e.Reading != nil {
				p.line("Your read of election %d, %s: %s.", e.ElectionID, display.Brief(e.Title, statementWidth), e.Reading.Summary)
			}
		}
		if len(view.OwnVotes) > 0 {
			p.line("You can vote yourself, with `kited tx kite vote ID OPTION`, in:")
		}
		for _, vote := range view.OwnVotes {
			state := "left to your delegates"
			if vote.Voted {
				state = "you voted " + strings.TrimPrefix(vote.Summary(), "voted ")
			}
			p.line("    election %d, %s: %s", vote.ElectionID, display.Brief(vote.Title, statementWidth), state)
		}
		p.proposals(view.Proposals)
		for _, warning := range view.Warnings {
			p.line("Warning: %s.", warning)
		}
		if view.Stake != nil && view.Stake.Behind {
			p.line("`kited tx kite sync-stake` raises your power.")
		}
	})
}

func (p *page) votes(votes []client.Vote) {
	for _, vote := range votes {
		p.line("    election %d, %s: %s", vote.ElectionID, display.Brief(vote.Title, statementWidth), vote.Summary())
		if vote.Reason != "" {
			p.block(vote.Reason, reasonPrefix)
		}
	}
}

func (p *page) proposals(proposals []client.ProposalView) {
	if len(proposals) > 0 {
		p.line("The chain's proposals. While one is open, `tx gov vote ID OPTION` overrules your delegates:")
	}
	for _, proposal := range proposals {
		p.line("    proposal %d, %s: %s", proposal.ProposalID, display.Brief(proposal.Title, statementWidth), proposal.Status)
		for _, delegate := range proposal.Delegates {
			p.line("      your present delegate %s: %s", display.Account(delegate.Name, delegate.Address), delegate.Summary())
		}
		if proposal.OwnVote != "" {
			p.line("      you voted %s, and that is what counts", proposal.OwnVote)
		}
	}
}

// otherElections shows the elections that are not listed under a present delegate.
func (p *page) otherElections(tokens display.Token, elections []client.ElectionView) {
	others := slices.DeleteFunc(slices.Clone(elections), func(e client.ElectionView) bool {
		return e.Present && !slices.ContainsFunc(e.Delegates, func(d client.CountedDelegate) bool { return d.Vote == nil })
	})
	if len(others) > 0 {
		p.line("Recent elections that count your power differently:")
	}
	for _, e := range others {
		label := fmt.Sprintf("    election %d, %s", e.ElectionID, display.Brief(e.Title, statementWidth))
		if e.Note != "" {
			p.line("%s: %s", label, e.Note)
		}
		for _, delegate := range e.Delegates {
			power := "your power"
			if delegate.Amount != nil {
				power = tokens.Format(*delegate.Amount)
			}
			p.line("%s: %s %s, with %s", label, power, whatPowerDid(delegate.Vote), display.Account(delegate.Name, delegate.Address))
			if delegate.Vote != nil && delegate.Vote.Reason != "" {
				p.block(delegate.Vote.Reason, reasonPrefix)
			}
		}
	}
}

func whatPowerDid(vote *client.Vote) string {
	switch {
	case vote == nil:
		return "lies idle, as its delegate had left"
	case len(vote.Options) > 0:
		return "voted " + vote.Summary()
	case vote.Open && !vote.Voted:
		return "has not voted yet"
	default:
		return vote.Summary()
	}
}

func exportReceiptCommand() *cobra.Command {
	var (
		topic    string
		election uint64
	)
	cmd := personal(&cobra.Command{
		Use:     "export-receipt --from KEY",
		Short:   "Print the receipt of your delegation or private ballot",
		Long:    "Print the receipt of your delegation or private ballot. It shows your choice to anyone who reads it, and cannot move tokens.",
		Example: "  kited view export-receipt --from carol > receipt.json",
		Args:    cobra.NoArgs,
	}, func(s *session) (err error) {
		var receipt *client.Receipt
		if election != 0 {
			receipt, err = s.BallotReceipt(s.ctx, election)
		} else if topic, err = read.Topic(topic); err == nil {
			receipt, err = s.DelegationReceipt(s.ctx, topic)
		}
		if err == nil {
			_, err = s.cmd.OutOrStdout().Write(receipt.Encode())
		}
		return err
	})
	cmd.Flags().StringVar(&topic, flagTopic, "", "that of this topic's delegation")
	cmd.Flags().Uint64Var(&election, "election", 0, "that of your private ballot in this election")
	cmd.MarkFlagsMutuallyExclusive(flagTopic, "election")
	return cmd
}

func receiptCommand(verb, short string, check func(*client.Client, context.Context, *client.Receipt) (client.Proven, error)) *cobra.Command {
	cmd := &cobra.Command{Use: verb + " FILE", Short: short, Example: "  kited view " + verb + " receipt.json", Args: cobra.ExactArgs(1)}
	return reading(cmd, func(s *session, args []string) error {
		receipt, err := readFile(s.cmd, args[0], client.ReadReceipt)
		if err != nil {
			return err
		}
		proven, err := check(s.Client, s.ctx, receipt)
		if err != nil {
			return err
		}
		return s.showTokens(proven, func(p *page, tokens display.Token) {
			p.line("The receipt matches the chain. %s chose:", receipt.Owner)
			for _, chosen := range proven.Delegates {
				p.line("  %s to %s", tokens.Format(chosen.Amount), display.Account(chosen.Name, chosen.Address))
			}
			if len(proven.Options) > 0 {
				p.line("  %s in election %d", display.Ranking(proven.Options), receipt.ElectionID)
			}
		})
	})
}
