package web

import (
	"bytes"
	"context"
	"errors"
	"html/template"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/short"
	"github.com/kitevote/kite/x/kite/types"
)

type link struct{ Path, Name string }

var sections = []link{
	{"elections", "Elections"}, {"proposals", "Proposals"}, {"delegates", "Delegates"}, {"power", "My power"},
	{"treasury", "Treasury"}, {"params", "Rules"}, {"committee", "Committee"},
}

// page is a template with what it shows, and what its forms do.
type page struct {
	template func() *template.Template
	load     func(*visit) (any, error)
	// actions turn a form into a message, by the value of the button that sent it.
	actions map[string]action
}

type action func(*visit) (*client.Prepared, error)

var (
	pages = map[string]page{
		"elections":            {parse("elections"), loadElections, nil},
		"elections/new":        {parse("create"), loadCreate, map[string]action{"create": createElection}},
		"elections/{id}":       {parse("election"), loadElection, electionActions},
		"elections/{id}/audit": {parse("audit"), loadAudit, nil},
		"proposals":            {parse("proposals"), loadProposals, map[string]action{"vote": voteOnProposal}},
		"delegates":            {parse("delegates"), loadDelegates, delegateActions},
		"delegates/{address}":  delegatePage,
		"power":                {parse("power"), loadPower, powerActions},
		"committee":            {parse("committee"), loadCommittee, nil},
		"about":                {parse("about"), loadAbout, nil},
		"treasury":             {parse("treasury"), loadTreasury, nil},
		"params":               {parse("params"), loadParams, nil},
		"review/{draft}":       reviewPage,
	}
	delegatePage = page{parse("delegate"), loadDelegate, nil}
	reviewPage   = page{parse("review"), loadDraft, nil}
	failurePage  = parse("failure")
)

// parse waits for the first visit, so that other commands do not pay for it at start-up.
func parse(name string) func() *template.Template {
	return sync.OnceValue(func() *template.Template {
		return template.Must(template.New("layout.html").Funcs(template.FuncMap{
			"status": display.Status, "ballots": display.Ballots, "figures": display.Figures, "name": display.Name, "prose": display.Prose,
			"participation": display.Participation, "delegationName": display.DelegationName, "brief": display.Brief,
			"count": display.Count[int], "markdown": renderMarkdown, "sentence": sentence, "short": shortAddress,
			"next": display.Next, "round": display.Round, "redelegation": display.Redelegation,
			"identicon": identicon, "date": display.Date, "day": day, "timed": timed, "linked": linked, "govStatus": explain.GovStatus,
			"plus": func(a, b int) int { return a + b },
		}).ParseFS(files, "templates/layout.html", "templates/"+name+".html"))
	})
}

// visit is one request, and what every template may read.
type visit struct {
	*client.Client
	Account, Base, Root, Section string
	Accounts                     []string
	Tokens                       display.Token
	Public, TestKeys             bool
	Notice, Problem              string
	// CountsForGov is the param count_for_gov.
	CountsForGov bool
	// Chain is the chain's id, on a public page.
	Chain string
	// Now is the chain's time.
	Now time.Time
	// Warnings go with a Problem.
	Warnings []string
	// WouldFail is true if the Problem is a dry run, which the visitor may overrule.
	WouldFail bool
	Data      any

	keyHash []byte
	server  *Server
	ctx     context.Context
	request *http.Request
	writer  http.ResponseWriter
}

func (s *Server) visit(handle func(*visit) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		account := r.PathValue("account")
		v := &visit{
			Account: account, Base: s.base(account), Root: s.root(), Accounts: s.config.Accounts,
			Public: s.config.Public, server: s, ctx: r.Context(), request: r, writer: w,
		}
		v.Section, _, _ = strings.Cut(strings.TrimPrefix(r.URL.EscapedPath(), v.Base), "/")
		err := v.begin()
		if err == nil {
			err = handle(v)
		}
		if err != nil {
			v.Problem = v.word(err)
			_ = v.render(failurePage, failureStatus(err))
		}
	})
}

var errTooLarge = errors.New("the form is too large: go back, and shorten it")

func failureStatus(err error) int {
	switch {
	case errors.Is(err, errTooLarge):
		return http.StatusRequestEntityTooLarge
	case errors.Is(err, errMalformed), errors.Is(err, errNoWallet), errors.Is(err, errOtherAccount):
		return http.StatusBadRequest
	case errors.Is(err, types.ErrElectionNotFound), errors.Is(err, types.ErrNotDelegate), errors.Is(err, errNoDraft):
		return http.StatusNotFound
	case errors.Is(err, short.ErrExpired), errors.Is(err, errGrantUsed):
		return http.StatusGone
	default:
		return http.StatusServiceUnavailable
	}
}

func (v *visit) begin() (err error) {
	if v.request.ParseForm() != nil {
		return errTooLarge
	}
	v.restoreForm()
	if v.Public {
		v.Client = client.New(v.context(), v.server.config.ClientOptions...)
		v.Account = v.Address()
		v.Chain, err = cached(v, "chain", func() (string, error) { return v.ChainID(v.ctx) })
	} else {
		v.Client, err = v.server.client(v.Account)
	}
	if err != nil {
		return err
	}
	if v.Tokens, err = ask.Token(v.ctx, v.Conn()); err != nil {
		return err
	}
	params, err := cached(v, "count for x/gov", func() (types.Params, error) { return ask.Params(v.ctx, v.Query()) })
	if err != nil {
		return err
	}
	v.CountsForGov = params.CountForGov
	v.Now = ask.Now(v.ctx, v.server.config.Context)
	// A chain without keys has no test keys either.
	keys, _ := v.Query().CircuitKeys(v.ctx, &types.QueryCircuitKeysRequest{})
	v.TestKeys, v.Notice = keys.GetCircuitKeys().TestKeys, v.server.drafts.notice(v.Value("done"))
	if key, err := keys.GetCircuitKeys().Key(circuits.Fold); err == nil {
		v.keyHash = key.ProvingKeyHash
	}
	return nil
}

func (p page) show(v *visit) (err error) {
	if v.Data, err = p.load(v); err != nil {
		return err
	}
	if v.Problem != "" {
		return v.render(p.template, http.StatusUnprocessableEntity)
	}
	return v.render(p.template, http.StatusOK)
}

// act sends nothing: it leads to the review, or shows the form again with its values and the fault.
func (p page) act(v *visit) error {
	prepare := p.actions[v.Value("action")]
	if prepare == nil {
		return errors.New("the form asks for nothing that this page does")
	}
	if _, err := v.walletKey(); err != nil && v.Public {
		return err
	}
	prepared, err := prepare(v)
	if err == nil {
		err = v.propose(prepared)
	}
	if err == nil {
		return nil
	}
	v.Problem = v.word(err)
	return p.show(v)
}

func (v *visit) render(t func() *template.Template, status int) error {
	var html bytes.Buffer
	if err := t().Execute(&html, v); err != nil {
		return err
	}
	v.writer.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.writer.WriteHeader(status)
	_, _ = html.WriteTo(v.writer)
	return nil
}

func (v *visit) redirect(path string) { http.Redirect(v.writer, v.request, path, http.StatusSeeOther) }

// Sections are those that this chain has.
func (v *visit) Sections() []link {
	return slices.DeleteFunc(slices.Clone(sections), func(section link) bool { return section.Path == "proposals" && !v.CountsForGov })
}

// Profile links to a delegate. A browser keeps a fragment to itself, so a public page's host does not learn whom a visitor reads about.
func (v *visit) Profile(address string) string {
	if v.Public {
		return v.Base + "profile#" + address
	}
	return v.Base + "delegates/" + address
}

// Part gives a shared template its data, and the page.
func (v *visit) Part(data any) any {
	return struct {
		Data any
		Page *visit
	}{data, v}
}

// Value is a field of the form or the query, as it was typed.
func (v *visit) Value(name string) string {
	return strings.ReplaceAll(v.request.FormValue(name), "\r\n", "\n")
}

// ValueOr is Value for a field that starts with a text. One that the visitor has emptied stays empty.
func (v *visit) ValueOr(name, initial string) string {
	if !v.request.Form.Has(name) {
		return initial
	}
	return v.Value(name)
}

// amount is a field's text for the reader of amounts. A bare number is in the display unit, which the form shows.
func (v *visit) amount(field string) string { return v.bare(field, v.Tokens.Symbol) }

// bare gives a field's number that unit, unless it has one.
func (v *visit) bare(field, unit string) string {
	typed := strings.TrimSpace(v.Value(field))
	if !strings.ContainsFunc(typed, unicode.IsLetter) && !strings.HasSuffix(typed, "%") && typed != "" {
		typed += unit
	}
	return typed
}

func (v *visit) explainer() explain.Chain {
	return explain.Chain{Conn: v.Conn(), Codec: v.server.config.Context.Codec, Tokens: v.Tokens, Blocks: v.server.config.Context.Client}
}

func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 || strings.HasPrefix(text, sdk.GetConfig().GetBech32AccountAddrPrefix()+"1") {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func shortAddress(address string) string {
	const head, tail = 10, 6
	if len(address) <= head+tail {
		return address
	}
	return address[:head] + "…" + address[len(address)-tail:]
}
