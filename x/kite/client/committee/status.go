package committee

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status [--from KEY]",
		Short: "Show what the committee is waiting for, and whether a member has its share",
		Long: `Show the committee, its latest round with the deadline and who is missing, and the
tallies in progress. With --from, also show whether that member's daemon is running here,
whether its share is on disk and matches the chain, and whether it can pay its fees. It never
asks for a passphrase.`,
		Example: `  kited committee status
  kited committee status --from member0 -o json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			m, err := readMember(cmd)
			if err != nil {
				return err
			}
			format := m.context.OutputFormat
			if format != flags.OutputFormatText && format != flags.OutputFormatJSON {
				return fmt.Errorf("there is no output format %q; use text or json", format)
			}
			report, err := readStatus(cmd, m)
			if err != nil {
				return err
			}
			if format == flags.OutputFormatJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(report)
			}
			_, err = io.WriteString(cmd.OutOrStdout(), report.text())
			return err
		},
	}
	addMemberFlags(cmd)
	addNodeFlag(cmd)
	cmd.Flags().StringP(flags.FlagOutput, "o", flags.OutputFormatText, "Output format (text|json)")
	return cmd
}

// status is the command's JSON. Monitors read it, so add to it and rename nothing.
type status struct {
	ChainID    string           `json:"chain_id"`
	Height     int64            `json:"height"`
	Time       time.Time        `json:"time"`
	CatchingUp bool             `json:"catching_up"`
	Committee  *committeeStatus `json:"committee"`
	Round      *roundStatus     `json:"round"`
	Tallies    []tallyStatus    `json:"tallies"`
	Proposals  []proposalStatus `json:"held_proposals,omitempty"`
	Member     *memberStatus    `json:"member,omitempty"`
}

type committeeStatus struct {
	Epoch     uint64   `json:"epoch"`
	KeyID     uint64   `json:"key_id"`
	Threshold uint32   `json:"threshold"`
	Members   []string `json:"members"`
}

type roundStatus struct {
	Number   uint64     `json:"number"`
	Purpose  string     `json:"purpose"`
	Phase    string     `json:"phase"`
	Deadline *time.Time `json:"deadline"`
	Missing  []string   `json:"missing"`
	Excluded []excluded `json:"excluded"`
}

type excluded struct {
	Address string `json:"address"`
	Role    string `json:"role"`
	Reason  string `json:"reason"`
}

type tallyStatus struct {
	ElectionID uint64 `json:"election_id"`
	// Turn is 0 while the report waits for a claim.
	Turn     uint64     `json:"turn"`
	Reporter string     `json:"reporter"`
	Shares   uint32     `json:"shares"`
	Missing  []string   `json:"missing"`
	ReportBy *time.Time `json:"report_by"`
	Expires  time.Time  `json:"expires"`
	// Blind is set for a blind election, which has no turns.
	Blind *blindStatus `json:"blind,omitempty"`
}

// proposalStatus is an x/gov proposal that waits for the committee.
type proposalStatus struct {
	ProposalID uint64    `json:"proposal_id"`
	Progress   string    `json:"progress"`
	Missing    []string  `json:"missing"`
	Deadline   time.Time `json:"deadline"`
}

type blindStatus struct {
	Stage    string `json:"stage"`
	Batch    uint32 `json:"batch"`
	Batches  uint32 `json:"batches"`
	Step     string `json:"step"`
	Acted    int    `json:"acted"`
	Progress string `json:"progress"`
}

type memberStatus struct {
	Address   string     `json:"address"`
	Directory string     `json:"directory"`
	Running   bool       `json:"running"`
	Encrypted bool       `json:"encrypted"`
	Share     shareState `json:"share"`
	// Balance is what the account can spend, and Warnings say why its daemon may be unable to pay.
	Balance     string   `json:"balance"`
	FeeGranters []string `json:"fee_granters"`
	Warnings    []string `json:"warnings"`
}

type shareState string

const (
	shareNotNeeded  shareState = "not_a_member"
	shareGood       shareState = "good"
	shareLocked     shareState = "locked"
	shareComputable shareState = "computable"
	shareUnreadable shareState = "unreadable"
	shareMissing    shareState = "missing"
)

var shareAdvice = map[shareState]string{
	shareNotNeeded:  "none needed: not in the present committee",
	shareGood:       "on disk, and matches the chain",
	shareLocked:     "on disk and encrypted; give --" + flagPassphraseFile + " to check it",
	shareComputable: "not on disk, but the daemon can compute it again from the deals on chain",
	shareUnreadable: "ITS FILE IS UNREADABLE; " + missingShareAdvice,
	shareMissing:    "MISSING; " + missingShareAdvice,
}

func (v view) shareState(m member) (shareState, error) {
	seat, seated := v.committee.Member(m.address)
	if !seated {
		return shareNotNeeded, nil
	}
	secrets, faults, err := m.vault.Load()
	_, held := secrets.Find(vault.Share, seat.PublicShare)
	fault := faults[vault.FileName(vault.Share, seat.PublicShare)]
	_, computable := v.transportSecret(m.address, secrets)
	switch {
	case held:
		return shareGood, err
	case errors.Is(fault, vault.ErrLocked):
		return shareLocked, err
	case computable && v.dealsMadeCommittee():
		return shareComputable, err
	case fault != nil:
		return shareUnreadable, err
	default:
		return shareMissing, err
	}
}

func readStatus(cmd *cobra.Command, m member) (status, error) {
	from := connect(m.context)
	state, err := readView(cmd.Context(), from)
	if err != nil {
		return status{}, fmt.Errorf("cannot read the chain; check --node: %w", err)
	}
	report := state.status()
	if m.vault == nil {
		return report, nil
	}
	if flagValue(cmd, flagPassphraseFile) != "" {
		passphrase, err := vaultPassphrase(cmd, m.vault)
		if err == nil {
			err = m.vault.Unlock(passphrase)
		}
		if err != nil {
			return status{}, err
		}
	}
	share, err := state.shareState(m)
	if err != nil {
		return status{}, err
	}
	means, err := from.funds(cmd.Context(), m.address)
	report.Member = &memberStatus{
		Address: m.address, Directory: m.vault.Dir(), Running: m.vault.Busy(), Encrypted: m.vault.Encrypted(), Share: share,
		Balance: means.balance.String(), FeeGranters: append([]string{}, means.granters...), Warnings: means.statusWarnings(),
	}
	return report, err
}

func (v view) status() status {
	report := status{ChainID: v.chainID, Height: v.height, Time: v.now, CatchingUp: v.catchingUp, Tallies: []tallyStatus{}}
	if c := v.committee; c.Epoch > 0 {
		report.Committee = &committeeStatus{Epoch: c.Epoch, KeyID: c.KeyId, Threshold: c.Threshold, Members: v.absent(nil)}
	}
	if v.keygen.Round > 0 {
		report.Round = newRoundStatus(v.keygen)
	}
	for _, open := range v.tallies {
		entry := tallyStatus{ElectionID: open.election.Id, Missing: []string{}, Expires: open.election.Deadline()}
		if due := open.blind.GetTally(); due != nil {
			entry.Missing, entry.Blind = open.blind.Missing, &blindStatus{
				Stage: strings.ToLower(strings.TrimPrefix(due.Stage.String(), "BLIND_STAGE_")), Batch: due.Batch, Batches: open.blind.Batches,
				Step: blind.Step(due.Step).String(), Acted: len(due.Acted), Progress: open.blind.Progress(),
			}
		}
		// A turn of an earlier epoch is void, unless it got its shares.
		if turn := open.Turn; turn.GetDeadline() != nil || turn.GetEpoch() == v.committee.Epoch {
			entry.Turn, entry.Reporter, entry.Shares, entry.ReportBy = turn.Number, turn.Reporter, turn.Shares, turn.Deadline
			if turn.Deadline == nil {
				entry.Missing = v.absent(open.shares)
			}
		}
		report.Tallies = append(report.Tallies, entry)
	}
	for _, held := range v.held {
		report.Proposals = append(report.Proposals, proposalStatus{held.Latest().ProposalId, held.Progress(), held.Blind.Missing, *held.Latest().Deadline})
	}
	return report
}

func newRoundStatus(round types.Keygen) *roundStatus {
	_, missing := round.Progress()
	s := &roundStatus{
		Number: round.Round, Purpose: words(round.Purpose), Phase: words(round.Phase), Deadline: round.Deadline,
		Missing: append([]string{}, missing...), Excluded: []excluded{},
	}
	add := func(address, role string, exclusion types.Exclusion) {
		if exclusion != types.EXCLUSION_UNSPECIFIED {
			s.Excluded = append(s.Excluded, excluded{Address: address, Role: role, Reason: words(exclusion)})
		}
	}
	for _, candidate := range round.Candidates {
		add(candidate.Address, "candidate", candidate.Exclusion)
	}
	for _, dealer := range round.Dealers {
		add(dealer.Address, "dealer", dealer.Exclusion)
	}
	return s
}

// table is lines with a heading in the margin.
type table struct{ strings.Builder }

func (t *table) row(heading, format string, args ...any) {
	fmt.Fprintf(t, "%-13s %s\n", heading, fmt.Sprintf(format, args...))
}

func (t *table) list(heading string, items []string) {
	for _, item := range items {
		t.row(heading, "%s", item)
		heading = ""
	}
}

func (s status) text() string {
	var t table
	t.row("Chain", "%q at height %d, %s", s.ChainID, s.Height, formatTime(&s.Time))
	if s.CatchingUp {
		t.row("", "%s, so all of this may be out of date", errCatchingUp)
	}
	if c := s.Committee; c == nil {
		t.row("Committee", "none yet")
	} else {
		t.row("Committee", "%d of %d, epoch %d, key %d", c.Threshold, len(c.Members), c.Epoch, c.KeyID)
		t.list("  members", c.Members)
	}
	if r := s.Round; r != nil {
		t.row(fmt.Sprintf("Round %d", r.Number), "%s: %s", r.Purpose, r.Phase)
		if r.Deadline != nil {
			t.row("  deadline", "%s, in %s", formatTime(r.Deadline), max(r.Deadline.Sub(s.Time), 0).Round(time.Second))
		}
		t.list("  missing", r.Missing)
		for _, out := range r.Excluded {
			t.row("  excluded", "%s as %s: %s", out.Address, out.Role, out.Reason)
		}
	}
	for _, tally := range s.Tallies {
		t.row(fmt.Sprintf("Election %d", tally.ElectionID), "%s", tally.text())
		t.list("  missing", tally.Missing)
		t.row("  expires", "%s", formatTime(&tally.Expires))
	}
	for _, held := range s.Proposals {
		t.row(fmt.Sprintf("Proposal %d", held.ProposalID), "%s", held.Progress)
		t.list("  missing", held.Missing)
		t.row("  deadline", "%s", formatTime(&held.Deadline))
	}
	if len(s.Tallies)+len(s.Proposals) == 0 {
		t.row("Tallies", "none in progress")
	}
	if m := s.Member; m != nil {
		t.row("Member", "%s", m.Address)
		t.row("  daemon", "%s", map[bool]string{true: "running", false: "not running in this home"}[m.Running])
		t.row("  secrets", "%s, %s", m.Directory, map[bool]string{true: "encrypted", false: "not encrypted"}[m.Encrypted])
		t.row("  share", "%s", shareAdvice[m.Share])
		t.row("  balance", "%s", cmp.Or(m.Balance, "nothing"))
		t.list("  fee grants", m.FeeGranters)
		t.list("  warning", m.Warnings)
	}
	return t.String()
}

func (s tallyStatus) text() string {
	switch {
	case s.Blind != nil:
		return "blind, " + s.Blind.Progress
	case s.Turn == 0:
		return "waits for a member to claim the report"
	case s.ReportBy == nil:
		return fmt.Sprintf("turn %d, of %s, waits for shares and has %d", s.Turn, s.Reporter, s.Shares)
	default:
		return fmt.Sprintf("turn %d has its shares; %s must report by %s", s.Turn, s.Reporter, formatTime(s.ReportBy))
	}
}
