package web

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"sync"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/private"
)

// maxDrafts is more than a person has tabs open.
const maxDrafts = 64

var errNoDraft = errors.New("this transaction is no longer waiting for a signature: fill in its form again")

// draft is a transaction that waits for its sender to read it. What is signed is exactly what was shown.
type draft struct {
	explain.Review
	*client.Prepared
	// Forfeits are the elections to vote in first.
	Forfeits []explain.Forfeit
	fee      client.Fee
	// Back leads to the form, filled in again from form.
	Back string
	// Plan is a public page's, as JSON. Such a page keeps no draft.
	Plan string
	// Lends is true of a delegation, and Seals if the chain would keep its receipt.
	Lends, Seals bool

	id, account, path string
	form              url.Values
	// signing lets a second click wait for the first, rather than send twice.
	signing sync.Mutex
	// next is where to go once it has been sent, as the transaction hash.
	next, hash string
}

type drafts struct {
	mutex  sync.Mutex
	recent []*draft
}

func (d *drafts) add(one *draft) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.recent = append(d.recent[max(0, len(d.recent)+1-maxDrafts):], one)
}

func (d *drafts) find(id string) *draft {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if i := slices.IndexFunc(d.recent, func(one *draft) bool { return one.id == id }); i >= 0 {
		return d.recent[i]
	}
	return nil
}

// notice says what a draft did, if it has been sent.
func (d *drafts) notice(id string) string {
	one := d.find(id)
	if one == nil {
		return ""
	}
	one.signing.Lock()
	defer one.signing.Unlock()
	if one.next == "" {
		return ""
	}
	return one.Done + ". Transaction " + one.hash
}

func (v *visit) propose(prepared *client.Prepared) error {
	reviewer := explain.Reviewer{Chain: v.explainer(), Sender: v.Client, Home: private.Home(v.server.config.Context.HomeDir), AsksToSeal: v.Public}
	// If both fail, the estimate has the chain's own reason.
	warnings, warningsErr := reviewer.Warnings(v.ctx, prepared.Msg)
	var (
		p   plan
		err error
	)
	if v.Public {
		p, err = v.planOf(prepared.Msg)
	} else {
		p.Fee, err = v.Estimate(v.ctx, prepared.Msg)
	}
	fee := p.Fee
	if err == nil {
		err = warningsErr
	}
	if err != nil {
		v.Warnings = warnings
		return err
	}
	prepared.Warnings = append(prepared.Warnings, warnings...)
	d := &draft{Prepared: prepared, fee: fee, id: rand.Text(), account: v.Account, path: v.request.URL.EscapedPath(), form: v.request.PostForm}
	d.Back = d.path + "?draft=" + d.id
	unsigned := explain.Draft{Msg: prepared.Msg, Options: prepared.Options, Gas: fee.Gas, Fee: fee.Amount}
	if fee.Grant != nil {
		unsigned.Grant = &explain.GrantFee{Gas: fee.Grant.Gas, Fee: fee.Grant.Amount}
	}
	for _, chosen := range prepared.Delegates {
		unsigned.Delegates = append(unsigned.Delegates, explain.Chosen(chosen))
	}
	if d.Review, err = reviewer.Of(v.ctx, unsigned); err != nil {
		return err
	}
	if d.Forfeits, err = reviewer.Forfeits(v.ctx, prepared.Msg); err != nil {
		return err
	}
	if v.Public {
		return v.showPlan(d, p)
	}
	v.server.drafts.add(d)
	v.redirect(v.Base + "review/" + d.id)
	return nil
}

func (v *visit) showPlan(d *draft, p plan) error {
	encoded, err := json.Marshal(p)
	if err != nil {
		return err
	}
	d.Plan = string(encoded)
	if lending, ok := d.Msg.(interface{ GetSealedReceipt() []byte }); ok {
		d.Lends, d.Seals = true, len(lending.GetSealedReceipt()) > 0
	}
	switch {
	case p.Sponsored && p.Fee.Grant != nil:
		d.Fee += "; this page's fee granter pays " + v.Tokens.FormatCoins(p.Fee.Grant.Amount) + " of that"
	case p.Sponsored:
		d.Fee += "; this page's fee granter pays it"
	}
	v.Data = d
	return v.render(reviewPage.template, http.StatusOK)
}

// SealReaders says who else can open a sealed receipt.
func (*visit) SealReaders() string { return explain.SealReaders }

func (v *visit) draft() (*draft, error) {
	d := v.server.drafts.find(v.request.PathValue("draft"))
	if d == nil || d.account != v.Account {
		return nil, errNoDraft
	}
	return d, nil
}

// restoreForm fills in the form that a draft came from, for a visitor who has come back from its review.
func (v *visit) restoreForm() {
	if d := v.server.drafts.find(v.Value("draft")); d != nil && d.account == v.Account && v.request.Method == http.MethodGet {
		maps.Copy(v.request.Form, d.form)
	}
}

func loadDraft(v *visit) (any, error) { return v.draft() }

// after is the page to show once a transaction is in: the election that it created, if any.
func (v *visit) after(response *sdk.TxResponse, otherwise string) string {
	if id, none := client.CreatedElection(response); none == nil {
		return fmt.Sprint(v.Base, "elections/", id)
	}
	return otherwise
}

func sign(v *visit) error {
	d, err := v.draft()
	if err != nil {
		return err
	}
	d.signing.Lock()
	defer d.signing.Unlock()
	if d.next == "" {
		// A second click cancels the first request, whose transaction may be out already.
		response, err := v.SendWithFee(context.WithoutCancel(v.ctx), d.fee, d.Msg)
		if err != nil {
			v.Problem = v.word(err)
			return reviewPage.show(v)
		}
		d.next, d.hash = v.after(response, d.path), response.TxHash
	}
	v.redirect(d.next + "?done=" + d.id)
	return nil
}
