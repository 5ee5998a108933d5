package blind

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/cryptotest"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

const largestPower = 1<<elgamal.MaxPlaintextBits - 1

func plurality(options int) tally.Rules { return tally.Rules{Kind: tally.Plurality, Options: options} }

func ranked(options, ranks int) tally.Rules {
	return tally.Rules{Kind: tally.Ranked, Options: options, Ranks: ranks}
}

func withQuorum(rules tally.Rules, quorum uint64) tally.Rules {
	rules.Quorum = quorum
	return rules
}

// requireDecided plays a tally, and compares its result and its length with what was promised.
func requireDecided(t *testing.T, rules tally.Rules, totalPower uint64, totals ...uint64) tally.Outcome {
	t.Helper()
	want, err := tally.Decide(rules, totals)
	require.NoError(t, err)
	g, batch := newGame(t, 1, rules, totalPower, totals...), 0
	for !g.Done() {
		batch = int(g.Batch)
		g.plain(nil, nil)
	}
	require.Equal(t, want, g.Result, "%+v of %d: %v", rules, totalPower, totals)
	switch want.Outcome {
	case tally.NoQuorum:
		require.LessOrEqual(t, batch, 1)
	case tally.Tie:
		require.Equal(t, g.Batches()-1, batch)
	default:
		require.Equal(t, g.Batches(), batch)
	}
	return want.Outcome
}

func TestEveryKindEndsAsDecidedWithProofs(t *testing.T) {
	for name, c := range map[string]struct {
		rules  tally.Rules
		totals []uint64
	}{
		"approval":  {withQuorum(approval, 5), []uint64{4, 3, 1}},
		"plurality": {plurality(3), []uint64{2, 1, 3}},
		"ranked":    {ranked(2, 2), []uint64{3, 4, 3, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			want, err := tally.Decide(c.rules, c.totals)
			require.NoError(t, err)
			require.Equal(t, want, newGame(t, 2, c.rules, 8, c.totals...).finish())
		})
	}
}

func TestAComparisonIsRightForEveryValueAndMask(t *testing.T) {
	// With a total of 3, ℓ is 2. Only the mask's low ℓ + 1 bits reach the list.
	for yeas := range uint64(4) {
		for nays := range 4 - yeas {
			for mask := range 8 {
				g := newGame(t, 1, approval, 3, yeas, nays, 0)
				for !g.Done() {
					g.plain(func(s *maskSecrets) { s.flips[0], s.flips[1], s.flips[2] = mask&1, mask>>1&1, mask>>2 }, nil)
				}
				require.Equal(t, yeas > nays, g.Result.Outcome == tally.Passed, "%d to %d, mask %d", yeas, nays, mask)
			}
		}
	}
}

func TestMarginsOfOneAndNone(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	for _, n := range []uint64{2, 3, 4} {
		t.Run(fmt.Sprint("margin ", int(n)-3), func(t *testing.T) {
			requireDecided(t, approval, 7, n, 3, 0)
			requireDecided(t, withQuorum(approval, 5), 8, 2, 1, n)
			requireDecided(t, withQuorum(twoWay, 4), 7, 1, n)
			requireDecided(t, twoWay, 7, n, 3)
			requireDecided(t, plurality(3), 8, 3, 1, n)
			requireDecided(t, withQuorum(ranked(2, 2), 4), 7, n, 1, 1, 0)
			// The first option's majority, against the second's better score.
			requireDecided(t, ranked(3, 2), 7, n, 2, 1, 0, n+1, 0)
			// The second option's score against the first's, with no majority.
			requireDecided(t, ranked(3, 2), 7, 3, 2, 2, 1, n, 0)
		})
	}
}

func TestNoVotes(t *testing.T) {
	for _, rules := range []tally.Rules{approval, twoWay, plurality(3), ranked(2, 2)} {
		none := make([]uint64, rules.Cells())
		requireDecided(t, rules, 0, none...)
		requireDecided(t, rules, 5, none...)
		requireDecided(t, withQuorum(rules, 1), 5, none...)
	}
}

func TestAQuorumAboveTheTotalPowerTakesNoStep(t *testing.T) {
	for _, rules := range []tally.Rules{approval, twoWay, ranked(2, 2)} {
		totals := append([]uint64{5}, make([]uint64, rules.Cells()-1)...)
		require.NotEqual(t, tally.NoQuorum, requireDecided(t, withQuorum(rules, 5), 5, totals...))
		for _, quorum := range []uint64{6, 1 << elgamal.MaxPlaintextBits} {
			require.Equal(t, tally.NoQuorum, requireDecided(t, withQuorum(rules, quorum), 5, totals...))
			require.True(t, newGame(t, 1, withQuorum(rules, quorum), 5, totals...).Done())
		}
	}
}

func TestTheLargestPower(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 2)
	const all, half = largestPower, largestPower / 2
	requireDecided(t, withQuorum(approval, 1), all, all, 0, 0)
	requireDecided(t, withQuorum(approval, all), all, 0, all, 0)
	requireDecided(t, approval, all, 0, all, 0)
	for _, margin := range [][]uint64{{half, half + 1}, {half, half}, {half + 1, half}, {0, all}, {all, 0}} {
		requireDecided(t, approval, all, margin[0], margin[1], 0)
		requireDecided(t, twoWay, all, margin...)
	}
	requireDecided(t, withQuorum(ranked(2, 2), all), all, half, half, half, half+1)
	requireDecided(t, ranked(2, 2), all, half, half, half, half)
	requireDecided(t, ranked(2, 2), all, half, half+1, half+1, 0)
	// The widest values of all: one option has every first rank of four, and others have nothing.
	requireDecided(t, ranked(4, 4), all, slices.Concat([]uint64{0, 0, all, 0}, make([]uint64, 12))...)
}

func TestTheMostOptions(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 3)
	totals := make([]uint64, tally.MaxCells)
	totals[5], totals[30] = 3, 4
	require.Equal(t, tally.Winner, requireDecided(t, plurality(tally.MaxCells), 7, totals...))
	totals[30] = 3
	require.Equal(t, tally.Tie, requireDecided(t, plurality(tally.MaxCells), 7, totals...))
	totals[15] = 1
	requireDecided(t, ranked(tally.MaxCells/2, 2), 7, totals...)
}

// A tie must be found in whichever round the two best meet, byes included.
func TestEveryPairCanTie(t *testing.T) {
	for a := range 5 {
		for b := range a {
			totals := make([]uint64, 5)
			totals[a], totals[b] = 1, 1
			require.Equal(t, tally.Tie, requireDecided(t, plurality(5), 2, totals...))
		}
	}
}

func TestRandomElectionsEndAsDecided(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 4)
	random, seen := rand.New(rand.NewPCG(4, 4)), map[tally.Outcome]bool{}
	for range 48 {
		options := 2 + random.IntN(5)
		rules := []tally.Rules{approval, plurality(options), ranked(options, 2+random.IntN(min(options, tally.MaxRanks)-1))}[random.IntN(3)]
		totals, power := make([]uint64, rules.Cells()), uint64(0)
		for range random.IntN(7) {
			weight := 1 + random.Uint64N(2)
			for rank, option := range random.Perm(rules.Options)[:1+random.IntN(max(rules.Ranks, 1))] {
				totals[rank*rules.Options+option] += weight
			}
			power += weight
		}
		rules.Quorum = random.Uint64N(2) * random.Uint64N(power+2)
		seen[requireDecided(t, rules, power+random.Uint64N(2), totals...)] = true
	}
	require.Len(t, seen, 5, "the seed must give every outcome")
}

func TestMaskedSumsAreFoundWithNoSecret(t *testing.T) {
	g := newGame(t, 2, approval, 100, 60, 40, 0).reach(Solve)
	points, bound, err := g.MaskedSums()
	require.NoError(t, err)
	sums, err := elgamal.WideDiscreteLogs(t.Context(), points, bound, nil)
	require.NoError(t, err)
	require.NoError(t, g.apply(g.Solution(sums)))
	require.Equal(t, tally.Passed, g.finish().Outcome)
}

func TestHidingBitsGiveWayToTheSearch(t *testing.T) {
	for valueBits, want := range map[int]int{1: 20, 25: 20, 26: 19, 31: 14, 37: 8, 48: 8} {
		s := Terms{Rules: approval, TotalPower: 1<<valueBits - 1}.shapeOf(Approval, 0)
		require.Equal(t, valueBits+1+want, s.maskBits)
	}
	widest := Terms{Rules: ranked(4, tally.MaxRanks), TotalPower: largestPower}.shapeOf(Lead, 3)
	require.Less(t, uint64(2)<<widest.maskBits, uint64(elgamal.MaxWideLogBound))
}

func TestANewEpochBeginsTheBatchAgain(t *testing.T) {
	for g := newGame(t, 2, twoWay, 3, 1, 2); !g.Done(); g.plain(nil, nil) {
		require.Equal(t, g.Tally, g.InEpoch(1, 1), "the same epoch changes nothing")
		reshared := g.fork(t)
		reshared.polynomial, reshared.Tally = g.polynomial[:1], g.InEpoch(2, 1)
		require.Equal(t, g.Batch, reshared.Batch)
		require.Empty(t, slices.Concat(reshared.Sides, reshared.Work), "a mask serves one opening")
		for !reshared.Done() {
			reshared.plain(nil, nil)
		}
		require.Equal(t, tally.Result{Outcome: tally.Winner, Winner: 1}, reshared.Result)
	}
}
