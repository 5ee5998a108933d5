package keeper_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestDelegateRegistersChangesItsStakeAndLeaves(t *testing.T) {
	c := newChain(t)
	alice := c.Account("alice", 10)
	requireEvent(t, c.MustDeliver(&types.MsgRegister{Sender: alice, Stake: c.Coin(4), Name: "Alice", Statement: "Audits"}),
		&types.EventRegistered{Address: alice, Slot: 3, Stake: c.Coin(4)})
	requireEvent(t, c.MustDeliver(&types.MsgAddStake{Sender: alice, Amount: c.Coin(5)}), &types.EventStakeChanged{Address: alice, Slot: 3, Stake: c.Coin(9)})
	c.MustDeliver(&types.MsgReduceStake{Sender: alice, Amount: c.Coin(2)})
	require.Equal(t, powers{0: 1, 1: 2, 2: 3, 3: 7}, c.Powers(""))
	requireBalance(t, c, alice, 3)

	refused(t, c, &types.MsgEditDelegate{Sender: delegates[0], Name: "aLICE"}, types.ErrNameTaken)
	requireEvent(t, c.MustDeliver(&types.MsgEditDelegate{Sender: alice, Name: "Alicia"}), &types.EventDelegateEdited{Address: alice, Slot: 3})
	c.MustDeliver(&types.MsgEditDelegate{Sender: delegates[0], Name: "alice"})

	refused(t, c, &types.MsgReduceStake{Sender: alice, Amount: c.Coin(7)}, types.ErrStakeTooLow)
	refused(t, c, &types.MsgReduceStake{Sender: alice, Amount: c.Coin(8)}, types.ErrStakeTooLow)
	refused(t, c, &types.MsgAddStake{Sender: alice, Amount: c.Coin(4)}, types.ErrInsufficientFunds)
	requireEvent(t, c.MustDeliver(&types.MsgUnregister{Sender: alice}), &types.EventUnregistered{Address: alice, Slot: 3, Refund: c.Coin(7)})
	requireBalance(t, c, alice, 10)
	requireBalance(t, c, testchain.Escrow(), 6)
	for _, msg := range []sdk.Msg{&types.MsgUnregister{Sender: alice}, &types.MsgAddStake{Sender: alice, Amount: c.Coin(1)}, &types.MsgEditDelegate{Sender: alice}} {
		refused(t, c, msg, types.ErrNotDelegate)
	}
}

func TestRegistrationRefusals(t *testing.T) {
	c := newChain(t, testchain.WithParams(func(p *types.Params) { p.MinDelegateStake, p.MaxActiveDelegates = p.PowerUnit.MulRaw(2), 4 }))
	good := &types.MsgRegister{Sender: c.Account("alice", 1<<48), Stake: c.Coin(2)}
	for _, test := range []struct {
		want error
		edit func(*types.MsgRegister)
	}{
		{types.ErrWrongDenom, func(m *types.MsgRegister) { m.Stake.Denom = "uatom" }},
		{types.ErrInvalidAmount, func(m *types.MsgRegister) { m.Stake.Amount = m.Stake.Amount.AddRaw(1) }},
		{types.ErrInvalidAmount, func(m *types.MsgRegister) { m.Stake.Amount = m.Stake.Amount.Neg() }},
		{types.ErrStakeTooLow, func(m *types.MsgRegister) { m.Stake = c.Coin(1) }},
		{types.ErrTooMuchPower, func(m *types.MsgRegister) { m.Stake = c.Coin(1 << 48) }},
		{types.ErrTooMuchPower, func(m *types.MsgRegister) { m.Stake = c.Coin(1<<48 - 6) }},
		{types.ErrInsufficientFunds, func(m *types.MsgRegister) { m.Sender = stranger }},
		{types.ErrAlreadyRegistered, func(m *types.MsgRegister) { m.Sender = delegates[0] }},
		{sdkerrors.ErrInvalidAddress, func(m *types.MsgRegister) { m.Sender = "alice" }},
		{types.ErrInvalidText, func(m *types.MsgRegister) { m.Name = "\x1b[2J" }},
		{types.ErrInvalidText, func(m *types.MsgRegister) { m.Name = "a\u202eb" }},
		{types.ErrInvalidText, func(m *types.MsgRegister) { m.Name = "caf\xe9" }},
		{types.ErrInvalidText, func(m *types.MsgRegister) { m.Name = delegates[0] }},
		{types.ErrInvalidText, func(m *types.MsgRegister) { m.Statement = strings.Repeat("a", types.MaxStatementLength+1) }},
	} {
		refused(t, c, edited(good, test.edit), test.want)
	}
	_, err := c.Deliver(edited(good, func(m *types.MsgRegister) { m.Stake.Amount = m.Stake.Amount.AddRaw(1) }))
	require.ErrorContains(t, err, "the nearest are 2000000ukite and 3000000ukite")
	c.MustDeliver(good)
	refused(t, c, &types.MsgRegister{Sender: c.Account("bob", 2), Stake: c.Coin(2)}, types.ErrTooManyDelegates)
}

func TestRegisteringAgainKeepsTheSlotAndItsDelegations(t *testing.T) {
	c := newChain(t)
	holder := c.Account("holder", 10)
	c.Delegate(holder, to(1, 10))
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[1]})
	require.Equal(t, powers{0: 1, 2: 3}, c.Powers(""))
	require.EqualValues(t, 1, c.Register(delegates[1], 1))
	require.Equal(t, powers{0: 1, 1: 11, 2: 3}, c.Powers(""))
	c.MustDeliver(&types.MsgUndelegate{Sender: holder})
	require.Equal(t, powers{0: 1, 1: 1, 2: 3}, c.Powers(""))
}

func TestParticipationCountsOnlyElectionsThatADelegateCouldVoteIn(t *testing.T) {
	c := newChain(t)
	first := c.OpenElection(open)
	c.Vote(delegates[0], first, yes)
	c.Vote(delegates[0], first, no)
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[1]})
	c.OpenElection(open)
	c.Register(delegates[1], 1)
	c.Register(c.Account("late", 1), 1)
	var got [][2]uint64
	for _, d := range c.Delegates() {
		got = append(got, [2]uint64{d.ElectionsVoted, d.ElectionsEligible})
	}
	require.Equal(t, [][2]uint64{{1, 2}, {0, 1}, {0, 2}, {0, 0}}, got)
}
