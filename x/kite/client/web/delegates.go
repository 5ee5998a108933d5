package web

import (
	"errors"
	"slices"
	"strings"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

// maxListed keeps the list readable. The search reaches the rest.
const maxListed = 200

type delegatesView struct {
	Listed []types.Delegate
	// Hidden is how many more match the search.
	Hidden    int
	Estimates map[uint32]string
	// Me is nil unless the visitor is an active delegate.
	Me     *types.Delegate
	Params types.Params
}

// readDelegates fetches everyone, so that the node cannot tell whom the visitor looks at.
func (v *visit) readDelegates() ([]types.Delegate, map[uint32]string, error) {
	delegates, delegatesErr := v.Delegates(v.ctx)
	noisy, noisyErr := v.NoisyPowers(v.ctx)
	return delegates, v.Tokens.FormatEstimates(noisy), errors.Join(delegatesErr, noisyErr)
}

func loadDelegates(v *visit) (any, error) {
	delegates, estimates, err := v.readDelegates()
	if err != nil {
		return nil, err
	}
	params, err := v.Query().Params(v.ctx, &types.QueryParamsRequest{})
	view := &delegatesView{Estimates: estimates, Params: params.GetParams()}
	search := strings.ToLower(strings.TrimSpace(v.Value("q")))
	for _, d := range delegates {
		if d.Active && d.Address == v.Address() {
			view.Me = &d
		}
		switch {
		case !d.Active && search == "", !strings.Contains(strings.ToLower(d.Name+"\n"+d.Address+"\n"+d.Statement), search):
		case len(view.Listed) < maxListed:
			view.Listed = append(view.Listed, d)
		default:
			view.Hidden++
		}
	}
	return view, err
}

func loadDelegate(v *visit) (any, error) {
	delegates, estimates, err := v.readDelegates()
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(delegates, func(d types.Delegate) bool { return d.Address == v.request.PathValue("address") })
	if at < 0 {
		return nil, types.ErrNotDelegate.Wrap("that address has never registered")
	}
	votes, err := v.Record(v.ctx, delegates[at])
	return struct {
		types.Delegate
		Estimate string
		Votes    []client.Vote
	}{delegates[at], estimates[delegates[at].Slot], votes}, err
}

var delegateActions = map[string]action{
	"register": func(v *visit) (*client.Prepared, error) {
		stake, err := v.amount("stake")
		msg := &types.MsgRegister{Sender: v.Address(), Stake: stake, Name: strings.TrimSpace(v.Value("name")), Statement: v.Value("statement")}
		return &client.Prepared{Msg: msg}, err
	},
	"edit": func(v *visit) (*client.Prepared, error) {
		return &client.Prepared{Msg: &types.MsgEditDelegate{Sender: v.Address(), Name: strings.TrimSpace(v.Value("name")), Statement: v.Value("statement")}}, nil
	},
	"add": func(v *visit) (*client.Prepared, error) {
		amount, err := v.amount("stake")
		return &client.Prepared{Msg: &types.MsgAddStake{Sender: v.Address(), Amount: amount}}, err
	},
	"reduce": func(v *visit) (*client.Prepared, error) {
		amount, err := v.amount("stake")
		return &client.Prepared{Msg: &types.MsgReduceStake{Sender: v.Address(), Amount: amount}}, err
	},
	"leave": func(v *visit) (*client.Prepared, error) {
		return &client.Prepared{Msg: &types.MsgUnregister{Sender: v.Address()}}, nil
	},
}
