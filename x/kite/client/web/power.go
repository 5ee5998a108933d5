package web

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/types"
)

func loadPower(v *visit) (any, error) {
	view, viewErr := v.View(v.ctx)
	delegates, delegatesErr := v.Delegates(v.ctx)
	return struct {
		*client.View
		Candidates []types.Delegate
	}{view, slices.DeleteFunc(delegates, func(d types.Delegate) bool { return !d.Active })}, errors.Join(viewErr, delegatesErr)
}

var powerActions = map[string]action{
	"delegate":   func(v *visit) (*client.Prepared, error) { return v.allocate(false) },
	"redelegate": func(v *visit) (*client.Prepared, error) { return v.allocate(true) },
	"withdraw": func(v *visit) (*client.Prepared, error) {
		return &client.Prepared{Msg: &types.MsgUndelegate{Sender: v.Address(), Topic: v.Value("end")}}, nil
	},
}

func (v *visit) allocate(replace bool) (_ *client.Prepared, err error) {
	request := client.DelegationRequest{Replace: replace}
	if request.Topic, err = match.Topic(v.Value("topic")); err != nil {
		return nil, err
	}
	for row := range fold.MaxAllocations {
		delegate, field := strings.TrimSpace(v.Value(fmt.Sprint("delegate", row))), fmt.Sprint("amount", row)
		if delegate == "" && strings.TrimSpace(v.Value(field)) == "" {
			continue
		}
		amount, err := v.amount(field)
		if err != nil {
			return nil, err
		}
		request.Choices = append(request.Choices, client.Choice{Delegate: delegate, Amount: amount})
	}
	return v.PrepareDelegation(v.ctx, request)
}
