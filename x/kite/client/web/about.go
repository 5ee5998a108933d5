package web

import (
	"errors"
	"slices"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

// frontElections is how many open elections the front page lists.
const frontElections = 5

type aboutView struct {
	Open      []electionEntry
	Proposals []ask.Proposal
	Treasury  *types.QueryTreasuryResponse
	Prices    *types.QueryPricesResponse
}

func loadAbout(v *visit) (any, error) {
	open, openErr := v.openElections()
	proposals, proposalsErr := v.proposals()
	treasury, treasuryErr := v.Query().Treasury(v.ctx, &types.QueryTreasuryRequest{})
	prices, err := v.Query().Prices(v.ctx, &types.QueryPricesRequest{})
	view := aboutView{Treasury: treasury, Prices: prices}
	view.Proposals = slices.DeleteFunc(slices.Clone(proposals), func(p ask.Proposal) bool { return !p.Open() })
	for _, e := range open[:min(len(open), frontElections)] {
		view.Open = append(view.Open, electionEntry{Election: e})
	}
	return view, errors.Join(openErr, proposalsErr, treasuryErr, err)
}
