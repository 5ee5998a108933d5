// Package review says what a transaction does and what it gives away, for its sender to read before signing.
//
// What it asks of the node depends on the message alone, never on a hidden choice.
package review

import (
	"context"
	"fmt"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

// Review is text that is safe for a terminal. Only Private holds a secret.
type Review struct {
	// Action is what is about to happen, and Done the same afterwards.
	Action, Done string
	// Facts are what the sender agrees to.
	Facts           []explain.Fact
	Public, Private []string
	Fee             string
}

// Sender is the part of a [client.Client] that knows its account.
type Sender interface {
	DelegationReceipt(ctx context.Context, topic string) (*client.Receipt, error)
	GasPrices(ctx context.Context) (sdk.DecCoins, error)
	Delegable(ctx context.Context) (math.Int, error)
}

// Reviewer reviews one account's transactions.
type Reviewer struct {
	explain.Chain
	Sender Sender
}

// Of reviews a prepared message.
func (v Reviewer) Of(ctx context.Context, p *client.Prepared, fee client.Fee) (Review, error) {
	r, err := v.of(ctx, p)
	r.Fee = fmt.Sprintf("%s, for up to %s gas", v.Tokens.FormatCoins(fee.Amount), display.Grouped(fmt.Sprint(fee.Gas)))
	return r, err
}

func (v Reviewer) of(ctx context.Context, p *client.Prepared) (Review, error) {
	switch m := p.Msg.(type) {
	case *types.MsgDelegate:
		return v.delegate(ctx, p, m)
	case *types.MsgRedelegate:
		return v.redelegate(ctx, p, m)
	case *types.MsgUndelegate:
		return v.undelegate(ctx, m)
	case *types.MsgCreateElection:
		return v.create(ctx, m)
	case *types.MsgStartElection:
		return v.start(ctx, m)
	case *types.MsgCancelElection:
		return v.cancel(ctx, m)
	case *types.MsgVote:
		r := plain("Vote", "Voted", fmt.Sprintf("%s in election %d", display.Ranking(p.Options), m.ElectionId))
		return v.vote(ctx, r, m.ElectionId, m.Revision, m.Reason)
	case *types.MsgVoteAsHolder:
		r := plain("Vote", "Voted", fmt.Sprintf("%s in election %d, in your delegates' place", display.Ranking(p.Options), m.ElectionId))
		r.Public = []string{"Your address, your power and this ballot, but not whom you had chosen"}
		r, err := v.vote(ctx, r, m.ElectionId, m.Revision, m.Reason)
		r.add("Then", "your delegates vote without your power in this election, and you cannot hand it back")
		return r, err
	case *types.MsgSyncStake:
		return v.sync(ctx, m)
	case *types.MsgVotePrivately:
		r := plain("Vote", "Voted", fmt.Sprintf("privately in election %d", m.ElectionId))
		r.Public, r.Private = []string{"Your address, and that you voted"}, []string{"Your choice: " + display.Ranking(p.Options)}
		return v.vote(ctx, r, m.ElectionId, m.Revision, "")
	case *types.MsgExecute:
		r, _, err := v.onElection(ctx, plain("Execute", "Executed", fmt.Sprint("election ", m.ElectionId)), m.ElectionId, "This runs")
		return r, err
	case *types.MsgVeto:
		r, _, err := v.onElection(ctx, plain("Veto", "Vetoed", fmt.Sprint("election ", m.ElectionId)), m.ElectionId, "This stops for good")
		return r, err
	case *types.MsgRegister:
		return v.register(ctx, m)
	case *types.MsgUnregister:
		return v.unregister(ctx, m)
	case *types.MsgEvictDelegate:
		return v.evict(ctx, m)
	case *types.MsgEditDelegate:
		r := plain("Change", "Changed", "your name and statement")
		r.profile(m.Name, m.Statement)
		return r, nil
	case *types.MsgAddStake:
		return plain("Add", "Added", v.Tokens.Format(m.Amount)+" to your stake"), nil
	case *types.MsgReduceStake:
		return plain("Take", "Took", v.Tokens.Format(m.Amount)+" from your stake"), nil
	default:
		return plain("Send", "Sent", sdk.MsgTypeURL(m)), nil
	}
}

func plain(verb, past, object string) Review {
	return Review{Action: verb + " " + object, Done: past + " " + object, Public: allPublic()}
}

func allPublic() []string { return []string{"Your address, and all of this transaction"} }

func (r *Review) add(label, text string) {
	r.Facts = append(r.Facts, explain.Fact{Label: label, Text: text})
}
