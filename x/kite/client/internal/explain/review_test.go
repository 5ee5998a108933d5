package explain

import (
	"bytes"
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

var kite = nodetest.Kite

// sender can put 99.5 KITE more in escrow.
type sender struct{ prices sdk.DecCoins }

func (h sender) GasPrices(context.Context) (sdk.DecCoins, error) { return h.prices, nil }
func (sender) Delegable(context.Context) (math.Int, error)       { return math.NewInt(99_500_000), nil }

var owner = types.EscrowAddress().String()

// homeWithReceipt has that of the owner's general delegation only.
func homeWithReceipt(t *testing.T, id []byte) private.Home {
	receipt := holder.Receipt{
		Version: 1, ChainID: "c", Owner: owner, DelegationID: fmt.Sprintf("%x", id), Salt: fmt.Sprintf("%064x", 1),
		Choices: []holder.ReceiptChoice{{Delegate: "ann", Weight: 30}, {Delegate: "gone", Position: 1, Weight: 20}},
	}
	home := private.Home(t.TempDir())
	path, err := home.Path("receipts", owner, holder.DelegationReceiptName(receipt.DelegationID))
	require.NoError(t, err)
	require.NoError(t, private.WriteFile(path, receipt.Encode()))
	return home
}

func reviewer(t *testing.T, replies ...proto.Message) Reviewer {
	cdc := codectestutil.CodecOptions{}.NewCodec()
	banktypes.RegisterInterfaces(cdc.InterfaceRegistry())
	params, ann := nodetest.Params(), types.Delegate{Name: "Ann", Address: "ann", Stake: kite(5).Amount, Active: true}
	params.ObjectionPeriod = new(time.Hour)
	id := bytes.Repeat([]byte{7}, 32)
	return Reviewer{Sender: sender{}, Home: homeWithReceipt(t, id), Chain: Chain{Codec: cdc, Tokens: nodetest.Tokens(), Conn: append(nodetest.Node(replies),
		&types.QueryParamsResponse{Params: params},
		&types.QueryPricesResponse{Deposit: kite(1040), PlaceFee: kite(40)},
		&types.QueryDryRunResponse{},
		&types.QueryCommitteeResponse{Committee: &types.Committee{Threshold: 3, Members: make([]types.Member, 5)}},
		&types.QueryDelegateResponse{Delegate: ann},
		&types.QueryDelegatesResponse{Delegates: []types.Delegate{ann}},
		&types.QueryDelegationResponse{Delegation: types.Delegation{Id: id, Amount: kite(50).Amount}, Topics: []types.Delegation{{Topic: "art"}}},
		&types.QueryElectionResponse{Election: types.Election{
			Id: 4, Title: "\ufeffMural", Creator: "cy", Options: types.DefaultOptions(), Messages: nodetest.Pack(t, payment),
			Terms: params.Terms(), VotingEnd: new(time.Unix(86400, 0)), Deposit: kite(1040), PlaceFee: new(kite(40)),
		}},
	)}}
}

var payment = &banktypes.MsgSend{FromAddress: "treasury", ToAddress: "pat", Amount: sdk.Coins{kite(700)}}

func TestReviewsLeaveNothingOut(t *testing.T) {
	const election = `{Title Mural} {Creator cy} {.* Pay 700 KITE from the treasury to pat} {Dry run the treasury can afford this today`
	for _, test := range []struct {
		msg           sdk.Msg
		want, without string
	}{
		{
			msg: &types.MsgCreateElection{Title: "Mural", Messages: nodetest.Pack(t, payment)},
			want: `Options yes, no, abstain.*Discloses percent.*Objections.*Deposit 1,040 KITE, lost if the election is not started in time or misses its quorum; ` +
				`cancelling loses 40 KITE.*after 2d, and have 7d.*If it passes Pay 700 KITE`,
		},
		{&types.MsgCreateElection{Options: []string{"Ash", "Ash\u00a0"}}, `Options Ash, Ash\\u00a0`, "Objections"},
		{&types.MsgVote{ElectionId: 4, Revision: 1}, election + `.*from 1970-01-01 23:00:00 UTC you can only vote no`, "Replaces"},
		{msg: &types.MsgVotePrivately{ElectionId: 4, Revision: 2}, want: election + `.*Replaces your earlier ballot`},
		{msg: &types.MsgExecute{ElectionId: 4}, want: election},
		{msg: &types.MsgVeto{ElectionId: 4}, want: election},
		{msg: &types.MsgStartElection{ElectionId: 4}, want: election + `.*no longer cancel.*1,040 KITE, lost if`},
		{msg: &types.MsgCancelElection{ElectionId: 4}, want: `1,000 KITE comes back to your account, and 40 KITE goes to the treasury`},
		{
			msg:  &types.MsgRedelegate{Sender: owner, Amount: kite(45)},
			want: `50 KITE → 45 KITE; 5 KITE comes back.*Ends your delegation for the topic art.*In place of 30 KITE to Ann \(ann\) In place of 20 KITE to gone`,
		},
		{msg: &types.MsgDelegate{Amount: kite(8)}, want: `8 KITE leaves your account.*any 3 of the committee's 5 members.*one alone could`},
		{&types.MsgRedelegate{Sender: owner, Amount: kite(50)}, `Replaces all of your general delegation`, "Ends"},
		{&types.MsgRedelegate{Sender: owner, Amount: kite(50), Topic: "art"}, `all of your delegation for the topic art.*has no receipt`, "Ends"},
		{msg: &types.MsgRedelegate{Sender: owner, Amount: kite(50), Topic: "new"}, want: `this topic's elections only.*In place of 30 KITE to Ann`},
		{msg: &types.MsgUndelegate{}, want: `50 KITE is back in your account.*Ends your delegation for the topic art`},
		{msg: &types.MsgUnregister{}, want: `5 KITE is back in your account`},
		{msg: &types.MsgEvictDelegate{}, want: `the seat of Ann \(ann\).*5 KITE goes back`},
	} {
		r, err := reviewer(t).Of(t.Context(), Draft{Msg: test.msg, Gas: 200_000, Fee: sdk.Coins{sdk.NewInt64Coin("ukite", 5000)}})
		require.NoError(t, err)
		require.Regexp(t, test.want, fmt.Sprint(r))
		require.Equal(t, "0.005 KITE, for up to 200,000 gas", r.Fee)
		require.NotContains(t, fmt.Sprint(r.Action, r.Done, r.Facts, r.Public), "30 KITE", "a receipt is secret")
		if test.without != "" {
			require.NotContains(t, fmt.Sprint(r), test.without)
		}
	}
}

func warnings(t *testing.T, v Reviewer, msg sdk.Msg) string {
	all, err := v.Warnings(t.Context(), msg)
	require.NoError(t, err)
	return fmt.Sprint(all)
}

func TestEscrowingAWholeBalanceWarnsWhereLeavingHasAFee(t *testing.T) {
	free, priced := reviewer(t), reviewer(t)
	priced.Sender = sender{sdk.DecCoins{sdk.NewDecCoinFromDec("ukite", math.LegacyNewDecWithPrec(1, 2))}}
	for _, build := range []func(uint64) sdk.Msg{
		func(n uint64) sdk.Msg { return &types.MsgDelegate{Amount: kite(n)} },
		func(n uint64) sdk.Msg { return &types.MsgRedelegate{Sender: owner, Amount: kite(50 + n)} },
		func(n uint64) sdk.Msg { return &types.MsgRegister{Stake: kite(n)} },
		func(n uint64) sdk.Msg { return &types.MsgAddStake{Amount: kite(n)} },
	} {
		require.Regexp(t, `leaving needs a fee.*at most 99 KITE`, warnings(t, priced, build(100)))
		require.Equal(t, "[]", warnings(t, priced, build(99)))
		require.Equal(t, "[]", warnings(t, free, build(100)))
	}
}

func TestTakingALookAlikeNameWarns(t *testing.T) {
	require.Contains(t, warnings(t, reviewer(t), &types.MsgRegister{Sender: "new", Name: "\u0410nn", Stake: kite(1)}), "looks like that of another delegate, Ann (ann)")
	require.Contains(t, warnings(t, reviewer(t), &types.MsgEditDelegate{Sender: "new", Name: "Ann\u00a0"}), "looks like")
	require.Equal(t, "[]", warnings(t, reviewer(t), &types.MsgEditDelegate{Sender: "ann", Name: "ANN"}))
}

func TestADoubtfulProposalWarnsItsAuthorAndItsVoters(t *testing.T) {
	v := reviewer(t, &types.QueryDryRunResponse{Failure: "no funds", TopicDeclined: true})
	create := &types.MsgCreateElection{Topic: "art", Messages: nodetest.Pack(t, payment)}
	require.Regexp(t, `would fail if it ran now: no funds.*beyond the grant of the topic art`, warnings(t, v, create))
	require.Contains(t, warnings(t, v, &types.MsgVote{ElectionId: 4}), "would fail if it ran now")
	require.Equal(t, "[]", warnings(t, reviewer(t), create))
}

func TestTheTallyFeeIsShownBeforeItIsPaid(t *testing.T) {
	params := nodetest.Params().Strict()
	create := &types.MsgCreateElection{Title: "Mural", Options: []string{"Ash", "Elm", "Oak"}}
	fee := params.TallyFee(params.NewElection(create), 3)
	v := reviewer(t, &types.QueryParamsResponse{Params: params}, &types.QueryElectionResponse{Election: types.Election{Id: 4, TallyFee: fee}})
	require.NoError(t, v.CapPrices(t.Context(), params, create))
	require.Equal(t, fee, create.MaxTallyFee)
	shown := "Tally fee " + v.Tokens.Format(*fee)
	for msg, want := range map[sdk.Msg]string{
		create:                                  shown + " beside the deposit",
		&types.MsgStartElection{ElectionId: 4}:  shown + " beside the deposit",
		&types.MsgCancelElection{ElectionId: 4}: shown + " comes back",
	} {
		r, err := v.Of(t.Context(), Draft{Msg: msg})
		require.NoError(t, err)
		require.Contains(t, fmt.Sprint(r), want)
	}
}
