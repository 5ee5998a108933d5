package web

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

type powerView struct {
	*client.View
	// Secrets go with the view's delegations.
	Secrets []secret
	// AnyDelegates is false while there is nobody to choose. A public page's browser fills in the Candidates itself.
	AnyDelegates bool
	Candidates   []candidate
	// Staked is what the account could lend where it is; it is nil if there is nothing, or the chain takes none.
	Staked *sdk.Coin
	// OffersStake has the form start with that. Seals is the param sealed_receipts.
	OffersStake, Seals bool
	// Lacks says why the account cannot delegate yet, if it cannot.
	Lacks string
	// Rows start the form from the present delegation.
	Rows [fold.MaxAllocations]read.Row
}

// secret tells a public page's script where a delegation's receipt is, and what a unit of its weights is worth.
type secret struct {
	Receipt, Topic, Unit string
	Sealed               bool
}

func (v *visit) secretOf(held *types.QueryDelegationResponse, d types.Delegation) secret {
	return secret{fmt.Sprintf("delegation-%x.json", d.Id), d.Topic, v.Tokens.PowerUnit.Mul(math.NewIntFromUint64(explain.Multiplier(held))).String(), len(d.SealedReceipt) > 0}
}

// candidate is a suggestion for the delegate's field.
type candidate struct{ Value, Label string }

func loadPower(v *visit) (any, error) {
	if v.Address() == "" {
		return &powerView{}, nil
	}
	view, err := v.View(v.ctx)
	if err != nil {
		return nil, err
	}
	held, err := ask.Held(v.ctx, v.Query(), v.Address())
	if err != nil {
		return nil, err
	}
	stake, err := ask.Stake(v.ctx, v.Query(), v.Address())
	if err != nil {
		return nil, err
	}
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	prices, err := v.Query().Prices(v.ctx, &types.QueryPricesRequest{})
	if err != nil {
		return nil, err
	}
	power := &powerView{View: view, AnyDelegates: prices.ActiveDelegates > 0}
	if params.FollowStake && stake.GetPower() > 0 {
		power.Staked = &stake.Staked
	}
	power.Seals, power.OffersStake = params.SealedReceipts, power.Staked != nil && (held == nil || held.Follower != nil || v.CountsForGov)
	if power.OffersStake {
		power.Rows[0].Amount = "100%"
	}
	if power.Lacks, err = v.lacks(power); err != nil {
		return nil, err
	}
	for _, d := range view.Delegations {
		if held == nil {
			return nil, errors.New("your delegation has just changed: reload the page")
		}
		power.Secrets = append(power.Secrets, v.secretOf(held, explain.Counted(held, d.Topic)))
	}
	if v.Public {
		// A refresh spares the node this: the browser reads the votes only once too.
		if v.request.Header.Get("X-Kite-Refresh") == "" {
			power.Elections, err = v.ViewRecentElections(v.ctx)
		}
		return power, err
	}
	delegates, err := ask.ActiveNames(v.ctx, v.Query())
	power.Candidates = candidates(delegates)
	if len(view.Delegations) > 0 && !view.Delegations[0].Staked && v.Value("delegate0") == "" {
		for i, choice := range view.Delegations[0].Choices {
			power.Rows[i] = read.Row{Delegate: choice.Address, Amount: v.Plain(choice.Amount)}
			if at := slices.IndexFunc(delegates, func(d types.Delegate) bool { return d.Address == choice.Address }); at >= 0 {
				power.Rows[i].Delegate = power.Candidates[at].Value
			}
		}
	}
	return power, err
}

// lacks spares an account a proof that it could not send.
func (v *visit) lacks(power *powerView) (string, error) {
	if power.Staked == nil && power.Escrow.IsZero() && power.Balance.Amount.LT(v.Tokens.PowerUnit) && power.Locked.IsZero() {
		return fmt.Sprintf("this account has %s to lend, and the least is %s: send it some, or connect another", v.Tokens.Format(power.Balance), v.Tokens.FormatPower(1)), nil
	}
	prices, err := v.GasPrices(v.ctx)
	if power.Balance.IsZero() && prices.AmountOf(v.Tokens.Base).IsPositive() && v.server.config.Context.FeeGranter.Empty() && v.allowance() == nil {
		return fmt.Sprintf("this account has no spendable %s to pay the fee with: send it some first", v.Tokens.Symbol), err
	}
	return "", err
}

// candidates go by address where the name would not tell them apart.
func candidates(delegates []types.Delegate) []candidate {
	twins, all := display.NewLookalikes(delegates), make([]candidate, len(delegates))
	for i, d := range delegates {
		all[i] = candidate{d.Name, shortAddress(d.Address)}
		if d.Name == "" || twins.Twin(d.Name, d.Address) != nil {
			all[i] = candidate{d.Address, twins.Flagged(d)}
		}
	}
	return all
}

var powerActions = map[string]action{
	"delegate":   func(v *visit) (*client.Prepared, error) { return v.allocate(false) },
	"redelegate": func(v *visit) (*client.Prepared, error) { return v.allocate(true) },
	"withdraw": func(v *visit) (*client.Prepared, error) {
		return &client.Prepared{Msg: &types.MsgUndelegate{Sender: v.Address(), Topic: v.Value("end")}}, nil
	},
	"sync": func(v *visit) (*client.Prepared, error) {
		return &client.Prepared{Msg: &types.MsgSyncStake{Sender: v.Address()}}, nil
	},
}

func (v *visit) allocate(replace bool) (_ *client.Prepared, err error) {
	if v.Public {
		return v.provenDelegation(replace)
	}
	request := client.DelegationRequest{Replace: replace, Staked: v.Value("staked") != "", Recoverable: v.Value("seal") != ""}
	if request.Topic, err = read.Topic(v.Value("topic")); err != nil {
		return nil, err
	}
	if size := strings.TrimSpace(v.Value("set_size")); size != "" {
		if request.SetSize, err = input.Whole[int](size); err != nil || request.SetSize == 0 {
			return nil, types.ErrSetSize.Wrap("give a whole number from 1, or leave it empty to hide among all")
		}
	}
	var rows []read.Row
	for i := range fold.MaxAllocations {
		row := read.Row{Delegate: v.Value(fmt.Sprint("delegate", i)), Amount: v.amount(fmt.Sprint("amount", i))}
		if request.Staked {
			row.Amount = v.bare(fmt.Sprint("amount", i), "%")
		}
		if strings.TrimSpace(row.Delegate) != "" || row.Amount != "" {
			rows = append(rows, row)
		}
	}
	choices, err := read.Choices(v.Tokens, request.Staked, rows, func() (math.Int, error) {
		return ask.Allocatable(v.ctx, v.Client, request.Replace, request.Topic)
	})
	if err != nil {
		return nil, err
	}
	for _, choice := range choices {
		request.Choices = append(request.Choices, client.Choice(choice))
	}
	return v.PrepareDelegation(v.ctx, request)
}
