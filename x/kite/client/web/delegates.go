package web

import (
	"context"
	"errors"
	"slices"
	"strings"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// readDelegates fetches everyone, so that the node cannot tell whom the visitor looks at.
func (v *visit) readDelegates() ([]types.Delegate, []types.NoisyPower, error) {
	delegates, delegatesErr := v.Delegates(v.ctx)
	noisy, noisyErr := v.NoisyPowers(v.ctx)
	return delegates, noisy, errors.Join(delegatesErr, noisyErr)
}

func loadDelegate(v *visit) (any, error) {
	delegates, noisy, err := v.readDelegates()
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(delegates, func(d types.Delegate) bool { return d.Address == v.request.PathValue("address") })
	if at < 0 {
		return nil, types.ErrNotDelegate.Wrap("that address has never registered")
	}
	votes, err := v.Record(v.ctx, delegates[at])
	return v.profileOf(delegates[at], noisy, display.NewLookalikes(delegates), votes), err
}

type profileView struct {
	types.Delegate
	Facts   []explain.Fact
	Warning string
	Votes   []client.Vote
}

func (v *visit) profileOf(d types.Delegate, noisy []types.NoisyPower, twins display.Lookalikes, votes []client.Vote) profileView {
	return profileView{d, explain.Delegate(v.Tokens, d, noisy), twins.Warning(d.Name, d.Address), votes}
}

func (v *visit) profile() (name, statement string) {
	return strings.TrimSpace(display.Prose(v.Value("name"))), display.Prose(v.Value("statement"))
}

func (v *visit) stake(all func(context.Context) (math.Int, error)) (sdk.Coin, error) {
	return read.AmountOrAll(v.Tokens, v.amount("stake"), func() (math.Int, error) { return all(v.ctx) })
}

var delegateActions = map[string]action{
	"register": func(v *visit) (*client.Prepared, error) {
		name, statement := v.profile()
		stake, err := v.stake(v.Delegable)
		msg := &types.MsgRegister{Sender: v.Address(), Stake: stake, Name: name, Statement: statement, FollowStake: v.Value("staked") != ""}
		return &client.Prepared{Msg: msg}, err
	},
	"edit": func(v *visit) (*client.Prepared, error) {
		name, statement := v.profile()
		return &client.Prepared{Msg: &types.MsgEditDelegate{Sender: v.Address(), Name: name, Statement: statement}}, nil
	},
	"add": func(v *visit) (*client.Prepared, error) {
		amount, err := v.stake(v.Delegable)
		return &client.Prepared{Msg: &types.MsgAddStake{Sender: v.Address(), Amount: amount}}, err
	},
	"reduce": func(v *visit) (*client.Prepared, error) {
		amount, err := read.Amount(v.Tokens, v.amount("stake"))
		return &client.Prepared{Msg: &types.MsgReduceStake{Sender: v.Address(), Amount: amount}}, err
	},
	"leave": func(v *visit) (*client.Prepared, error) {
		return &client.Prepared{Msg: &types.MsgUnregister{Sender: v.Address()}}, nil
	},
}
