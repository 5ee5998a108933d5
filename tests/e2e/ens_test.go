package e2e

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/internal/testdata"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

func TestENSProposal14OnARunningNode(t *testing.T) {
	slow(t)
	const holders = 40
	proposals := testdata.ENS(t)
	p := proposals[slices.IndexFunc(proposals, func(p testdata.Proposal) bool { return p.ID == 14 })]
	votes := p.Weighty()
	site := newPublicSite(t, func() chain {
		return newChain(t, func(config *localnet.Config) {
			config.Accounts, config.Delegates, config.Quorum = len(votes)+holders, 0, math.NewIntFromUint64(p.Quorum)
			config.Params.PowerUnit, config.Params.ReadingPrice, config.Threshold, config.Members = math.OneInt(), 50_000_000, 3, 5
		})
	})
	c := site.chain
	ctx, cancel := context.WithTimeout(t.Context(), 3*patience)
	defer cancel()
	coin := func(amount uint64) sdk.Coin { return sdk.NewCoin(app.Denom, math.NewIntFromUint64(amount)) }
	each := func(first, count int, prepare func(i int, as *client.Client) (*client.Prepared, error)) {
		var group errgroup.Group
		group.SetLimit(8)
		for i := range count {
			as := c.client(localnet.User(first + i))
			group.Go(func() error {
				prepared, err := prepare(i, as)
				if err == nil {
					_, err = as.Send(ctx, prepared.Msg)
				}
				return err
			})
		}
		require.NoError(t, group.Wait())
	}

	// The data has no delegations, so half of each of the 40 largest weights is lent by a holder.
	slices.SortFunc(votes, func(a, b testdata.Vote) int { return int(b.Weight) - int(a.Weight) })
	each(0, len(votes), func(i int, as *client.Client) (*client.Prepared, error) {
		stake := votes[i].Weight
		if i < holders {
			stake -= stake / 2
		}
		return &client.Prepared{Msg: &types.MsgRegister{Sender: as.Address(), Stake: coin(stake)}}, nil
	})
	each(len(votes), holders, func(i int, as *client.Client) (*client.Prepared, error) {
		return as.PrepareDelegation(ctx, client.DelegationRequest{Choices: []client.Choice{{Delegate: localnet.User(i), Amount: coin(votes[i].Weight / 2)}}})
	})
	reader := c.client("")
	for i := range holders {
		held, err := reader.Query().Delegation(ctx, &types.QueryDelegationRequest{Address: c.client(localnet.User(len(votes) + i)).Address()})
		require.NoError(t, err)
		require.Len(t, held.Delegation.AnonymitySet, len(votes))
	}

	c.tx("user0", "create-election --title Public --disclose totals", "create-election --title Private --disclose totals --ballots private",
		"create-election --title Blind --disclose blind")
	for id, start := range []string{"start-election 1", "start-election 2", "start-election 3"} {
		c.tx("user0", start)
		each(0, len(votes), func(i int, as *client.Client) (*client.Prepared, error) {
			return as.PrepareVote(ctx, uint64(id+1), votes[i].Option)
		})
	}
	c.endVote(1, 2, 3)
	require.Equal(t, "defeated", p.Outcome)
	for id := range uint64(2) {
		result, err := reader.AwaitResult(ctx, id+1)
		require.NoError(t, err)
		require.Equal(t, types.OUTCOME_REJECTED, result.Outcome)
		require.Equal(t, p.Sums(), result.Totals)
	}
	require.Contains(t, c.run("kited audit export 2 | kited audit verify -"), "holds")

	result, err := reader.AwaitResult(ctx, 3)
	require.NoError(t, err)
	require.Equal(t, types.Result{Outcome: types.OUTCOME_REJECTED, EndedAt: result.EndedAt}, result)
	require.Contains(t, c.run("kited audit export 3 | kited audit verify -"), "Blind steps")

	// A holder in a browser takes over the loans to the four largest voters against, and then turns the vote.
	v := site.newVisitor("ana", true)
	var (
		lent uint64
		form []string
	)
	for i := 0; len(form) < 16; i++ {
		if loan, row := votes[i].Weight/2, len(form)/4; votes[i].Option == "no" {
			c.tx(localnet.User(len(votes)+i), "undelegate")
			c.run("kited tx bank send %s %s %dukite -y", localnet.User(len(votes)+i), v.Address, loan)
			lent, form = lent+loan, append(form, fmt.Sprint("delegate", row), c.address(localnet.User(i)), fmt.Sprint("amount", row), fmt.Sprint(loan, "ukite"))
		}
	}
	sums := p.Sums()
	require.True(t, sums[0]+lent > sums[1]-lent && sums[0]+sums[2]+lent >= p.Quorum, "%v and %d", sums, lent)
	v.connect()
	v.open("/power")
	v.fill(form...)
	v.review("Review")
	v.send("Delegated")
	c.tx("user0", "create-election --title Confidential --disclose blind --ballots confidential", "start-election 4")
	each(0, len(votes), func(i int, as *client.Client) (*client.Prepared, error) {
		return as.PrepareVote(ctx, 4, votes[i].Option)
	})
	v.open("/elections/4")
	v.sees("Delegates vote first")

	c.beginHoldersPeriod(4)
	v.open("/elections/4")
	v.review("Read their ballots")
	v.send("KITE voted no")
	require.Contains(t, strings.ReplaceAll(v.text(), ",", ""), strconv.FormatFloat(float64(lent)/1e6, 'f', -1, 64)+" KITE voted no")
	v.look("confidential")
	v.requireAccessible("a reading")
	v.choose("yes")
	v.review("Review")
	v.send("Your ballot now: yes")
	require.Equal(t, "OUTCOME_PASSED", c.result(4).Outcome)
	require.Regexp(t, `(?s)passed.*Confidential ballots \(\d+\).*Holders' private ballots \(1\).*Blind steps`, c.run("kited audit export 4 | kited audit verify -"))
}
