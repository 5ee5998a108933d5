package app_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/x/kite/types"
)

// propose checks txs in order, and offers them all.
func (n *testNode) propose(txs ...[]byte) [][]byte {
	for _, tx := range txs {
		checked := n.check(tx, abci.CheckTxType_New)
		require.Zero(n.t, checked.Code, checked.Log)
	}
	proposed, err := n.PrepareProposal(&abci.RequestPrepareProposal{
		Height: n.LastBlockHeight() + 1, Time: n.now, MaxTxBytes: 1 << 20, Txs: txs,
	})
	require.NoError(n.t, err)
	n.block()
	return proposed.Txs
}

// storeDelegation makes a key a holder, on a chain that has no committee key to delegate under.
func (n *testNode) storeDelegation(key string) {
	stores, _ := n.CommitMultiStore().(*rootmulti.Store)
	stores.GetKVStore(stores.StoreKeysByName()[types.StoreKey]).
		Set([]byte("\x1e"+n.address(key).String()+"\x00"), n.Encoding.Codec.MustMarshal(&types.Delegation{}))
	n.block()
}

func (n *testNode) pay(key string) sdk.Msg {
	return banktypes.NewMsgSend(n.address(key), types.TreasuryAddress(), sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 1)))
}

func (n *testNode) vote(key string) sdk.Msg {
	return &types.MsgVote{Sender: n.address(key).String(), ElectionId: 1, Revision: 1, Choices: []uint32{0}}
}

func (n *testNode) ownVote(key string) sdk.Msg {
	return &types.MsgVoteAsHolder{Sender: n.address(key).String()}
}

func (n *testNode) exec(key string, msgs ...sdk.Msg) sdk.Msg {
	return new(authz.NewMsgExec(n.address(key), msgs))
}

func (n *testNode) grant(granter, grantee string, like sdk.Msg) {
	grant := authz.NewGenericAuthorization(sdk.MsgTypeURL(like))
	require.NoError(n.t, n.AuthzKeeper.SaveGrant(n.state(), n.address(grantee), n.address(granter), grant, nil))
	n.block()
}

func TestDeclaringAWholeBlockDelaysNoBallot(t *testing.T) {
	n := newGenesis(t, 1)
	var state types.GenesisState
	n.genesis.Get(types.ModuleName, &state)
	state.Params.Guardian, state.Params.GuardianExpiry = n.address("user9").String(), new(n.genesis.GenesisTime.Add(time.Hour))
	n.genesis.Set(types.ModuleName, &state)
	require.NoError(t, n.checkGenesis())
	n.start()
	join := func(key string) sdk.Msg { return &types.MsgJoinKeygen{Sender: n.address(key).String()} }
	veto := func(key string) sdk.Msg { return &types.MsgVeto{Sender: n.address(key).String(), ElectionId: 1} }
	jam := n.sign("user0", app.DefaultBlockGas, 2_500_000, n.pay("user0"))
	n.storeDelegation("user2")
	n.grant("delegate0", "user3", n.vote("delegate0"))
	n.grant("user2", "user3", n.ownVote("user2"))
	n.grant("user3", "user4", n.exec("user3"))
	n.grant("user1", "delegate0", n.vote("user1"))
	granted := n.exec("user3", n.vote("delegate0"))

	for name, urgent := range map[string][]byte{
		"a ballot":               n.sign("delegate0", 200_000, 0, n.vote("delegate0")),
		"the costliest ballot":   n.sign("delegate0", 8_000_000, 0, n.vote("delegate0")),
		"a member's message":     n.sign("member0", 30_000_000, 0, join("member0")),
		"a holder's ballot":      n.sign("user2", 5_000_000, 0, n.ownVote("user2")),
		"the costliest veto":     n.sign("user9", 6_000_000, 0, veto("user9")),
		"a granted ballot":       n.sign("user3", 200_000, 0, granted),
		"a granted own ballot":   n.sign("user3", 200_000, 0, n.exec("user3", n.ownVote("user2"))),
		"a grant passed on once": n.sign("user4", 200_000, 0, n.exec("user4", granted)),
	} {
		assert.True(t, slices.EqualFunc([][]byte{urgent}, n.propose(jam, urgent), bytes.Equal), name)
	}
	better := n.sign("user1", 200_000, 5_001, n.pay("user1"))
	require.Equal(t, [][]byte{better}, n.propose(jam, better), "a price below one base unit still counts")

	for name, pretender := range map[string][]byte{
		"no delegate":       n.sign("user1", 200_000, 0, n.vote("user1")),
		"no holder":         n.sign("user1", 200_000, 0, n.ownVote("user1")),
		"no member":         n.sign("user1", 200_000, 0, join("user1")),
		"no guardian":       n.sign("delegate0", 200_000, 0, veto("delegate0")),
		"a stowaway":        n.sign("delegate0", 200_000, 0, n.vote("delegate0"), n.pay("delegate0")),
		"too much gas":      n.sign("delegate0", 11_000_000, 0, n.vote("delegate0")),
		"the same price":    n.sign("user1", 200_000, 5_000, n.pay("user1")),
		"no grant":          n.sign("user1", 200_000, 0, n.exec("user1", n.vote("delegate0"))),
		"another's grant":   n.sign("user1", 200_000, 0, n.exec("user1", granted)),
		"a granter's right": n.sign("delegate0", 200_000, 0, n.exec("delegate0", n.vote("user1"))),
		"too deep":          n.sign("user3", 200_000, 0, n.exec("user3", n.exec("user3", granted))),
	} {
		assert.True(t, slices.EqualFunc([][]byte{jam}, n.propose(jam, pretender), bytes.Equal), name)
	}

	n.now = n.now.Add(time.Hour)
	require.Equal(t, [][]byte{jam}, n.propose(jam, n.sign("user9", 200_000, 0, veto("user9"))), "the guardian's term is over")
}

func TestOneHolderCannotFillTheHoldersLane(t *testing.T) {
	n := newNode(t)
	n.storeDelegation("user1")
	n.storeDelegation("user2")
	jam, honest := n.sign("user0", 90_000_000, 9_000_000, n.pay("user0")), n.sign("user2", 7_000_000, 0, n.ownVote("user2"))
	for _, gas := range []uint64{4_000_000, 7_000_000, 10_000_000, 20_000_000} {
		hog := n.sign("user1", gas, 9_000_000, n.ownVote("user1"))
		assert.True(t, slices.ContainsFunc(n.propose(jam, hog, honest), func(tx []byte) bool { return bytes.Equal(tx, honest) }), "beside %d gas", gas)
	}
}

func TestNothingIsProposedThatCouldNotPay(t *testing.T) {
	n := newNode(t)
	n.check(n.sign("user0", 200_000, 0, n.pay("user0")), abci.CheckTxType_New)
	assert.Empty(t, n.propose(), "CometBFT does not hold it")

	late := n.signWith(func(f tx.Factory) tx.Factory { return f.WithTimeoutTimestamp(n.now.Add(time.Second)) }, "user0", 200_000, 0, n.pay("user0"))
	follower := n.signWith(ahead(1), "user0", 200_000, 0, n.pay("user0"))
	n.now = n.now.Add(2 * time.Second)
	assert.Empty(t, n.propose(late, follower), "its time has passed since the last block")
}
