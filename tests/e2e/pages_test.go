package e2e

import (
	"fmt"
	"html"
	"io"
	"net/http"
	"regexp"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

func TestCommonProposalsFromThePage(t *testing.T) {
	b := newBrowser(t)
	c := newChain(t)
	c.tx("delegate1", `edit-delegate --statement 'I read **every** audit.'`)
	open := func(account, path string) { b.do(chromedp.Navigate(c.PageURL + "as/" + account + "/" + path)) }
	open("user0", "about")
	b.sees("1,000,000 KITE")
	b.look("about")

	b.press("Treasury")
	b.press("Propose a payment")
	b.fill("title", "Mend the roof", "recipient", "user9", "payment", "1200", "topic", "roofs")
	b.sign("Review", "You created this election")

	b.press("Rules")
	b.look("params")
	b.press("quorum")
	b.fill("title", "Raise the bar", "value0", "2", "param1", "deposit", "value1", "15", "param2", "timelock", "value2", "soon")
	b.press("Review")
	b.sees("is not a duration")
	b.look("create-params")
	b.fill("value2", "2d")
	b.press("Review")
	require.Regexp(t, `(?s)deposit: .* → 15 KITE`, b.text())
	require.Regexp(t, `(?s)quorum: .* → 2 KITE`, b.text())
	b.press("Sign and send")

	for kind, form := range map[string][]string{
		"grant":            {"spend up to 300 KITE", "granted", "roofs", "budget", "300"},
		"committee":        {c.address("member2"), "threshold", "1"},
		"upgrade":          {"block 900,000", "plan", "v3", "height", "900000"},
		"params&strict=on": {"require_topic_grants"},
	} {
		open("user0", "elections/new?kind="+kind)
		b.fill(append(form[1:], "title", "Try")...)
		b.press("Review")
		b.sees("Becomes public")
		b.sees(form[0])
	}

	c.decide(1, "user0", "delegate0")
	c.tx("user0", "start-election 2")
	open("delegate0", "elections")
	require.Regexp(t, `(?s)Raise the bar.*You have not voted.*Mend the roof.*You voted`, b.text())
	b.look("elections-open")
	c.endTimelock(1)
	hash := regexp.MustCompile(`[0-9A-F]{64}`).FindString(c.run("kited tx kite execute 1 --from user3 -y"))
	open("user0", "elections/1")
	require.Regexp(t, `(?s)Created.*Transaction \w{64}.*The vote opened.*Block \d+.*Executed\s+\w+ \d+, \d{4}.*Transaction `+hash, b.text())
	b.look("timeline")
	b.press("Treasury")
	require.Regexp(t, `(?s)998,800 KITE.*Mend the roof.*1,200 KITE to.*executed`, b.text())
	b.look("treasury")

	b.press("Delegates")
	b.press("Newest")
	require.Regexp(t, `(?s)delegate2.*delegate1.*I read every audit.*delegate0`, b.text())
	b.look("delegates-sorted")
	b.press("delegate1")
	require.Equal(t, "every", get(b, chromedp.Evaluate[string](`document.querySelector(".prose strong").textContent`)))
	b.look("delegate")
}

func TestALongHistoryIsPagedAndFiltered(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.NoTally = true })
	creator := c.client("user0")
	const total = 230
	var msgs []sdk.Msg
	for id := uint64(1); id <= total; id++ {
		msgs = append(msgs, &types.MsgCreateElection{Sender: creator.Address(), Title: fmt.Sprintf("Question %d.", id), Topic: map[uint64]string{7: "roofs"}[id]})
		if id%100 != 7 {
			msgs = append(msgs, &types.MsgCancelElection{Sender: creator.Address(), ElectionId: id})
		}
	}
	_, err := creator.Send(t.Context(), msgs...)
	require.NoError(t, err)

	// listed follows the links to older pages, and returns each page's ids.
	titles, older := regexp.MustCompile(`<h2>Question (\d+)\.`), regexp.MustCompile(`elections(\?[^"]*)">Older`)
	listed := func(query string) (pages [][]string) {
		for next := []string{"", query}; next != nil; {
			request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, c.PageURL+"as/user0/elections"+html.UnescapeString(next[1]), nil)
			require.NoError(t, err)
			response, err := http.DefaultClient.Do(request)
			require.NoError(t, err)
			body, err := io.ReadAll(response.Body)
			require.NoError(t, err)
			require.NoError(t, response.Body.Close())
			ids := []string{}
			for _, title := range titles.FindAllSubmatch(body, -1) {
				ids = append(ids, string(title[1]))
			}
			pages, next = append(pages, ids), older.FindStringSubmatch(string(body))
		}
		return pages
	}
	all := listed("")
	require.Len(t, all, 12)
	want := total
	for _, page := range all {
		for _, id := range page {
			require.Equal(t, fmt.Sprint(want), id)
			want--
		}
	}
	require.Zero(t, want)
	require.Equal(t, [][]string{{"207", "107", "7"}}, listed("?status=open"))
	require.Equal(t, [][]string{{}, {"7"}}, listed("?topic=roofs"))
	require.Equal(t, [][]string{{"199"}, {}}, listed("?status=failed&q=QUESTION+199"))
}
