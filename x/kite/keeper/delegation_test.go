package keeper_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestHolderDelegatesSplitsMovesAndWithdraws(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(1, 1, 1, 1, 1))
	holder := c.Account("holder", 100)
	requireEvent(t, c.Delegate(holder, to(4, 10), to(0, 20), to(2, 30), to(1, 5)),
		&types.EventDelegated{Delegator: holder, Amount: c.Coin(65), AnonymitySetSize: 5})
	require.Equal(t, powers{0: 21, 1: 6, 2: 31, 3: 1, 4: 11}, c.Powers(""))
	requireBalance(t, c, holder, 35)

	c.MustDeliver(c.RedelegateMsg(holder, "", []uint32{1, 3}, to(3, 100)))
	require.Equal(t, powers{0: 1, 1: 1, 2: 1, 3: 101, 4: 1}, c.Powers(""))
	c.Redelegate(holder, "", to(0, 7))
	requireBalance(t, c, holder, 93)

	requireEvent(t, c.MustDeliver(&types.MsgUndelegate{Sender: holder}), &types.EventUndelegated{Delegator: holder, Refund: c.Coin(7)})
	require.Equal(t, powers{0: 1, 1: 1, 2: 1, 3: 1, 4: 1}, c.Powers(""))
	requireBalance(t, c, holder, 100)
	requireBalance(t, c, testchain.Escrow(), 5)
	refused(t, c, &types.MsgUndelegate{Sender: holder}, types.ErrNoDelegation)
}

func TestBadDelegationsChangeNothing(t *testing.T) {
	c := newChain(t)
	holder := c.Account("holder", 10)
	good := c.DelegateMsg(holder, []uint32{0, 1}, to(1, 5))
	type msg = types.MsgDelegate
	for name, test := range map[string]struct {
		want error
		edit func(*msg)
	}{
		"unknown slot":       {types.ErrUnknownSlot, func(m *msg) { m.AnonymitySet = []uint32{0, 3} }},
		"repeated slot":      {types.ErrRepeatedSlot, func(m *msg) { m.AnonymitySet = []uint32{1, 1} }},
		"unsorted set":       {types.ErrUnsortedSet, func(m *msg) { m.AnonymitySet = []uint32{1, 0} }},
		"empty set":          {types.ErrSetSize, func(m *msg) { m.AnonymitySet, m.Vector = nil, nil }},
		"oversized set":      {types.ErrSetSize, func(m *msg) { m.AnonymitySet = make([]uint32, fold.MaxEntries+1) }},
		"short vector":       {types.ErrInvalidLength, func(m *msg) { m.Vector = m.Vector[:64] }},
		"extra proof byte":   {types.ErrProofLength, func(m *msg) { m.Proof.Groth16 = append(slices.Clone(m.Proof.Groth16), 0) }},
		"no commitment":      {types.ErrProofLength, func(m *msg) { m.Proof.Commitment = nil }},
		"no proof at all":    {types.ErrMalformedProof, func(m *msg) { m.Proof.Groth16 = make([]byte, 128) }},
		"another commitment": {types.ErrInvalidProof, func(m *msg) { m.Proof.Commitment = flipped(m.Proof.Commitment, 31) }},
		"another set":        {types.ErrInvalidProof, func(m *msg) { m.AnonymitySet = []uint32{0, 2} }},
		"less than proven":   {types.ErrInvalidProof, func(m *msg) { m.Amount = c.Coin(4) }},
		"another sender":     {types.ErrInvalidProof, func(m *msg) { m.Sender = c.Account("thief", 5) }},
		"wrong denom":        {types.ErrWrongDenom, func(m *msg) { m.Amount.Denom = "uatom" }},
		"nothing":            {types.ErrInvalidAmount, func(m *msg) { m.Amount = c.Coin(0) }},
		"too few funds":      {types.ErrInsufficientFunds, func(m *msg) { m.Amount = c.Coin(11) }},
		"from a delegate":    {types.ErrRoleConflict, func(m *msg) { m.Sender = delegates[0] }},
	} {
		t.Run(name, func(t *testing.T) { refused(t, c, edited(good, test.edit), test.want) })
	}
	for want, vector := range badPoints(good.Vector) {
		refused(t, c, edited(good, func(m *msg) { m.Vector = vector }), want)
	}
	refused(t, c.Restart("another-chain"), good, types.ErrInvalidProof)
	capped := c.Fork(t)
	capped.UpdateParams(func(p *types.Params) { p.MaxAnonymitySet = 1 })
	refused(t, capped, good, types.ErrSetSize)
	early := newChain(t, testchain.BeforeKeygen())
	early.Account("holder", 10)
	refused(t, early, good, types.ErrNoCommittee)

	again := &types.MsgRedelegate{Sender: holder, Amount: good.Amount, AnonymitySet: good.AnonymitySet, Vector: good.Vector, Proof: good.Proof}
	refused(t, c, again, types.ErrNoDelegation)
	c.MustDeliver(good)
	refused(t, c, good, types.ErrAlreadyDelegated)
	refused(t, c, &types.MsgRegister{Sender: holder, Stake: c.Coin(1)}, types.ErrRoleConflict)
	refused(t, c, edited(again, func(m *types.MsgRedelegate) { m.Topic = "grants" }), types.ErrInvalidProof)
	refused(t, c, edited(again, func(m *types.MsgRedelegate) { m.Topic = "Grants!" }), types.ErrInvalidTopic)
}

func TestADecoyWhoLeavesCannotFailADelegation(t *testing.T) {
	c := newChain(t)
	msg := c.DelegateMsg(c.Account("holder", 5), nil, to(0, 5))
	c.MustDeliver(&types.MsgUnregister{Sender: delegates[2]})
	c.MustDeliver(msg)
	require.Equal(t, powers{0: 6, 1: 2}, c.Powers(""))
}

func TestTheChoiceChangesNeitherSizeGasNorEvents(t *testing.T) {
	c := newChain(t)
	holder := c.Account("holder", 9)
	first := c.DelegateMsg(holder, nil, to(0, 9))
	want := c.Fork(t).MustDeliver(first)
	for _, choices := range [][]testchain.Choice{{to(2, 9)}, {to(0, 1), to(1, 3), to(2, 5)}} {
		msg := c.DelegateMsg(holder, nil, choices...)
		got := c.Fork(t).MustDeliver(msg)
		require.Equal(t, first.Size(), msg.Size())
		require.Equal(t, want.Gas, got.Gas)
		require.Equal(t, want.Events, got.Events)
	}
}

func TestTopicsOverrideTheGeneralDelegation(t *testing.T) {
	c := newChain(t, testchain.WithParams(func(p *types.Params) { p.MaxTopics = 2 }))
	holder, other := c.Account("holder", 20), c.Account("other", 100)
	c.Delegate(other, to(2, 100))
	c.Delegate(holder, to(0, 10))
	c.Redelegate(holder, "grants", to(1, 6), to(2, 4))
	c.Redelegate(holder, "tech", to(2, 10))
	c.Redelegate(holder, "tech", to(1, 10))
	require.Equal(t, powers{0: 11, 1: 2, 2: 103}, c.Powers("unused"))
	require.Equal(t, powers{0: 1, 1: 8, 2: 107}, c.Powers("grants"))
	refused(t, c, c.RedelegateMsg(holder, "third", nil, to(0, 10)), types.ErrTooManyTopics)
	refused(t, c, c.RedelegateMsg(holder, "tech", nil, to(0, 11)), types.ErrInvalidAmount)

	c.Redelegate(holder, "", to(2, 10))
	require.Equal(t, powers{0: 1, 1: 2, 2: 113}, c.Powers(""))
	require.Equal(t, powers{0: 1, 1: 12, 2: 103}, c.Powers("tech"), "moving the same amount keeps the topics")
	id := c.OpenElection(election{Topic: "grants", Disclosure: types.DISCLOSURE_TOTALS})
	c.Vote(delegates[1], id, yes)
	c.Vote(delegates[2], id, no)
	require.Equal(t, []uint64{8, 107, 0}, c.Tally(id).Totals)

	ended := c.Fork(t)
	ended.MustDeliver(&types.MsgUndelegate{Sender: holder, Topic: "tech"})
	require.Equal(t, powers{0: 1, 1: 2, 2: 113}, ended.Powers("tech"))
	refused(t, ended, &types.MsgUndelegate{Sender: holder, Topic: "tech"}, types.ErrNoDelegation)
	requireBalance(t, ended, holder, 10)

	reduced := c.Fork(t)
	reduced.Redelegate(holder, "", to(0, 3))
	c.MustDeliver(&types.MsgUndelegate{Sender: holder})
	for _, topic := range []string{"", "grants", "tech"} {
		require.Equal(t, powers{0: 4, 1: 2, 2: 103}, reduced.Powers(topic))
		require.Equal(t, powers{0: 1, 1: 2, 2: 103}, c.Powers(topic))
	}
}
