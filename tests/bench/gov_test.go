package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	govValidators = 200
	govVoters     = 10_000
	govDelegates  = 100
	govStake      = 100
)

// stakeAround has that many accounts stake, spread over the validators.
func stakeAround(c *testchain.Chain, prefix string, accounts int) []string {
	stakers, stake := testchain.Addresses(prefix, accounts), c.Coin(govStake)
	for i, staker := range stakers {
		c.Fund(staker, stake)
		c.MustDeliver(stakingtypes.NewMsgDelegate(staker, testchain.Validator(i%govValidators), stake))
	}
	return stakers
}

// lendAround has the holders lend their stake with copies of the first one's delegation.
func lendAround(b *testing.B, c *testchain.Chain, first string, holders []string) {
	held := must(c.Query.Delegation(b.Context(), &types.QueryDelegationRequest{Address: first}))
	for _, holder := range holders {
		// The sync then lends the stake as the chain does.
		copyFollower(c, held, holder, 0)
		c.MustDeliver(&types.MsgSyncStake{Sender: holder})
	}
}

// voteAround opens a proposal on which every validator, delegate and voter votes.
func voteAround(c *testchain.Chain, voters []string) (id, gas uint64) {
	c.EndBlock()
	id = c.Propose(false)
	for _, group := range [][]string{testchain.Addresses("validator", govValidators), voters, testchain.Addresses("delegate", govDelegates)} {
		for i, voter := range group {
			gas = max(gas, c.GovVote(voter, id, []v1.VoteOption{v1.OptionYes, v1.OptionNo, v1.OptionYes, v1.OptionNoWithVeto}[i%4]).Gas)
		}
	}
	return id, gas
}

// closing times the end of the block in which the vote ends, and leaves the state as it was.
func closing(c *testchain.Chain, id uint64) func() time.Duration {
	return whole(func() { c.TryEndBlockAt(*c.Proposal(id).VotingEndTime) })
}

func BenchmarkGov(b *testing.B) {
	section("x/gov, with 200 validators, 10,000 voters and 10,000 private holders")
	start := func(gov testchain.Option) (c *testchain.Chain, voters, holders []string) {
		c = newChain(b, govDelegates, testchain.WithValidators(govValidators), gov)
		return c, stakeAround(c, "voter", govVoters), stakeAround(c, "holder", govVoters)
	}
	// Every chain that is timed is a copy, so that all their trees are built alike.
	copyOf := func(c *testchain.Chain) *testchain.Chain {
		fork := c.Fork(b)
		fork.Reopen()
		return fork
	}
	c, voters, holders := start(testchain.WithStockGov())
	id, stockGas := voteAround(c, voters)
	stock := copyOf(c)

	c, _, _ = start(testchain.WithGov())
	first := c.Staker("first", govStake)
	c.MustDeliver(c.FollowMsg(first, "", nil, testchain.To(0, 1)))
	lendAround(b, c, first, holders)
	_, gas := voteAround(c, voters)
	kite := copyOf(c)

	// These come before the crowd, whose heap would put long collections into some samples and not others.
	times := medians(21, closing(stock, id), closing(kite, id))
	figure("the closing block of stock x/gov", times[0])
	target(b, "the closing block, over that", ratio(times[1], times[0]), "×", "at most", 1.3)
	target(b, "gas for a vote, over stock x/gov", ratio(gas, stockGas), "×", "at most", 1.1)
	withHolders := func(c *testchain.Chain) *testchain.Chain {
		fork := c.Fork(b)
		for _, holder := range holders {
			fork.GovVote(holder, id, v1.OptionAbstain)
		}
		return copyOf(fork)
	}
	times = medians(5, closing(withHolders(stock), id), closing(withHolders(kite), id))
	figure("the closing block, if the holders vote too, over stock", multiple(ratio(times[1], times[0])))

	// More stakers make x/staking's store larger for any count, so they come first, and lend afterwards.
	crowd := stakeAround(c, "crowd", 9*govVoters)
	staked := copyOf(c)
	lendAround(b, c, first, crowd)
	times = medians(21, closing(kite, id), closing(staked, id), closing(copyOf(c), id))
	figure("with 90,000 more stakers, over the closing block", multiple(ratio(times[1], times[0])))
	target(b, "once those have all lent their stake, over that", ratio(times[2], times[1]), "×", "at most", 1.1)
}

func BenchmarkGovHold(b *testing.B) {
	section("A held proposal with all three comparisons, 3 of 5, 2^30 units")
	c := newChain(b, 3, testchain.WithValidators(1), testchain.WithCommittee(3, 5), testchain.WithGov())
	c.MustDeliver(c.FollowMsg(c.Staker("holder", blindPower), "", nil, testchain.To(0, 100)))
	c.EndBlock()
	id := c.Propose(false)
	for i, option := range []v1.VoteOption{v1.OptionYes, v1.OptionNo, v1.OptionNoWithVeto} {
		c.GovVote(testchain.Address(fmt.Sprint("delegate", i)), id, option)
	}
	c.CloseProposal(id)
	var bill blindBill
	for state := c.GovCount(id); state.Blind != nil; state = c.GovCount(id) {
		bill.add(c, state.Latest().Resume(*state.Blind.Tally, c.CommitteeKey()), c.GovStepMsg(id))
	}
	c.EndBlock()
	require.Equal(b, v1.StatusPassed, c.Proposal(id).Status)
	target(b, "rounds of messages", float64(bill.rounds), "", "at most", 30)
	figure("gas in all", fmt.Sprintf("%.0fM", float64(bill.gas)/1e6))
}
