package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

const statementWidth = 60

func delegatesQuery() *cobra.Command {
	var request types.QueryDelegatesRequest
	cmd := query("delegates", "List the delegates, with their statements and participation", func(s *session) error { return showDelegates(s, request) })
	cmd.Flags().BoolVar(&request.ActiveOnly, "active", false, "leave out those who have left")
	cmd.Flags().BoolVar(&request.IdleOnly, "idle", false, "only those whose seat anyone may free, since they have stopped voting")
	return cmd
}

func showDelegates(s *session, request types.QueryDelegatesRequest) error {
	delegates, err := ask.Delegates(s.ctx, s.Query(), request)
	if err != nil {
		return err
	}
	// A name's twin may be one that the list leaves out.
	everyone, filtered := delegates, request.ActiveOnly || request.IdleOnly
	if filtered {
		if everyone, err = ask.Names(s.ctx, s.Query()); err != nil {
			return err
		}
	}
	noisy, err := s.NoisyPowers(s.ctx)
	if err != nil {
		return err
	}
	twins := display.NewLookalikes(everyone)
	if slices.ContainsFunc(delegates, func(d types.Delegate) bool { return twins.Twin(d.Name, d.Address) != nil }) {
		s.warn("some delegates' names look alike, and only their addresses tell them apart")
	}
	return s.showTokens(&types.QueryDelegatesResponse{Delegates: delegates}, func(p *page, tokens display.Token) {
		switch {
		case len(delegates) > 0:
			p.row("NAME", "ADDRESS", "OWN STAKE", "VOTED", "STATEMENT")
		case request.IdleOnly:
			p.line("No delegate is idle.")
		case filtered:
			p.line("No delegate is active.")
		default:
			p.line("Nobody has registered as a delegate yet.")
		}
		powers := explain.Powers(tokens, noisy)
		for _, d := range delegates {
			stake := explain.OwnStake(tokens, d)
			if !d.Active {
				stake = "has left"
			} else if power, ok := powers[d.Slot]; ok {
				stake += " (power " + power + ")"
			}
			p.row(twins.Flagged(d), d.Address, stake, display.Participation(d), display.Brief(d.Statement, statementWidth))
		}
	})
}

func delegateQuery() *cobra.Command {
	return reading(&cobra.Command{
		Use:   "delegate DELEGATE",
		Short: "Show one delegate's whole statement and recent votes",
		Long: `Show one delegate's whole statement and recent votes.

DELEGATE is an address, a registered name or a keyring name. The node does not learn whom you look at.`,
		Example: "  kited query kite delegate alice",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, args []string) error { return showDelegate(s, args[0]) })
}

func showDelegate(s *session, typed string) error {
	delegates, err := s.Delegates(s.ctx)
	if err != nil {
		return err
	}
	d, err := s.FindDelegate(delegates, typed)
	if err != nil {
		return err
	}
	noisy, err := s.NoisyPowers(s.ctx)
	if err != nil {
		return err
	}
	votes, err := s.Record(s.ctx, d)
	if err != nil {
		return err
	}
	s.warn(display.NewLookalikes(delegates).Warning(d.Name, d.Address))
	return s.showTokens(&types.QueryDelegateResponse{Delegate: d}, func(p *page, tokens display.Token) {
		p.line("%s", display.Account(d.Name, d.Address))
		p.facts(explain.Delegate(tokens, d, noisy))
		if d.Statement != "" {
			p.line("Statement")
			p.block(d.Statement, "  | ")
		}
		if len(votes) > 0 {
			p.line("Recent votes")
			p.votes(votes)
		}
	})
}

func delegationQuery() *cobra.Command {
	return reading(&cobra.Command{
		Use:     "delegation ADDRESS",
		Short:   "Show what anyone can see of a holder's delegation",
		Example: "  kited query kite delegation kite1...",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, args []string) error {
		address, err := s.address(args[0])
		if err != nil {
			return err
		}
		reply, err := s.Query().Delegation(s.ctx, &types.QueryDelegationRequest{Address: address.String()})
		if err != nil {
			return err
		}
		return s.showTokens(reply, func(p *page, tokens display.Token) {
			if reply.Follower != nil {
				p.line("%s lends its stake, of which %s counts.", reply.Delegation.Delegator, tokens.FormatPower(reply.Follower.Power()))
			} else {
				p.line("%s has %s in escrow.", reply.Delegation.Delegator, tokens.FormatAmount(reply.Delegation.Amount))
			}
			for _, d := range ask.Delegations(reply) {
				p.row(display.DelegationName(d.Topic), "hidden among "+display.Count(len(d.AnonymitySet), "delegate"), fmt.Sprintf("id %x", d.Id))
			}
			if reply.Stale {
				p.line("The committee key has been replaced since, so this no longer counts.")
			}
		})
	})
}
