package app_test

import (
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/x/kite/types"
)

// propose checks txs in order, and offers only the first, as CometBFT does when it declares a whole block.
func (n *testNode) propose(txs ...[]byte) [][]byte {
	for _, tx := range txs {
		checked, err := n.CheckTx(&abci.RequestCheckTx{Tx: tx})
		require.NoError(n.t, err)
		require.Zero(n.t, checked.Code, checked.Log)
	}
	proposed, err := n.PrepareProposal(&abci.RequestPrepareProposal{
		Height: n.LastBlockHeight() + 1, Time: n.now, MaxTxBytes: 1 << 20, Txs: txs[:min(len(txs), 1)],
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

func TestDeclaringAWholeBlockDelaysNoBallot(t *testing.T) {
	n := newNode(t)
	pay := func(key string) sdk.Msg {
		return banktypes.NewMsgSend(n.address(key), types.TreasuryAddress(), sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 1)))
	}
	vote := func(key string) sdk.Msg {
		return &types.MsgVote{Sender: n.address(key).String(), ElectionId: 1, Revision: 1, Choices: []uint32{0}}
	}
	join := func(key string) sdk.Msg { return &types.MsgJoinKeygen{Sender: n.address(key).String()} }
	jam := n.sign("user0", app.DefaultBlockGas, 2_500_000, pay("user0"))

	own := func(key string) sdk.Msg { return &types.MsgVoteAsHolder{Sender: n.address(key).String()} }
	n.storeDelegation("user2")

	for _, urgent := range [][]byte{
		n.sign("delegate0", 200_000, 0, vote("delegate0")), n.sign("member0", 30_000_000, 0, join("member0")), n.sign("user2", 5_000_000, 0, own("user2")),
	} {
		require.Equal(t, [][]byte{urgent}, n.propose(jam, urgent))
	}
	better := n.sign("user1", 200_000, 5_001, pay("user1"))
	require.Equal(t, [][]byte{better}, n.propose(jam, better), "a price below one base unit still counts")

	for name, pretender := range map[string][]byte{
		"no delegate":    n.sign("user1", 200_000, 0, vote("user1")),
		"no holder":      n.sign("user1", 200_000, 0, own("user1")),
		"no member":      n.sign("user1", 200_000, 0, join("user1")),
		"a stowaway":     n.sign("delegate0", 200_000, 0, vote("delegate0"), pay("delegate0")),
		"too much gas":   n.sign("delegate0", 3_000_000, 0, vote("delegate0")),
		"the same price": n.sign("user1", 200_000, 5_000, pay("user1")),
	} {
		require.Equal(t, [][]byte{jam}, n.propose(jam, pretender), name)
	}
	require.Empty(t, n.propose(), "what was not checked again after the last block has left the mempool")
}
