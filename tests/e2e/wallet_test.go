package e2e

import (
	"io/fs"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

func siteWithFees(t *testing.T) publicSite {
	return newPublicSite(t, func() chain { return newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.01ukite" }) })
}

// seen is what the host saw of a visitor: its posts in order, and how often it asked for anything else.
func (v *visitor) seen() (posts []request, others map[request]int) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	others = map[request]int{}
	for _, r := range v.requests {
		if r.method == http.MethodPost {
			posts = append(posts, r)
		} else {
			others[r]++
		}
	}
	return posts, others
}

func requireSameRequests(t *testing.T, one, other *visitor) {
	posts, others := one.seen()
	otherPosts, otherOthers := other.seen()
	require.Equal(t, posts, otherPosts)
	require.Equal(t, others, otherOthers)
}

func TestWalletsVoteAndTheHostLearnsNothing(t *testing.T) {
	s := siteWithFees(t)
	// The first two differ only in their secrets, whose texts have other lengths too.
	voters := []struct {
		*visitor
		first, firstAmount, second, secondAmount, ballot string
	}{
		{s.newVisitor("ana", false), "delegate0", "30", "delegate1", "12", "yes"},
		{s.newVisitor("ben", false), "delegate2", "7", "delegate1", "35", "abstain"},
		{s.newVisitor("cat", false), "delegate0", "20", "delegate2", "22", "yes"},
	}
	const ready = proverReady
	for _, v := range voters {
		v.connect()
		if v.visitor == voters[2].visitor {
			v.tellWallet("only", "direct")
		}
		v.open("/profile#" + s.address(v.first))
		v.sees(v.first)
		v.open("/power")
		v.sees(ready)
		v.fill("delegate0", v.first, "amount0", "5")
		v.review("Review")
		v.sees("5 KITE to " + v.first)
		v.send("Delegated 5 KITE")

		v.sees(ready)
		v.fill("delegate0", v.first, "amount0", v.firstAmount, "delegate1", v.second, "amount1", v.secondAmount)
		v.review("Review")
		v.send("Transaction")
		v.sees(v.secondAmount + " KITE to " + v.second)
		v.sees(ready)
	}

	s.tx("user0", "create-election --title Delegates --disclose totals", "create-election --title Holders --disclose totals",
		"create-election --title Private --disclose totals --ballots private", "start-election 1", "start-election 2")
	for delegate, option := range map[string]string{"delegate0": "yes", "delegate1": "no", "delegate2": "abstain"} {
		s.tx(delegate, "vote 1 "+option, "vote 2 "+option)
	}
	for _, v := range voters {
		v.open("/elections/2")
		v.sees(v.first)
		v.choose("no")
		v.review("Review")
		v.send("Voted")

		// How each of its delegates voted is there too.
		v.open("/power")
		v.sees("Holders")
		v.sees(ready)
		v.review("Withdraw all")
		v.send("Withdrew all")
		v.sees(ready)

		v.open("/delegates")
		v.fill("stake", "10")
		v.review("Review")
		v.send("Transaction")
	}
	s.tx("user0", "start-election 3")
	for _, v := range voters {
		v.open("/elections/3")
		v.sees(ready)
		v.choose(v.ballot)
		v.review("Review")
		v.sees("Your choice: " + v.ballot)
		v.send("Transaction")
		v.sees(ready)
	}

	require.Equal(t, "text text amino text amino amino amino amino amino", strings.Join(voters[0].signed(), " "))
	require.Equal(t, "text text direct text direct direct direct direct direct", strings.Join(voters[2].signed(), " "))
	posts, others := voters[0].seen()
	require.Len(t, posts, 18)
	requireSameRequests(t, voters[0].visitor, voters[1].visitor)
	require.True(t, slices.ContainsFunc(slices.Collect(maps.Keys(others)), func(r request) bool { return strings.HasPrefix(r.target, "/keys/") }),
		"the proxy sees the worker's requests too")

	require.Equal(t, []string{"51", "48", "30"}, s.result(1).Totals)
	require.Equal(t, []string{"1", "127", "1"}, s.result(2).Totals)
	require.Equal(t, []string{"20", "0", "10"}, s.result(3).Totals)
	for _, v := range voters {
		require.Regexp(t, `"89\d{6}"`, s.run("kited q bank balances %s -o json", v.Address), "all is back but the stake and the fees")
	}
	require.NoError(t, filepath.WalkDir(s.home, func(path string, _ fs.DirEntry, err error) error {
		require.NotRegexp(t, "keyring|receipt", strings.TrimPrefix(path, s.home), "the host keeps no key and no receipt")
		return err
	}))
}

func TestAWalletsRefusalsArePlainAndThePageIsAccessible(t *testing.T) {
	s := siteWithFees(t)
	s.tx("user1", "delegate delegate0 9kite", "create-election --title Ended --spend user2:1kite", "create-election --title Open --options Oslo,Lima,Seoul --ranks 2",
		"create-election --title Pending --ballots private")
	s.decide(1, "user1", "delegate0")
	s.result(1)
	s.tx("user1", "start-election 2")
	v, other := s.newVisitor("ana", false), s.newVisitor("ben", false)

	v.open("/elections")
	for refuses, want := range map[string]string{"install": "No wallet was found", "enable": "You refused the request"} {
		v.tellWallet("refuses", refuses)
		v.open("/elections")
		v.click("Connect wallet")
		v.sees(want)
	}
	v.requireAccessible("an error")
	v.tellWallet("refuses", "")
	v.connect()

	v.open("/power")
	v.fill("delegate0", "delegate1", "amount0", "5")
	v.review("Review")
	v.requireAccessible("a review")
	v.tellWallet("refuses", "sign")
	v.click("Sign and send")
	v.sees("so the receipt is not sealed. Nothing was sent")
	require.Contains(t, get(v.browser, chromedp.Evaluate[string]("Object.keys(localStorage).join()")), "delegation-", "the receipt is saved first")
	posts, _ := v.seen()
	require.Len(t, posts, 1, "only the review")
	v.tellWallet("refuses", "")
	v.send("Delegated 5 KITE")

	paths := get(v.browser, chromedp.Evaluate[[]string](`[...document.querySelectorAll("nav a")].map((link) => link.pathname)`))
	require.Subset(t, paths, []string{"/elections", "/delegates", "/power"})
	for _, path := range append(paths, "/about", "/elections/1", "/elections/2", "/elections/3", "/elections/1/audit", "/elections/new", "/profile#"+s.address("delegate0")) {
		v.open(path)
		v.requireAccessible(path)
	}

	v.tellWallet("mnemonic", other.Mnemonic)
	v.open("/power")
	v.click("Withdraw all")
	v.sees("has switched to the account " + other.Address)
}
