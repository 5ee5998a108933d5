package e2e

import (
	"context"
	"slices"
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
	c := newChain(t, func(config *localnet.Config) {
		config.Accounts, config.Delegates, config.Quorum = len(votes)+holders, 0, math.NewIntFromUint64(p.Quorum)
		config.Params.PowerUnit = math.OneInt()
	})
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
}
