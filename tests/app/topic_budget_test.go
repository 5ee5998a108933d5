package app_test

import (
	"slices"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	vestingtypes "github.com/cosmos/cosmos-sdk/x/auth/vesting/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

// govern runs messages as a general election would.
func (n *testNode) govern(msgs ...sdk.Msg) {
	for _, msg := range msgs {
		_, err := n.MsgServiceRouter().Handler(msg)(n.state(), msg)
		require.NoError(n.t, err, "%T", msg)
	}
	n.block()
}

func grantOf(budget sdk.Coins, urls ...string) *types.MsgGrantTopic {
	return &types.MsgGrantTopic{Authority: treasury, Grant: types.TopicGrant{Topic: "art", MessageTypes: urls, Budget: budget}}
}

// withinBudget reports whether a topic that is granted the messages' types could send them with that budget.
func (n *testNode) withinBudget(budget sdk.Coins, msgs ...sdk.Msg) bool {
	var urls []string
	for _, msg := range msgs {
		urls = append(urls, sdk.MsgTypeURL(msg))
	}
	n.govern(grantOf(budget, urls...))
	packed, err := txtypes.SetMsgs(msgs)
	require.NoError(n.t, err)
	reply, err := n.Query(n.t.Context(), &abci.RequestQuery{
		Path: "/kite.v1.Query/DryRun", Data: n.Encoding.Codec.MustMarshal(&types.QueryDryRunRequest{Messages: packed, Topic: "art"}),
	})
	require.NoError(n.t, err)
	var response types.QueryDryRunResponse
	require.NoError(n.t, response.Unmarshal(reply.Value))
	require.Empty(n.t, reply.Log+response.Failure)
	return !response.TopicDeclined
}

func TestEveryOutflowCountsAgainstATopicsBudget(t *testing.T) {
	n := newGenesis(t, 2).start()
	user := n.address("user0")
	friend, newcomer := user.String(), sdk.AccAddress(make([]byte, 20)).String()
	first, second := sdk.ValAddress(n.address(localnet.Validator(0))).String(), sdk.ValAddress(n.address(localnet.Validator(1))).String()
	coin, other := sdk.NewInt64Coin(app.Denom, 500_000), sdk.NewInt64Coin("uother", 7)
	coins, stake := sdk.Coins{coin}, sdk.NewInt64Coin(app.Denom, 100_000_000_000)
	n.mint(types.TreasuryAddress(), other)
	n.govern(change("require_topic_grants", "true"),
		&distrtypes.MsgFundCommunityPool{Depositor: treasury, Amount: coins.Add(other)},
		&stakingtypes.MsgDelegate{DelegatorAddress: treasury, ValidatorAddress: first, Amount: stake})
	unbondedAt := n.LastBlockHeight()
	n.govern(&stakingtypes.MsgUndelegate{DelegatorAddress: treasury, ValidatorAddress: first, Amount: coin})
	n.govern(&distrtypes.MsgDepositValidatorRewardsPool{Depositor: friend, ValidatorAddress: first, Amount: sdk.Coins{stake}})

	costs := func(amount sdk.Coins, msgs ...sdk.Msg) {
		t.Helper()
		assert.True(t, n.withinBudget(amount, msgs...), "%T with all of %s", msgs[0], amount)
		for _, part := range amount {
			assert.False(t, n.withinBudget(amount.Sub(sdk.NewInt64Coin(part.Denom, 1)), msgs...), "%T with less than %s", msgs[0], part)
		}
	}
	pay := &banktypes.MsgSend{FromAddress: treasury, ToAddress: friend, Amount: coins}
	for _, msg := range []sdk.Msg{
		pay,
		&banktypes.MsgMultiSend{Inputs: []banktypes.Input{{Address: treasury, Coins: coins}}, Outputs: []banktypes.Output{{Address: friend, Coins: coins}}},
		&vestingtypes.MsgCreatePermanentLockedAccount{FromAddress: treasury, ToAddress: newcomer, Amount: coins},
		&distrtypes.MsgFundCommunityPool{Depositor: treasury, Amount: coins},
		&distrtypes.MsgDepositValidatorRewardsPool{Depositor: treasury, ValidatorAddress: second, Amount: coins},
		&distrtypes.MsgCommunityPoolSpend{Authority: treasury, Recipient: treasury, Amount: coins},
		&stakingtypes.MsgDelegate{DelegatorAddress: treasury, ValidatorAddress: second, Amount: coin},
		&stakingtypes.MsgBeginRedelegate{DelegatorAddress: treasury, ValidatorSrcAddress: first, ValidatorDstAddress: second, Amount: coin},
		&stakingtypes.MsgCancelUnbondingDelegation{DelegatorAddress: treasury, ValidatorAddress: first, Amount: coin, CreationHeight: unbondedAt},
	} {
		costs(coins, msg)
	}
	costs(coins.Add(other), &distrtypes.MsgCommunityPoolSpend{Authority: treasury, Recipient: friend, Amount: coins.Add(other)})

	withdraw := &distrtypes.MsgWithdrawDelegatorReward{DelegatorAddress: treasury, ValidatorAddress: first}
	unbond := &stakingtypes.MsgUndelegate{DelegatorAddress: treasury, ValidatorAddress: first, Amount: coin}
	costs(nil, withdraw, unbond, &upgradetypes.MsgSoftwareUpgrade{Authority: treasury, Plan: upgradetypes.Plan{Name: "next", Height: 1e6}})
	costs(coins, withdraw, pay)

	n.govern(&distrtypes.MsgSetWithdrawAddress{DelegatorAddress: treasury, WithdrawAddress: friend})
	branch, _ := n.state().CacheContext()
	rewards, err := n.DistributionKeeper.WithdrawDelegationRewards(branch, types.TreasuryAddress(), sdk.ValAddress(n.address(localnet.Validator(0))))
	require.NoError(t, err)
	require.True(t, rewards.IsAllPositive())
	costs(rewards, withdraw)
	costs(rewards, unbond)

	update, _ := n.consensusUpdate(func(*cmtproto.ConsensusParams) {}).(*consensustypes.MsgUpdateParams)
	costs(nil, update)
	update.Auth = &cmtproto.AuthorityParams{Authority: friend}
	assert.False(t, n.withinBudget(coins, update), "the authority spends the community pool")
}

// A message that a later SDK brings turns up in this list, until someone has found that all it moves is counted.
func TestWhatNoBudgetCountsCannotBeGranted(t *testing.T) {
	n := newNode(t)
	var refused []string
	for _, url := range n.Encoding.Codec.InterfaceRegistry().ListImplementations(sdk.MsgInterfaceProtoName) {
		if n.MsgServiceRouter().HandlerByTypeURL(url) != nil && n.dryRun(grantOf(nil, url)) != "" {
			refused = append(refused, url)
		}
	}
	for _, own := range []string{"Delegate", "Register", "SetCircuitKeys", "Veto", "Vote", "VoteAsHolder"} {
		assert.Contains(t, refused, "/kite.v1.Msg"+own)
	}
	assert.ElementsMatch(t, []string{
		"/cosmos.authz.v1beta1.MsgExec", "/cosmos.authz.v1beta1.MsgGrant", "/cosmos.feegrant.v1beta1.MsgGrantAllowance",
		"/cosmos.distribution.v1beta1.MsgSetWithdrawAddress",
		"/cosmos.staking.v1beta1.MsgCreateValidator", "/cosmos.staking.v1beta1.MsgEditValidator", "/cosmos.staking.v1beta1.MsgRotateConsPubKey",
	}, slices.DeleteFunc(refused, func(url string) bool { return url[:5] == "/kite" }))
}
