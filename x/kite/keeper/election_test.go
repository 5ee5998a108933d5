package keeper_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestCreationRefusals(t *testing.T) {
	c := newChain(t, testchain.WithParams(func(p *types.Params) { p.MaxDisclosure, p.MaxOpenElections = types.DISCLOSURE_OUTCOME, 1 }))
	good := &election{Sender: c.Account("creator", 20), Title: "A question"}
	options := func(n int) []string { return testchain.Addresses("option", n) }
	for _, test := range []struct {
		want error
		edit func(*election)
	}{
		{types.ErrInvalidText, func(m *election) { m.Title = "" }},
		{types.ErrInvalidText, func(m *election) { m.Title = "two\nlines" }},
		{types.ErrInvalidText, func(m *election) { m.Description = strings.Repeat("a", types.MaxDescriptionLength+1) }},
		{types.ErrInvalidText, func(m *election) { m.Options = []string{"a", "\x1b[2J"} }},
		{types.ErrInvalidOptions, func(m *election) { m.Options = options(1) }},
		{types.ErrInvalidOptions, func(m *election) { m.Options = options(33) }},
		{types.ErrInvalidOptions, func(m *election) { m.Options = []string{"a", "A"} }},
		{types.ErrInvalidOptions, func(m *election) { m.Options = []string{"a", "b,c"} }},
		{types.ErrInvalidOptions, func(m *election) { m.Options, m.Ranks = options(6), 5 }},
		{types.ErrInvalidOptions, func(m *election) { m.Options, m.Ranks = options(11), 3 }},
		{types.ErrInvalidTopic, func(m *election) { m.Topic = "a b" }},
		{types.ErrDisclosureTooHigh, func(m *election) { m.Disclosure = types.DISCLOSURE_PERCENT }},
		{types.ErrDisclosureTooHigh, func(m *election) { m.Disclosure = -1 }},
		{types.ErrInsufficientFunds, func(m *election) { m.Sender = stranger }},
	} {
		refused(t, c, edited(good, test.edit), test.want)
	}
	refused(t, newChain(t, testchain.BeforeKeygen()), good, types.ErrNoCommittee)
	requireEvent(t, c.MustDeliver(good), &types.EventElectionCreated{ElectionId: 1, Creator: good.Sender})
	require.Equal(t, types.DISCLOSURE_OUTCOME, c.Election(1).Disclosure)
	refused(t, c, good, types.ErrTooManyElections)
}

func TestOnlyTheCreatorStartsOnceAndInTime(t *testing.T) {
	c := newChain(t, testchain.WithParams(func(p *types.Params) { p.VotingDelay, p.MaxStartsPerBlock = time.Hour, 1 }))
	id, second := c.CreateElection(open), c.CreateElection(open)
	creator := c.Election(id).Creator
	start := &types.MsgStartElection{Sender: creator, ElectionId: id}
	refused(t, c, start, types.ErrStartTooEarly)
	c.EndBlockAt(c.Election(id).StartAfter)
	refused(t, c, &types.MsgStartElection{Sender: stranger, ElectionId: id}, types.ErrNotCreator)
	refused(t, c, &types.MsgCancelElection{Sender: stranger, ElectionId: id}, types.ErrNotCreator)
	refused(t, c, &types.MsgStartElection{Sender: creator, ElectionId: 9}, types.ErrElectionNotFound)

	c.MustDeliver(start)
	refused(t, c, start, types.ErrAlreadyStarted)
	refused(t, c, &types.MsgStartElection{Sender: creator, ElectionId: second}, types.ErrTooManyStarts)
	c.Delegate(c.Account("holder", 7), to(0, 7))
	c.EndBlock()
	require.Equal(t, powers{0: 8, 1: 2, 2: 3}, c.SnapshotPowers(id), "the snapshot is of the end of the block")
	refused(t, c, start, types.ErrAlreadyStarted)
	refused(t, c, &types.MsgCancelElection{Sender: creator, ElectionId: id}, types.ErrAlreadyStarted)

	c.Time = c.Election(second).StartBy
	refused(t, c, &types.MsgStartElection{Sender: creator, ElectionId: second}, types.ErrElectionEnded)
}

func TestDepositRules(t *testing.T) {
	for name, test := range map[string]struct {
		end      func(*testchain.Chain, uint64)
		outcome  types.Outcome
		refunded uint64
	}{
		"cancelled": {func(c *testchain.Chain, id uint64) {
			c.MustDeliver(&types.MsgCancelElection{Sender: c.Election(id).Creator, ElectionId: id})
		}, types.OUTCOME_CANCELLED, 10},
		"never started": {func(c *testchain.Chain, id uint64) { c.EndBlockAt(c.Election(id).StartBy) }, types.OUTCOME_EXPIRED, 0},
		"never tallied": {func(c *testchain.Chain, id uint64) {
			c.StartElection(id)
			c.CloseVoting(id)
			c.EndBlockAt(c.Election(id).Deadline())
		}, types.OUTCOME_EXPIRED, 10},
		"no quorum": {func(c *testchain.Chain, id uint64) { c.StartElection(id); c.Tally(id) }, types.OUTCOME_NO_QUORUM, 0},
		"decided": {func(c *testchain.Chain, id uint64) {
			c.StartElection(id)
			c.Vote(delegates[0], id, abstain)
			c.Tally(id)
		}, types.OUTCOME_REJECTED, 10},
	} {
		t.Run(name, func(t *testing.T) {
			c := newChain(t, testchain.WithParams(func(p *types.Params) { p.Quorum = 1 }))
			id := c.CreateElection(open)
			requireBalance(t, c, testchain.Escrow(), 16)
			test.end(c, id)
			require.Equal(t, test.outcome, c.Election(id).Result.Outcome)
			requireBalance(t, c, testchain.Address("creator"), test.refunded)
			requireBalance(t, c, treasury, 10-test.refunded)
			requireBalance(t, c, testchain.Escrow(), 6)
		})
	}
}

func TestAnElectionEndsEvenIfTheBankKeepsItsDeposit(t *testing.T) {
	c := newChain(t)
	id := voted(c, open)
	c.Bank.AppendSendRestriction(func(context.Context, sdk.AccAddress, sdk.AccAddress, sdk.Coins) (sdk.AccAddress, error) {
		return nil, errors.New("frozen")
	})
	require.Equal(t, []uint64{3, 2, 1}, c.Tally(id).Totals)
	require.Equal(t, types.DEPOSIT_STATE_HELD, c.Election(id).DepositState)
	requireBalance(t, c, testchain.Escrow(), 16)
	require.Equal(t, c.Hash(), c.Restart(c.ChainID).Hash())
}

func TestSnapshotProofsLeadToTheRoot(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(1, 2, 3, 4, 5))
	id := c.CreateElection(open)
	started := testchain.Events[*types.EventVotingStarted](t, c.StartElection(id))
	for _, address := range testchain.Addresses("delegate", 5) {
		proof, err := c.Query.SnapshotProof(t.Context(), &types.QuerySnapshotProofRequest{ElectionId: id, Address: address})
		require.NoError(t, err)
		require.NoError(t, proof.Verify())
		require.Equal(t, started[0].SnapshotRoot, proof.Snapshot.Root)
		proof.Power.Ciphertext = flipped(proof.Power.Ciphertext, 40)
		require.Error(t, proof.Verify())
	}
	var slots []uint32
	for page := (&query.PageRequest{Limit: 2}); page != nil; {
		reply, err := c.Query.Snapshot(t.Context(), &types.QuerySnapshotRequest{ElectionId: id, Pagination: page})
		require.NoError(t, err)
		require.LessOrEqual(t, len(reply.Powers), 2)
		for _, power := range reply.Powers {
			slots = append(slots, power.Slot)
		}
		if page.Key = reply.Pagination.NextKey; page.Key == nil {
			page = nil
		}
	}
	require.Equal(t, []uint32{0, 1, 2, 3, 4}, slots)
}

type hook func(context.Context, types.Election) error

func (h hook) AfterElectionEnded(ctx context.Context, e types.Election) error { return h(ctx, e) }

func TestAFailingHookLosesOnlyItsOwnChanges(t *testing.T) {
	c := newChain(t)
	c.Fund(treasury, c.Coin(10))
	paying := func(then func(sdk.Context) error) hook {
		return func(ctx context.Context, e types.Election) error {
			require.Equal(t, types.OUTCOME_EXPIRED, e.Result.Outcome)
			require.NoError(t, c.Bank.SendCoins(ctx, types.TreasuryAddress(), sdk.MustAccAddressFromBech32(stranger), sdk.NewCoins(c.Coin(1))))
			return then(sdk.UnwrapSDKContext(ctx))
		}
	}
	c.Keeper.AddHooks(
		paying(func(sdk.Context) error { return errors.New("no") }),
		paying(func(sdk.Context) error { panic("no") }),
		paying(func(ctx sdk.Context) error { ctx.GasMeter().ConsumeGas(types.GasPerHook, "all"); return nil }),
		paying(func(sdk.Context) error { return nil }),
	)
	id := c.CreateElection(open)
	c.EndBlockAt(c.Election(id).StartBy)
	c.EndBlock()
	require.Equal(t, types.PHASE_ENDED, c.Election(id).Phase)
	requireBalance(t, c, stranger, 1)
}
