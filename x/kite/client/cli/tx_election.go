package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/client/internal/proposal"
	"github.com/kitevote/kite/x/kite/types"
)

// electionFlags are those of create-election, as typed.
type electionFlags struct {
	msg                                  types.MsgCreateElection
	options, ballots, disclose, messages string
	spends                               []string
}

func createElectionCommand() *cobra.Command {
	var f electionFlags
	cmd := sending(&cobra.Command{
		Use:   "create-election --title TITLE",
		Short: "Put a question or a proposal to the delegates",
		Long: `Put a question or a proposal to the delegates. It takes a deposit, and waits for you to start it.

Only a yes,no,abstain election may spend or carry messages. They run as the treasury if it passes.`,
		Example: `  kited tx kite create-election --title "Fund the audit" --spend kite1...:5000kite --from carol
  kited tx kite create-election --title "Where next?" --options Oslo,Lima,Seoul --ranks 2 --ballots private --from carol`,
		Args: cobra.NoArgs,
	}, func(s *session, _ []string) (sdk.Msg, error) { return f.message(s) })
	set := cmd.Flags()
	set.StringVar(&f.msg.Title, "title", "", "the question")
	set.StringVar(&f.msg.Description, "description", "", "the details, in Markdown")
	set.StringVar(&f.options, "options", strings.Join(types.DefaultOptions(), ","), "2 to 32 options, with commas between")
	set.Uint32Var(&f.msg.Ranks, "ranks", 0, "let each ballot rank up to this many options, from 2 to 4")
	set.StringVar(&f.ballots, "ballots", "public", "public or private")
	set.StringVar(&f.disclose, "disclose", "", "outcome, percent or totals (default: percent, if the chain allows it)")
	set.StringVar(&f.msg.Topic, flagTopic, "", "count this topic's delegations")
	set.StringVar(&f.messages, "messages", "", "a JSON `FILE` of messages for the treasury to send, or - for stdin")
	set.StringArrayVar(&f.spends, "spend", nil, "pay `ADDRESS:AMOUNT` from the treasury; may be repeated")
	_ = cmd.MarkFlagRequired("title")
	return cmd
}

func (f electionFlags) message(s *session) (sdk.Msg, error) {
	msg := f.msg
	msg.Sender, msg.Options = s.Address(), match.List(f.options)
	ballots, ballotsErr := input.One(f.ballots, []string{"public", "private"}, "kind of ballot")
	var disclosureErr, topicErr error
	msg.PrivateBallots = ballots == 1
	msg.Disclosure, disclosureErr = match.Disclosure(f.disclose)
	msg.Topic, topicErr = match.Topic(msg.Topic)
	if err := errors.Join(ballotsErr, disclosureErr, topicErr); err != nil {
		return nil, err
	}
	messages, err := f.proposal(s)
	if err != nil {
		return nil, err
	}
	msg.Messages, err = txtypes.SetMsgs(messages)
	return &msg, err
}

func (f electionFlags) proposal(s *session) (messages []sdk.Msg, err error) {
	if s.cmd.Flags().Changed("messages") {
		messages, err = readFile(s.cmd, f.messages, func(file io.Reader) ([]sdk.Msg, error) { return proposal.Read(file, s.clientCtx.Codec) })
		if err != nil {
			return nil, err
		}
	}
	for _, typed := range f.spends {
		spend, err := s.spend(typed)
		if err != nil {
			return nil, fmt.Errorf("--spend: %w", err)
		}
		messages = append(messages, spend)
	}
	return messages, nil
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
	coin, err := tokens.ParseAny(amount)
	if err != nil {
		return nil, err
	}
	return proposal.Spend(recipient.String(), coin)
}

func electionCommand(verb, short string, build func(sender string, id uint64) sdk.Msg) *cobra.Command {
	return sending(&cobra.Command{
		Use: verb + " ID", Short: short, Example: "  kited tx kite " + verb + " 1 --from carol", Args: cobra.ExactArgs(1),
	}, func(s *session, args []string) (sdk.Msg, error) {
		id, err := electionID(args[0])
		return build(s.Address(), id), err
	})
}

func startElectionCommand() *cobra.Command {
	return electionCommand("start-election", "Take the snapshot of your election, and open its vote",
		func(sender string, id uint64) sdk.Msg { return &types.MsgStartElection{Sender: sender, ElectionId: id} })
}

func cancelElectionCommand() *cobra.Command {
	return electionCommand("cancel-election", "Cancel your election before it starts, and get the deposit back",
		func(sender string, id uint64) sdk.Msg {
			return &types.MsgCancelElection{Sender: sender, ElectionId: id}
		})
}

func executeCommand() *cobra.Command {
	return electionCommand("execute", "Run a passed proposal's messages, once its timelock is over",
		func(sender string, id uint64) sdk.Msg { return &types.MsgExecute{Sender: sender, ElectionId: id} })
}

func voteCommand() *cobra.Command {
	return proving(&cobra.Command{
		Use:   "vote ID OPTION[,OPTION...]",
		Short: "Cast or change your ballot as a delegate",
		Long:  "Cast or change your ballot as a delegate. In a ranked election, name the options best first.",
		Example: `  kited tx kite vote 1 yes --from alice
  kited tx kite vote 2 Lima,Oslo --from alice`,
		Args: cobra.ExactArgs(2),
	}, func(s *session, args []string) (*client.Prepared, error) {
		id, err := electionID(args[0])
		if err != nil {
			return nil, err
		}
		return s.PrepareVote(s.ctx, id, match.List(args[1])...)
	})
}
