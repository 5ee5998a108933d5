package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

type standing = types.QueryHolderStandingResponse

// requireStanding takes a part of the refusal for the whole.
func requireStanding(t *testing.T, c *testchain.Chain, id uint64, holder string, want standing) {
	t.Helper()
	got, err := c.Query.HolderStanding(t.Context(), &types.QueryHolderStandingRequest{ElectionId: id, Address: holder})
	require.NoError(t, err)
	if want.Refusal != "" {
		require.Contains(t, got.Refusal, want.Refusal)
		want.Refusal = got.Refusal
	}
	require.Equal(t, want, *got)
}

func counted(power uint64, refusal string) standing {
	return standing{Standing: types.STANDING_COUNTED, Power: power, PowerKnown: true, Refusal: refusal}
}

func TestAHoldersStandingIsWhatTheSnapshotCounted(t *testing.T) {
	c, follower := following(t)
	holder, late := c.Account("escrowed", 7), c.Account("late", 5)
	c.Delegate(holder, to(0, 7))
	public, private, pending := c.OpenElection(open), c.OpenElection(election{PrivateBallots: true}), c.CreateElection(open)
	_, err := c.Query.HolderStanding(t.Context(), &types.QueryHolderStandingRequest{ElectionId: pending, Address: holder})
	require.ErrorIs(t, err, types.ErrVotingNotStarted)
	restake(c, follower, 100)
	requireStanding(t, c, public, late, standing{Standing: types.STANDING_NO_DELEGATION, Refusal: "has not delegated"})
	c.Delegate(late, to(0, 5))

	c = restarted(t, c)
	requireStanding(t, c, public, holder, counted(7, ""))
	requireStanding(t, c, public, follower, counted(1000, ""))
	requireStanding(t, c, private, follower, counted(1000, "private ballots"))
	requireStanding(t, c, public, late, standing{Standing: types.STANDING_CHANGED, Refusal: "after election 1 started"})
	requireStanding(t, c, private, late, standing{Standing: types.STANDING_CHANGED, Refusal: "private ballots"})

	c.MustDeliver(c.HolderVoteMsg(holder, public, yes))
	c.Redelegate(holder, "", to(1, 7))
	requireStanding(t, c, public, holder, standing{Standing: types.STANDING_CHANGED})

	c.ReplaceKey(2, members...)
	requireStanding(t, c, public, follower, counted(1000, "no more ballots"))
	requireStanding(t, c, c.OpenElection(open), holder, standing{Standing: types.STANDING_STALE, Refusal: "it has no power"})
}

func TestAFollowerKeepsMultipliersOnlyForOpenElections(t *testing.T) {
	c, holder := following(t)
	first := c.OpenElection(open)
	c.CreateElection(open)
	for _, power := range []uint64{900, 800, 1200} {
		restake(c, holder, power)
	}
	require.Equal(t, []types.CountedMultiplier{{ElectionId: first, Multiplier: 100}}, c.Follower(holder).Past.Elections)

	c.Tally(first)
	second := c.OpenElection(open)
	restake(c, holder, 500)
	require.Equal(t, []types.CountedMultiplier{{ElectionId: second, Multiplier: 120}}, c.Follower(holder).Past.Elections)
	requireStanding(t, c, first, holder, standing{Standing: types.STANDING_COUNTED, Refusal: "no more ballots"})

	c.MustDeliver(c.FollowMsg(holder, "", nil, to(0, 5)))
	require.Nil(t, c.Follower(holder).Past)
	restake(c, holder, 400)
	require.Empty(t, restarted(t, c).Follower(holder).Past.Elections, "no open election counted the new delegation")
}

// Version 2 kept no earlier multipliers, and stamped a holder that raised its power.
func TestAnElectionOpenAcrossTheUpgradeMovesWhatWasLeftAtTheUpgrade(t *testing.T) {
	c, holder := following(t)
	public, private := c.OpenElection(open), c.OpenElection(election{PrivateBallots: true})
	c.Vote(delegates[0], public, yes)
	restake(c, holder, 700)
	genesis := c.Export()
	genesis.Kite.Version, genesis.Kite.SnapshotNumbers, genesis.Kite.Followers[0].Past = 2, nil, nil
	c, err := c.Import(genesis, c.ChainID)
	require.NoError(t, err)
	require.NoError(t, c.Keeper.Migrate2to3(c.Context()))

	restake(c, holder, 100)
	restake(c, holder, 3000)
	c = restarted(t, c)
	requireStanding(t, c, public, holder, standing{Standing: types.STANDING_COUNTED, Power: 700})
	requireStanding(t, c, private, holder, standing{Refusal: "private ballots"})
	c.MustDeliver(c.HolderVoteMsg(holder, public, no))
	require.Equal(t, []uint64{181, 700, 0}, c.Totals(public))
	c.Tally(public)
	requireAuditHolds(t, c, public)
}

func TestAGenesisWithAFalsePastIsRefused(t *testing.T) {
	c, holder := following(t)
	c.OpenElection(open)
	c.OpenElection(election{PrivateBallots: true})
	restake(c, holder, 500)
	type genesis = types.GenesisState
	past := func(g *genesis) *types.PastMultipliers { return g.Followers[0].Past }
	for _, test := range []struct {
		want   string
		damage func(*genesis)
	}{
		{"election 3 has no snapshot", func(g *genesis) { g.SnapshotNumbers[1].ElectionId = 3 }},
		{"election 1 has no snapshot, or is repeated", func(g *genesis) { g.SnapshotNumbers[1].ElectionId = 1 }},
		{"that of election 1", func(g *genesis) { g.SnapshotNumbers[0].Number = 2 }},
		{"that of election 2", func(g *genesis) { g.SnapshotNumbers[1].Number = 0 }},
		{"that of election 2", func(g *genesis) { g.SnapshotNumbers[1].Number = 1 }},
		{"that of election 2", func(g *genesis) { g.SnapshotNumbers[1].Number = 3 }},
		{"more snapshots than were taken", func(g *genesis) { past(g).Snapshots++ }},
		{"election 3 has no snapshot", func(g *genesis) { past(g).Elections[1].ElectionId = 3 }},
		{"election 1 has no snapshot, or is repeated", func(g *genesis) { past(g).Elections[1].ElectionId = 1 }},
		{"than the whole snapshot", func(g *genesis) { past(g).Elections[0].Multiplier++ }},
	} {
		damaged := c.Export().Kite
		test.damage(damaged)
		require.ErrorContains(t, damaged.Validate(), test.want)
	}
}
