package web

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

func TestOnlyTheHostsOwnProxyNamesTheVisitor(t *testing.T) {
	for _, test := range []struct{ peer, forwarded, want string }{
		{"127.0.0.1:9", "", "127.0.0.1/32"},
		{"127.0.0.1:9", "192.0.2.1, 198.51.100.7", "198.51.100.7/32"},
		{"10.0.0.2:9", "2001:db8:0:1ff::5", "2001:db8:0:100::/56"},
		{"127.0.0.1:9", "anyone", "127.0.0.1/32"},
		{"203.0.113.4:9", "198.51.100.7", "203.0.113.4/32"},
	} {
		r := &http.Request{RemoteAddr: test.peer, Header: http.Header{"X-Forwarded-For": {test.forwarded}}}
		require.Equal(t, test.want, visitor(r).String())
	}
}

func TestAVisitorsRequestsAreLimited(t *testing.T) {
	l, now := newLimits(), time.Now()
	one, other := netip.MustParsePrefix("192.0.2.1/32"), netip.MustParsePrefix("192.0.2.2/32")
	form := cost(httptest.NewRequest(http.MethodPost, "/power", nil))
	for range requestBurst / heavyCost {
		require.True(t, l.allow(one, form, now))
	}
	require.False(t, l.allow(one, 1, now))
	require.True(t, l.allow(other, 1, now))
	require.True(t, l.allow(one, form, now.Add(time.Second)))

	status := func() int {
		reply := httptest.NewRecorder()
		l.guard(http.NotFoundHandler()).ServeHTTP(reply, &http.Request{RemoteAddr: "127.0.0.1:9", URL: httptest.NewRequest(http.MethodGet, "/", nil).URL})
		return reply.Code
	}
	require.Equal(t, http.StatusNotFound, status())
	for range maxBusy {
		l.busy <- struct{}{}
	}
	require.Equal(t, http.StatusServiceUnavailable, status())
	l.visitors[netip.MustParsePrefix("127.0.0.1/32")].SetBurst(0)
	require.Equal(t, http.StatusTooManyRequests, status())
}

func TestVisitorsShareAListUntilATransaction(t *testing.T) {
	v, loads := &visit{server: &Server{config: Config{Public: true}}}, 0
	load := func(err error) int {
		n, _ := cached(v, "list", func() (int, error) { loads++; return loads, err })
		return n
	}
	require.Equal(t, 1, load(errors.New("away")))
	require.Equal(t, 2, load(nil), "a failure is not kept")
	v.server.cache.entry("list").expires = time.Now().Add(time.Hour)
	require.Equal(t, 2, load(nil))
	v.server.cache.entry("list").expires = time.Now().Add(-time.Second)
	require.Equal(t, 3, load(nil))
	v.server.cache.clear()
	require.Equal(t, 4, load(nil))
}

func TestAnAminoWalletMayChangeTheFeeAndTheMemo(t *testing.T) {
	var raw txtypes.TxRaw
	require.NoError(t, amend(&raw, `{"fee": {"amount": [{"denom": "ukite", "amount": "70"}], "gas": "900"}, "memo": "hi"}`))
	var (
		body txtypes.TxBody
		info txtypes.AuthInfo
	)
	require.NoError(t, errors.Join(body.Unmarshal(raw.BodyBytes), info.Unmarshal(raw.AuthInfoBytes)))
	require.Equal(t, "hi", body.Memo)
	require.Equal(t, txtypes.Fee{Amount: sdk.Coins{sdk.NewInt64Coin("ukite", 70)}, GasLimit: 900}, *info.Fee)
	require.Error(t, amend(&raw, `{"fee": {"gas": "lots"}}`))
}

func FuzzAmend(f *testing.F) {
	f.Add([]byte{}, `{"fee": {"amount": [{"denom": "ukite", "amount": null}], "gas": "9"}, "memo": "hi"}`)
	f.Fuzz(func(t *testing.T, encoded []byte, signed string) {
		if raw := (txtypes.TxRaw{BodyBytes: encoded, AuthInfoBytes: encoded}); amend(&raw, signed) == nil {
			require.NoError(t, new(txtypes.TxBody).Unmarshal(raw.BodyBytes))
		}
	})
}

func TestAPublicPageSaysThatItsNodeIsAwayButNotWhere(t *testing.T) {
	gone := httptest.NewServer(nil)
	gone.Close()
	node, err := sdkclient.NewClientFromNode(gone.URL)
	require.NoError(t, err)
	s := &Server{config: Config{Public: true, Context: sdkclient.Context{Client: node, NodeURI: gone.URL}}}
	for _, path := range []string{"/elections", "/proving.json"} {
		reply := httptest.NewRecorder()
		s.publicRoutes().ServeHTTP(reply, httptest.NewRequest(http.MethodGet, path, nil))
		require.Equal(t, http.StatusServiceUnavailable, reply.Code)
		require.Contains(t, reply.Body.String(), "node is not answering: try again shortly")
		require.NotContains(t, reply.Body.String(), gone.Listener.Addr().String())
	}
}

func TestAPublicListOfDelegatesTurnsNoPages(t *testing.T) {
	for public, want := range map[bool]string{true: "data-search><button class=\"quiet\">Show all 70", false: "delegates?page=2"} {
		var html strings.Builder
		view := &delegatesView{Next: "?page=2", Matching: 70, Prices: &types.QueryPricesResponse{MinStake: nodetest.Kite(1), StorageFee: nodetest.Kite(0)}}
		v := &visit{Public: public, Data: view, Tokens: nodetest.Tokens(), request: httptest.NewRequest(http.MethodGet, "/delegates", nil)}
		require.NoError(t, pages["delegates"].template().ExecuteTemplate(&html, "content", v))
		require.Contains(t, html.String(), want)
		require.Equal(t, !public, strings.Contains(html.String(), "page=2"))
	}
}

func TestAPageThatCanSignStaysOnThisMachine(t *testing.T) {
	_, err := Listen(Config{Accounts: []string{"ann"}, Listen: "127.0.0.1:0"})
	require.ErrorContains(t, err, "listens only on 127.0.0.1")
}

func TestAPublicPageHasNoHomeAndNoRouteThatSigns(t *testing.T) {
	config := Config{Public: true, Accounts: []string{"ann"}}
	config.Context.HomeDir = t.TempDir()
	s, err := Listen(config)
	require.NoError(t, err)
	defer s.listener.Close()
	require.Empty(t, s.config.Context.HomeDir)
	for _, request := range []string{"POST /review/any", "POST /receipts", "GET /receipt.json", "GET /as/ann/power"} {
		method, path, _ := strings.Cut(request, " ")
		reply := httptest.NewRecorder()
		s.publicRoutes().ServeHTTP(reply, httptest.NewRequest(method, path, nil))
		require.Contains(t, []int{http.StatusNotFound, http.StatusMethodNotAllowed}, reply.Code, request)
	}
}
