package bench

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

// exiting times the exit of a holder with that set, and its commit.
func exiting(c *testchain.Chain, name string, set []uint32) func() time.Duration {
	msg := c.DelegateMsg(c.Account(name, 1), set, testchain.To(0, 1))
	return func() time.Duration {
		c.MustDeliver(msg)
		c.Commit()
		return timed(func() { c.MustDeliver(&types.MsgUndelegate{Sender: msg.Sender}); c.Commit() })
	}
}

func BenchmarkGasPrices(b *testing.B) {
	section("Price over the work's worth, at 1,000 gas a signature check, on one core")
	c, key := newChain(b, 1024), secp256k1.GenPrivKey()
	signature, publicKey, scalar := must(key.Sign([]byte("tx"))), key.PubKey(), elgamal.RandomScalar()
	verifying := func(set []uint32) (func(), []byte) {
		msg := c.DelegateMsg(firstDelegate, set, testchain.To(0, 1))
		statement := c.Prover(firstDelegate).Delegation("", msg.AnonymitySet, 1, c.CommitteeKey())
		return func() {
			must(fold.Verify(testkeys.Verifying(b, circuits.Fold), statement, msg.Vector, msg.Proof.Native()))
		}, msg.Vector
	}
	one, _ := verifying([]uint32{0})
	all, vector := verifying(nil)

	entries := must(elgamal.ParseVector(vector, 1024))
	stored := entries.ExpandedBytes()
	update := func() {
		powers := must(elgamal.ParseExpandedVector(stored, 1024))
		for i := range powers {
			powers[i] = powers[i].Sub(entries[i]).Add(entries[i])
		}
		powers.ExpandedBytes()
	}
	// Two exits with as many entries as the chain has pages: one in as few pages as can be, and one in all of them.
	const pages = 1024 / types.PowersPerPage
	c.Delegate(c.Account("other", 1), testchain.To(0, 1))
	together, apart := exiting(c, "together", everyNth(1, pages)), exiting(c, "apart", everyNth(types.PowersPerPage, pages))

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	times := medians(41, whole(func() { require.True(b, publicKey.VerifySignature([]byte("tx"), signature)) }), whole(one), whole(all),
		whole(func() { must(elgamal.ParseTrustedVector(vector, 1024)) }), whole(func() { committeeKey.MulVarTime(scalar) }),
		whole(update), together, apart)
	figure("a secp256k1 signature check", times[0])
	for _, item := range []struct {
		name  string
		price uint64
		took  time.Duration
	}{
		{"a proof", types.GasPerProof, times[1]},
		{"a checked point", types.GasPerCheckedPoint, (times[2] - times[1]) / 2046},
		{"a stored point", types.GasPerStoredPoint, times[3] / 2048},
		{"a multiplication", types.GasPerMultiplication, times[4]},
		{"a power updated", types.GasPerPowerUpdate, times[5] / 1024},
		{"a page of powers", types.GasPerPowerPage, (times[7] - times[6]) / (pages - pages/types.PowersPerPage)},
	} {
		worth := float64(authtypes.DefaultSigVerifyCostSecp256k1) * ratio(item.took, times[0])
		target(b, fmt.Sprintf("%s: %d gas, worth %.0f", item.name, item.price, worth), float64(item.price)/worth, "×", "at least", 1)
	}
}

// fullBlock sends messages until the block's gas is gone, and ends and commits it. It charges nothing for
// signatures or fees, so it holds more of Kite's work than a real block can.
func fullBlock(c *testchain.Chain, next func(i int) (msg sdk.Msg, refusal error)) time.Duration {
	return timed(func() {
		for i, used := 0, uint64(0); used < c.BlockGas; i++ {
			msg, refusal := next(i)
			receipt, err := c.Deliver(msg)
			if used += txGas(c, msg, receipt); !errors.Is(err, refusal) {
				panic(fmt.Sprintf("%T: got %v, not %v", msg, err, refusal))
			}
		}
		c.EndBlock()
		c.Commit()
	})
}

// blockOfExits is a full block in which holders with that set leave, one after another.
func blockOfExits(b *testing.B, c *testchain.Chain, set []uint32) time.Duration {
	trial := c.Fork(b)
	first := trial.Account("first", 1)
	trial.MustDeliver(trial.DelegateMsg(first, set, testchain.To(0, 1)))
	gas := trial.MustDeliver(&types.MsgUndelegate{Sender: first}).Gas

	// The spare half covers exits that cost less than the trial's.
	fork := c.Fork(b)
	holders := addCrowd(b, fork, set, int(c.BlockGas/gas*3/2))
	return fullBlock(fork, func(i int) (sdk.Msg, error) { return &types.MsgUndelegate{Sender: holders[i]}, nil })
}

func BenchmarkFullBlock(b *testing.B) {
	section("A full block, committed")
	c := newChain(b, 1024, testchain.WithCommittee(32, 32))
	members, holder := testchain.Members(32), c.Account("holder", 10)
	wide := types.MsgCreateElection{Options: testchain.Addresses("option", 32), Disclosure: types.DISCLOSURE_TOTALS}
	large, small := c.DelegateMsg(holder, nil, testchain.To(0, 1)), c.DelegateMsg(holder, []uint32{0}, testchain.To(0, 1))
	forged := func(msg types.MsgDelegate) sdk.Msg { msg.Amount = c.Coin(2); return &msg }
	c.Delegate(c.Account("other", 1), testchain.To(0, 1))
	unshared, shared := c.OpenElection(wide), c.OpenElection(wide)
	for option, voter := range testchain.Addresses("delegate", 32) {
		c.Vote(voter, unshared, uint32(option))
		c.Vote(voter, shared, uint32(option))
	}
	c.CloseVoting(shared)
	c.GatherShares(members[0], shared)
	c.MustDeliver(c.ClaimMsg(members[0], unshared))
	share, report := c.ShareMsg(members[0], unshared), c.ReportMsg(shared)
	share.Sender, report.Totals = members[1], slices.Repeat([]uint64{1}, 32)
	open := c.OpenElection(wide)
	c.MustDeliver(&types.MsgReshare{Authority: testchain.Treasury(), Threshold: 32, Members: members})
	c.FinishPhase()
	deal := c.DealMsg(members[0])
	deal.Sender = members[1]

	type filler = func(int) (sdk.Msg, error)
	repeat := func(msg sdk.Msg, refusal error) filler { return func(int) (sdk.Msg, error) { return msg, refusal } }
	cycle := func(msg sdk.Msg) filler {
		return func(i int) (sdk.Msg, error) { return []sdk.Msg{msg, &types.MsgUndelegate{Sender: holder}}[i%2], nil }
	}
	var slowest time.Duration
	for _, block := range []struct {
		name string
		next filler
	}{
		{"delegations and exits, set of 1,024", cycle(large)},
		{"delegations and exits, set of 1", cycle(small)},
		{"false delegations, set of 1,024", repeat(forged(*large), types.ErrInvalidProof)},
		{"false delegations, set of 1", repeat(forged(*small), types.ErrInvalidProof)},
		{"changed public votes, 32 options", func(i int) (sdk.Msg, error) {
			return &types.MsgVote{Sender: firstDelegate, ElectionId: open, Revision: uint64(i + 1), Choices: []uint32{uint32(i % 32)}}, nil
		}},
		{"false shares, 32 options", repeat(share, types.ErrInvalidShare)},
		{"false results, 32 options, 32 of 32", repeat(report, types.ErrFalseResult)},
		{"false deals, 32 of 32", repeat(deal, types.ErrInvalidDeal)},
	} {
		fork := c.Fork(b)
		fork.Commit()
		took := fullBlock(fork, block.next)
		figure(block.name, took)
		slowest = max(slowest, took)
	}
	for _, exits := range []struct {
		name string
		set  []uint32
	}{
		{"exits, set of 1,024", nil},
		{"exits, one slot in each of 64 pages", everyNth(types.PowersPerPage, 64)},
		{"exits, set of 1", []uint32{0}},
	} {
		took := blockOfExits(b, c, exits.set)
		figure(exits.name, took)
		slowest = max(slowest, took)
	}
	target(b, "the slowest", slowest.Seconds(), " s", "at most", blockSeconds(b))
}
