package bench

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	blindPower = 1 << 30
	// signedTxGas is more than a node charges for a transaction's signature, account and fee.
	signedTxGas = 80_000
)

// closedBlindVote returns an election with a quorum, in which the first option has won by two units.
func closedBlindVote(b *testing.B, needed uint32, members int, power uint64, options int) (*testchain.Chain, uint64) {
	c := testchain.New(b, testchain.WithShortProvingKeys(), testchain.WithCommittee(needed, members),
		testchain.WithDelegates(power/2+1, power/2-1), testchain.WithParams(func(p *types.Params) { p.Quorum = power / 10 }))
	id := c.OpenElection(types.MsgCreateElection{Disclosure: types.DISCLOSURE_BLIND, Options: testchain.Addresses("option", options)})
	for option, voter := range testchain.Addresses("delegate", 2) {
		c.Vote(voter, id, uint32(option))
	}
	c.CloseVoting(id)
	return c, id
}

// blindBill is what a blind tally took. Shares that can be sent at once are one round.
type blindBill struct {
	rounds, messages      int
	gas, costliest, bytes uint64
}

func billBlindTally(c *testchain.Chain, id uint64) (bill blindBill) {
	for c.Election(id).Result == nil {
		state, missing := c.BlindTally(id)
		bill.add(c, state, c.BlindStepMsg(missing[0], id))
	}
	return bill
}

// add sends the move that state waits for.
func (bill *blindBill) add(c *testchain.Chain, state blind.Tally, msg *types.MsgSubmitBlindStep) {
	if state.Step.InTurn() || state.Step == blind.Solve || len(state.Acted) == 0 {
		bill.rounds++
	}
	gas := signedTxGas + txGas(c, msg, c.MustDeliver(msg))
	bill.messages, bill.gas, bill.costliest, bill.bytes = bill.messages+1, bill.gas+gas, max(bill.costliest, gas), bill.bytes+uint64(msg.Size())
}

func BenchmarkBlindYesNo(b *testing.B) {
	section("A blind yes/no election with a quorum, 3 of 5, 2^30 units")
	c, id := closedBlindVote(b, 3, 5, blindPower, 0)
	walk := c.Fork(b)
	bill := billBlindTally(c, id)
	require.Equal(b, types.OUTCOME_PASSED, c.Election(id).Result.Outcome)
	figure("messages", bill.messages)
	figure("bytes in the record", bill.bytes)
	target(b, "rounds of messages", float64(bill.rounds), "", "at most", 25)
	target(b, "gas in all", float64(bill.gas)/1e6, "M", "at most", 25)

	// The second member's moves, since the first's mask has no stored bits to read.
	var verifiers []func() time.Duration
	for len(verifiers) < 2 {
		state, missing := walk.BlindTally(id)
		if state.Step == blind.Solve {
			points, bound, err := state.MaskedSums()
			check(err)
			figure("solving a masked sum", timed(func() { must(elgamal.WideDiscreteLogs(b.Context(), points, bound, nil)) }))
		}
		var msg *types.MsgSubmitBlindStep
		making := timed(func() { msg = walk.BlindStepMsg(missing[0], id) })
		if state.Step.InTurn() && len(state.Acted) == 1 {
			figure(fmt.Sprintf("making a %s", state.Step), making)
			ctx, member := walk.Prover(msg.Sender).BlindStep(id), must(walk.Committee().BlindMover(msg.Sender, msg.Move.Step))
			verifiers = append(verifiers, whole(func() { must(state.Apply(ctx, member, msg.Move.Native())) }))
		}
		walk.MustDeliver(msg)
	}
	const multiplications = 64
	key, scalar := walk.CommitteeKey(), elgamal.RandomScalar()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	times := medians(21, verifiers[0], verifiers[1], whole(func() {
		for range multiplications {
			key.MulVarTime(scalar)
		}
	}))
	figure("verifying a mask, on one core", times[0])
	figure("verifying a stir, on one core", times[1])
	target(b, "both, in multiplications", multiplications*ratio(times[0]+times[1], times[2]), "×", "at most", 900)
}

func BenchmarkBlindLargest(b *testing.B) {
	section("A blind election of 32 options with a quorum, 17 of 32, 2^30 units")
	c, id := closedBlindVote(b, 17, 32, blindPower, 32)
	bill := billBlindTally(c, id)
	require.Equal(b, c.Election(id).Options[0], c.Election(id).Result.Winner)
	figure("rounds of messages", bill.rounds)
	figure("messages", bill.messages)
	figure("bytes in the record", bill.bytes)
	figure("gas in all", fmt.Sprintf("%.0fM", float64(bill.gas)/1e6))
	target(b, "the costliest message, of a block", 100*ratio(bill.costliest, c.BlockGas), "%", "at most", 33)
}

// falseBlindStep returns a move that fails only once all its curve work is done.
func falseBlindStep(msg types.MsgSubmitBlindStep) (sdk.Msg, error) {
	if msg.Move.Step == types.BLIND_STEP_KIND_SOLVE {
		msg.Move.Sums = slices.Clone(msg.Move.Sums)
		msg.Move.Sums[len(msg.Move.Sums)-1]++
		return &msg, types.ErrFalseBlindSum
	}
	msg.Move.Proof = slices.Clone(msg.Move.Proof)
	msg.Move.Proof[len(msg.Move.Proof)-1] ^= 1
	return &msg, types.ErrFalseBlindStep
}

func BenchmarkBlindFullBlock(b *testing.B) {
	section("A full block of false blind steps, committed")
	var slowest time.Duration
	for _, setting := range []struct {
		name    string
		needed  uint32
		power   uint64
		options int
	}{
		{"yes/no, 2 of 2, 2^4 units", 2, 1 << 4, 0},
		{"32 options, 17 of 17, 2^30 units", 17, blindPower, 32},
	} {
		c, id := closedBlindVote(b, setting.needed, int(setting.needed), setting.power, setting.options)
		// The second batch is the first after the quorum, and the widest.
		for state, missing := c.BlindTally(id); state.Batch <= 2; state, missing = c.BlindTally(id) {
			msg := c.BlindStepMsg(missing[0], id)
			if state.Batch == 2 && len(state.Acted)+1 >= int(setting.needed) {
				fork := c.Fork(b)
				fork.Commit()
				forged, refusal := falseBlindStep(*msg)
				took := fullBlock(fork, func(int) (sdk.Msg, error) { return forged, refusal })
				figure(fmt.Sprintf("%s: %s", setting.name, state.Step), took)
				slowest = max(slowest, took)
			}
			if c.MustDeliver(msg); c.Election(id).Result != nil {
				break
			}
		}
	}
	target(b, "the slowest", slowest.Seconds(), " s", "at most", blockSeconds(b))
}

func BenchmarkBlindWideSearch(b *testing.B) {
	section("A masked sum past 2^49, by kangaroos")
	const bound, sum = 1 << 50, 0x2_9e37_79b9_7f4a
	var logs []uint64
	figure("one search up to 2^50; the time varies widely", timed(func() {
		logs = must(elgamal.WideDiscreteLogs(b.Context(), []elgamal.Point{elgamal.Plain(sum).C2}, bound, nil))
	}))
	require.Equal(b, []uint64{sum}, logs)
}
