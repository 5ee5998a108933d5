package govcount_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/cosmos/cosmos-sdk/x/gov/types/v1beta1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
)

const twinValidators = 4

var twinVoters = append(testchain.Addresses("validator", twinValidators), append(testchain.Addresses("staker", 4), testchain.Addresses("delegate", 2)...)...)

// twins are a chain that counts through Kite and one that does not, which get the same messages.
type twins struct {
	*rand.Rand
	t           *testing.T
	kite, stock *testchain.Chain
	endings     map[string]int
}

func TestWithNothingLentTheCountIsStock(t *testing.T) {
	const perChain = 20
	scenarios := 2000
	if testing.Short() {
		scenarios = 200
	}
	start := func(gov testchain.Option) *testchain.Chain {
		c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithValidators(twinValidators), testchain.WithDelegates(1, 1), gov)
		for _, voter := range twinVoters {
			c.Fund(voter, c.Coin(1e6))
		}
		c.EndBlock()
		return c
	}
	kite, stock, endings := start(testchain.WithGov()), start(testchain.WithStockGov()), map[string]int{}
	for seed := range uint64(scenarios / perChain) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := twins{rand.New(rand.NewPCG(seed, 21)), t, kite.Fork(t), stock.Fork(t), endings}
			for range perChain {
				w.scenario()
			}
		})
	}
	t.Log(endings)
	for _, ending := range []string{"proposal_passed", "proposal_rejected", "proposal_failed", "expedited_proposal_rejected"} {
		require.Positive(t, endings[ending], ending)
	}
}

func (w twins) both(act func(*testchain.Chain)) {
	act(w.kite)
	act(w.stock)
}

func (w twins) send(msg sdk.Msg) {
	ours, ourErr := w.kite.Deliver(msg)
	theirs, theirErr := w.stock.Deliver(msg)
	require.Equal(w.t, fmt.Sprint(theirErr), fmt.Sprint(ourErr), "%T", msg)
	require.Equal(w.t, theirs.Events, ours.Events, "%T", msg)
	require.Equal(w.t, theirs.Gas, ours.Gas, "%T", msg)
}

func oneOf[V any](w twins, values ...V) V { return values[w.IntN(len(values))] }

// scenario runs up to three proposals, which close in the same block unless some are expedited.
func (w twins) scenario() {
	quorum, veto, threshold := oneOf(w, "0", "0.1", "0.334", "0.6", "1"), oneOf(w, "0.05", "0.334", "1"), oneOf(w, "0.25", "0.5", "0.6")
	burns := w.Uint32()
	w.both(func(c *testchain.Chain) {
		c.EditGovParams(func(p *v1.Params) {
			p.Quorum, p.VetoThreshold, p.Threshold, p.BurnVoteQuorum, p.BurnVoteVeto = quorum, veto, threshold, burns&1 == 0, burns&2 == 0
		})
	})
	ids := make([]uint64, 1+w.IntN(3))
	for i := range ids {
		unaffordable := &banktypes.MsgSend{FromAddress: testchain.GovAuthority(), ToAddress: twinVoters[0], Amount: sdk.Coins{w.kite.Coin(1e9)}}
		expedited, messages := w.IntN(4) == 0, oneOf(w, nil, nil, []sdk.Msg{unaffordable})
		w.both(func(c *testchain.Chain) { ids[i] = c.Propose(expedited, messages...) })
	}
	for range 2 {
		for range w.IntN(20) {
			w.act(oneOf(w, ids...))
		}
		for _, id := range ids {
			require.Equal(w.t, w.stock.GovTally(id), w.kite.GovTally(id))
		}
		w.endBlockIn(24 * time.Hour)
	}
}

func (w twins) act(id uint64) {
	voter, validator, option := oneOf(w, twinVoters...), w.IntN(twinValidators), v1.VoteOption(oneOf[int32](w, 1, 1, 1, 2, 3, 4))
	coin := w.kite.Params().Coin(oneOf(w, math.NewInt(1+w.Int64N(50_000_000)), math.NewInt(100_000_000)))
	switch w.IntN(16) {
	case 0, 1:
		w.send(stakingtypes.NewMsgDelegate(voter, testchain.Validator(validator), coin))
	case 2:
		w.send(stakingtypes.NewMsgUndelegate(oneOf(w, twinVoters[twinValidators:]...), testchain.Validator(validator), coin))
	case 3:
		w.send(stakingtypes.NewMsgBeginRedelegate(oneOf(w, twinVoters[twinValidators:]...), testchain.Validator(validator), testchain.Validator(w.IntN(twinValidators)), coin))
	case 4:
		if percent := 1 + w.Int64N(30); w.kite.ValidatorRecord(validator).IsBonded() {
			w.both(func(c *testchain.Chain) { c.Slash(validator, percent, c.Height) })
		}
	case 5:
		if validator > 0 {
			w.both(func(c *testchain.Chain) { c.ToggleJail(validator) })
		}
	case 6:
		w.endBlockIn(0)
	case 7, 8:
		first := math.LegacyNewDecWithPrec(1+w.Int64N(1e18-1), 18)
		w.send(&v1.MsgVoteWeighted{ProposalId: id, Voter: voter, Options: v1.WeightedVoteOptions{
			v1.NewWeightedVoteOption(option, first), v1.NewWeightedVoteOption(option%4+1, math.LegacyOneDec().Sub(first)),
		}})
	case 9:
		w.send(&v1beta1.MsgVote{ProposalId: id, Voter: voter, Option: v1beta1.VoteOption(option)})
	default:
		w.send(&v1.MsgVote{ProposalId: id, Voter: voter, Option: option})
	}
}

// endBlockIn compares all that x/gov stores, and every balance, so deposits and burns too.
func (w twins) endBlockIn(wait time.Duration) {
	at := w.kite.Time.Add(wait)
	ours, theirs := w.kite.EndBlockAt(at), w.stock.EndBlockAt(at)
	require.Equal(w.t, theirs.Events, ours.Events)
	for _, store := range []string{"gov", "bank"} {
		require.Equal(w.t, w.stock.Entries(store), w.kite.Entries(store), store)
	}
	for _, event := range ours.Events {
		for _, attribute := range event.Attributes {
			if attribute.Key == "proposal_result" {
				w.endings[attribute.Value]++
			}
		}
	}
}
