package web

import (
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/client/internal/short"
	"github.com/kitevote/kite/x/kite/types"
)

func TestAReasonLinksOnlyWebAddresses(t *testing.T) {
	link := func(href string) string {
		return fmt.Sprintf(`<a href="%s" rel="noreferrer noopener nofollow" target="_blank">%[1]s</a>`, href)
	}
	for text, want := range map[string]string{
		"(see https://a.org/x?y=1&z=2).":   "(see " + link("https://a.org/x?y=1&amp;z=2") + ").",
		`http://a.org/"onclick="x<script>`: link("http://a.org/") + "&#34;onclick=&#34;x&lt;script&gt;",
		"javascript:alert(1) [a](/power)":  "javascript:alert(1) [a](/power)",
		"https://good.org@evil.org":        link("https://good.org") + "@evil.org",
	} {
		require.EqualValues(t, want, linked(text))
	}
	require.EqualValues(t, `&lt;b&gt; <time datetime="2030-01-02T03:04:05Z">2030-01-02 03:04:05 UTC</time>`, timed("<b> 2030-01-02 03:04:05 UTC"))
}

func TestACalendarFoldsBetweenCharacters(t *testing.T) {
	for pad := range 4 {
		var c calendar
		line := strings.Repeat("x", pad) + strings.Repeat("𝄞", 60)
		c.add(line)
		require.Equal(t, line+"\r\n", strings.ReplaceAll(c.String(), "\r\n ", ""))
		for part := range strings.SplitSeq(c.String(), "\r\n") {
			require.True(t, len(part) <= 75 && utf8.ValidString(part))
		}
	}
}

func TestTheFeedIsBounded(t *testing.T) {
	var n news
	n.addElection(types.Election{VotingEnd: new(time.Now())}, make([]types.Ballot, maxNewsBallots+1), names{})
	require.Len(t, n.events, maxNewsBallots+2)
}

func TestASitesOwnSettingsAreChecked(t *testing.T) {
	for want, config := range map[string]Config{
		"one line":      {Name: "a\nb"},
		"at most 64":    {Name: strings.Repeat("a", 65)},
		"larger than":   {Logo: make([]byte, maxLogoSize+1)},
		"not a picture": {Logo: []byte("<html><script>")},
		"with no path":  {URL: "https://example.org/vote"},
		"give one like": {URL: "example.org"},
	} {
		require.ErrorContains(t, config.checkSite(), want)
	}
	require.NoError(t, (&Config{Name: "Zoë's DAO", Logo: []byte("\x89PNG\r\n\x1a\n"), URL: "https://example.org:8443/"}).checkSite())
}

func TestThePageRelaysOnlyItsOwnTransactions(t *testing.T) {
	own, other := &types.MsgUndelegate{}, &banktypes.MsgSend{}
	grant := short.Grant{Msg: own, Fee: sdk.Coins{nodetest.Kite(1)}}
	grants, err := grant.Msgs()
	require.NoError(t, err)
	generic, err := authz.NewMsgGrant(nil, nil, authz.NewGenericAuthorization(sdk.MsgTypeURL(own)), nil)
	require.NoError(t, err)
	for _, msgs := range [][]sdk.Msg{{own}, grants, grants[:1], {grant.Exec()}} {
		require.True(t, relayed(msgs))
	}
	for _, msgs := range [][]sdk.Msg{
		{}, {other}, {own, other}, {generic}, grants[1:], {grants[0], other}, {grants[0], other, grants[1]}, {short.Grant{Msg: other}.Exec()}, {grant.Exec(), other},
	} {
		require.False(t, relayed(msgs))
	}
}
