package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/proposal"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

const barWidth = 30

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

func showElections(s *session) error {
	elections, err := s.Elections(s.ctx)
	if err != nil {
		return err
	}
	return s.show(&types.QueryElectionsResponse{Elections: elections}, func(p *page) {
		if len(elections) == 0 {
			p.line("There are no elections yet.")
			return
		}
		p.row("ID", "STATUS", "BALLOTS", "TITLE")
		for _, e := range elections {
			p.row(e.Id, display.Status(e), display.Ballots(e), e.Title)
		}
	})
}

func showElection(s *session, e types.Election) error {
	return s.showTokens(&types.QueryElectionResponse{Election: e}, func(p *page, tokens token.Token) {
		p.line("Election %d: %s", e.Id, e.Title)
		p.row("Status", display.Status(e))
		if next := display.Next(e, time.Now()); next != "" {
			p.row("Next", next)
		}
		p.row("Creator", e.Creator)
		p.row("Options", strings.Join(e.Options, ", "))
		p.row("Ballots", display.Ballots(e))
		p.row("Discloses", display.Disclosure(e.Disclosure))
		p.row("Quorum", tokens.FormatPower(e.Terms.Quorum))
		p.row("Deposit", tokens.Format(e.Deposit)+", "+display.Enum(e.DepositState, "DEPOSIT_STATE_"))
		if e.Topic != "" {
			p.row("Topic", e.Topic)
		}
		if e.Description != "" {
			p.line("Description")
			p.block(e.Description, "  | ")
		}
		for i, message := range e.Messages {
			p.line("Message %d, if it passes", i+1)
			p.block(proposal.Describe(s.clientCtx.Codec, tokens, message), "  ")
		}
		p.bars(e, tokens)
	})
}

func showResult(s *session, e types.Election) error {
	if e.Result == nil {
		return types.ErrNoResult.Wrapf("election %d is %s; %s", e.Id, display.Status(e), display.Next(e, time.Now()))
	}
	return s.showTokens(e.Result, func(p *page, tokens token.Token) {
		p.line("Election %d, %s: %s", e.Id, e.Title, display.Outcome(*e.Result))
		p.bars(e, tokens)
	})
}

func (p *page) bars(e types.Election, tokens token.Token) {
	for _, figure := range display.Figures(e) {
		total := ""
		if figure.Total != nil {
			total = tokens.FormatPower(*figure.Total)
		}
		p.row("  "+figure.Label(), display.Bar(figure.BasisPoints, barWidth), figure.Percent, total)
	}
}

func showSnapshot(s *session, e types.Election) error {
	snapshot, powers, err := s.Snapshot(s.ctx, e.Id)
	if err != nil {
		return err
	}
	return s.showTokens(&types.QuerySnapshotResponse{Snapshot: snapshot, Powers: powers}, func(p *page, tokens token.Token) {
		p.line("Taken at the end of block %d, with %s in escrow.", snapshot.Height, tokens.FormatPower(snapshot.TotalPower))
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
	return s.show(&types.QueryBallotsResponse{Ballots: ballots}, func(p *page) {
		if len(ballots) == 0 {
			p.line("Nobody has voted in election %d.", e.Id)
			return
		}
		p.row("VOTER", "REVISION", "BALLOT")
		for _, ballot := range ballots {
			p.row(ballot.Voter, ballot.Revision, display.Ballot(e, ballot))
		}
	})
}

func showTally(s *session, e types.Election) error {
	reply, err := s.Query().Tally(s.ctx, &types.QueryTallyRequest{ElectionId: e.Id})
	if err != nil {
		return err
	}
	committee, err := s.Query().Committee(s.ctx, &types.QueryCommitteeRequest{Epoch: reply.Tally.Turn.GetEpoch()})
	if err != nil {
		return err
	}
	return s.show(reply, func(p *page) {
		p.line("%s; %s.", display.Count(reply.Tally.Ballots, "ballot"), display.Counting(reply.Tally, committee.Committee.GetThreshold()))
		if turn := reply.Tally.Turn; turn != nil {
			p.row("Reporter", turn.Reporter)
		}
		for _, share := range reply.Shares {
			p.row("Share from", share.Member)
		}
	})
}

func showInterim(s *session, e types.Election) error {
	reply, err := s.Query().InterimTally(s.ctx, &types.QueryInterimTallyRequest{ElectionId: e.Id})
	if err != nil {
		return err
	}
	return s.showTokens(reply, func(p *page, tokens token.Token) {
		p.line("With noise, as of %s:", display.Time(reply.InterimTally.AsOf, time.Now()))
		for cell, total := range reply.InterimTally.Totals {
			p.row("  "+display.Cell(e, cell).Label(), tokens.FormatNoisy(total, reply.InterimTally.Law))
		}
	})
}
