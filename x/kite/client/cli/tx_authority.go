package cli

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

func vetoCommand() *cobra.Command {
	return electionCommand("veto", "Stop a passed proposal before it runs, as the guardian",
		func(sender string, id uint64) sdk.Msg { return &types.MsgVeto{Sender: sender, ElectionId: id} })
}

func evictCommand() *cobra.Command {
	return sending(&cobra.Command{
		Use:     "evict DELEGATE",
		Short:   "Free the seat of a delegate who has long stopped voting",
		Long:    "Free the seat of a delegate who has not voted for the chain's idle period. Anyone may, and the delegate gets its stake back.",
		Example: "  kited tx kite evict bob --from carol",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, args []string) (sdk.Msg, error) {
		if address, err := sdk.AccAddressFromBech32(args[0]); err == nil {
			return &types.MsgEvictDelegate{Sender: s.Address(), Delegate: address.String()}, nil
		}
		delegates, err := s.Delegates(s.ctx)
		if err != nil {
			return nil, err
		}
		delegate, err := s.FindDelegate(delegates, args[0])
		return &types.MsgEvictDelegate{Sender: s.Address(), Delegate: delegate.Address}, err
	})
}

func uploadKeysCommand() *cobra.Command {
	return signing(&cobra.Command{
		Use:     "upload-keys DIR",
		Short:   "Store a ceremony's proving keys on chain, for a proposal to put in force",
		Long:    "Store a ceremony's proving keys on chain, in a few dozen transactions. Run it again to go on after a fault.",
		Example: "  kited tx kite upload-keys transcript/keys --from carol -y",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, _ tx.Factory, args []string) error {
		if !s.clientCtx.SkipConfirm || s.clientCtx.GenerateOnly || s.clientCtx.Simulate {
			return errors.New("this signs and pays for many transactions: add -y, and leave out --generate-only and --dry-run")
		}
		pairs, _, err := ceremony.ReadKeys(args[0])
		if err != nil {
			return err
		}
		_, chunks := types.NewCircuitKeys(pairs)
		for i, chunk := range chunks {
			s.note("Piece %d of %d", i+1, len(chunks))
			stored := &types.QueryKeyChunkRequest{Hash: fmt.Sprintf("%x", sha256.Sum256(chunk))}
			_, err := s.Query().KeyChunk(s.ctx, stored)
			if errors.Is(err, types.ErrChunkNotFound) {
				_, err = s.Send(s.ctx, &types.MsgUploadKeyChunk{Sender: s.Address(), Data: chunk})
			}
			if errors.Is(err, client.ErrResultDiscarded) {
				_, err = s.Query().KeyChunk(s.ctx, stored)
			}
			if err != nil {
				return err
			}
		}
		return s.show(map[string]int{"chunks": len(chunks)}, func(p *page) { p.line("All %d pieces are on chain.", len(chunks)) })
	})
}
