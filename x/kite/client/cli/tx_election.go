package cli

import (
	"github.com/spf13/cobra"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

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
	return electionCommand("cancel-election", "Cancel your election before it starts, and get the deposit back, less any place fee",
		func(sender string, id uint64) sdk.Msg {
			return &types.MsgCancelElection{Sender: sender, ElectionId: id}
		})
}

func executeCommand() *cobra.Command {
	return electionCommand("execute", "Run a passed proposal's messages, once its timelock is over",
		func(sender string, id uint64) sdk.Msg { return &types.MsgExecute{Sender: sender, ElectionId: id} })
}

func voteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "vote ID OPTION[,OPTION...]",
		Short: "Cast or change your ballot, as a delegate or in your delegates' place",
		Long: `Cast or change your ballot. In a ranked election, name the options best first.

A delegate votes with all the power lent to it. Where ballots are public, a holder may vote for
itself: that takes its power from its delegates in this election, and does not name them.
Where they are confidential, it may do so in private, in the holders' period that ends the vote.`,
		Example: `  kited tx kite vote 1 yes --reason "The audit is overdue." --from alice
  kited tx kite vote 2 Lima,Oslo --from alice`,
		Args: cobra.ExactArgs(2),
	}
	reason := cmd.Flags().String("reason", "", "why you vote so, for all to read; only with a public ballot")
	return proving(cmd, func(s *session, args []string) (*client.Prepared, error) {
		id, err := electionID(args[0])
		if err != nil {
			return nil, err
		}
		return s.PrepareVoteWithReason(s.ctx, id, *reason, input.Split(args[1])...)
	})
}
