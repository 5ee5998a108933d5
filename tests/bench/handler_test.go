package bench

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/consensys/gnark-crypto/utils/cpu"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

var firstDelegate = testchain.Address("delegate0")

func newChain(b *testing.B, delegates int, options ...testchain.Option) *testchain.Chain {
	c := testchain.New(b, append(options, testchain.WithShortProvingKeys(), testchain.WithDelegates(slices.Repeat([]uint64{1}, delegates)...))...)
	c.Commit()
	return c
}

// txGas adds what a node charges for a message's bytes to what its handler used.
func txGas(c *testchain.Chain, msg sdk.Msg, receipt testchain.Receipt) uint64 {
	return receipt.Gas + authtypes.DefaultTxSizeCostPerByte*uint64(len(c.Codec.MustMarshal(msg)))
}

// delegating times a new holder's delegation, which is then withdrawn so that it can be sent again.
func delegating(c *testchain.Chain, gas *uint64) func() time.Duration {
	msg := c.DelegateMsg(c.Account("newcomer", 100), nil, testchain.To(0, 100))
	return func() time.Duration {
		var receipt testchain.Receipt
		took := timed(func() { receipt = c.MustDeliver(msg) })
		*gas = txGas(c, msg, receipt)
		c.MustDeliver(&types.MsgUndelegate{Sender: msg.Sender})
		c.Commit()
		return took
	}
}

// voting times the first private ballot of one delegate after another.
func voting(c *testchain.Chain, id uint64, ballots int, gas *uint64) func() time.Duration {
	var ready []sdk.Msg
	for _, voter := range testchain.Addresses("delegate", ballots) {
		ready = append(ready, c.VoteMsg(voter, id, 0))
	}
	c.Commit()
	return func() time.Duration {
		defer func() { ready = ready[1:] }()
		return timed(func() { *gas = c.MustDeliver(ready[0]).Gas })
	}
}

// delegationTarget is in bare verifications. IFMA halves the time to decode a vector, and does nothing for a pairing.
// The variable is the one by which gnark-crypto picks its code, so the noavx tag counts too.
func delegationTarget() float64 {
	if cpu.SupportAVX512IFMA {
		return 22
	}
	return 30
}

func BenchmarkHandlers(b *testing.B) {
	section("Handlers, from the message's bytes to the store")
	const rounds = 41
	c, verify := newChain(b, 1024), whole(bareVerify())
	c.Delegate(c.Account("holder", 1), testchain.To(0, 1))
	var delegationGas, ballotGas uint64
	ballots := medians(rounds, verify, voting(c, c.OpenElection(types.MsgCreateElection{PrivateBallots: true}), rounds, &ballotGas))
	delegation := delegating(c, &delegationGas)
	figure("bare groth16.Verify", ballots[0])
	figure("delegation, set of 1,024", medians(rounds, delegation)[0])
	figure("private ballot, three options", ballots[1])
	target(b, "ballot, over a bare verification", ratio(ballots[1], ballots[0]), "×", "at most", 2)

	// The handler gains far more from a second core than a pairing does, so on several the ratio shows how many were free.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := medians(rounds, verify, delegation)
	figure("bare groth16.Verify, on one core", alone[0])
	figure("delegation, on one core", alone[1])
	target(b, "delegation, over a bare verification, on one core", ratio(alone[1], alone[0]), "×", "at most", delegationTarget())
}

// addCrowd leaves the state of many holders of 100 power units, and returns them. One real delegation carries
// all their power, and their records are copies of its own, written straight to the store: proving takes too long.
func addCrowd(b *testing.B, c *testchain.Chain, set []uint32, size int) (holders []string) {
	sender, power := c.Account("crowd", 100*uint64(size)), 100*uint64(size)
	c.MustDeliver(c.DelegateMsg(sender, set, testchain.To(0, power)))
	record := must(c.Query.Delegation(b.Context(), &types.QueryDelegationRequest{Address: sender})).Delegation
	record.Amount = c.Coin(100).Amount
	for _, collection := range c.Keeper.Schema().ListCollections() {
		for i := 0; collection.GetName() == "delegations" && i < size; i++ {
			record.Delegator = c.Account(fmt.Sprint("holder", i), 1)
			key := collections.Join(record.Delegator, "")
			c.Put(must(collections.EncodeKeyWithPrefix(collection.GetPrefix(), collections.PairKeyCodec(collections.StringKey, collections.StringKey), key)), c.Codec.MustMarshal(&record))
			holders = append(holders, record.Delegator)
		}
	}
	must(c.Query.Delegation(b.Context(), &types.QueryDelegationRequest{Address: holders[size-1]}))
	c.Commit()
	return holders
}

func crowded(b *testing.B, holders int) *testchain.Chain {
	c := newChain(b, 200)
	addCrowd(b, c, nil, holders)
	return c
}

func tallying(c *testchain.Chain) func() time.Duration {
	return func() time.Duration {
		id := c.OpenElection(types.MsgCreateElection{})
		c.Vote(firstDelegate, id, 0)
		c.CloseVoting(id)
		return timed(func() { c.Tally(id) })
	}
}

func BenchmarkDelegators(b *testing.B) {
	section("10,000 delegators over 1,000, with 200 delegates")
	const rounds = 21
	few, many, private := crowded(b, 1000), crowded(b, 10_000), types.MsgCreateElection{PrivateBallots: true}
	var gas [4]uint64
	times := medians(rounds, delegating(few, &gas[0]), delegating(many, &gas[1]),
		voting(few, few.OpenElection(private), rounds, &gas[2]), voting(many, many.OpenElection(private), rounds, &gas[3]))
	tallies := medians(9, tallying(few), tallying(many))
	for i, name := range []string{"a delegation", "a private ballot"} {
		target(b, "time of "+name, ratio(times[2*i+1], times[2*i]), "×", "at most", 1.3)
		target(b, "gas of "+name, ratio(gas[2*i+1], gas[2*i]), "×", "at most", 1.3)
	}
	figure("a whole tally at 2 of 3, with its proof", tallies[1])
	target(b, "time of the tally", ratio(tallies[1], tallies[0]), "×", "at most", 1.3)
}

func BenchmarkDelegates(b *testing.B) {
	section("10,000 active delegates")
	c := newChain(b, 10_000)
	id := c.CreateElection(types.MsgCreateElection{})
	gas := c.MustDeliver(&types.MsgStartElection{Sender: c.Election(id).Creator, ElectionId: id}).Gas
	target(b, "gas of a start, of the block's", 100*ratio(gas, c.BlockGas), "%", "at most", 100)
	figure("the snapshot, committed", timed(func() { c.EndBlock(); c.Commit() }))

	empty := c.Fork(b)
	for _, voter := range testchain.Addresses("delegate", 10_000) {
		c.Vote(voter, id, 0)
	}
	empty.Commit()
	c.Commit()
	times := medians(201, whole(func() { empty.EndBlock() }), whole(func() { c.EndBlock() }))
	figure("the end of a block, with 10,000 ballots cast", times[1])
	target(b, "over the same with none", ratio(times[1], times[0]), "×", "at most", 1.3)
	target(b, "store work to close the vote, over the same with none", ratio(c.CloseVoting(id).Gas, empty.CloseVoting(id).Gas), "×", "at most", 1.3)
	require.Equal(b, []uint64{10_000, 0, 0}, c.Totals(id))
}
