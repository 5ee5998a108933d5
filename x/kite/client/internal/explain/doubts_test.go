package explain

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

func warningsOf(t *testing.T, c Chain, e types.Election, msgs ...sdk.Msg) string {
	e.Messages = nodetest.Pack(t, msgs...)
	return strings.Join(c.Proposal(t.Context(), e).Warnings, "\n")
}

func TestADenomThatTheChainLacksIsWarnedOf(t *testing.T) {
	coin := sdk.NewInt64Coin("uatom", 5)
	coins := sdk.Coins{coin, nodetest.Kite(1)}
	pay := &banktypes.MsgSend{FromAddress: "t", ToAddress: "ann", Amount: coins}
	lacking, having := chain(&banktypes.QuerySupplyOfResponse{Amount: sdk.NewInt64Coin("uatom", 0)}), chain(&banktypes.QuerySupplyOfResponse{Amount: coin})
	authz.RegisterInterfaces(lacking.Codec.InterfaceRegistry())
	for _, msg := range []sdk.Msg{
		pay,
		&authz.MsgExec{Msgs: nodetest.Pack(t, pay, pay)},
		&distrtypes.MsgCommunityPoolSpend{Amount: coins},
		&stakingtypes.MsgDelegate{Amount: coin},
		&stakingtypes.MsgUpdateParams{Params: stakingtypes.Params{BondDenom: "uatom"}},
		&banktypes.MsgSetSendEnabled{SendEnabled: []*banktypes.SendEnabled{{Denom: "uatom"}}},
		&types.MsgGrantTopic{Grant: types.TopicGrant{Topic: "art", MessageTypes: []string{sdk.MsgTypeURL(pay)}, Budget: coins}},
	} {
		require.Equal(t, `message 1 names the denom "uatom", which this chain does not have; its own token is ukite`, warningsOf(t, lacking, types.Election{}, msg), "%T", msg)
		require.Empty(t, warningsOf(t, having, types.Election{}, msg), "%T", msg)
	}
	require.Empty(t, warningsOf(t, chain(), types.Election{}, pay), "the node does not say")
	require.Contains(t, warningsOf(t, having, types.Election{}, &banktypes.MsgSetSendEnabled{SendEnabled: []*banktypes.SendEnabled{{Denom: "uk\u0456te\x1b"}}}), `"uk\u0456te\x1b"`)

	for i := range 100 {
		pay.Amount = pay.Amount.Add(sdk.NewInt64Coin(fmt.Sprint("dust", i), 1))
	}
	many := warningsOf(t, lacking, types.Election{}, pay)
	require.Equal(t, maxDenomLookups, strings.Count(many, "does not have"))
	require.Contains(t, many, "more denoms than were looked up")
}

func TestAGrantThatNoBudgetLimitsIsWarnedOf(t *testing.T) {
	grant := &types.MsgGrantTopic{Grant: types.TopicGrant{Topic: "ops", MessageTypes: []string{sdk.MsgTypeURL(&upgradetypes.MsgSoftwareUpgrade{})}}}
	require.Contains(t, warningsOf(t, chain(), types.Election{}, grant), "rules for the whole chain")
}

var now = time.Unix(1e9, 0)

// steadyBlocks are a second apart, but for one long halt. The last is block 1,000.
type steadyBlocks struct{}

func (steadyBlocks) BlockchainInfo(context.Context, int64, int64) (*coretypes.ResultBlockchainInfo, error) {
	var reply coretypes.ResultBlockchainInfo
	for i := range 20 {
		age := time.Duration(i)*time.Second + time.Duration(i/10)*time.Hour
		reply.BlockMetas = append(reply.BlockMetas, &cmttypes.BlockMeta{Header: cmttypes.Header{Height: int64(1000 - i), Time: now.Add(-age)}})
	}
	return &reply, nil
}

func upgradeAt(height int64) sdk.Msg {
	return &upgradetypes.MsgSoftwareUpgrade{Plan: upgradetypes.Plan{Name: "next", Height: height}}
}

func TestAnUpgradeWhoseHeightWillHavePassedIsWarnedOf(t *testing.T) {
	params := nodetest.Params()
	params.VotingDelay, params.VotingPeriod, params.Timelock = 100*time.Second, 200*time.Second, 400*time.Second
	c := chain(&types.QueryParamsResponse{Params: params})
	c.Blocks = steadyBlocks{}
	soon, terms := now.Add(40*time.Second), params.Terms()
	for wait, e := range map[int64]types.Election{
		700: {},
		640: {Id: 1, Terms: terms, StartAfter: soon},
		600: {Id: 1, Terms: terms, StartAfter: now.Add(-time.Hour)},
		440: {Id: 1, Terms: terms, VotingEnd: &soon},
		40:  {Id: 1, Terms: terms, VotingEnd: &now, Result: &types.Result{}, Execution: &types.Execution{State: types.EXECUTION_STATE_QUEUED, ExecuteAfter: soon}},
	} {
		require.Regexp(t, "will have passed.*at about block "+block(1000+wait), warningsOf(t, c, e, upgradeAt(1000+wait)))
		require.Contains(t, warningsOf(t, c, e, upgradeAt(1001+wait)), "may have passed")
		require.Empty(t, warningsOf(t, c, e, upgradeAt(1000+2*wait)))
	}
}

func TestAnUpgradeThatReplacesAnotherSaysSo(t *testing.T) {
	planned := chain(&upgradetypes.QueryCurrentPlanResponse{Plan: &upgradetypes.Plan{Name: "first", Height: 5000}})
	require.Equal(t, "message 1 replaces the upgrade “first”, which is planned for block 5,000", warningsOf(t, planned, types.Election{}, upgradeAt(9000)))
	require.Empty(t, warningsOf(t, planned, types.Election{}, &upgradetypes.MsgCancelUpgrade{}, upgradeAt(9000)))
	require.Equal(t, "message 2 replaces the upgrade “next”, which is planned for block 8,000", warningsOf(t, chain(), types.Election{}, upgradeAt(8000), upgradeAt(9000)))
}

func TestABlindTallyThatCouldOutlastItsWindowIsWarnedOf(t *testing.T) {
	params := nodetest.Params()
	params.TallyWindow = 5 * time.Minute
	c := chain(&types.QueryParamsResponse{Params: params}, &types.QueryCommitteeResponse{Committee: &types.Committee{Threshold: 3}})
	eight := strings.Fields("a b c d e f g h")
	for _, test := range []struct {
		msg  types.MsgCreateElection
		slow bool
	}{
		{types.MsgCreateElection{Title: "?", Disclosure: types.DISCLOSURE_BLIND, Options: eight}, true},
		{types.MsgCreateElection{Title: "?", Disclosure: types.DISCLOSURE_BLIND}, false},
		{types.MsgCreateElection{Title: "?", Options: eight}, false},
	} {
		warning, err := c.SlowTally(t.Context(), &test.msg)
		require.NoError(t, err)
		require.Equal(t, test.slow, strings.Contains(warning, "tally_window of 5m"), warning)
	}
}
