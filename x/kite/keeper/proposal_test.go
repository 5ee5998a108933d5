package keeper_test

import (
	"context"
	"encoding/hex"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

func pay(c *testchain.Chain, from string, power uint64) sdk.Msg {
	return &banktypes.MsgSend{FromAddress: from, ToAddress: stranger, Amount: sdk.NewCoins(c.Coin(power))}
}

func proposal(t *testing.T, msgs ...sdk.Msg) election {
	packed, err := txtypes.SetMsgs(msgs)
	require.NoError(t, err)
	return election{Messages: packed}
}

// ripe passes a proposal, waits out its timelock, and returns the message that executes it.
func ripe(t *testing.T, c *testchain.Chain, msgs ...sdk.Msg) *types.MsgExecute {
	id := voted(c, proposal(t, msgs...))
	c.Tally(id)
	c.EndBlockAt(c.Election(id).Execution.ExecuteAfter)
	return &types.MsgExecute{Sender: stranger, ElectionId: id}
}

func TestAPassedProposalPaysOnceAfterTheTimelock(t *testing.T) {
	c := newChain(t)
	c.Fund(treasury, c.Coin(10))
	id := voted(c, proposal(t, pay(c, treasury, 4)))
	execute := &types.MsgExecute{Sender: stranger, ElectionId: id}
	refused(t, c, execute, types.ErrNotExecutable)
	c.CloseVoting(id)
	c.Time = c.Time.Add(2 * c.Params().Timelock)
	c.Tally(id)
	window := c.Election(id).Execution
	require.Equal(t, c.Time.Add(c.Params().Timelock), window.ExecuteAfter, "the timelock counts from the result")
	c.Time = window.ExecuteAfter.Add(-1)
	refused(t, c, execute, types.ErrTimelock)

	late := c.Fork(t)
	late.Time = window.ExecuteBy
	refused(t, late, execute, types.ErrGracePeriodOver)
	c.Time = window.ExecuteAfter
	requireEvent(t, c.MustDeliver(execute), &types.EventExecuted{ElectionId: id})
	refused(t, c, execute, types.ErrAlreadyExecuted)
	requireBalance(t, c, stranger, 4)
	requireBalance(t, c, treasury, 6)
	requireBalance(t, c, testchain.Escrow(), 6)
}

func TestAFailingProposalFailsAlone(t *testing.T) {
	c := newChain(t)
	c.Fund(treasury, c.Coin(3))
	execute := ripe(t, c, pay(c, treasury, 1), pay(c, treasury, 4))
	refused(t, c, execute, types.ErrExecutionFailed) // Escrow holds enough, and is not touched.
	c.Fund(treasury, c.Coin(2))

	panicking := c.Fork(t)
	panicking.Bank.AppendSendRestriction(func(_ context.Context, _, to sdk.AccAddress, amount sdk.Coins) (sdk.AccAddress, error) {
		if amount[0].Equal(c.Coin(4)) {
			panic("a fault in another module")
		}
		return to, nil
	})
	refused(t, panicking, execute, types.ErrExecutionFailed)
	panicking.EndBlock()

	before := c.Hash()
	_, err := c.DeliverWithGas(c.Fork(t).MustDeliver(execute).Gas-1, execute)
	require.ErrorIs(t, err, sdkerrors.ErrOutOfGas)
	require.Equal(t, before, c.Hash())
	c.EndBlock()
	c.MustDeliver(execute)
	requireBalance(t, c, stranger, 5)

	refused(t, c, ripe(t, c, &types.MsgExecute{Sender: treasury, ElectionId: 2}), types.ErrExecutionFailed)
}

func TestNothingRevivesAProposalThatDidNotPass(t *testing.T) {
	c := newChain(t, testchain.WithParams(func(p *types.Params) { p.Quorum = 3 }))
	c.Fund(treasury, c.Coin(3))
	rejected, short := c.OpenElection(proposal(t, pay(c, treasury, 1))), c.OpenElection(proposal(t, pay(c, treasury, 1)))
	c.Vote(delegates[2], rejected, abstain)
	c.Vote(delegates[0], short, yes)
	c.UpdateParams(func(p *types.Params) { p.Quorum = 0 })
	require.Equal(t, types.OUTCOME_REJECTED, c.Tally(rejected).Outcome)
	require.Equal(t, types.OUTCOME_NO_QUORUM, c.Tally(short).Outcome)
	c.EndBlockAt(c.Time.Add(c.Params().Timelock))
	for _, id := range []uint64{rejected, short} {
		refused(t, c, &types.MsgExecute{Sender: stranger, ElectionId: id}, types.ErrNotExecutable)
	}
}

func TestProposalMessagesAreCheckedAtCreation(t *testing.T) {
	c := newChain(t)
	plurality := proposal(t, pay(c, treasury, 1))
	plurality.Options = []string{"a", "b"}
	for _, test := range []struct {
		want error
		e    election
	}{
		{types.ErrWrongSigner, proposal(t, pay(c, treasury, 1), pay(c, testchain.Escrow(), 1))},
		{types.ErrWrongSigner, proposal(t, &types.MsgUnregister{Sender: delegates[0]})},
		{types.ErrInvalidProposalMsg, plurality},
		{types.ErrInvalidProposalMsg, proposal(t, &types.MsgReshare{Authority: treasury})},
		{types.ErrInvalidProposalMsg, proposal(t, slices.Repeat([]sdk.Msg{pay(c, treasury, 1)}, types.MaxProposalMessages+1)...)},
	} {
		test.e.Sender, test.e.Title = c.Account("creator", 10), "A proposal"
		refused(t, c, &test.e, test.want)
	}
	unknown := &election{Sender: testchain.Address("creator"), Title: "A proposal", Messages: []*codectypes.Any{{TypeUrl: "/no.Such"}}}
	require.ErrorIs(t, c.Handle(unknown), types.ErrInvalidProposalMsg)
}

func TestParamsKeepEveryExitWithinABlock(t *testing.T) {
	c := newChain(t)
	update := func(edit func(*types.Params)) *types.MsgUpdateParams {
		params := c.Params()
		return &types.MsgUpdateParams{Authority: treasury, Params: *edited(&params, edit)}
	}
	for _, edit := range []func(*types.Params){
		func(p *types.Params) { p.Denom = "uatom" },
		func(p *types.Params) { p.PowerUnit = p.PowerUnit.QuoRaw(10) },
		func(p *types.Params) { p.VotingPeriod = 0 },
		func(p *types.Params) { p.PercentDecimals = 3 },
		func(p *types.Params) { p.MaxTopics = 32 },
		func(p *types.Params) { p.MaxActiveDelegates = 20_000 },
		func(p *types.Params) { p.Noise.PowersInterval = 1 },
	} {
		refused(t, c, update(edit), types.ErrInvalidParams)
	}
	c.Fund(stranger, c.Coin(100))
	good := update(func(p *types.Params) { p.Quorum = 77 })
	refused(t, c, edited(good, func(m *types.MsgUpdateParams) { m.Authority = stranger }), sdkerrors.ErrUnauthorized)
	c.MustDeliver(ripe(t, c, good))
	require.EqualValues(t, 77, c.Params().Quorum)
}

func withNewFoldKey(t *testing.T) (keys []types.CircuitKey, chunks [][]byte) {
	pairs := slices.Clone(testkeys.Pairs(t))
	var err error
	pairs[0], err = circuits.TestSetup(circuits.Fold)
	require.NoError(t, err)
	return types.NewCircuitKeys(pairs)
}

func TestAProposalReplacesTheCircuitKeys(t *testing.T) {
	slow(t)
	c := newChain(t)
	c.Delegate(c.Account("earlier", 5), to(0, 5))
	stale := c.DelegateMsg(c.Account("holder", 5), nil, to(0, 5))
	keys, chunks := withNewFoldKey(t)
	set := &types.MsgSetCircuitKeys{Authority: treasury, Keys: keys, CeremonyDigest: make([]byte, 32)}
	refused(t, c, set, types.ErrChunkNotFound)
	refused(t, c, &types.MsgUploadKeyChunk{Sender: stranger, Data: make([]byte, types.KeyChunkSize+1)}, types.ErrInvalidLength)
	for _, chunk := range chunks {
		c.MustDeliver(&types.MsgUploadKeyChunk{Sender: stranger, Data: chunk})
	}
	refused(t, c, edited(set, func(m *types.MsgSetCircuitKeys) { m.Authority = stranger }), sdkerrors.ErrUnauthorized)
	for _, edit := range []func(*types.CircuitKey){
		func(k *types.CircuitKey) { k.VerifyingKey = keys[1].VerifyingKey },
		func(k *types.CircuitKey) { k.ChunkHashes = k.ChunkHashes[1:] },
	} {
		refused(t, c, edited(set, func(m *types.MsgSetCircuitKeys) {
			m.Keys = []types.CircuitKey{*edited(&keys[0], edit), keys[1], keys[2]}
		}), types.ErrInvalidKeys)
	}

	requireEvent(t, c.MustDeliver(ripe(t, c, set)), &types.EventCircuitKeysChanged{Version: 2})
	refused(t, c, stale, types.ErrInvalidProof)
	require.Equal(t, c.Hash(), c.Restart(c.ChainID).Hash(), "proofs under the old keys must still import")
}

func TestNewKeysKeepOnlyTheChunksThatTheyUse(t *testing.T) {
	slow(t)
	c := testchain.New(t)
	before, _ := types.NewCircuitKeys(testkeys.Pairs(t))
	after, chunks := withNewFoldKey(t)
	for _, chunk := range chunks {
		c.MustDeliver(&types.MsgUploadKeyChunk{Sender: stranger, Data: chunk})
	}
	c.MustDeliver(&types.MsgSetCircuitKeys{Authority: treasury, Keys: after})
	require.ElementsMatch(t, chunks, c.Export().Kite.KeyChunks)
	_, err := c.Query.KeyChunk(t.Context(), &types.QueryKeyChunkRequest{Hash: hex.EncodeToString(before[0].ChunkHashes[0])})
	require.ErrorContains(t, err, "has not been uploaded")
}
