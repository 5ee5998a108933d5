package keeper_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func prices(t *testing.T, c *testchain.Chain) *types.QueryPricesResponse {
	response, err := c.Query.Prices(t.Context(), &types.QueryPricesRequest{})
	require.NoError(t, err)
	return response
}

func TestHoldingElectionPlacesCostsMoreAsTheyFill(t *testing.T) {
	c := guarded(t, "place_fee=2")
	jammer := c.Account("jammer", 100)
	create := &election{Sender: jammer, Title: "?"}
	for _, fee := range []uint64{2, 8, 18} {
		quoted := prices(t, c)
		require.Equal(t, []sdk.Coin{c.Coin(10 + fee), c.Coin(fee)}, []sdk.Coin{quoted.Deposit, quoted.PlaceFee})
		for _, most := range []sdk.Coin{c.Coin(9 + fee), sdk.NewInt64Coin("uother", 1e9)} {
			refused(t, c, edited(create, func(m *election) { m.MaxDeposit = &most }), types.ErrDepositTooHigh)
		}
		c.MustDeliver(edited(create, func(m *election) { m.MaxDeposit = &quoted.Deposit }))
	}
	requireBalance(t, c, jammer, 42)

	c = restarted(t, c)
	c.MustDeliver(&types.MsgCancelElection{Sender: jammer, ElectionId: 3})
	requireBalance(t, c, jammer, 52)
	requireBalance(t, c, treasury, 18)

	c.StartElection(2)
	c.Tally(2)
	requireBalance(t, c, jammer, 70) // An election that is held costs nothing.
	c.EndBlockAt(c.Election(1).StartBy)
	requireBalance(t, c, treasury, 30)
	requireBalance(t, c, testchain.Escrow(), 6)
}

func TestSeatsGetDearerAndSlotsCostAFee(t *testing.T) {
	c := guarded(t, "seat_price=10", "storage_fee=5")
	require.Equal(t, c.Coin(31), prices(t, c).MinStake)
	first := c.Account("first", 35)
	refused(t, c, &types.MsgRegister{Sender: first, Stake: c.Coin(30)}, types.ErrStakeTooLow)
	refused(t, c, &types.MsgRegister{Sender: first, Stake: c.Coin(31)}, types.ErrInsufficientFunds)
	c.Fund(first, c.Coin(1))
	c.Register(first, 31)
	requireBalance(t, c, treasury, 5)
	require.Equal(t, c.Coin(41), prices(t, c).MinStake)

	reduce := &types.MsgReduceStake{Sender: first, Amount: c.Coin(1)}
	refused(t, c, reduce, types.ErrStakeTooLow)
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[0]})
	c.MustDeliver(reduce)

	c.MustDeliver(&types.MsgUnregister{Sender: first})
	c.Register(first, 31)
	requireBalance(t, c, treasury, 5) // It has its slot already.
}

func TestUnusedKeyChunksCostAFeeAndExpire(t *testing.T) {
	slow(t)
	c := guarded(t, "storage_fee=1", "key_chunk_lifetime=1h")
	inForce := c.Export().Kite.KeyChunks
	upload := func(data []byte) *types.MsgUploadKeyChunk {
		return &types.MsgUploadKeyChunk{Sender: stranger, Data: data}
	}
	refused(t, c, upload([]byte("junk")), types.ErrInsufficientFunds)
	c.MustDeliver(upload(inForce[0]))

	c.Fund(stranger, c.Coin(100))
	uploaded := c.Time
	for i := range 11 {
		c.MustDeliver(upload(fmt.Append(nil, i)))
	}
	c.EndBlockAt(uploaded.Add(time.Hour - 2*time.Second))
	c.MustDeliver(upload([]byte("0")))
	requireBalance(t, c, treasury, 12)
	c = restarted(t, c)
	for _, dropped := range []int{0, 8, 2, 0} {
		require.Len(t, testchain.Events[*types.EventKeyChunkDropped](t, c.EndBlock()), dropped)
	}
	require.ElementsMatch(t, append(inForce, []byte("0")), c.Export().Kite.KeyChunks)

	keys, chunks := withNewFoldKey(t)
	for _, chunk := range chunks {
		c.MustDeliver(upload(chunk))
	}
	c.MustDeliver(&types.MsgSetCircuitKeys{Authority: treasury, Keys: keys})
	c.EndBlockAt(c.Time.Add(day))
	require.ElementsMatch(t, chunks, c.Export().Kite.KeyChunks)
}
