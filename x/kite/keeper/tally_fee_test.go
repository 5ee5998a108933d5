package keeper_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// At this price a unit of gas earns one of the token's base units.
	gasForGas = "tally_price=1000"
	payerHas  = 10_000
)

func manyOptions(n int) (options []string) {
	for i := range n {
		options = append(options, fmt.Sprint("option ", i))
	}
	return options
}

// requireEscrowOwes checks that escrow holds its debts, and no more.
func requireEscrowOwes(t *testing.T, c *testchain.Chain) {
	t.Helper()
	require.Equal(t, c.Export().Kite.Locked().String(), c.Balance(testchain.Escrow()).Amount.String())
}

func earned(c *testchain.Chain) math.Int {
	sum := math.ZeroInt()
	for _, member := range members {
		sum = sum.Add(c.Balance(member).Amount)
	}
	return sum
}

// requirePaid delivers a member's message, which must earn about the gas that a node would charge for it.
func requirePaid(t *testing.T, c *testchain.Chain, member string, msg interface {
	sdk.Msg
	Size() int
},
) {
	t.Helper()
	const signatureAndFee = 70_000
	before := c.Balance(member)
	receipt := c.MustDeliver(msg)
	pay := c.Balance(member).Sub(before)
	require.Equal(t, pay, testchain.Events[*types.EventTallyPaid](t, receipt)[0].Amount)
	gas := float64(receipt.Gas + 10*uint64(msg.Size()) + signatureAndFee)
	require.InEpsilon(t, 1.15*gas, float64(pay.Amount.Uint64()), 0.2, "%T took %.0f gas", msg, gas)
}

func TestTheCreatorPaysMembersForEachStepOfABlindTally(t *testing.T) {
	c := guarded(t, gasForGas, "quorum=1")
	payer := c.Account("payer", payerHas)
	id := c.OpenElection(election{Sender: payer, Disclosure: types.DISCLOSURE_BLIND, Options: manyOptions(3), Description: strings.Repeat("a", 9000)})
	c.MustDeliver(change("tally_price=1"))
	c.Vote(delegates[2], id, 1)
	c.CloseVoting(id)
	for steps := 0; c.Election(id).Result == nil; steps++ {
		_, missing := c.BlindTally(id)
		member := missing[steps%len(missing)]
		requirePaid(t, c, member, c.BlindStepMsg(member, id))
		if steps == 5 {
			requireEscrowOwes(t, c)
			c = restarted(t, c)
		}
	}
	require.True(t, earned(c).LT(c.Election(id).TallyFee.Amount))
	require.Equal(t, c.Coin(payerHas).SubAmount(earned(c)), c.Balance(payer))
	requireEscrowOwes(t, restarted(t, c))
}

func TestTheCreatorPaysForAReportedTally(t *testing.T) {
	for _, e := range []election{{}, {Options: manyOptions(32), Description: strings.Repeat("a", 60_000)}} {
		c := guarded(t, gasForGas, "quorum=1")
		e.Sender = c.Account("payer", payerHas)
		id := c.OpenElection(e)
		c.CloseVoting(id)
		requirePaid(t, c, members[2], c.ClaimMsg(members[2], id))
		requirePaid(t, c, members[0], c.ShareMsg(members[0], id))
		c = restarted(t, c)
		requirePaid(t, c, members[1], c.ShareMsg(members[1], id))
		requirePaid(t, c, members[2], c.ReportMsg(id))
		require.Equal(t, c.Election(id).TallyFee.Amount, earned(c))
		requireBalance(t, c, treasury, 10)
		requireEscrowOwes(t, c)
	}
}

func TestATallyFeeComesBackWhereNoTallyIsMade(t *testing.T) {
	c := guarded(t, gasForGas, "place_fee=1")
	payer := c.Account("payer", payerHas)
	create := election{Sender: payer, Disclosure: types.DISCLOSURE_BLIND}
	cancelled, _, uncounted := c.CreateElection(create), c.CreateElection(create), c.OpenElection(create)
	requireEscrowOwes(t, c)
	c.MustDeliver(&types.MsgCancelElection{Sender: payer, ElectionId: cancelled})
	c.CloseVoting(uncounted)
	c.BlindStep(uncounted)
	c.EndBlockAt(c.Election(uncounted).Deadline())

	const placeFee, unstartedDeposit = 1, 14
	require.True(t, earned(c).IsPositive())
	requireBalance(t, c, treasury, placeFee+unstartedDeposit)
	require.Equal(t, c.Coin(payerHas-placeFee-unstartedDeposit).SubAmount(earned(c)), c.Balance(payer))
	requireEscrowOwes(t, restarted(t, c))
}

func TestATallyGoesOnUnpaid(t *testing.T) {
	c := guarded(t, gasForGas)
	payer := c.Account("payer", payerHas)
	id := c.OpenElection(election{Sender: payer})
	c.CloseVoting(id)

	frozen := c.Fork(t)
	frozen.Bank.AppendSendRestriction(func(_ context.Context, _, to sdk.AccAddress, _ sdk.Coins) (sdk.AccAddress, error) {
		if to.String() != payer {
			return nil, errors.New("frozen")
		}
		return to, nil
	})
	frozen.Tally(id)
	requireBalance(t, frozen, payer, payerHas)

	for _, reporter := range members[:3] {
		c.EndBlockAt(c.Time.Add(c.Params().ReportTimeout))
		c.GatherShares(reporter, id)
	}
	c.Tally(id)
	require.Equal(t, c.Election(id).TallyFee.Amount, earned(c), "turns that are wasted earn no more than the fee")
	requireEscrowOwes(t, c)
}

func TestATallyFeeIsAgreedToAndAffordable(t *testing.T) {
	c := guarded(t, gasForGas)
	create := &election{Sender: c.Account("payer", 10), Title: "?"}
	refused(t, c, create, types.ErrInsufficientFunds)
	fee := c.Params().TallyFee(c.Params().NewElection(create), c.Committee().Threshold)
	c.Fund(create.Sender, *fee)
	for _, most := range []sdk.Coin{fee.SubAmount(math.OneInt()), sdk.NewInt64Coin("uother", 1e9)} {
		refused(t, c, edited(create, func(m *election) { m.MaxTallyFee = &most }), types.ErrTallyFeeTooHigh)
	}
	refused(t, c, edited(create, func(m *election) { m.MaxTallyFee = &sdk.Coin{} }), types.ErrInvalidAmount)
	c.MustDeliver(edited(create, func(m *election) { m.MaxTallyFee, m.MaxDeposit = fee, new(c.Coin(10)) }))

	c.Fund(stranger, c.Coin(100))
	c.MustDeliver(change("tally_price=2000"))
	refused(t, c, change("tally_price=100000"), types.ErrInvalidParams)
	refused(t, c, change("max_disclosure=blind"), types.ErrInvalidParams)
	c.MustDeliver(change("max_disclosure=blind", "tally_price=50"))
}

func TestAGenesisCannotOweMoreOfATallyFeeThanEscrowHolds(t *testing.T) {
	c := guarded(t, gasForGas)
	id := c.OpenElection(election{Sender: c.Account("payer", payerHas)})
	c.CloseVoting(id)
	c.MustDeliver(c.ClaimMsg(members[0], id))
	for want, edit := range map[string]func(*types.ElectionRecord){
		"the bank gives the escrow": func(r *types.ElectionRecord) { r.Tally.FeePaid = nil },
		"not a part of its tally":   func(r *types.ElectionRecord) { r.Tally.FeePaid = new(c.Coin(payerHas)) },
		"not a valid amount":        func(r *types.ElectionRecord) { r.Election.TallyFee.Denom = "uother" },
		"no tally price":            func(r *types.ElectionRecord) { r.Election.Terms.TallyPrice = 0 },
	} {
		genesis := c.Export()
		edit(&genesis.Kite.Elections[0])
		_, err := c.Import(genesis, c.ChainID)
		require.ErrorContains(t, err, want)
	}
}
