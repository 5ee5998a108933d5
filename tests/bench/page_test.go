package bench

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/web"
	"github.com/kitevote/kite/x/kite/types"
)

// crowdedChain has that many delegates and elections. All but the last election are cancelled, and every delegate has voted in that one.
func crowdedChain(b *testing.B, delegates, elections int) *localnet.Net {
	const perTransaction = 100
	net := startLocalnet(b, func(config *localnet.Config) {
		config.Delegates, config.Accounts, config.Params.VotingPeriod = delegates, 1, time.Hour
	})
	as := client.New(must(net.Context(localnet.User(0))))
	delegation := must(as.PrepareDelegation(b.Context(), client.DelegationRequest{
		Choices: []client.Choice{{Delegate: localnet.Delegate(0), Amount: net.Params.Coin(net.Params.PowerUnit)}},
	}))
	msgs := []sdk.Msg{delegation.Msg}
	for id := uint64(1); id <= uint64(elections); id++ {
		msgs = append(msgs, &types.MsgCreateElection{Sender: as.Address(), Title: fmt.Sprint("Question ", id), Description: strings.Repeat("Some words. ", 100)})
		if id < uint64(elections) {
			msgs = append(msgs, &types.MsgCancelElection{Sender: as.Address(), ElectionId: id})
		} else {
			msgs = append(msgs, &types.MsgStartElection{Sender: as.Address(), ElectionId: id})
		}
		if id%perTransaction == 0 || id == uint64(elections) {
			must(as.Send(b.Context(), msgs...))
			msgs = nil
		}
	}
	var ballots [][]byte
	for i := range delegates {
		ballots = append(ballots, signed(b, net, localnet.Delegate(i), func(as *client.Client) (*client.Prepared, error) {
			return &client.Prepared{Msg: &types.MsgVote{Sender: as.Address(), ElectionId: uint64(elections), Revision: 1, Choices: []uint32{uint32(i % 3)}}}, nil
		}))
	}
	require.Zero(b, burst(b, net, ballots).lost)
	return net
}

// pageTimes samples the paths that make up a page on a public server that has just started, and then again with its lists in memory.
type pageTimes struct {
	b     *testing.B
	net   *localnet.Net
	paths []string
	warm  time.Duration
}

func (p *pageTimes) cold() time.Duration {
	server := must(web.Listen(web.Config{Context: must(p.net.Context("")), Public: true}))
	ctx, stop := context.WithCancel(p.b.Context())
	var serving sync.WaitGroup
	serving.Go(func() { check(server.Serve(ctx)) })
	defer serving.Wait()
	defer stop()

	account := &http.Cookie{Name: "kite-account", Value: must(p.net.Context(localnet.User(0))).FromAddress.String()}
	fetch := func() {
		for _, path := range p.paths {
			request := must(http.NewRequestWithContext(ctx, http.MethodGet, server.URL()+path, nil))
			request.AddCookie(account)
			response, err := http.DefaultClient.Do(request)
			check(err)
			body := must(io.ReadAll(response.Body))
			check(response.Body.Close())
			require.Equal(p.b, http.StatusOK, response.StatusCode, "%s: %.500s", path, body)
		}
	}
	// A server builds its directory before it answers anything.
	ready, err := http.DefaultClient.Do(must(http.NewRequestWithContext(ctx, http.MethodHead, server.URL()+"static/kite.svg", nil)))
	check(err)
	check(ready.Body.Close())
	cold := timed(fetch)
	p.warm = timed(fetch)
	return cold
}

func (p *pageTimes) lastWarm() time.Duration { return p.warm }

func BenchmarkPages(b *testing.B) {
	section("The public page with 1,024 delegates and 1,000 elections, over a tenth of each")
	large, small := crowdedChain(b, 1024, 1000), crowdedChain(b, 102, 100)
	var worstCold, worstWarm float64
	// Three pages are finished in the browser, from the directory of all delegates.
	for _, page := range []string{
		"about", "elections", "elections/1", "elections/LAST directory.json", "delegates", "profile directory.json", "power directory.json",
		"treasury", "params", "committee",
	} {
		many := &pageTimes{b: b, net: large, paths: strings.Fields(strings.Replace(page, "LAST", "1000", 1))}
		few := &pageTimes{b: b, net: small, paths: strings.Fields(strings.Replace(page, "LAST", "100", 1))}
		times := medians(15, many.cold, many.lastWarm, few.cold, few.lastWarm)
		cold, warm := ratio(times[0], times[2]), ratio(times[1], times[3])
		figure(fmt.Sprintf("/%s, first: %.1f ms", many.paths[0], times[0].Seconds()*1000), fmt.Sprintf("%.2f×", cold))
		figure(fmt.Sprintf("/%s, again: %.1f ms", many.paths[0], times[1].Seconds()*1000), fmt.Sprintf("%.2f×", warm))
		worstCold, worstWarm = max(worstCold, cold), max(worstWarm, warm)
	}
	target(b, "the worst page, for the first visitor to a running server", worstCold, "×", "at most", 3)
	target(b, "the worst page, within three seconds of another visit", worstWarm, "×", "at most", 3)
}
