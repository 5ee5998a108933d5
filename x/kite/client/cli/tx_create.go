package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/htmlindex"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/internal/textfile"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// maxDescriptionFile holds the longest description in UTF-32, with Windows' line ends.
const maxDescriptionFile = 8 * types.MaxDescriptionLength

var textFileName = regexp.MustCompile(`(?i)^[^\s:]+\.(md|markdown|txt)$`)

// electionFlags are those of create-election, as typed.
type electionFlags struct {
	msg                                 types.MsgCreateElection
	ballots, disclose, threshold        string
	descriptionFile, encoding, proposal string
	options, messages                   repeated
	spends                              []string
	force                               bool
}

// repeated is a flag of text that keeps every value, not only the last.
type repeated []string

func (*repeated) Type() string     { return "string" }
func (r *repeated) String() string { return strings.Join(*r, ",") }

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

func createElectionCommand() *cobra.Command {
	var f electionFlags
	cmd := sending(&cobra.Command{
		Use:   "create-election --title TITLE",
		Short: "Put a question or a proposal to the delegates",
		Long: `Put a question or a proposal to the delegates. It takes a deposit and any tally fee, and waits for you to start it.

Only a yes,no,abstain election may spend or carry messages. If it passes, they can spend the treasury's funds.
They are tried now, together, and the election is refused if they would fail.`,
		Example: `  kited tx kite create-election --title "Fund the audit" --description-file audit.md --spend kite1...:5000kite --from carol
  kited tx kite create-election --title "Where next?" --options Oslo,Lima,Seoul --ranks 2 --ballots private --from carol
  kited tx kite create-election --proposal proposal.json --from carol`,
		Args: cobra.NoArgs,
	}, func(s *session, _ []string) (sdk.Msg, error) { return f.message(s) })
	set := cmd.Flags()
	set.StringVar(&f.msg.Title, "title", "", "the question")
	set.StringVar(&f.msg.Description, "description", "", "the details, in Markdown")
	set.StringVar(&f.descriptionFile, "description-file", "", "a Markdown `FILE` with the details, or - for stdin")
	set.StringVar(&f.encoding, "description-encoding", "", "the `NAME` of that file's encoding, such as windows-1252, if it is not Unicode")
	set.Var(&f.options, "options", "2 to 32 options, with commas between and none within; may be repeated")
	set.Lookup("options").DefValue = strings.Join(types.DefaultOptions(), ",")
	set.Uint32Var(&f.msg.Ranks, "ranks", 0, "let each ballot rank up to this many options, from 2 to 4")
	set.StringVar(&f.ballots, "ballots", "public", "public, private, or confidential, which a delegate's own holders can read and overrule; private on a chain that requires it")
	set.StringVar(&f.disclose, "disclose", "", "blind, outcome, percent or totals (default: percent, or the most that the chain allows)")
	set.StringVar(&f.threshold, "threshold", "", "yes must have more than this `SHARE` of yes and no, such as 60% or 2/3; the election is then blind")
	set.StringVar(&f.msg.Topic, flagTopic, "", "count this topic's delegations")
	set.Var(&f.messages, "messages", "a JSON `FILE` of messages for the treasury to send, or - for stdin; may be repeated")
	set.StringVar(&f.proposal, "proposal", "", "x/gov's submit-proposal `FILE`, for the title, the description and the messages")
	set.StringArrayVar(&f.spends, "spend", nil, "pay `ADDRESS:AMOUNT` from the treasury; may be repeated")
	set.BoolVar(&f.force, "force", false, "create it although its messages would fail now")
	cmd.MarkFlagsOneRequired("title", "proposal")
	cmd.MarkFlagsMutuallyExclusive("description", "description-file")
	return cmd
}

func (f electionFlags) message(s *session) (sdk.Msg, error) {
	msg := f.msg
	msg.Sender, msg.Title = s.Address(), input.Trim(msg.Title)
	ballots, ballotsErr := input.One(f.ballots, []string{"public", "private", "confidential"}, "kind of ballot")
	var optionsErr, disclosureErr, thresholdErr, topicErr, descriptionErr error
	msg.PrivateBallots, msg.ConfidentialBallots = ballots == 1, ballots == 2
	msg.Options, optionsErr = f.readOptions()
	msg.Disclosure, disclosureErr = read.Disclosure(f.disclose)
	msg.Threshold, thresholdErr = read.Threshold(f.threshold)
	msg.Topic, topicErr = read.Topic(msg.Topic)
	msg.Description, descriptionErr = f.description(s)
	if err := errors.Join(optionsErr, ballotsErr, disclosureErr, thresholdErr, topicErr, descriptionErr); err != nil {
		return nil, err
	}
	proposed, err := f.proposed(s)
	if err != nil {
		return nil, err
	}
	msg.Title, msg.Description = cmp.Or(msg.Title, proposed.Title), cmp.Or(msg.Description, proposed.Description)
	if msg.Messages, err = txtypes.SetMsgs(proposed.Messages); err != nil {
		return nil, err
	}
	if err := msg.ValidateBasic(); err != nil || s.clientCtx.Offline {
		return &msg, err
	}
	return &msg, f.checkWithChain(s, &msg)
}

func (f electionFlags) checkWithChain(s *session, msg *types.MsgCreateElection) error {
	params, err := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
	// With a gas limit of its own, an unsigned question needs no node.
	needsNode := !s.clientCtx.GenerateOnly || !s.cmd.Flags().Changed("gas") || len(msg.Messages) > 0
	if err != nil && !needsNode {
		return nil
	}
	if err != nil {
		return err
	}
	if params.Params.RequirePrivateBallots && !s.cmd.Flags().Changed("ballots") {
		msg.PrivateBallots = true
	}
	if err := params.Params.CheckThreshold(msg); err != nil {
		return err
	}
	chain, err := s.explainer()
	if err != nil {
		return err
	}
	if err := chain.CapPrices(s.ctx, params.Params, msg); err != nil {
		return err
	}
	// These show no review.
	if msg.MaxTallyFee != nil && (s.clientCtx.SkipConfirm || s.clientCtx.GenerateOnly) {
		s.note("Tally fee: at most %s, beside the deposit.", chain.Tokens.Format(*msg.MaxTallyFee))
	}
	if f.force {
		return nil
	}
	proposal := chain.Proposal(s.ctx, types.Election{Topic: msg.Topic, Messages: msg.Messages})
	if proposal.Failure == nil {
		return proposal.Untried
	}
	// A warning may name the cause better than the failure does.
	s.warn(proposal.Warnings...)
	return input.Advise(proposal.Failure, "mend it, or add --force if it will run by the time it has passed")
}

func (f electionFlags) readOptions() (options []string, err error) {
	if len(f.options) == 0 {
		return types.DefaultOptions(), nil
	}
	for _, typed := range f.options {
		names, err := input.List(typed)
		if err != nil {
			return nil, fmt.Errorf("--options: %w", err)
		}
		options = append(options, names...)
	}
	return options, nil
}

func (f electionFlags) description(s *session) (string, error) {
	if !s.cmd.Flags().Changed("description-file") {
		if f.encoding != "" {
			return "", errors.New("--description-encoding is for a --description-file")
		}
		typed := f.msg.Description
		if info, err := os.Stat(typed); err == nil && !info.IsDir() || textFileName.MatchString(typed) {
			s.warn(fmt.Sprintf("the description will be the name %q itself; to publish that file's text, use --description-file", typed))
		}
		return strings.TrimPrefix(typed, "\ufeff"), nil
	}
	// With no name there is no code page, and the file must be Unicode.
	codePage, err := htmlindex.Get(f.encoding)
	if err != nil && f.encoding != "" {
		return "", fmt.Errorf("there is no encoding %.40q; name one such as windows-1252, koi8-r, macintosh or shift_jis", f.encoding)
	}
	text, err := readFile(s.cmd, f.descriptionFile, func(file io.Reader) ([]byte, error) {
		return textfile.ReadEncoded(file, maxDescriptionFile, codePage)
	})
	if errors.Is(err, textfile.ErrNotUnicode) {
		err = input.Advise(err, "or name its encoding, as in --description-encoding windows-1252")
	}
	return string(text), err
}

// proposed gathers the messages of --proposal, --messages and --spend, in that order.
func (f electionFlags) proposed(s *session) (all read.Proposal, err error) {
	if s.cmd.Flags().Changed("proposal") {
		if all, err = s.readProposal(f.proposal); err != nil {
			return all, err
		}
		s.warn(all.Warnings...)
	}
	for _, path := range f.messages {
		file, err := s.readProposal(path)
		if err != nil {
			return all, err
		}
		if len(file.Messages) == 0 {
			return all, fmt.Errorf("%.200q holds no message; for its title and summary, use --proposal", path)
		}
		if file.Title+file.Description != "" {
			s.warn(fmt.Sprintf("only the messages of %.200q are used; --proposal takes its title and summary too", path))
		}
		all.Messages = append(all.Messages, file.Messages...)
	}
	for _, typed := range f.spends {
		spend, err := s.spend(typed)
		if err != nil {
			return all, fmt.Errorf("--spend: %w", display.Error(err))
		}
		all.Messages = append(all.Messages, spend)
	}
	return all, nil
}

func (s *session) readProposal(path string) (read.Proposal, error) {
	tokens, err := s.token()
	if err != nil {
		return read.Proposal{}, err
	}
	return readFile(s.cmd, path, read.ProposalReader{Codec: s.clientCtx.Codec, Units: tokens.Units}.Read)
}

func (s *session) spend(typed string) (sdk.Msg, error) {
	to, amount, found := strings.Cut(typed, ":")
	if !found {
		return nil, fmt.Errorf("%.100q is not ADDRESS:AMOUNT", typed)
	}
	recipient, err := s.address(to)
	if err != nil {
		return nil, err
	}
	tokens, err := s.token()
	if err != nil {
		return nil, err
	}
	coin, err := read.Coin(tokens, amount)
	if err != nil {
		return nil, err
	}
	return banktypes.NewMsgSend(types.TreasuryAddress(), recipient, sdk.Coins{coin}), nil
}
