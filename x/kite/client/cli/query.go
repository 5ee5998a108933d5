package cli

import (
	"crypto/sha256"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

// QueryCommand returns `kite`, for an app's `query` command. Its lists fetch every page.
func QueryCommand() *cobra.Command {
	return group(types.ModuleName, "Read what is public of delegates, elections and the committee",
		query("params", "Show the module's settings, and warn of each guard that is weak or off", showParams),
		query("treasury", "Show the account that signs proposals' messages", showTreasury),
		query("committee", "Show the committee, and the latest round of key generation", showCommittee),
		query("keys", "Show the hashes of the circuit keys in force", showKeys),
		query("noise", "Show the privacy budget, and the noisy releases under way", showNoise),
		query("prices", "Show what the next election and the next delegate must put up", showPrices),
		query("grants", "List what each topic's proposals may do", showGrants),
		delegatesQuery(), delegateQuery(), delegationQuery(), electionsQuery(),
		electionQuery("election", "Show an election, with its messages", showElection),
		electionQuery("snapshot", "Show the encrypted powers that an election counts", showSnapshot),
		electionQuery("ballots", "List who has voted, and how if ballots are public", showBallots),
		electionQuery("holder-ballots", "List the holders who have voted for themselves", showHolderBallots),
		electionQuery("tally", "Show how far the committee is with an election's count", showTally),
		electionQuery("interim", "Show an election's last noisy running tally", showInterim),
		resultQuery(),
		query("gov-status", "Show whether lent stake counts in x/gov, and which proposals are held", showGovStatus),
		onProposal("gov-count", "Show how an x/gov proposal was counted, or for whom it waits", "query kite gov-count 1", showGovCount),
	)
}

func query(name, short string, show func(*session) error) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Example: "  kited query kite " + name + " -o json", Args: cobra.NoArgs}
	return reading(cmd, func(s *session, _ []string) error { return show(s) })
}

func showParams(s *session) error {
	reply, err := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
	if err != nil {
		return err
	}
	if err := s.clientCtx.WithOutput(s.cmd.OutOrStdout()).PrintProto(reply); err != nil {
		return err
	}
	if err := reply.Params.Validate(); err != nil {
		return err
	}
	for _, weakness := range reply.Params.Weaknesses() {
		s.warn(weakness.Param + " is weaker than in the strict profile: " + weakness.Risk)
	}
	for _, guard := range reply.Params.GuardsOff() {
		s.warn(guard.Param + " is off: " + guard.Risk)
	}
	warning, err := explain.Chain{Conn: s.Conn()}.WeakHiding(s.ctx, reply.Params)
	if warning != "" {
		s.warn(warning)
	}
	return err
}

func showPrices(s *session) error {
	reply, err := s.Query().Prices(s.ctx, &types.QueryPricesRequest{})
	if err != nil {
		return err
	}
	chain, err := s.explainer()
	if err != nil {
		return err
	}
	params, err := ask.Params(s.ctx, s.Query())
	if err != nil {
		return err
	}
	next, err := chain.PlannedQuestion(s.ctx, params)
	if err != nil {
		return err
	}
	return s.showTokens(reply, func(p *page, tokens display.Token) {
		p.row("Open elections", reply.OpenElections)
		p.row("The next one's deposit", explain.Deposit(tokens, next))
		if next.TallyFee != nil {
			p.row("Its tally fee", tokens.Format(*next.TallyFee)+" for a yes/no election; more options or a long text cost more")
		}
		p.row("Active delegates", reply.ActiveDelegates)
		p.row("The next one's least stake", tokens.Format(reply.MinStake))
		if explain.Positive(&reply.StorageFee) {
			p.row("Storage fee", tokens.Format(reply.StorageFee)+", paid to the treasury for a first registration or a piece of a proving key")
		}
	})
}

func showGrants(s *session) error {
	grants, err := ask.Grants(s.ctx, s.Query())
	if err != nil {
		return err
	}
	params, err := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
	if err != nil {
		return err
	}
	return s.showTokens(&types.QueryTopicGrantsResponse{Grants: grants}, func(p *page, tokens display.Token) {
		for _, grant := range grants {
			p.row(grant.Topic, "may "+explain.Grant(tokens, grant))
		}
		if len(grants) == 0 {
			p.line("No topic has a grant.")
		}
		if params.Params.RequireTopicGrants {
			p.line("A proposal that goes beyond its topic's grant counts general delegations.")
		} else {
			p.line("This chain does not require grants, so any proposal counts the delegations of the topic that it names.")
		}
	})
}

func showTreasury(s *session) error {
	reply, err := s.Query().Treasury(s.ctx, &types.QueryTreasuryRequest{})
	if err != nil {
		return err
	}
	return s.showTokens(reply, func(p *page, tokens display.Token) {
		p.row("Address", reply.Address)
		p.row("Balance", tokens.Format(reply.Balance))
		p.row("Escrow account", reply.EscrowAddress)
		p.row("Power, in escrow or staked", tokens.FormatPower(reply.TotalPower))
	})
}

func showCommittee(s *session) error {
	reply, err := s.Query().Committee(s.ctx, &types.QueryCommitteeRequest{})
	if err != nil {
		return err
	}
	return s.show(reply, func(p *page) {
		if c := reply.Committee; c == nil {
			p.line("There is no committee key yet.")
		} else {
			p.line("Epoch %d: any %d of these %d members can decrypt.", c.Epoch, c.Threshold, len(c.Members))
			for _, member := range c.Members {
				p.line("  %s", member.Address)
			}
			p.line("Public key: %x", c.PublicKey)
			if wait := display.Redelegation(c, s.now()); wait != "" {
				p.line("The key is new: %s.", wait)
			}
		}
		if round := reply.Keygen; round != nil && round.Phase != types.KEYGEN_PHASE_SUCCEEDED {
			p.line("%s", display.Round(*round, s.now()))
			_, missing := round.Progress()
			for _, address := range missing {
				p.line("  waiting for %s", address)
			}
		}
	})
}

func showKeys(s *session) error {
	reply, err := s.Query().CircuitKeys(s.ctx, &types.QueryCircuitKeysRequest{})
	if err != nil {
		return err
	}
	return s.show(reply, func(p *page) {
		keys := reply.CircuitKeys
		if keys.TestKeys {
			p.line("Version %d: TEST keys. Whoever made them can forge proofs.", keys.Version)
		} else {
			p.line("Version %d: from the ceremony with digest %x", keys.Version, keys.CeremonyDigest)
		}
		for _, key := range keys.Keys {
			p.row(key.Circuit+" proving key", fmt.Sprintf("%x", key.ProvingKeyHash))
			p.row(key.Circuit+" verifying key", fmt.Sprintf("%x", sha256.Sum256(key.VerifyingKey)))
		}
	})
}

func showNoise(s *session) error {
	releases, ledger, err := s.Releases(s.ctx)
	if err != nil {
		return err
	}
	params, err := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
	if err != nil {
		return err
	}
	return s.show(&types.QueryReleasesResponse{Releases: releases, Ledger: ledger}, func(p *page) {
		p.line("Spent %d of %d thousandths of epsilon.", ledger.SpentMilliEpsilon, params.Params.Noise.BudgetMilliEpsilon)
		for _, record := range releases {
			r := record.Release
			p.line("Release %d: noise from %d and shares from %d, of %d members", r.Id, len(r.NoiseFrom), r.Shares, r.Law.Draws)
		}
	})
}
