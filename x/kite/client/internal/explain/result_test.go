package explain

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

func decided(t *testing.T, e types.Election, totals ...uint64) string {
	result, err := tally.Decide(e.Rules(), totals)
	require.NoError(t, err)
	e.Result = new(e.NewResult(result))
	return strings.Join(Result(tokens, e), "\n")
}

func ranked(disclosure types.Disclosure) types.Election {
	return types.Election{Kind: types.ELECTION_KIND_RANKED, Options: []string{"Ash", "Elm", "Oak"}, Ranks: 2, Disclosure: disclosure}
}

func TestARankedResultNamesItsRule(t *testing.T) {
	require.Equal(t, `Round 1: no option has more than half of the first choices.
Round 2: each ballot gives its choices 2 and 1 times its power in points (Elm 1,300; Ash 800; Oak 600).
Elm has the most points, and wins.`, decided(t, ranked(types.DISCLOSURE_TOTALS), 400, 300, 300, 0, 700, 0))

	for want, got := range map[string]string{
		"Ash has more than half":            decided(t, ranked(types.DISCLOSURE_PERCENT), 51, 49, 0, 0, 51, 0),
		"in points.\nElm has the most":      decided(t, ranked(types.DISCLOSURE_PERCENT), 50, 50, 0, 0, 1, 0),
		"not show in which round Ash won":   decided(t, ranked(types.DISCLOSURE_PERCENT), 501, 499, 0, 0, 0, 0),
		"won.\nNo figures are disclosed":    decided(t, ranked(types.DISCLOSURE_OUTCOME), 9, 1, 0, 0, 0, 0),
		"no committee member saw any":       decided(t, ranked(types.DISCLOSURE_BLIND), 9, 1, 0, 0, 0, 0),
		"more points than every other, so ": decided(t, ranked(types.DISCLOSURE_OUTCOME), 5, 5, 0, 0, 0, 0),
	} {
		require.Contains(t, got, want)
	}
}

func TestTheRoundNamedIsTheOneThatDecided(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		// Half of the cases are within one unit of a majority.
		totals := []uint64{0, random.Uint64N(300), random.Uint64N(300), random.Uint64N(300), random.Uint64N(300), random.Uint64N(300)}
		totals[0] = []uint64{random.Uint64N(900), max(totals[1]+totals[2]+random.Uint64N(3), 1) - 1}[random.IntN(2)]
		majority := 2*slices.Max(totals[:3]) > totals[0]+totals[1]+totals[2]
		for _, disclosure := range []types.Disclosure{types.DISCLOSURE_OUTCOME, types.DISCLOSURE_PERCENT, types.DISCLOSURE_TOTALS} {
			text := decided(t, ranked(disclosure), totals...)
			if strings.Contains(text, "does not show") {
				require.NotEqual(t, types.DISCLOSURE_TOTALS, disclosure)
			} else {
				require.Equal(t, majority, !strings.Contains(text, "Round 2"), "%v at %s", totals, disclosure)
			}
		}
	}
}

func TestNoQuorumSaysWhatCounts(t *testing.T) {
	approval := types.Election{Kind: types.ELECTION_KIND_APPROVAL, Options: types.DefaultOptions(), Terms: types.Terms{Quorum: 1000}}
	require.Contains(t, decided(t, approval, 999, 5000, 0), "It needed 1,000 KITE in votes for yes or abstain, and got less. Votes for no do not count")
	ranks := ranked(types.DISCLOSURE_TOTALS)
	ranks.Terms.Quorum = 9
	require.Contains(t, decided(t, ranks, 4, 4, 0, 4, 4, 0), "It needed 9 KITE in first choices")
}

func TestNoisyFiguresAreDatedRangesFromZeroUp(t *testing.T) {
	// The standard deviation is 10.
	law, at := types.NoiseLaw{ScaleNumerator: 5, ScaleDenominator: 1, Draws: 2}, time.Date(2031, time.March, 4, 5, 6, 7, 0, time.UTC)
	for power, want := range map[int64]string{2000: "1,980 to 2,020 KITE", 7: "0 to 27 KITE", -3: "0 to 20 KITE", math.MinInt64: "0 to 20 KITE"} {
		require.Equal(t, want+" (noise ± 20 KITE)", Range(tokens, power, law))
	}
	require.Equal(t, "likely 0 to 27 KITE (noise ± 20 KITE), as of 2031-03-04 05:06:07 UTC", Powers(tokens, []types.NoisyPower{{Slot: 4, Power: 7, Law: law, AsOf: at}})[4])
	heading, figures := Interim(tokens, types.Election{Options: []string{"a", "b"}}, types.InterimTally{Totals: []int64{-9, 50}, Law: law, AsOf: at})
	require.Contains(t, heading, "2031-03-04")
	require.Equal(t, []Fact{{"a", "0 to 20 KITE (noise ± 20 KITE)"}, {"b", "30 to 70 KITE (noise ± 20 KITE)"}}, figures)
}

func TestTermsShowEachGuard(t *testing.T) {
	e := types.Election{
		Kind: types.ELECTION_KIND_APPROVAL, Options: types.DefaultOptions(), Disclosure: types.DISCLOSURE_BLIND, DeclinedTopic: "art",
		Terms:   types.Terms{Quorum: 50, QuorumBasisPoints: 1250, ObjectionPeriod: new(36 * time.Hour)},
		Deposit: nodetest.Kite(110), PlaceFee: new(nodetest.Kite(10)), Messages: nodetest.Pack(t, change("quorum", "1")),
	}
	require.Regexp(t, `blind: .*50 KITE or 12.5% of all power at the start, whichever is more, in votes for yes or abstain.*last 1d 12h.*only vote no`+
		`.*110 KITE, lost if .* not started in time .* cancelling loses 10 KITE.*beyond the grant of the topic art`, fmt.Sprint(Terms(tokens, e)))

	now, params := time.Unix(1000, 0), nodetest.Params()
	e.VotingEnd = &now
	require.Regexp(t, `Quorum 50 KITE in votes.*110 KITE, lost if the election misses its quorum}`, fmt.Sprint(Terms(tokens, e)))

	require.Empty(t, Veto(params, e, now))
	params.Guardian, params.GuardianExpiry = "gus", new(now.Add(time.Second))
	require.Contains(t, Veto(params, e, now)[0].Text, "the guardian gus")
	require.Empty(t, Veto(params, e, *params.GuardianExpiry))
	e.Messages = nodetest.Pack(t, change("guardian", ""))
	require.Empty(t, Veto(params, e, now), "it cannot stop its own removal")
}
