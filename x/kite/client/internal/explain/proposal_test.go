package explain

import (
	"slices"
	"strings"
	"testing"
	"time"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

var tokens = nodetest.Tokens()

func chain(replies ...proto.Message) Chain {
	registry := codectestutil.CodecOptions{}.NewInterfaceRegistry()
	for _, register := range []func(codectypes.InterfaceRegistry){
		types.RegisterInterfaces, banktypes.RegisterInterfaces, consensustypes.RegisterInterfaces,
		distrtypes.RegisterInterfaces, stakingtypes.RegisterInterfaces, upgradetypes.RegisterInterfaces,
	} {
		register(registry)
	}
	return Chain{Codec: codec.NewProtoCodec(registry), Tokens: tokens, Conn: append(nodetest.Node(replies),
		&types.QueryParamsResponse{Params: nodetest.Params()},
		&types.QueryDryRunResponse{},
		&upgradetypes.QueryCurrentPlanResponse{},
		&distrtypes.QueryParamsResponse{Params: distrtypes.DefaultParams()},
		&consensustypes.QueryParamsResponse{Params: &cmtproto.ConsensusParams{
			Block: &cmtproto.BlockParams{MaxBytes: 4000, MaxGas: 900}, Abci: &cmtproto.ABCIParams{VoteExtensionsEnableHeight: 7},
		}},
	)}
}

func change(pairs ...string) *types.MsgChangeParams {
	var msg types.MsgChangeParams
	for i := 0; i < len(pairs); i += 2 {
		msg.Changes = append(msg.Changes, types.ParamChange{Name: pairs[i], Value: pairs[i+1]})
	}
	return &msg
}

func TestMessagesInWords(t *testing.T) {
	coins := sdk.Coins{nodetest.Kite(1500)}
	values := nodetest.Params().Values()
	older, err := types.Params{}.With(values[:slices.IndexFunc(values, func(v types.ParamChange) bool { return v.Name == "blind_tally" })]...)
	require.NoError(t, err)
	older.MaxTopics, older.Quorum = 0, 7
	taxed := distrtypes.DefaultParams()
	taxed.CommunityTax = math.LegacyNewDecWithPrec(1, 1)
	for name, test := range map[string]struct {
		msg           sdk.Msg
		want, warning string
	}{
		"a payment":           {msg: &banktypes.MsgSend{FromAddress: "t", ToAddress: "ann", Amount: coins}, want: "Pay 1,500 KITE from the treasury to ann"},
		"a payment to itself": {&banktypes.MsgSend{FromAddress: "t", ToAddress: "t", Amount: coins}, "Pay 1,500 KITE from the treasury to t", "does nothing"},
		"several payments": {
			msg:  &banktypes.MsgMultiSend{Outputs: []banktypes.Output{{Address: "ann", Coins: coins}, {Address: "bo\nb", Coins: coins}}},
			want: "Pay 1,500 KITE from the treasury to ann\n" + `Pay 1,500 KITE from the treasury to bo\nb`,
		},
		"the community pool": {msg: &distrtypes.MsgCommunityPoolSpend{Recipient: "ann", Amount: coins}, want: "Pay 1,500 KITE from the community pool to ann"},
		"an upgrade": {
			msg:  &upgradetypes.MsgSoftwareUpgrade{Plan: upgradetypes.Plan{Name: "v3", Height: 12000, Info: "see\nPay \x1b"}},
			want: "Stop the chain at block 12,000, until its nodes run the upgrade “v3”\n  | see\n  | Pay " + `\x1b`,
		},
		"no upgrade to call off": {&upgradetypes.MsgCancelUpgrade{}, "Call off the upgrade that is planned, if there is one", "does nothing now"},
		"a new key": {
			msg:  &types.MsgReplaceKey{Threshold: 2, MinMembers: 2, Members: []string{"ann", "bob"}},
			want: "Void every delegation, and have a new key made by these 2 members, any 2 of whom can decrypt (at least 2 must take part):\n  ann\n  bob",
		},
		"a grant": {
			msg:  &types.MsgGrantTopic{Grant: types.TopicGrant{Topic: "art", MessageTypes: []string{"/a.Msg"}, Budget: coins}},
			want: "Let the topic art send /a.Msg, and spend up to 1,500 KITE, in place of any grant that it has",
		},
		"named params": {
			msg:  change("voting_period", "168h0m1s", "deposit", "2500000", "quorum", "0"),
			want: "Change the kite params:\n  deposit: 1,000 KITE → 2.5 KITE\n  quorum: 100,000 KITE → 0 KITE\n  voting_period: 5d → 7d 1s",
		},
		"params as they are": {change("timelock", "2880m"), "Leave the kite params as they are", "does nothing"},
		"all params, by a client that knows only the first": {
			&types.MsgUpdateParams{Params: older},
			"Change the kite params:\n  max_topics: 8 → 0\n  quorum: 100,000 KITE → 7 KITE", "reset to zero or off (max_topics: 8 → 0; quorum: ",
		},
		"another module's params": {msg: &distrtypes.MsgUpdateParams{Params: taxed}, want: "Change the distribution params:\n  community_tax: 0.02 → 0.1"},
		"a field left out": {
			&distrtypes.MsgUpdateParams{Params: distrtypes.Params{CommunityTax: taxed.CommunityTax}},
			"Change the distribution params:\n  community_tax: 0.02 → 0.1\n  withdraw_addr_enabled: true → false",
			"(community_tax: 0.02 → 0.1; withdraw_addr_enabled: true → false)",
		},
		"a section left out, which stays": {
			msg:  &consensustypes.MsgUpdateParams{Block: &cmtproto.BlockParams{MaxBytes: 5000, MaxGas: 900}},
			want: "Change the consensus params:\n  block.max_bytes: 4000 → 5000",
		},
	} {
		got := chain().Proposal(t.Context(), types.Election{Messages: nodetest.Pack(t, test.msg)})
		require.Equal(t, []string{test.want}, got.Messages, name)
		require.Equal(t, test.warning == "", len(got.Warnings) == 0, "%s: %s", name, got.Warnings)
		require.Contains(t, strings.Join(got.Warnings, ""), test.warning, name)
	}
}

func TestWhatHasNoWordsIsShownWhole(t *testing.T) {
	opaque, err := codectypes.NewAnyWithValue(&types.OpaqueMessage{TypeUrl: "/gone.Msg"})
	require.NoError(t, err)
	got := chain().Proposal(t.Context(), types.Election{Messages: append(nodetest.Pack(t,
		&upgradetypes.MsgSoftwareUpgrade{Plan: upgradetypes.Plan{Name: "v3", Time: time.Unix(86400, 0)}}, //nolint:staticcheck // a field that the words leave out
		&stakingtypes.MsgUpdateParams{Params: stakingtypes.DefaultParams()},
	), opaque)})
	require.Contains(t, got.Messages[0], `"time": "1970-01-02T00:00:00Z"`)
	require.Regexp(t, `(?s)^Set the staking params:.*unbonding_time: 21d`, got.Messages[1], "the node has no such query")
	require.Equal(t, "/gone.Msg, which the chain cannot read", got.Messages[2])
}

func TestEachMessageIsComparedWithWhatThoseBeforeItLeave(t *testing.T) {
	off := &distrtypes.MsgUpdateParams{Params: distrtypes.Params{CommunityTax: math.LegacyZeroDec()}}
	got := chain().Proposal(t.Context(), types.Election{Messages: nodetest.Pack(t, change("max_topics", "2"), off, change("max_topics", "8"), off)})
	require.Contains(t, got.Messages[2], "max_topics: 2 → 8")
	require.Contains(t, got.Warnings[1], "message 4 does nothing")
}

func TestAProposalThatIsOverIsNotComparedWithToday(t *testing.T) {
	executed := types.Election{
		Messages: nodetest.Pack(t, change("timelock", "48h")),
		Result:   &types.Result{Outcome: types.OUTCOME_PASSED}, Execution: &types.Execution{State: types.EXECUTION_STATE_EXECUTED},
	}
	require.Equal(t, Proposal{Messages: []string{"Set the kite params:\n  timelock: 2d"}}, chain().Proposal(t.Context(), executed))
}

func TestTheDryRunIsReported(t *testing.T) {
	messages := nodetest.Pack(t, change("max_topics", "2"))
	require.Equal(t, "the proposal worked in a trial run just now", chain().Proposal(t.Context(), types.Election{Id: 1, Messages: messages}).Trial)
	require.NoError(t, chain().Proposal(t.Context(), types.Election{Messages: messages}).Failure)
	mixed := append(nodetest.Pack(t, payment), messages...)
	require.NotContains(t, chain().Proposal(t.Context(), types.Election{Id: 1, Messages: mixed}).Trial, "afford")

	failing := chain(&types.QueryDryRunResponse{Failure: "it has 3000000ukite\x1b", FailedMessage: 1})
	const want = `the proposal would fail if it ran now: message 1: it has 3 KITE\x1b`
	require.Equal(t, want, failing.Proposal(t.Context(), types.Election{Id: 1, Messages: messages}).Trial)
	require.ErrorIs(t, failing.Proposal(t.Context(), types.Election{Messages: messages}).Failure, ErrWouldFail)

	failing.Conn = nodetest.Node{}
	unknown := failing.Proposal(t.Context(), types.Election{Id: 1, Messages: messages})
	require.Contains(t, unknown.Trial, "could not try")
	require.NoError(t, unknown.Failure)
	require.Error(t, unknown.Untried)
}
