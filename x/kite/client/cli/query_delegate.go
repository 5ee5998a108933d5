package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

const statementWidth = 60

func showDelegates(s *session) error {
	delegates, err := s.Delegates(s.ctx)
	if err != nil {
		return err
	}
	noisy, err := s.NoisyPowers(s.ctx)
	if err != nil {
		return err
	}
	return s.showTokens(&types.QueryDelegatesResponse{Delegates: delegates}, func(p *page, tokens token.Token) {
		if len(delegates) == 0 {
			p.line("Nobody has registered as a delegate yet.")
			return
		}
		estimates := tokens.FormatEstimates(noisy)
		p.row("NAME", "ADDRESS", "OWN STAKE", "VOTED", "STATEMENT")
		for _, d := range delegates {
			stake := tokens.FormatAmount(d.Stake)
			if !d.Active {
				stake = "has left"
			} else if estimate, ok := estimates[d.Slot]; ok {
				stake += " (power " + estimate + ")"
			}
			p.row(d.Name, d.Address, stake, display.Participation(d), display.Brief(d.Statement, statementWidth))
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
		address, err := keyAddress(s.clientCtx, args[0])
		if err != nil {
			return err
		}
		reply, err := s.Query().Delegation(s.ctx, &types.QueryDelegationRequest{Address: address.String()})
		if err != nil {
			return err
		}
		return s.showTokens(reply, func(p *page, tokens token.Token) {
			p.line("%s has %s in escrow.", reply.Delegation.Delegator, tokens.FormatAmount(reply.Delegation.Amount))
			for _, d := range append([]types.Delegation{reply.Delegation}, reply.Topics...) {
				p.row(display.DelegationName(d.Topic), "hidden among "+display.Count(len(d.AnonymitySet), "delegate"), fmt.Sprintf("id %x", d.Id))
			}
			if reply.Stale {
				p.line("The committee key has been replaced since, so this no longer counts.")
			}
		})
	})
}
