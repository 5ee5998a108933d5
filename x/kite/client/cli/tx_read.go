package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/tx"

	"github.com/kitevote/kite/x/kite/types"
)

func readBallotsCommand() *cobra.Command {
	return signing(&cobra.Command{
		Use:   "read-ballots ID",
		Short: "See what your power voted for, in an election with confidential ballots",
		Long: `See what your power voted for, in an election with confidential ballots.

In the holders' period that ends the vote, this asks the committee, waits for its answer, and opens
that with your delegation's receipt. Nobody learns which delegates you asked about, or the answer.
You pay once: run it again at any time to see the same answer. To overrule your delegates, vote.`,
		Example: "  kited tx kite read-ballots 1 --from carol",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, factory tx.Factory, args []string) error {
		id, err := electionID(args[0])
		if err != nil {
			return err
		}
		if _, err := s.token(); err != nil {
			return err
		}
		onlyTried := s.clientCtx.GenerateOnly || s.clientCtx.Simulate
		switch prepared, err := s.PrepareRead(s.ctx, id); {
		case errors.Is(err, types.ErrAlreadyRead) && !onlyTried:
		case err != nil:
			return err
		case onlyTried:
			return s.sendOrPrint(factory, prepared)
		default:
			if err := s.onStderr().send(factory, prepared); err != nil {
				return err
			}
			s.note("Waiting for the committee…")
		}
		reading, err := s.AwaitReading(s.ctx, id)
		if err != nil {
			return err
		}
		return s.show(reading, func(p *page) { p.line("Of your power in election %d, %s.", id, reading.Summary) })
	})
}
