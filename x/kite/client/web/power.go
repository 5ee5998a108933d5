package web

import (
	"errors"
	"fmt"
	"strings"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/allocation"
	"github.com/kitevote/kite/x/kite/client/internal/lists"
	"github.com/kitevote/kite/x/kite/client/internal/lookalike"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/types"
)

// candidate is a suggestion for the delegate's field.
type candidate struct{ Value, Label string }

func loadPower(v *visit) (any, error) {
	view, viewErr := v.View(v.ctx)
	delegates, delegatesErr := lists.ActiveNames(v.ctx, v.Query())
	return struct {
		*client.View
		Candidates []candidate
	}{view, candidates(delegates)}, errors.Join(viewErr, delegatesErr)
}

// candidates go by address where the name would not tell them apart.
func candidates(delegates []types.Delegate) []candidate {
	twins, all := lookalike.New(delegates), make([]candidate, len(delegates))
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
}

func (v *visit) allocate(replace bool) (_ *client.Prepared, err error) {
	request := client.DelegationRequest{Replace: replace}
	if request.Topic, err = match.Topic(v.Value("topic")); err != nil {
		return nil, err
	}
	var rows []allocation.Row
	for i := range fold.MaxAllocations {
		row := allocation.Row{Delegate: v.Value(fmt.Sprint("delegate", i)), Amount: v.amount(fmt.Sprint("amount", i))}
		if strings.TrimSpace(row.Delegate) != "" || row.Amount != "" {
			rows = append(rows, row)
		}
	}
	if request.Choices, err = allocation.Read(v.Tokens, rows, func() (math.Int, error) { return allocation.All(v.ctx, v.Client, request) }); err != nil {
		return nil, err
	}
	return v.PrepareDelegation(v.ctx, request)
}
