package govcount_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/internal/testdata"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// Each of a proposal's voters stakes its weight, and lends it to the delegate that votes its way. Idle stake brings
// the total to 100 million tokens, the supply of which ENS's quorum is a hundredth.
func TestENSProposalsGetTheStockVerdicts(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes hundreds of proofs")
	}
	const supply = 100_000_000
	var (
		slots   = map[string]uint32{"yes": 0, "abstain": 1, "no": 2}
		methods = map[types.GovMethod]int{}
	)
	start := func(gov testchain.Option) *testchain.Chain {
		c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithValidators(1), testchain.WithDelegates(1, 1, 1), gov)
		c.EditGovParams(func(p *v1.Params) { p.Quorum, p.BurnVoteQuorum = "0.01", true })
		return c
	}
	kite, stock := start(testchain.WithGov()), start(testchain.WithStockGov())
	// A proof names no proposal, so one serves wherever a voter makes the same choice in as many parts.
	type lending struct {
		voter       string
		slot, parts uint32
	}
	proven := map[lending]sdk.Msg{}
	for _, proposal := range testdata.ENS(t) {
		t.Run(fmt.Sprint(proposal.ID), func(t *testing.T) {
			ours, theirs := kite.Fork(t), stock.Fork(t)
			id, idle := ours.Propose(false), uint64(supply*1e6)
			require.Equal(t, id, theirs.Propose(false))
			for _, vote := range proposal.Weighty() {
				voter := testchain.Address(fmt.Sprint("voter", vote.Voter))
				stake(voter, vote.Weight, ours, theirs)
				theirs.GovVote(voter, id, v1.VoteOption(slots[vote.Option]+1))
				// Less than one token carries no power, so it cannot be lent.
				if vote.Weight >= 1e6 {
					l := lending{voter, slots[vote.Option], types.StakeParts(vote.Weight / 1e6)}
					if proven[l] == nil {
						proven[l] = ours.FollowMsg(voter, "", nil, testchain.To(l.slot, uint64(l.parts)))
					}
					ours.MustDeliver(proven[l])
				}
				idle -= vote.Weight
			}
			stake(testchain.Address("idle"), idle, ours, theirs)
			// Every delegate votes, so the choices say nothing about where the power lies.
			for slot, delegate := range testchain.Addresses("delegate", 3) {
				ours.GovVote(delegate, id, v1.VoteOption(slot+1))
			}
			for _, c := range []*testchain.Chain{ours, theirs} {
				c.EndBlock()
				c.CloseProposal(id)
			}
			ours.FinishHold(id)

			require.Equal(t, theirs.Proposal(id).Status, ours.Proposal(id).Status)
			require.Equal(t, proposal.Outcome == "passed", ours.Proposal(id).Status == v1.StatusPassed)
			require.Equal(t, theirs.Balance(testchain.Address("proposer")), ours.Balance(testchain.Address("proposer")), "the deposit")
			require.Equal(t, v1.EmptyTallyResult(), *ours.Proposal(id).FinalTallyResult)
			methods[ours.GovCount(id).Latest().Method]++
		})
	}
	t.Log(methods)
	require.Zero(t, methods[types.GOV_METHOD_FALLBACK])
}

func stake(staker string, tokens uint64, chains ...*testchain.Chain) {
	for _, c := range chains {
		coin := c.Params().Coin(math.NewIntFromUint64(tokens))
		c.Fund(staker, coin)
		c.MustDeliver(stakingtypes.NewMsgDelegate(staker, testchain.Validator(0), coin))
	}
}
