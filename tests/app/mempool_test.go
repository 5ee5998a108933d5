package app_test

import (
	"slices"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/kitevote/kite/app"
)

func (n *testNode) check(tx []byte, kind abci.CheckTxType) *abci.ResponseCheckTx {
	checked, err := n.CheckTx(&abci.RequestCheckTx{Tx: tx, Type: kind})
	require.NoError(n.t, err)
	return checked
}

// recheck returns what CometBFT would keep after a block.
func (n *testNode) recheck(txs [][]byte) [][]byte {
	return slices.DeleteFunc(txs, func(tx []byte) bool { return n.check(tx, abci.CheckTxType_Recheck).IsErr() })
}

// ahead signs a transaction that follows that many waiting ones.
func ahead(waiting int) func(tx.Factory) tx.Factory {
	return func(factory tx.Factory) tx.Factory { return factory.WithSequence(factory.Sequence() + uint64(waiting)) }
}

func TestJunkFillsOnlyItsOwnRoomAndLeaves(t *testing.T) {
	n := newGenesis(t, 1)
	n.options.Set("mempool.size", 100)
	n.start()
	var junk [][]byte
	for gas := uint64(app.DefaultBlockGas); ; gas = 200_000 {
		next := n.signWith(ahead(len(junk)), "user0", gas, 2_500_000, n.pay("user0"))
		if checked := n.check(next, abci.CheckTxType_New); checked.IsErr() {
			require.Equal(t, sdkerrors.ErrMempoolIsFull.ABCICode(), checked.Code, checked.Log)
			break
		}
		junk = append(junk, next)
		require.Less(t, len(junk), 10, "what waits behind a whole block must not fill the mempool")
	}
	require.True(t, n.check(n.sign("user1", 200_000, 0, n.pay("user1")), abci.CheckTxType_New).IsOK())
	require.True(t, n.check(n.sign("user2", 71_000_000, 0, n.pay("user2")), abci.CheckTxType_New).IsOK(), "the costliest start")

	for blocks := 0; len(junk) > 0; blocks++ {
		require.LessOrEqual(t, blocks, 20)
		n.block()
		junk = n.recheck(junk)
	}
	require.True(t, n.check(n.sign("user0", 200_000, 0, n.pay("user0")), abci.CheckTxType_New).IsOK(), "its signer is free again")
}

func TestWhatTimesOutAtOnceFillsNoMempool(t *testing.T) {
	n := newGenesis(t, 1)
	n.options.Set("mempool.size", 100)
	n.start()
	taken := func(key string, timeout func(tx.Factory) tx.Factory) (count int) {
		for ; count < 10; count++ {
			next := n.signWith(func(f tx.Factory) tx.Factory { return timeout(ahead(count)(f)) }, key, 200_000, 0, n.pay(key))
			if n.check(next, abci.CheckTxType_New).IsErr() {
				break
			}
		}
		n.block()
		return count
	}
	require.Equal(t, 3, taken("user0", func(f tx.Factory) tx.Factory { return f.WithTimeoutHeight(uint64(n.LastBlockHeight() + 1)) }))
	require.Equal(t, 3, taken("user1", func(f tx.Factory) tx.Factory { return f.WithTimeoutTimestamp(n.now.Add(time.Second)) }))
	require.Equal(t, 10, taken("user2", func(f tx.Factory) tx.Factory {
		return f.WithTimeoutHeight(uint64(n.LastBlockHeight() + 5)).WithTimeoutTimestamp(n.now.Add(time.Minute))
	}))
}

func TestAPreviewUsesNothingUp(t *testing.T) {
	n := newNode(t)
	payment := n.sign("user0", 200_000, 0, n.pay("user0"))
	require.True(t, n.PreviewTx(payment).IsOK())
	require.True(t, n.check(payment, abci.CheckTxType_New).IsOK())
	require.Equal(t, sdkerrors.ErrWrongSequence.ABCICode(), n.PreviewTx(payment).Code)
}

func TestATransactionMustBeInTimeForTheNextBlock(t *testing.T) {
	n := newNode(t)
	until := func(height int64) []byte {
		return n.signWith(func(f tx.Factory) tx.Factory { return f.WithTimeoutHeight(uint64(height)) }, "user0", 200_000, 0, n.pay("user0"))
	}
	require.Equal(t, sdkerrors.ErrTxTimeoutHeight.ABCICode(), n.check(until(n.LastBlockHeight()), abci.CheckTxType_New).Code)
	timely := until(n.LastBlockHeight() + 1)
	require.True(t, n.check(timely, abci.CheckTxType_New).IsOK())
	n.block()
	require.Empty(t, n.recheck([][]byte{timely}))
}

func TestARefusedFeeGrantNamesItsAccounts(t *testing.T) {
	n := newNode(t)
	allowance := &feegrant.BasicAllowance{SpendLimit: sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 1))}
	require.NoError(t, n.FeegrantKeeper.GrantAllowance(n.state(), n.address("user1"), n.address("user0"), allowance))
	n.block()
	granted := n.signWith(func(f tx.Factory) tx.Factory { return f.WithFeeGranter(n.address("user1")) }, "user0", 200_000, 2, n.pay("user0"))
	checked := n.check(granted, abci.CheckTxType_New)
	require.Contains(t, checked.Log, n.address("user1").String()+" does not allow to pay fees for "+n.address("user0").String())
	require.Equal(t, feegrant.ErrFeeLimitExceeded.ABCICode(), checked.Code)
}
