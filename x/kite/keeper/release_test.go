package keeper_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// noisy has a scale of 2·5/2 = 5, and the budget for two releases.
func noisy(powers, interim time.Duration) func(*types.Params) {
	return func(p *types.Params) {
		p.Noise = types.NoiseParams{
			PowersInterval: powers, InterimInterval: interim, ReleaseWindow: time.Minute, Sensitivity: 5, MilliEpsilon: 2000, BudgetMilliEpsilon: 4000,
		}
	}
}

func TestNoiseIsCheckedAndComesBeforeAnyShare(t *testing.T) {
	c := newChain(t)
	c.Delegate(c.Account("holder", 100), to(1, 100))
	c.EndBlock()
	require.Empty(t, c.Releases(), "noisy figures are off by default")
	c.UpdateParams(noisy(time.Hour, 0))
	requireEvent(t, c.EndBlock(), &types.EventReleaseOpened{ReleaseId: 1})
	release := c.Release(1).Release
	wider := release
	wider.Law.Bound *= 2

	first := c.ChosenNoiseMsg(members[0], release, []int64{-7, 3, 0})
	refused(t, c, c.ChosenNoiseMsg(members[0], wider, []int64{0, int64(release.Law.Bound) + 1, 0}), types.ErrInvalidProof)
	refused(t, c, edited(first, func(m *types.MsgAddNoise) { m.Sender = stranger }), types.ErrNotMember)
	c.MustDeliver(first)
	refused(t, c, first, types.ErrAlreadyContributed)
	refused(t, c, edited(first, func(m *types.MsgAddNoise) { m.Sender = members[1] }), types.ErrInvalidProof)
	refused(t, c, c.ReleaseShareMsg(members[0], 1), types.ErrTooLittleNoise)
	c.MustDeliver(c.ChosenNoiseMsg(members[1], release, []int64{1, 1, 1}))
	refused(t, c, edited(first, func(m *types.MsgAddNoise) { m.Sender = members[2] }), types.ErrEnoughNoise)

	share := c.ReleaseShareMsg(members[2], 1)
	refused(t, c, edited(share, func(m *types.MsgSubmitReleaseShare) { m.Sender = members[0] }), types.ErrInvalidShare)
	c.MustDeliver(share)
	publish := func(figures ...int64) *types.MsgPublishRelease {
		return &types.MsgPublishRelease{Sender: stranger, ReleaseId: 1, Figures: figures}
	}
	refused(t, c, publish(-5, 106, 4), types.ErrTooFewShares)
	c.MustDeliver(c.ReleaseShareMsg(members[0], 1))
	refused(t, c, publish(-5, 107, 4), types.ErrFalseResult)
	refused(t, c, publish(math.MinInt64, 106, 4), types.ErrFalseResult)
	refused(t, c, publish(-5, 106), types.ErrInvalidLength)
	c.MustDeliver(publish(-5, 106, 4))
	refused(t, c, publish(-5, 106, 4), types.ErrReleaseNotFound)
	published, err := c.Query.NoisyPowers(t.Context(), &types.QueryNoisyPowersRequest{})
	require.NoError(t, err)
	require.EqualValues(t, 106, published.NoisyPowers[1].Power)
}

func TestReleasesKeepToTheScheduleAndTheBudget(t *testing.T) {
	c := newChain(t)
	earlier := voted(c, open)
	c.UpdateParams(noisy(0, time.Hour))
	id := voted(c, election{Options: []string{"a", "b", "c"}, Ranks: 2})
	c.EndBlock()
	require.Empty(t, c.Releases())
	c.EndBlockAt(c.Time.Add(time.Hour))
	require.Len(t, c.Releases(), 1, "election %d was created without running tallies", earlier)
	require.EqualValues(t, 2*5*2*1000, c.Release(1).Release.Law.ScaleNumerator, "two ranks double the sensitivity")
	figures := c.FinishRelease(1, rand.NewChaCha8([32]byte{}))
	interim, err := c.Query.InterimTally(t.Context(), &types.QueryInterimTallyRequest{ElectionId: id})
	require.NoError(t, err)
	require.Equal(t, figures, interim.InterimTally.Totals)
	require.Equal(t, c.Hash(), c.Restart(c.ChainID).Hash(), "an export keeps the running tally")

	c.EndBlockAt(c.Time.Add(time.Hour))
	late := c.NoiseMsg(members[0], 2, rand.NewChaCha8([32]byte{}))
	c.Time = c.Release(2).Release.Deadline
	refused(t, c, late, types.ErrReleaseNotFound)
	c.EndBlockAt(c.Time.Add(time.Hour))
	require.Empty(t, c.Releases(), "the lapsed release is dropped, and the budget is spent")
}

func TestPublishedNoiseHasTheStatedDistribution(t *testing.T) {
	slow(t)
	const figures, stake, scale = 640, 1000, 5.0
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{stake}, figures)...), testchain.WithParams(noisy(time.Hour, 0)))
	random := rand.NewChaCha8([32]byte{42})
	var errs []int64
	for _, record := range c.Releases() {
		for _, figure := range c.FinishRelease(record.Release.Id, random) {
			errs = append(errs, figure-stake)
		}
	}
	require.Len(t, errs, figures)
	slices.Sort(errs)

	// Kolmogorov and Smirnov's test against the sum of two discrete Laplace draws, at the 1% level.
	q := math.Exp(-1 / scale)
	one := func(x int64) float64 { return (1 - q) / (1 + q) * math.Pow(q, math.Abs(float64(x))) }
	var cumulative float64
	for sum := int64(-300); sum <= 300; sum++ {
		for x := int64(-300); x <= 300; x++ {
			cumulative += one(x) * one(sum-x)
		}
		atMost, _ := slices.BinarySearch(errs, sum+1)
		require.InDelta(t, cumulative, float64(atMost)/figures, 1.63/math.Sqrt(figures), "at %d", sum)
	}
}

func TestNoBudgetIsSpentOnACommitteeThatIsBeingReplaced(t *testing.T) {
	c := newChain(t)
	c.MustDeliver(&types.MsgReshare{Authority: treasury, Threshold: 2, Members: members[2:]})
	c.UpdateParams(noisy(time.Hour, 0))
	c.FinishKeygen()
	require.Len(t, c.Releases(), 1)
	require.Len(t, c.FinishRelease(1, rand.NewChaCha8([32]byte{})), 3)
}
