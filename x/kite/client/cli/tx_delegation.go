package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	flagTopic        = "topic"
	flagStaked       = "staked"
	flagAnonymitySet = "anonymity-set"
)

func delegateCommand() *cobra.Command {
	return allocating(&cobra.Command{
		Use:   "delegate DELEGATE AMOUNT [DELEGATE AMOUNT]...",
		Short: "Lend voting power to one to four delegates, in private",
		Long: `Put tokens in escrow, and lend their voting power to one to four delegates, in private.

DELEGATE is an address, a registered name or a keyring name. The total is public. Who gets it is
not: the proof is made on this machine, and only a receipt in your home directory records the choice.
Results can still give it away, and a delegate can hold elections of its own to measure its power.

With --recoverable, "kited view" and the page find the choice again from your key alone. So does
any site that gets your wallet to sign the text that unlocks it.

One AMOUNT may be "all": what the others leave of your balance, less the fees of delegating and leaving.

With --staked, your tokens stay with their validators and keep earning. Each AMOUNT is then a
percentage of your whole stake, and the power falls by itself when you unbond.`,
		Example: `  kited tx kite delegate alice 50kite --from carol
  kited tx kite delegate alice 30kite bob 20kite --from carol
  kited tx kite delegate alice 60% bob 40% --staked --from carol`,
	}, &client.DelegationRequest{})
}

func redelegateCommand() *cobra.Command {
	request := &client.DelegationRequest{Replace: true}
	cmd := allocating(&cobra.Command{
		Use:   "redelegate DELEGATE AMOUNT [DELEGATE AMOUNT]...",
		Short: "Replace your whole delegation, or set another for one topic",
		Long: `Replace your whole delegation in one step. Changing the total ends your topic delegations.

With --topic, spread the tokens that are in escrow differently for that topic's elections.

Elections that have started keep your earlier choice, and you can no longer vote yourself in them.
The command names them, and offers to vote there first.`,
		Example: `  kited tx kite redelegate bob 50kite --from carol
  kited tx kite redelegate alice 50kite --topic grants --from carol`,
	}, request)
	cmd.Flags().StringVar(&request.Topic, flagTopic, "", "delegate for this topic only")
	return cmd
}

func allocating(cmd *cobra.Command, request *client.DelegationRequest) *cobra.Command {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 || len(args)%2 != 0 {
			return errors.New("give each delegate and then its amount, as in: alice 30kite bob 20kite")
		}
		return nil
	}
	cmd.Flags().IntVar(&request.SetSize, flagAnonymitySet, 0, "hide among only this many delegates, which is cheaper and less private (default: all)")
	cmd.Flags().BoolVar(&request.Staked, flagStaked, false, "lend all that you have staked with validators, by percentages, and escrow nothing")
	cmd.Flags().BoolVar(&request.Recoverable, "recoverable", false, "send the receipt along, sealed, so that your key alone can find the choice again")
	return proving(cmd, func(s *session, args []string) (_ *client.Prepared, err error) {
		if request.Topic, err = read.Topic(request.Topic); err != nil {
			return nil, err
		}
		if s.cmd.Flags().Changed(flagAnonymitySet) && request.SetSize == 0 {
			return nil, types.ErrSetSize.Wrap("a set holds at least your choice; leave the flag out to hide among all")
		}
		tokens, err := s.token()
		if err != nil {
			return nil, err
		}
		var rows []read.Row
		for pair := range slices.Chunk(args, 2) {
			rows = append(rows, read.Row{Delegate: pair[0], Amount: pair[1]})
		}
		choices, err := read.Choices(tokens, request.Staked, rows, func() (math.Int, error) {
			return ask.Allocatable(s.ctx, s.Client, request.Replace, request.Topic)
		})
		if err != nil {
			return nil, err
		}
		for _, choice := range choices {
			request.Choices = append(request.Choices, client.Choice(choice))
		}
		return s.PrepareDelegation(s.ctx, *request)
	})
}

func undelegateCommand() *cobra.Command {
	var typed string
	cmd := sending(&cobra.Command{
		Use:   "undelegate",
		Short: "Take your tokens back, or end one topic's delegation",
		Long: `Take your tokens back. It needs only your key: no receipt, proof or committee.

Elections that have started keep your power with your delegates, and you can no longer vote yourself
in them. The command names them, and offers to vote there first.`,
		Example: `  kited tx kite undelegate --from carol
  kited tx kite undelegate --topic grants --from carol`,
		Args: cobra.NoArgs,
	}, func(s *session, _ []string) (sdk.Msg, error) {
		topic, err := read.Topic(typed)
		if topic == "" && s.cmd.Flags().Changed(flagTopic) {
			err = types.ErrInvalidTopic.Wrap("--topic is empty; leave it out to withdraw everything")
		}
		return &types.MsgUndelegate{Sender: s.Address(), Topic: topic}, err
	})
	cmd.Flags().StringVar(&typed, flagTopic, "", "only hand this topic back to the general delegation")
	return cmd
}

func syncStakeCommand() *cobra.Command {
	return sending(&cobra.Command{
		Use:   "sync-stake [ADDRESS]",
		Short: "Bring an account's staked power in line with its stake",
		Long: `Bring the power of an account that delegated or registered with --staked in line with its stake.

Run it for yourself after you stake more: power never rises by itself. Anyone may run it for an
account whose validator was slashed, which lowers that account's power.

A delegation keeps the number of equal parts that it was made with, so after a large unbonding they
can leave much of the stake out. This then warns, and redelegating counts the rest.`,
		Example: `  kited tx kite sync-stake --from carol
  kited tx kite sync-stake kite1... --from dave`,
		Args: cobra.MaximumNArgs(1),
	}, func(s *session, args []string) (sdk.Msg, error) {
		msg := &types.MsgSyncStake{Sender: s.Address()}
		if len(args) > 0 {
			owner, err := s.address(args[0])
			if err != nil {
				return nil, err
			}
			msg.Address = owner.String()
		}
		return msg, nil
	})
}
