package bench

import (
	"encoding/binary"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// withCopiedBallots has every delegate vote in a confidential election. Only the first proves its ballot: the
// others get copies of it, written straight to the store, since proving takes too long.
func withCopiedBallots(c *testchain.Chain, id uint64, delegates int) {
	c.Vote(firstDelegate, id, 0)
	ballot := must(c.Query.Ballot(c.Context(), &types.QueryBallotRequest{ElectionId: id, Address: firstDelegate})).Ballot
	unit := must(elgamal.ParseVector(ballot.UnitVector, c.Election(id).Cells())).ExpandedBytes()
	for _, collection := range c.Keeper.Schema().ListCollections() {
		for ballot.Slot = 1; ballot.Slot < uint32(delegates); ballot.Slot++ {
			key := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(slices.Clone(collection.GetPrefix()), id), ballot.Slot)
			switch collection.GetName() {
			case "ballots":
				c.Put(key, c.Codec.MustMarshal(&ballot))
			case "unit_vectors":
				c.Put(key, unit)
			}
		}
	}
}

func BenchmarkConfidential(b *testing.B) {
	section("Confidential ballots: 200 delegates have voted on three options")
	const delegates, readers = 200, 20
	c := newChain(b, delegates, testchain.WithCommittee(3, 5))
	holders := testchain.Addresses("holder", readers+1)
	for i := range holders {
		c.Account(fmt.Sprint("holder", i), 101)
		c.Delegate(holders[i], testchain.To(uint32(i), 100))
	}
	id := c.OpenElection(types.MsgCreateElection{ConfidentialBallots: true})
	for i, voter := range testchain.Addresses("delegate", delegates) {
		c.Vote(voter, id, uint32(i%3))
	}
	c.BeginHoldersPeriod(id)
	c.Commit()

	newcomer, msgs := c.Account("newcomer", 100), make([]sdk.Msg, 3)
	times := medians(9,
		whole(func() { msgs[0] = c.DelegateMsg(newcomer, everyNth(1, delegates), testchain.To(0, 100)) }),
		whole(func() { msgs[1] = c.ReadMsg(holders[0], id) }),
		whole(func() { msgs[2] = c.OverruleMsg(holders[0], id, 1) }))
	gas := make([]uint64, len(msgs))
	for i, msg := range msgs {
		gas[i] = txGas(c, msg, c.Fork(b).MustDeliver(msg))
	}
	figure("proving a delegation", times[0])
	figure("its gas", gas[0])
	for i, name := range []string{"a read", "an overruling"} {
		target(b, "time to prove "+name+", over the delegation", ratio(times[i+1], times[0]), "×", "at most", 3)
		target(b, "gas of "+name+", over the delegation", ratio(gas[i+1], gas[0]), "×", "at most", 2)
	}

	for _, holder := range holders[1:] {
		c.MustDeliver(c.ReadMsg(holder, id))
	}
	answers := c.AnswerMsg(testchain.Members(1)[0])
	receipt := c.MustDeliver(answers)
	target(b, "reads that one member's message answered", float64(testchain.Events[*types.EventReadsAnswered](b, receipt)[0].Reads), "", "at least", readers)
	figure("its gas", txGas(c, answers, receipt))
	overruling := c.OverruleMsg(holders[1], id, 1)
	figure("gas of an overruling after a read", txGas(c, overruling, c.MustDeliver(overruling)))
}

func BenchmarkConfidentialFullBlock(b *testing.B) {
	section("A full block of false reads, committed")
	origin := newChain(b, 1024)
	var slowest time.Duration
	for _, shape := range []struct{ set, voters, options int }{{1, 1, 2}, {1, 1, 32}, {200, 200, 3}, {1024, 1, 2}, {1024, 1024, 2}, {1024, 1024, 32}} {
		c := origin.Fork(b)
		holder := c.Account("holder", 101)
		c.MustDeliver(c.DelegateMsg(holder, everyNth(1, shape.set), testchain.To(0, 100)))
		id := c.OpenElection(types.MsgCreateElection{ConfidentialBallots: true, Options: testchain.Addresses("option", shape.options)})
		withCopiedBallots(c, id, shape.voters)
		c.BeginHoldersPeriod(id)
		c.Commit()
		msg := c.ReadMsg(holder, id)
		gas := txGas(c, msg, c.Fork(b).MustDeliver(msg))
		require.LessOrEqual(b, gas, c.Params().ReadGas(c.Election(id)), "the bound that an election is created under")
		// Only the last equation of the last proof fails.
		msg.LentVote.SumProof[len(msg.LentVote.SumProof)-1] ^= 1
		took := fullBlock(c, func(int) (sdk.Msg, error) { return msg, types.ErrFalseLentVote })
		figure(fmt.Sprintf("set of %d, %d voted, %d options (a true one: %d gas)", shape.set, shape.voters, shape.options, gas), took)
		slowest = max(slowest, took)
	}
	target(b, "the slowest", slowest.Seconds(), " s", "at most", blockSeconds(b))
}
