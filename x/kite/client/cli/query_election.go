package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	barWidth    = 30
	reasonWidth = 200
)

func electionQuery(name, short string, show func(*session, types.Election) error) *cobra.Command {
	cmd := &cobra.Command{Use: name + " ID", Short: short, Example: "  kited query kite " + name + " 1", Args: cobra.ExactArgs(1)}
	return reading(cmd, func(s *session, args []string) error {
		id, err := electionID(args[0])
		if err != nil {
			return err
		}
		election, err := s.Election(s.ctx, id)
		if err != nil {
			return err
		}
		return show(s, election)
	})
}

func (s *session) explainer() (explain.Chain, error) {
	tokens, err := s.token()
	return explain.Chain{Conn: s.Conn(), Codec: s.clientCtx.Codec, Tokens: tokens, Blocks: s.clientCtx.Client}, err
}

func (s *session) now() time.Time { return ask.Now(s.ctx, s.clientCtx) }

// fact is a row whose text may have several lines. They stay in its column, so that none can pass for a row.
func (p *page) fact(label, text string) {
	for line := range strings.SplitSeq(text, "\n") {
		p.row(label, line)
		label = ""
	}
}

func (p *page) facts(facts []explain.Fact) {
	for _, fact := range facts {
		p.fact(fact.Label, fact.Text)
	}
}

func showElection(s *session, e types.Election) error {
	chain, err := s.explainer()
	if err != nil {
		return err
	}
	params, err := ask.Params(s.ctx, s.Query())
	if err != nil {
		return err
	}
	proposal := chain.Proposal(s.ctx, e)
	s.warn(proposal.Warnings...)
	if proposal.Failure != nil && s.wantsJSON() {
		s.warn(proposal.Trial)
	}
	return s.show(&types.QueryElectionResponse{Election: e}, func(p *page) {
		now := s.now()
		p.line("Election %d: %s", e.Id, display.Title(e.Title))
		p.row("Status", display.Status(e))
		if next := display.Next(e, now); next != "" {
			p.row("Next", next)
		}
		p.row("Creator", e.Creator)
		p.facts(explain.Terms(chain.Tokens, e))
		p.facts(explain.Veto(params, e, now))
		if proposal.Trial != "" {
			p.row("Dry run", proposal.Trial)
		}
		if e.Description != "" {
			p.line("Description")
			p.block(e.Description, "  | ")
		}
		for i, message := range proposal.Messages {
			p.line("Message %d, if it passes", i+1)
			p.block(message, "  ")
		}
		p.result(e, chain.Tokens)
	})
}

func resultQuery() *cobra.Command {
	var wait bool
	cmd := electionQuery("result", "Show an election's result; fails until it has ended, unless it is told to wait", func(s *session, e types.Election) (err error) {
		if wait && e.Result == nil {
			s.note("Waiting: %s…", s.unfinished(e))
			if _, err = s.AwaitResult(s.ctx, e.Id); err != nil {
				return err
			}
			if e, err = s.Election(s.ctx, e.Id); err != nil {
				return err
			}
		}
		return showResult(s, e)
	})
	cmd.Example += " --wait"
	cmd.Flags().BoolVar(&wait, "wait", false, "wait until the election has ended")
	cmd.MarkFlagsMutuallyExclusive("wait", "height")
	return cmd
}

func (s *session) unfinished(e types.Election) string {
	return fmt.Sprintf("election %d is %s; %s", e.Id, display.Status(e), display.Next(e, s.now()))
}

func showResult(s *session, e types.Election) error {
	if e.Result == nil {
		return types.ErrNoResult.Wrapf("%s; --wait waits for it", s.unfinished(e))
	}
	return s.showTokens(e.Result, func(p *page, tokens display.Token) {
		p.line("Election %d, %s: %s", e.Id, display.Title(e.Title), display.Outcome(*e.Result))
		p.result(e, tokens)
	})
}

func (p *page) result(e types.Election, tokens display.Token) {
	for _, figure := range display.Figures(e) {
		total := ""
		if figure.Total != nil {
			total = tokens.FormatPower(*figure.Total)
		}
		p.row("  "+figure.Label(), display.Bar(figure.BasisPoints, barWidth), figure.Percent, total)
	}
	for _, sentence := range explain.Result(tokens, e) {
		p.line("%s", sentence)
	}
}

func showSnapshot(s *session, e types.Election) error {
	snapshot, powers, err := s.Snapshot(s.ctx, e.Id)
	if err != nil {
		return err
	}
	return s.showTokens(&types.QuerySnapshotResponse{Snapshot: snapshot, Powers: powers}, func(p *page, tokens display.Token) {
		p.line("Taken at the end of block %d, with %s of power in all.", snapshot.Height, tokens.FormatPower(snapshot.TotalPower))
		p.line("Merkle root: %x", snapshot.Root)
		p.row("SLOT", "DELEGATE", "ENCRYPTED POWER")
		for _, power := range powers {
			p.row(power.Slot, power.Address, fmt.Sprintf("%.16x…", power.Ciphertext))
		}
	})
}

func showBallots(s *session, e types.Election) error {
	ballots, err := s.Ballots(s.ctx, e.Id)
	if err != nil {
		return err
	}
	delegates, err := ask.Names(s.ctx, s.Query())
	if err != nil {
		return err
	}
	var holders []types.HolderBallot
	if e.Terms.HolderVotes {
		if holders, err = ask.HolderBallots(s.ctx, s.Query(), e.Id); err != nil {
			return err
		}
	}
	return s.showTokens(&types.QueryBallotsResponse{Ballots: ballots}, func(p *page, tokens display.Token) {
		if len(ballots)+len(holders) == 0 {
			p.line("Nobody has voted in election %d.", e.Id)
			return
		}
		voters, twins := ask.ByAddress(delegates), display.NewLookalikes(delegates)
		p.row("NAME", "VOTER", "REVISION", "BALLOT", "REASON")
		for _, ballot := range ballots {
			p.row(twins.Flagged(voters[ballot.Voter]), ballot.Voter, ballot.Revision, display.Ballot(e, ballot), display.Brief(ballot.Reason, reasonWidth))
		}
		p.holderBallots(e, holders, tokens)
	})
}

func (p *page) holderBallots(e types.Election, ballots []types.HolderBallot, tokens display.Token) {
	for _, ballot := range ballots {
		p.row("(a holder of "+tokens.FormatPower(ballot.Power)+")", ballot.Voter, ballot.Revision,
			display.Ballot(e, ballot.Ballot()), display.Brief(ballot.Reason, reasonWidth))
	}
}

func showHolderBallots(s *session, e types.Election) error {
	ballots, err := ask.HolderBallots(s.ctx, s.Query(), e.Id)
	if err != nil {
		return err
	}
	return s.showTokens(&types.QueryHolderBallotsResponse{Ballots: ballots}, func(p *page, tokens display.Token) {
		if len(ballots) == 0 {
			p.line("No holder has voted for itself in election %d.", e.Id)
		}
		p.holderBallots(e, ballots, tokens)
	})
}

func showTally(s *session, e types.Election) error {
	count, err := explain.Counting(s.ctx, s.Query(), e)
	if err != nil {
		return err
	}
	return s.show(count.State, func(p *page) {
		p.line("%s; %s.", display.Count(count.State.Tally.Ballots, "ballot"), count.Progress)
		p.facts(count.Members)
	})
}

func showInterim(s *session, e types.Election) error {
	reply, err := s.Query().InterimTally(s.ctx, &types.QueryInterimTallyRequest{ElectionId: e.Id})
	if err != nil {
		return err
	}
	return s.showTokens(reply, func(p *page, tokens display.Token) {
		heading, figures := explain.Interim(tokens, e, reply.InterimTally)
		p.line("%s", heading)
		for _, figure := range figures {
			p.row("  "+figure.Label, figure.Text)
		}
	})
}
