package govcount_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/cosmos/cosmos-sdk/x/gov/types/v1beta1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
)

var (
	holder, operator = testchain.Address("holder"), testchain.Address("validator0")
	yea, nay         = testchain.Address("delegate0"), testchain.Address("delegate1")
)

// lendingChain has a validator with 100 units of its own, and a holder with 300 that it lends to yea.
func lendingChain(t *testing.T) *testchain.Chain {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithValidators(1), testchain.WithDelegates(1, 1), testchain.WithGov())
	c.MustDeliver(c.FollowMsg(c.Staker("holder", 300), "", nil, testchain.To(0, 3)))
	c.EndBlock()
	return c
}

// contested opens a proposal that the validator rejects, and that the holder's delegate passes.
func contested(c *testchain.Chain, messages ...sdk.Msg) uint64 {
	id := c.Propose(false, messages...)
	c.GovVote(operator, id, v1.OptionNo)
	c.GovVote(yea, id, v1.OptionYes)
	c.GovVote(nay, id, v1.OptionNo)
	return id
}

func held(t *testing.T, c *testchain.Chain) uint64 {
	id := contested(c)
	c.CloseProposal(id)
	require.NotNil(t, c.GovCount(id).Blind)
	return id
}

func refused(t *testing.T, c *testchain.Chain, msg sdk.Msg, want error) {
	t.Helper()
	before, votes := c.Hash(), c.Entries("gov")
	_, err := c.Deliver(msg)
	require.ErrorIs(t, err, want)
	require.Equal(t, before, c.Hash())
	require.Equal(t, votes, c.Entries("gov"))
}

func TestAHeldProposal(t *testing.T) {
	origin := lendingChain(t)
	id := held(t, origin)
	run := func(name string, test func(*testing.T, *testchain.Chain)) {
		t.Run(name, func(t *testing.T) { test(t, origin.Fork(t)) })
	}
	run("takes no vote of any kind", func(t *testing.T, c *testchain.Chain) {
		refused(t, c, &v1.MsgVote{ProposalId: id, Voter: holder, Option: v1.OptionNo}, types.ErrProposalHeld)
		refused(t, c, &v1beta1.MsgVote{ProposalId: id, Voter: holder, Option: v1beta1.OptionNo}, types.ErrProposalHeld)
		refused(t, c, &v1.MsgVoteWeighted{ProposalId: id, Voter: holder, Options: v1.NewNonSplitVoteOption(v1.OptionNo)}, types.ErrProposalHeld)
	})
	run("takes no step that is another's, or late", func(t *testing.T, c *testchain.Chain) {
		other := contested(c)
		step := c.GovStepMsg(id)
		misdirected := *step
		misdirected.ProposalId = other
		refused(t, c, &misdirected, types.ErrProposalNotHeld)
		c.Time = *c.GovCount(id).Latest().Deadline
		refused(t, c, step, types.ErrProposalNotHeld)
	})
	run("lets a later one go first", func(t *testing.T, c *testchain.Chain) {
		c.EditGovParams(func(p *v1.Params) { p.VotingPeriod, p.ExpeditedVotingPeriod = new(time.Minute), new(time.Second) })
		later := c.Propose(false)
		c.GovVote(holder, later, v1.OptionYes)
		c.CloseProposal(later)
		require.Equal(t, v1.StatusPassed, c.Proposal(later).Status)
		require.Empty(t, c.GovCount(later).Counts, "nothing is hidden once every holder has voted")
		require.True(t, c.GovCount(id).Held)
	})
	run("keeps the rules of its close", func(t *testing.T, c *testchain.Chain) {
		c.EditGovParams(func(p *v1.Params) {
			p.Quorum, p.Threshold, p.ExpeditedThreshold, p.VetoThreshold = "1", "0.99", "1", "0.001"
		})
		c.FinishHold(id)
		require.Equal(t, v1.StatusPassed, c.Proposal(id).Status)
	})
	run("ends although the count is turned off", func(t *testing.T, c *testchain.Chain) {
		c.UpdateParams(func(p *types.Params) { p.CountForGov = false })
		c.FinishHold(id)
		require.Equal(t, v1.StatusPassed, c.Proposal(id).Status)
		next := contested(c)
		c.CloseProposal(next)
		require.Equal(t, v1.StatusRejected, c.Proposal(next).Status)
	})
	run("ends although no stake is left", func(t *testing.T, c *testchain.Chain) {
		c.Slash(0, 100, c.Height)
		c.EndBlock()
		c.FinishHold(id)
		require.NotEqual(t, v1.StatusVotingPeriod, c.Proposal(id).Status)
	})
	run("is let go if it vanishes", func(t *testing.T, c *testchain.Chain) {
		require.NoError(t, c.Gov.DeleteProposal(c.Context(), id))
		c.EndBlock()
		require.False(t, c.GovCount(id).Held)
		c.Restart("next").EndBlock()
	})
	run("fails as in x/gov if it cannot be decoded", func(t *testing.T, c *testchain.Chain) {
		proposal := c.Proposal(id)
		proposal.Messages = []*codectypes.Any{{TypeUrl: "/gone.MsgGone"}}
		require.NoError(t, c.Gov.Proposals.Set(c.Context(), id, proposal))
		c.EndBlock()
		require.False(t, c.GovCount(id).Held)
		require.Equal(t, v1.StatusFailed, c.Proposal(id).Status)
		c.EndBlock()
	})
}

func TestEachProposalIsCountedAfterTheOneBeforeHasRun(t *testing.T) {
	c, gov := lendingChain(t), testchain.GovAuthority()
	// x/gov's own account is the one holder whose stake a proposal can change.
	c.Fund(gov, c.Coin(1000))
	c.MustDeliver(stakingtypes.NewMsgDelegate(gov, testchain.Validator(0), c.Coin(1000)))
	c.MustDeliver(c.FollowMsg(gov, "", nil, testchain.To(0, 10)))
	first := c.Propose(false, stakingtypes.NewMsgUndelegate(gov, testchain.Validator(0), c.Coin(400)))
	second := contested(c)
	for _, voter := range []string{gov, holder} {
		c.GovVote(voter, first, v1.OptionYes)
	}
	c.CloseProposal(second)
	require.Equal(t, v1.StatusPassed, c.Proposal(first).Status)

	// What is left of that stake has not been read again, so it counts for its validator.
	count := c.GovCount(second).Latest()
	require.EqualValues(t, 300, count.HiddenPower)
	require.Equal(t, c.Coin(700).Amount, count.PublicTally[types.GOV_OPTION_NO.Cell()])
}

func TestAskingAboutAnEndedProposalReadsNoDelegate(t *testing.T) {
	c := lendingChain(t)
	ended := held(t, c)
	c.FinishHold(ended)
	open := contested(c)
	gasOf := func(id uint64) uint64 {
		ctx := c.Context().WithGasMeter(storetypes.NewInfiniteGasMeter())
		_, err := keeper.NewQueryServer(c.Keeper).GovCount(ctx, &types.QueryGovCountRequest{ProposalId: id})
		require.NoError(t, err)
		return ctx.GasMeter().GasConsumed()
	}
	endedGas, openGas := gasOf(ended), gasOf(open)
	c.MustDeliver(&types.MsgRegister{Sender: c.Account("third", 1), Stake: c.Coin(1)})
	require.Equal(t, endedGas, gasOf(ended))
	require.Greater(t, gasOf(open), openGas)
	require.Len(t, c.GovCount(open).Choices, 2)
}

func TestNoParamsStopTheCount(t *testing.T) {
	origin := lendingChain(t)
	for _, rules := range [][3]string{
		{"0", "1", "0.000000000000000001"}, {"1", "0.000000000000000001", "0.999999999999999998"}, {"0.333333333333333333", "0.334", "0.666666666666666667"},
	} {
		c := origin.Fork(t)
		c.EditGovParams(func(p *v1.Params) {
			p.Quorum, p.VetoThreshold, p.Threshold, p.ExpeditedThreshold = rules[0], rules[1], rules[2], "1"
		})
		id := contested(c)
		c.CloseProposal(id)
		c.FinishHold(id)
		require.NotEqual(t, types.GOV_METHOD_FALLBACK, c.GovCount(id).Latest().Method, rules)
		require.Equal(t, rules[0] != "1", c.Proposal(id).Status == v1.StatusPassed, rules)
	}
}

func TestDeductionsTakeBoundedWorkInABlock(t *testing.T) {
	c := lendingChain(t)
	voters := testchain.Addresses("voter", 4)
	for i, name := range []string{"voter0", "voter1", "voter2", "voter3"} {
		c.MustDeliver(c.FollowMsg(c.Staker(name, 1), "", nil, testchain.To(uint32(i%2), 1)))
	}
	var last uint64
	for range 400 {
		last = contested(c)
		for _, voter := range voters {
			c.GovVote(voter, last, v1.OptionAbstain)
		}
	}
	c.CloseProposal(last)
	c.EndBlock()
	require.NotNil(t, c.GovCount(1).Latest().Deadline)
	require.Nil(t, c.GovCount(last).Latest().Deadline, "the committee's time starts after the deductions")
	for range 10 {
		c.EndBlock()
	}
	c.FinishHold(last)
	require.Equal(t, v1.StatusPassed, c.Proposal(last).Status)
}

func TestEarlierEscrowKeepsAKeyFromCounting(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithValidators(1), testchain.WithDelegates(1, 1), testchain.WithGov(),
		testchain.WithParams(func(p *types.Params) { p.CountForGov = false }))
	saver := c.Account("saver", 1000)
	c.Delegate(saver, testchain.To(0, 500))
	c.UpdateParams(func(p *types.Params) { p.CountForGov = true })
	refused(t, c, c.RedelegateMsg(saver, "", nil, testchain.To(0, 900)), types.ErrStakeOnly)
	refused(t, c, c.DelegateMsg(c.Account("other", 5), nil, testchain.To(0, 5)), types.ErrStakeOnly)
	c.Staker("holder", 300)
	outcome := func() v1.ProposalStatus {
		c.MustDeliver(c.FollowMsg(holder, "", nil, testchain.To(0, 3)))
		id := contested(c)
		c.CloseProposal(id)
		c.FinishHold(id)
		return c.Proposal(id).Status
	}
	require.Equal(t, v1.StatusRejected, outcome())
	c.ReplaceKey(2, testchain.Members(3)...)
	require.Equal(t, v1.StatusPassed, outcome())
	c.MustDeliver(&types.MsgUndelegate{Sender: saver})
	require.Equal(t, c.Coin(1000), c.Balance(saver))
}

func TestAGenesisWithABadCountIsRefused(t *testing.T) {
	c := lendingChain(t)
	c.FinishHold(held(t, c))
	c.MustDeliver(c.FollowMsg(c.Staker("voter", 5), "", nil, testchain.To(1, 1)))
	id := contested(c)
	c.GovVote(testchain.Address("voter"), id, v1.OptionNo)
	c.CloseProposal(id)
	for name, spoil := range map[string]func(*types.GenesisState){
		"count_for_gov is off":    func(g *types.GenesisState) { g.Params.CountForGov = false },
		"past the next key":       func(g *types.GenesisState) { g.GovCountFromKey = 9 },
		"no lent stake behind it": func(g *types.GenesisState) { g.LentStakes = g.LentStakes[1:] },
		"does not fit a follower": func(g *types.GenesisState) { g.LentStakes[0].Power++ },
		"positive shares":         func(g *types.GenesisState) { g.LentStakes[0].Shares[0].Shares = math.LegacyZeroDec() },
		"out of order":            func(g *types.GenesisState) { g.GovCounts[0], g.GovCounts[1] = g.GovCounts[1], g.GovCounts[0] },
		"is not the one":          func(g *types.GenesisState) { g.GovCounts[0].Count.Verdict = types.GOV_VERDICT_VETOED },
		"stop short":              func(g *types.GenesisState) { g.GovCounts[0].BlindSteps = g.GovCounts[0].BlindSteps[:2] },
		"out of range":            func(g *types.GenesisState) { g.GovCounts[1].Count.PublicTally = nil },
		"not a share":             func(g *types.GenesisState) { g.GovCounts[1].Count.Rules.Threshold.Denominator = 0 },
		"is no option":            func(g *types.GenesisState) { g.GovCounts[1].Count.Choices[0].Option = 9 },
		"do not fit together":     func(g *types.GenesisState) { g.GovCounts[1].Held = false },
		"cells":                   func(g *types.GenesisState) { g.GovCounts[1].Count.Cells = nil },
		"deduction 0":             func(g *types.GenesisState) { g.GovCounts[1].Pending[0].Holder = yea },
	} {
		genesis := c.Export()
		spoil(genesis.Kite)
		_, err := c.Import(genesis, "next")
		require.ErrorContains(t, err, name)
	}
}

func TestAnImportMarksAHolderWhoseSharesHaveGone(t *testing.T) {
	c := lendingChain(t)
	genesis := c.Export()
	genesis.Kite.LentStakes[0].Shares[0].Validator = testchain.Validator(7)
	next, err := c.Import(genesis, "next")
	require.NoError(t, err)
	next.EndBlock()
	require.Equal(t, c.Export().Kite.LentStakes, next.Export().Kite.LentStakes)
}

func TestADamagedVoteCountsForNothing(t *testing.T) {
	c := lendingChain(t)
	id := contested(c)
	vote := v1.Vote{ProposalId: id, Voter: yea, Options: v1.WeightedVoteOptions{{Option: 9, Weight: "1"}, {Option: v1.OptionYes, Weight: "much"}}}
	require.NoError(t, c.Gov.Votes.Set(c.Context(), collections.Join(id, sdk.MustAccAddressFromBech32(yea)), vote))
	c.CloseProposal(id)
	c.FinishHold(id)
	require.Equal(t, v1.StatusRejected, c.Proposal(id).Status)
}
