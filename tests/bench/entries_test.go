package bench

import (
	"fmt"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// A holder's messages, in the order in which it sends them.
const (
	delegate = iota
	move
	setTopic
	dropTopic
	undelegate
	holderSteps
)

var stepNames = [holderSteps]string{"delegate", "move", "delegate for a topic", "drop a topic", "undelegate"}

const benchTopic = "grants"

// holderMessages are those of a holder who keeps to one set.
func holderMessages(c *testchain.Chain, name string, set []uint32) [holderSteps]sdk.Msg {
	holder, choice := c.Account(name, 100), testchain.To(set[0], 100)
	return [...]sdk.Msg{
		delegate:   c.DelegateMsg(holder, set, choice),
		move:       c.RedelegateMsg(holder, "", set, choice),
		setTopic:   c.RedelegateMsg(holder, benchTopic, set, choice),
		dropTopic:  &types.MsgUndelegate{Sender: holder, Topic: benchTopic},
		undelegate: &types.MsgUndelegate{Sender: holder},
	}
}

func gasOf(c *testchain.Chain, msgs [holderSteps]sdk.Msg) (gas [holderSteps]uint64) {
	for step, msg := range msgs {
		gas[step] = txGas(c, msg, c.MustDeliver(msg))
	}
	return gas
}

// joinEverySlot gives every slot some delegated power, in general and in the topic.
func joinEverySlot(c *testchain.Chain) {
	other := c.Account("other", 1)
	c.Delegate(other, testchain.To(0, 1))
	c.Redelegate(other, benchTopic, testchain.To(1, 1))
}

// dearestGas is each step's gas for the first holder of a new chain, or for one of many on a chain that holds
// elections, whichever pays more.
func dearestGas(b *testing.B, sets ...[]uint32) (gas [][holderSteps]uint64) {
	c := newChain(b, 1024)
	var holders [][holderSteps]sdk.Msg
	for i, set := range sets {
		holders = append(holders, holderMessages(c, fmt.Sprint("holder", i), set))
		gas = append(gas, gasOf(c.Fork(b), holders[i]))
	}
	joinEverySlot(c)
	for step := range holderSteps {
		c.OpenElection(types.MsgCreateElection{})
		for i, msgs := range holders {
			gas[i][step] = max(gas[i][step], txGas(c, msgs[step], c.MustDeliver(msgs[step])))
		}
	}
	return gas
}

func BenchmarkGasForEachEntry(b *testing.B) {
	section("Gas with the message's bytes, in a set of 1,024")
	gas := dearestGas(b, everyNth(1, 24), everyNth(1, 1024))
	limits := map[int]float64{delegate: 3400, move: 3900, setTopic: 5000, undelegate: 800}
	for step, name := range stepNames {
		figure(name, gas[1][step])
		perEntry := float64(gas[1][step]-gas[0][step]) / 1000
		if limit, ok := limits[step]; ok {
			target(b, "  for each entry", perEntry, "", "at most", limit)
		} else {
			figure("  for each entry", int(perEntry))
		}
	}
}

func BenchmarkGasOfSmallSets(b *testing.B) {
	section("Gas in small and scattered sets, over the first release's")
	// The first release stored one record for each slot. These are the figures that dearestGas gives on its code.
	shapes := []struct {
		slots, apart int
		released     [holderSteps]uint64
	}{
		{1, 1, [...]uint64{109_000, 94_310, 98_040, 11_623, 27_299}},
		{5, 1, [...]uint64{131_040, 117_933, 136_063, 25_172, 38_482}},
		{20, 1, [...]uint64{213_540, 206_358, 278_488, 75_947, 80_407}},
		{5, 200, [...]uint64{131_200, 118_105, 136_235, 25_208, 38_494}},
		{16, 64, [...]uint64{192_100, 183_380, 241_110, 62_533, 69_269}},
		{32, 32, [...]uint64{280_660, 278_302, 393_632, 116_819, 114_031}},
		{64, 16, [...]uint64{457_780, 468_146, 698_676, 225_391, 203_555}},
		{128, 8, [...]uint64{812_060, 847_877, 1_308_807, 442_544, 382_606}},
		{256, 4, [...]uint64{1_520_580, 1_607_296, 2_529_026, 876_841, 740_705}},
	}
	var sets [][]uint32
	for _, shape := range shapes {
		sets = append(sets, everyNth(shape.apart, shape.slots))
	}
	for i, gas := range dearestGas(b, sets...) {
		shape, worst := shapes[i], 0
		for step := range gas {
			if ratio(gas[step], shape.released[step]) > ratio(gas[worst], shape.released[worst]) {
				worst = step
			}
		}
		figure(fmt.Sprintf("delegate in a set of %d, with slots %d apart", shape.slots, shape.apart), gas[delegate])
		target(b, "  the worst step: "+stepNames[worst], ratio(gas[worst], shape.released[worst]), "×", "at most", 1.25)
	}
}
