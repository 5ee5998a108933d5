package web

import (
	"cmp"
	"html"
	"slices"
	"strconv"
	"strings"

	"github.com/microcosm-cc/bluemonday"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	delegatesPerPage = 50
	excerptLength    = 160
)

var textOnly = bluemonday.StrictPolicy()

// directory is every delegate, in each order that the page offers.
type directory struct {
	orders    []link
	sorted    map[string][]*types.Delegate
	estimates map[uint32]string
	twins     display.Lookalikes
}

func newDirectory(tokens display.Token, delegates []types.Delegate, noisy []types.NoisyPower) directory {
	d := directory{sorted: map[string][]*types.Delegate{}, estimates: explain.Powers(tokens, noisy), twins: display.NewLookalikes(delegates)}
	add := func(order link, compare func(a, b *types.Delegate) int) {
		sorted := make([]*types.Delegate, len(delegates))
		for i := range delegates {
			sorted[i] = &delegates[i]
		}
		slices.SortStableFunc(sorted, compare)
		d.orders, d.sorted[order.Path] = append(d.orders, order), sorted
	}
	add(link{"votes", "Most active"}, func(a, b *types.Delegate) int { return cmp.Compare(b.ElectionsVoted, a.ElectionsVoted) })
	if len(noisy) > 0 {
		power := map[uint32]int64{}
		for _, estimate := range noisy {
			power[estimate.Slot] = estimate.Power
		}
		add(link{"power", "Likely power"}, func(a, b *types.Delegate) int { return cmp.Compare(power[b.Slot], power[a.Slot]) })
	}
	add(link{"stake", "Own stake"}, func(a, b *types.Delegate) int { return b.Stake.BigIntMut().Cmp(a.Stake.BigIntMut()) })
	add(link{"newest", "Newest"}, func(a, b *types.Delegate) int { return cmp.Compare(b.Slot, a.Slot) })
	add(link{"name", "Name"}, func(a, b *types.Delegate) int {
		if a.Name == "" || b.Name == "" {
			return cmp.Compare(len(b.Name), len(a.Name))
		}
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	return d
}

// delegateCard is a delegate as every list shows it.
type delegateCard struct {
	*types.Delegate
	Estimate  string
	Lookalike bool
}

func (d directory) card(delegate *types.Delegate) delegateCard {
	return delegateCard{delegate, d.estimates[delegate.Slot], d.twins.Twin(delegate.Name, delegate.Address) != nil}
}

type delegatesView struct {
	Listed []delegateCard
	Tabs   []tab
	Order  string
	// First and Last count the listed ones among all that match. Previous and Next are queries, if there are such pages.
	First, Last, Matching int
	Previous, Next        string
	// Me is nil unless the visitor is an active delegate.
	Me     *types.Delegate
	Params types.Params
	Prices *types.QueryPricesResponse
}

func loadDelegates(v *visit) (any, error) {
	all, err := cached(v, "directory", func() (directory, error) {
		delegates, noisy, err := v.readDelegates()
		return newDirectory(v.Tokens, delegates, noisy), err
	})
	if err != nil {
		return nil, err
	}
	view := new(delegatesView)
	view.Tabs, view.Order = v.tabs("sort", all.orders, "q")
	search, visitor := strings.ToLower(strings.TrimSpace(v.Value("q"))), v.Address()
	var matching []*types.Delegate
	for _, d := range all.sorted[view.Order] {
		if d.Active && d.Address == visitor {
			view.Me = d
		}
		if search == "" && d.Active || search != "" && strings.Contains(strings.ToLower(d.Name+"\n"+d.Address+"\n"+d.Statement), search) {
			matching = append(matching, d)
		}
	}
	view.turnTo(v, len(matching))
	for _, d := range matching[view.First-1 : view.Last] {
		view.Listed = append(view.Listed, all.card(d))
	}
	if view.Params, err = ask.Params(v.ctx, v.Query()); err != nil {
		return nil, err
	}
	view.Prices, err = v.Query().Prices(v.ctx, &types.QueryPricesRequest{})
	return view, err
}

// turnTo finds the page that was asked for, or else the nearest.
func (view *delegatesView) turnTo(v *visit, matching int) {
	view.Matching = matching
	page, _ := input.Whole[int](v.Value("page"))
	page = max(1, min(page, (view.Matching+delegatesPerPage-1)/delegatesPerPage))
	view.First, view.Last = (page-1)*delegatesPerPage+1, min(page*delegatesPerPage, view.Matching)
	if page > 1 {
		view.Previous = v.query("page", strconv.Itoa(page-1), "sort", "q")
	}
	if view.Last < view.Matching {
		view.Next = v.query("page", strconv.Itoa(page+1), "sort", "q")
	}
}

// Excerpt is the start of a statement, without Markdown's marks.
func (*visit) Excerpt(statement string) (string, error) {
	rendered, err := renderMarkdown(statement)
	return display.Brief(html.UnescapeString(textOnly.Sanitize(string(rendered))), excerptLength), err
}

// Lend links to the form, with that delegate picked.
func (v *visit) Lend(address string) string {
	if v.Public {
		return v.Base + "power#" + address
	}
	return v.Base + "power?delegate0=" + address
}

// Plain is an amount as a form's field takes it: in the display unit, with no symbol and no comma.
func (v *visit) Plain(coin sdk.Coin) string {
	return strings.NewReplacer(",", "", " "+v.Tokens.Symbol, "").Replace(v.Tokens.Format(coin))
}
