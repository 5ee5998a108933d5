package cli

import (
	"github.com/spf13/cobra"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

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
