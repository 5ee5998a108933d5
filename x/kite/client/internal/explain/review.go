package explain

import (
	"context"
	"fmt"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/client/internal/short"
	"github.com/kitevote/kite/x/kite/types"
)

// Review is text that is safe for a terminal. Only Private holds a secret.
type Review struct {
	// Action is what is about to happen, and Done the same afterwards.
	Action, Done string
	// Facts are what the sender agrees to.
	Facts           []Fact
	Public, Private []string
	Fee             string
}

// Draft is a message that is ready to be signed, with what only its sender knows of it.
type Draft struct {
	Msg sdk.Msg
	// Delegates are a delegation's, and Options a ballot's.
	Delegates []Chosen
	Options   []string
	Gas       uint64
	Fee       sdk.Coins
	// Grant is set if the sender signs only a grant for the message.
	Grant *GrantFee
}

// GrantFee is what the first of a short signature's two transactions costs.
type GrantFee struct {
	Gas uint64
	Fee sdk.Coins
}

// Chosen is what the client's ChosenDelegate converts to.
type Chosen struct {
	Address, Name string
	Active        bool
	Amount        sdk.Coin
}

// Sender is the part of a client that knows what its account can pay.
type Sender interface {
	GasPrices(ctx context.Context) (sdk.DecCoins, error)
	Delegable(ctx context.Context) (math.Int, error)
}

// Reviewer reviews one account's transactions, for their sender to read before signing.
// What it asks of the node depends on the message alone, never on a hidden choice.
type Reviewer struct {
	Chain
	Sender Sender
	// Home has the sender's receipts.
	Home private.Home
	// AsksToSeal is true on a page that lets the holder choose, after the review, whether to seal its receipt.
	AsksToSeal bool
}

// Of reviews a draft.
func (v Reviewer) Of(ctx context.Context, draft Draft) (Review, error) {
	r, err := v.of(ctx, draft)
	fee, gas := draft.Fee, draft.Gas
	if grant := draft.Grant; grant != nil {
		fee, gas = fee.Add(grant.Fee...), gas+grant.Gas
		r.add("Signature", fmt.Sprintf("you sign a short grant, and a throwaway key then sends the message; for %.0f minutes it may send this one message, "+
			"and spend %s of yours on fees, and nothing else", short.Lifetime.Minutes(), v.Tokens.FormatCoins(draft.Fee)))
	}
	r.Fee = fmt.Sprintf("%s, for up to %s gas", v.Tokens.FormatCoins(fee), display.Grouped(fmt.Sprint(gas)))
	return r, err
}

func (v Reviewer) of(ctx context.Context, draft Draft) (Review, error) {
	switch m := draft.Msg.(type) {
	case *types.MsgDelegate:
		return v.delegate(ctx, draft, m)
	case *types.MsgRedelegate:
		return v.redelegate(ctx, draft, m)
	case *types.MsgUndelegate:
		return v.undelegate(ctx, m)
	case *types.MsgCreateElection:
		return v.create(ctx, m)
	case *types.MsgStartElection:
		return v.start(ctx, m)
	case *types.MsgCancelElection:
		return v.cancel(ctx, m)
	case *types.MsgVote:
		r := plain("Vote", "Voted", fmt.Sprintf("%s in election %d", display.Ranking(draft.Options), m.ElectionId))
		return v.vote(ctx, r, m.ElectionId, m.Revision, m.Reason, false)
	case *types.MsgVoteAsHolder:
		r := plain("Vote", "Voted", fmt.Sprintf("%s in election %d, in your delegates' place", display.Ranking(draft.Options), m.ElectionId))
		r.Public = []string{"Your address, your power and this ballot, but not whom you had chosen"}
		r, err := v.vote(ctx, r, m.ElectionId, m.Revision, m.Reason, true)
		r.add("Then", powerTakenBack)
		return r, err
	case *types.MsgOverrule:
		return v.overrule(ctx, draft, m)
	case *types.MsgReadBallots:
		return v.read(ctx, m)
	case *govv1.MsgVote:
		return v.govVote(ctx, m)
	case *types.MsgSyncStake:
		return v.sync(ctx, m)
	case *types.MsgVotePrivately:
		r := plain("Vote", "Voted", fmt.Sprintf("privately in election %d", m.ElectionId))
		r.Public, r.Private = []string{"Your address, and that you voted"}, []string{"Your choice: " + display.Ranking(draft.Options)}
		return v.vote(ctx, r, m.ElectionId, m.Revision, "", false)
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
	r.Facts = append(r.Facts, Fact{Label: label, Text: text})
}
