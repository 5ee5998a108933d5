package explain

import (
	"context"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const titleWidth = 60

// Forfeit is an open election in which a holder could still vote for itself, until it sends a message.
type Forfeit struct{ types.Election }

// Name tells the election from one with the same title.
func (f Forfeit) Name() string {
	return fmt.Sprintf(`"%s" (election %d)`, display.Brief(f.Title, titleWidth), f.Id)
}

// Warning says what is lost.
func (f Forfeit) Warning() string {
	warning := "in " + f.Name() + ", your power stays with your old delegates, and you can no longer vote yourself once this is sent"
	if start, ok := f.HoldersStart(); ok {
		warning += ", or read their ballots; holders do both from " + display.Date(start)
	}
	return warning
}

// Forfeits lists them, latest first. A change to any of a holder's delegations forfeits the elections of every topic.
func (v Reviewer) Forfeits(ctx context.Context, msg sdk.Msg) ([]Forfeit, error) {
	var sender string
	switch m := msg.(type) {
	case *types.MsgRedelegate:
		sender = m.Sender
	case *types.MsgUndelegate:
		sender = m.Sender
	default:
		return nil, nil
	}
	open, err := ask.OwnVotes(ctx, v.Query(), sender)
	if err != nil {
		return nil, err
	}
	var forfeits []Forfeit
	for _, vote := range open {
		// A ballot that has been cast can still be changed.
		if !vote.Settled() {
			forfeits = append(forfeits, Forfeit{vote.Election})
		}
	}
	return forfeits, nil
}
