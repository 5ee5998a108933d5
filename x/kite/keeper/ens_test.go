package keeper_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/internal/testdata"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestENSProposalsEndAsPublished(t *testing.T) {
	slow(t)
	proposals := testdata.ENS(t)
	require.Len(t, proposals, 38)
	for _, p := range proposals {
		t.Run(fmt.Sprint(p.ID), func(t *testing.T) {
			votes := p.Weighty()
			// The data has no delegations, so one holder lends half of the weight of each of the first four voters.
			stakes, choices, lent := make([]uint64, len(votes)), []testchain.Choice{}, uint64(0)
			for i, vote := range votes {
				if stakes[i] = vote.Weight; i < 4 && vote.Weight > 1 {
					stakes[i], lent, choices = vote.Weight-vote.Weight/2, lent+vote.Weight/2, append(choices, to(uint32(i), vote.Weight/2))
				}
			}
			c := newChain(t, testchain.WithDelegates(stakes...), testchain.WithParams(func(params *types.Params) {
				params.PowerUnit, params.MinDelegateStake, params.Quorum = math.OneInt(), math.OneInt(), p.Quorum
			}))
			c.Delegate(c.Account("holder", lent), choices...)
			id := c.OpenElection(open)
			for i, voter := range testchain.Addresses("delegate", len(votes)) {
				c.Vote(voter, id, uint32(slices.Index(types.DefaultOptions(), votes[i].Option)))
			}
			result := c.Tally(id)
			require.Equal(t, p.Outcome == "passed", result.Outcome == types.OUTCOME_PASSED)
			if result.Outcome == types.OUTCOME_NO_QUORUM {
				require.Empty(t, result.Totals)
				result.Totals = c.Totals(id)
			}
			require.Equal(t, p.Sums(), result.Totals)
		})
	}
}
