package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

const (
	flagName      = "name"
	flagStatement = "statement"
)

func registerCommand() *cobra.Command {
	var msg types.MsgRegister
	cmd := sending(&cobra.Command{
		Use:     "register AMOUNT",
		Short:   "Become a delegate, with AMOUNT of your own in escrow",
		Example: `  kited tx kite register 100kite --name alice --statement "Audits first." --from alice`,
		Args:    cobra.ExactArgs(1),
	}, func(s *session, args []string) (_ sdk.Msg, err error) {
		msg.Sender = s.Address()
		msg.Stake, err = s.amount(args[0], func() (math.Int, error) { return s.Delegable(s.ctx) })
		return &msg, err
	})
	cmd.Flags().StringVar(&msg.Name, flagName, "", "a unique name that holders can delegate to")
	cmd.Flags().BoolVar(&msg.FollowStake, flagStaked, false, "also vote with the tokens that you have staked with validators")
	cmd.Flags().StringVar(&msg.Statement, flagStatement, "", "what you stand for")
	return cmd
}

func unregisterCommand() *cobra.Command {
	return sending(&cobra.Command{
		Use:     "unregister",
		Short:   "Stop being a delegate, and take your stake back",
		Example: "  kited tx kite unregister --from alice",
		Args:    cobra.NoArgs,
	}, func(s *session, _ []string) (sdk.Msg, error) { return &types.MsgUnregister{Sender: s.Address()}, nil })
}

func editDelegateCommand() *cobra.Command {
	var name, statement string
	cmd := sending(&cobra.Command{
		Use:     "edit-delegate",
		Short:   "Change your name or statement as a delegate",
		Example: `  kited tx kite edit-delegate --statement "Grants next." --from alice`,
		Args:    cobra.NoArgs,
	}, func(s *session, _ []string) (sdk.Msg, error) {
		changed := s.cmd.Flags().Changed
		if !changed(flagName) && !changed(flagStatement) {
			return nil, errors.New("there is nothing to change: give --name or --statement")
		}
		reply, err := s.Query().Delegate(s.ctx, &types.QueryDelegateRequest{Address: s.Address()})
		if err != nil {
			return nil, err
		}
		if !changed(flagName) {
			name = reply.Delegate.Name
		}
		if !changed(flagStatement) {
			statement = reply.Delegate.Statement
		}
		return &types.MsgEditDelegate{Sender: s.Address(), Name: name, Statement: statement}, nil
	})
	cmd.Flags().StringVar(&name, flagName, "", "the new name")
	cmd.Flags().StringVar(&statement, flagStatement, "", "the new statement")
	return cmd
}

func addStakeCommand() *cobra.Command {
	return sending(&cobra.Command{
		Use:     "add-stake AMOUNT",
		Short:   "Add to your own stake as a delegate",
		Example: "  kited tx kite add-stake 50kite --from alice",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, args []string) (sdk.Msg, error) {
		amount, err := s.amount(args[0], func() (math.Int, error) { return s.Delegable(s.ctx) })
		return &types.MsgAddStake{Sender: s.Address(), Amount: amount}, err
	})
}

func reduceStakeCommand() *cobra.Command {
	return sending(&cobra.Command{
		Use:     "reduce-stake AMOUNT",
		Short:   "Take back some of your own stake as a delegate",
		Example: "  kited tx kite reduce-stake 50kite --from alice",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, args []string) (sdk.Msg, error) {
		amount, err := s.amount(args[0], nil)
		return &types.MsgReduceStake{Sender: s.Address(), Amount: amount}, err
	})
}
