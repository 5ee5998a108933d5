// Package review says what a transaction does and what it gives away, for its sender to read before signing.
package review

import (
	"fmt"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/proposal"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

// Review is text that is safe for a terminal. Only Private holds a secret.
type Review struct {
	// Action is what is about to happen, and Done the same afterwards.
	Action, Done    string
	Public, Private []string
}

// Of reviews a prepared message.
func Of(cdc codec.Codec, tokens token.Token, p *client.Prepared) Review {
	switch m := p.Msg.(type) {
	case *types.MsgDelegate:
		return delegation(tokens, p, "Delegate", m.Amount, len(m.AnonymitySet), "")
	case *types.MsgRedelegate:
		return delegation(tokens, p, "Redelegate", m.Amount, len(m.AnonymitySet), m.Topic)
	case *types.MsgUndelegate:
		if m.Topic != "" {
			return plain("End", "Ended", "your "+display.DelegationName(m.Topic))
		}
		return plain("Withdraw", "Withdrew", "all your delegated tokens")
	case *types.MsgVote:
		return plain("Vote", "Voted", fmt.Sprintf("%s in election %d", display.Ranking(p.Options), m.ElectionId))
	case *types.MsgVotePrivately:
		r := plain("Vote", "Voted", fmt.Sprintf("privately in election %d", m.ElectionId))
		r.Public, r.Private = []string{"Your address, and that you voted"}, []string{"Your choice: " + display.Ranking(p.Options)}
		return r
	case *types.MsgCreateElection:
		r := plain("Create", "Created", "the election “"+display.Line(m.Title)+"”")
		for _, message := range m.Messages {
			r.Public = append(r.Public, "If it passes: "+proposal.Describe(cdc, tokens, message))
		}
		return r
	case *types.MsgStartElection:
		return plain("Start", "Started", fmt.Sprint("election ", m.ElectionId))
	case *types.MsgCancelElection:
		return plain("Cancel", "Cancelled", fmt.Sprint("election ", m.ElectionId))
	case *types.MsgExecute:
		return plain("Execute", "Executed", fmt.Sprint("election ", m.ElectionId))
	case *types.MsgRegister:
		return plain("Register", "Registered", "as a delegate, with a stake of "+tokens.Format(m.Stake))
	case *types.MsgUnregister:
		return plain("Leave", "Left", "the delegates, with your stake")
	case *types.MsgEditDelegate:
		return plain("Change", "Changed", "your name and statement")
	case *types.MsgAddStake:
		return plain("Add", "Added", tokens.Format(m.Amount)+" to your stake")
	case *types.MsgReduceStake:
		return plain("Take", "Took", tokens.Format(m.Amount)+" from your stake")
	default:
		return plain("Send", "Sent", sdk.MsgTypeURL(m))
	}
}

func plain(verb, past, object string) Review {
	return Review{Action: verb + " " + object, Done: past + " " + object, Public: []string{"Your address, and all of this transaction"}}
}

func delegation(tokens token.Token, p *client.Prepared, verb string, amount sdk.Coin, setSize int, topic string) Review {
	object := tokens.Format(amount)
	if topic != "" {
		object += " for the topic " + display.Line(topic)
	}
	r := plain(verb, verb+"d", object)
	r.Public = []string{"Your address, the amount and the time", "The set of " + display.Count(setSize, "delegate") + " that hides your choice"}
	for _, chosen := range p.Delegates {
		r.Private = append(r.Private, tokens.Format(chosen.Amount)+" to "+display.Account(chosen.Name, chosen.Address))
	}
	return r
}
