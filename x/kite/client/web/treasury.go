package web

import (
	"errors"
	"slices"
	"strconv"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

type treasuryView struct {
	*types.QueryTreasuryResponse
	// Others are its coins of any other denom.
	Others   sdk.Coins
	Grants   []explain.Fact
	Spending []spending
	// Older is the query of the next page, if there is one.
	Older string
}

// spending is a proposal that pays, or paid, or may yet.
type spending struct {
	types.Election
	Payments []banktypes.MsgSend
}

func loadTreasury(v *visit) (any, error) {
	treasury, err := v.Query().Treasury(v.ctx, &types.QueryTreasuryRequest{})
	if err != nil {
		return nil, err
	}
	view := treasuryView{QueryTreasuryResponse: treasury}
	held, heldErr := banktypes.NewQueryClient(v.Conn()).AllBalances(v.ctx, &banktypes.QueryAllBalancesRequest{Address: treasury.Address})
	view.Others = slices.DeleteFunc(held.GetBalances(), func(coin sdk.Coin) bool { return coin.Denom == treasury.Balance.Denom })
	grants, grantsErr := ask.Grants(v.ctx, v.Query())
	for _, grant := range grants {
		view.Grants = append(view.Grants, explain.Fact{Label: grant.Topic, Text: "May " + explain.Grant(v.Tokens, grant)})
	}
	from, _ := input.Whole[uint64](v.Value("from"))
	elections, next, err := v.findElections(from, false, func(e types.Election) bool {
		return (explain.Live(e) || e.Execution.GetState() == types.EXECUTION_STATE_EXECUTED) && len(payments(e.Messages)) > 0
	})
	for _, e := range elections {
		view.Spending = append(view.Spending, spending{e, payments(e.Messages)})
	}
	if next > 0 {
		view.Older = v.query("from", strconv.FormatUint(next, 10))
	}
	return view, errors.Join(heldErr, grantsErr, err)
}

// payments decodes afresh, since unpacking would write to elections that visitors share.
func payments(messages []*codectypes.Any) (sends []banktypes.MsgSend) {
	for _, packed := range messages {
		var send banktypes.MsgSend
		if packed.TypeUrl == sdk.MsgTypeURL(&send) && send.Unmarshal(packed.Value) == nil {
			sends = append(sends, send)
		}
	}
	return sends
}
