package keeper_test

import (
	"slices"
	"testing"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

const sendURL = "/cosmos.bank.v1beta1.MsgSend"

func grant(c *testchain.Chain, budget uint64, urls ...string) *types.MsgGrantTopic {
	return &types.MsgGrantTopic{Authority: treasury, Grant: types.TopicGrant{Topic: "grants", MessageTypes: urls, Budget: sdk.NewCoins(c.Coin(budget))}}
}

// trusted has a holder who trusts delegate 0 with the topic "grants", and delegate 1 with all else.
func trusted(t *testing.T) *testchain.Chain {
	c := guarded(t, "require_topic_grants=true")
	c.Fund(treasury, c.Coin(100), sdk.NewInt64Coin("uother", 5))
	holder := c.Account("holder", 50)
	c.Delegate(holder, to(1, 50))
	c.Redelegate(holder, "grants", to(0, 50))
	return c
}

func onTopic(t *testing.T, msgs ...sdk.Msg) election {
	e := proposal(t, msgs...)
	e.Topic = "grants"
	return e
}

func TestAProposalBeyondItsTopicsGrantCountsGeneralPower(t *testing.T) {
	c := trusted(t)
	requireCounts := func(topic bool, msgs ...sdk.Msg) {
		t.Helper()
		e := onTopic(t, msgs...)
		tried, err := c.Query.DryRun(t.Context(), &types.QueryDryRunRequest{Messages: e.Messages, Topic: e.Topic})
		require.NoError(t, err)
		require.Equal(t, !topic, tried.TopicDeclined)

		fork := c.Fork(t)
		id := fork.OpenElection(e)
		want, declined := powers{0: 1, 1: 52, 2: 3}, "grants"
		if topic {
			want, declined = powers{0: 51, 1: 2, 2: 3}, ""
		}
		require.Equal(t, want, fork.SnapshotPowers(id))
		require.Equal(t, declined, fork.Election(id).DeclinedTopic)
		requireBalance(t, restarted(t, fork), treasury, 100)
	}
	requireCounts(true)
	requireCounts(false, pay(c, treasury, 1))

	c.MustDeliver(grant(c, 10, sendURL))
	requireCounts(true, pay(c, treasury, 4), pay(c, treasury, 6))
	requireCounts(false, pay(c, treasury, 4), pay(c, treasury, 7))
	requireCounts(false, &banktypes.MsgSend{FromAddress: treasury, ToAddress: stranger, Amount: sdk.NewCoins(sdk.NewInt64Coin("uother", 1))})
	requireCounts(false, pay(c, treasury, 1), &types.MsgReshare{Authority: treasury, Threshold: 1, Members: delegates[:1]})

	c.MustDeliver(change("require_topic_grants=false"))
	requireCounts(true, pay(c, treasury, 100))
}

func TestATopicSpendsItsBudgetOnce(t *testing.T) {
	c := trusted(t)
	c.MustDeliver(grant(c, 10, sendURL))
	var executes []*types.MsgExecute
	for range 2 {
		id := c.OpenElection(onTopic(t, pay(c, treasury, 6)))
		c.Vote(delegates[0], id, yes)
		c.Tally(id)
		executes = append(executes, &types.MsgExecute{Sender: stranger, ElectionId: id})
	}
	c.EndBlockAt(c.Time.Add(c.Params().Timelock))

	revoked := c.Fork(t)
	revoked.MustDeliver(grant(c, 0))
	refused(t, restarted(t, revoked), executes[0], types.ErrExecutionFailed)

	c.MustDeliver(executes[0])
	c = restarted(t, c)
	refused(t, c, executes[1], types.ErrExecutionFailed)
	listed, err := c.Query.TopicGrants(t.Context(), &types.QueryTopicGrantsRequest{})
	require.NoError(t, err)
	require.Equal(t, []types.TopicGrant{grant(c, 4, sendURL).Grant}, listed.Grants)
	requireBalance(t, c, stranger, 6)
}

func TestAStoredGrantGivesNoRightThatNoBudgetCounts(t *testing.T) {
	c := trusted(t)
	register := &types.MsgRegister{Sender: treasury, Stake: c.Coin(1)}
	stored := grant(c, 10, sendURL, sdk.MsgTypeURL(register))
	genesis := c.Export()
	genesis.Kite.TopicGrants = []types.TopicGrant{stored.Grant}
	c, err := c.Import(genesis, c.ChainID)
	require.NoError(t, err)
	require.Equal(t, genesis.Kite.TopicGrants, restarted(t, c).Export().Kite.TopicGrants)

	require.Equal(t, "grants", c.Election(c.CreateElection(onTopic(t, pay(c, treasury, 1)))).Topic)
	require.Equal(t, "grants", c.Election(c.CreateElection(onTopic(t, register))).DeclinedTopic)
	refused(t, c, stored, types.ErrInvalidGrant)

	c.Keeper.SetHost(vouchingHost(sdk.MsgTypeURL(register)))
	require.Equal(t, "grants", c.Election(c.CreateElection(onTopic(t, register))).Topic)
	c.MustDeliver(grant(c, 0, sdk.MsgTypeURL(register)))
	require.Empty(t, c.Election(c.CreateElection(onTopic(t, register))).Topic, "what leaves the treasury still counts")
}

// vouchingHost lets one more type of message be granted.
type vouchingHost string

func (h vouchingHost) Grantable(typeURL string) bool      { return typeURL == string(h) }
func (vouchingHost) CheckProposal(_, _ sdk.Context) error { return nil }

func (vouchingHost) GetConsensusParams(ctx sdk.Context) cmtproto.ConsensusParams {
	return ctx.ConsensusParams()
}

func TestABadGrantIsRefused(t *testing.T) {
	c := newChain(t)
	good := grant(c, 1, sendURL)
	for _, msg := range []*types.MsgGrantTopic{
		grant(c, 1), grant(c, 1, sendURL, sendURL), grant(c, 1, "MsgSend"), grant(c, 1, "/no.Such"),
		grant(c, 1, "/kite.v1.MsgGrantTopic"), grant(c, 1, "/kite.v1.MsgChangeParams"), grant(c, 1, slices.Repeat([]string{sendURL}, 33)...),
		edited(good, func(m *types.MsgGrantTopic) { m.Grant.Budget = sdk.Coins{c.Coin(1), c.Coin(1)} }),
	} {
		refused(t, c, msg, types.ErrInvalidGrant)
	}
	refused(t, c, edited(good, func(m *types.MsgGrantTopic) { m.Grant.Topic = "" }), types.ErrInvalidTopic)
	refused(t, c, edited(good, func(m *types.MsgGrantTopic) { m.Authority = stranger }), sdkerrors.ErrUnauthorized)
	requireEvent(t, c.MustDeliver(good), &types.EventTopicGranted{Grant: good.Grant})

	genesis := c.Export()
	genesis.Kite.TopicGrants = append(genesis.Kite.TopicGrants, good.Grant)
	_, err := c.Import(genesis, c.ChainID)
	require.ErrorContains(t, err, "repeated or out of order")
}

func TestADryRunTriesTheMessagesTogetherAndKeepsNothing(t *testing.T) {
	c := newChain(t)
	c.Fund(treasury, c.Coin(5))
	e := proposal(t, pay(c, treasury, 3), pay(c, treasury, 3))
	try := func(request *types.QueryDryRunRequest) *types.QueryDryRunResponse {
		before := c.Hash()
		response, err := c.Query.DryRun(t.Context(), request)
		require.NoError(t, err)
		require.Equal(t, before, c.Hash())
		return response
	}
	stored := &types.QueryDryRunRequest{ElectionId: c.CreateElection(e)}
	for _, request := range []*types.QueryDryRunRequest{stored, {Messages: e.Messages}} {
		require.Contains(t, try(request).Failure, "insufficient funds")
		require.EqualValues(t, 2, try(request).FailedMessage)
	}
	c.Fund(treasury, c.Coin(1))
	require.Equal(t, &types.QueryDryRunResponse{GasUsed: try(stored).GasUsed}, try(stored))
	require.Contains(t, try(&types.QueryDryRunRequest{Messages: proposal(t, pay(c, stranger, 1)).Messages}).Failure, "only signer")
	require.Contains(t, try(&types.QueryDryRunRequest{Messages: proposal(t, change("max_active_delegates=20000")).Messages}).Failure, "costliest start")

	c.BlockGas = try(stored).GasUsed
	require.Contains(t, try(stored).Failure, "more gas than a block")
	_, err := c.Query.DryRun(t.Context(), &types.QueryDryRunRequest{Messages: slices.Repeat(e.Messages, 17)})
	require.ErrorIs(t, err, types.ErrInvalidProposalMsg)
}
