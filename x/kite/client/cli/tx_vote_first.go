package cli

import (
	"errors"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/read"
)

// errVoteFirst is the answer of a holder who wants to vote before it sends what it has reviewed.
var errVoteFirst = errors.New("the holder votes first")

// forfeits warns of each election in which msg ends its sender's right to vote, and returns them.
// Leaving must not hang on a query, so a failure is only a warning too.
func (s *session) forfeits(msg sdk.Msg) []explain.Forfeit {
	reviewer, err := s.reviewer()
	if err != nil || s.clientCtx.Offline {
		return nil
	}
	forfeits, err := reviewer.Forfeits(s.ctx, msg)
	if err != nil {
		s.warn("this ends your right to vote yourself in the open elections, which the node would not list")
	}
	for _, forfeit := range forfeits {
		s.warn(fmt.Sprintf("%s; to vote there first, run `kited tx kite vote %d OPTION`", forfeit.Warning(), forfeit.Id))
	}
	return forfeits
}

// voteFirst offers a ballot in each election, with a review of its own.
func (s *session) voteFirst(factory tx.Factory, forfeits []explain.Forfeit) error {
	for _, forfeit := range forfeits {
		options, err := s.askOptions(forfeit)
		if err != nil {
			return err
		}
		if len(options) == 0 {
			continue
		}
		ballot, err := s.PrepareVote(s.ctx, forfeit.Id, options...)
		if err != nil {
			return err
		}
		s.caution(ballot.Msg)
		if err := s.send(factory, ballot); err != nil {
			return err
		}
	}
	return nil
}

// askOptions returns none for an election that the holder leaves to its delegates.
func (s *session) askOptions(forfeit explain.Forfeit) ([]string, error) {
	for {
		answer, err := s.prompt(fmt.Sprintf("Your vote in %s, of %s; or Enter to leave it to your delegates: ", forfeit.Name(), display.Names(forfeit.Options, ", ")))
		if answer == "" {
			return nil, err
		}
		options := input.Split(answer)
		_, err = read.Options(forfeit.Election, options)
		if err == nil {
			return options, nil
		}
		s.note("%s.", s.explain(err))
	}
}
