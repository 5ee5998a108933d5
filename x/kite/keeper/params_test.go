package keeper_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestTwoParamsProposalsDoNotUndoEachOther(t *testing.T) {
	c := newChain(t)
	first, second := ripe(t, c, change("quorum=2")), ripe(t, c, change("timelock=1h"))
	c.MustDeliver(first)
	c.MustDeliver(second)
	want := testchain.Params()
	want.Quorum, want.Timelock = 2, time.Hour
	require.Equal(t, want.Values(), c.Params().Values())

	refused(t, c, edited(change("quorum=1"), func(m *types.MsgChangeParams) { m.Authority = stranger }), sdkerrors.ErrUnauthorized)
	refused(t, c, change("power_unit=1000"), types.ErrInvalidParams)
	refused(t, c, change("percent_decimals=3"), types.ErrInvalidParams)
}

func TestAnUpdateThatKnowsNoGuardKeepsThem(t *testing.T) {
	c := guarded(t, "place_fee=1", "guardian="+stranger)
	c.Fund(stranger, c.Coin(100))
	secondRelease := must(testchain.Params().With(change("thresholds=false", "sealed_receipts=false", "holders_period=0s", "least_reading_power=0", "reading_price=0").Changes...))
	want, older := c.Params(), secondRelease
	older.BlindTally, older.MaxDescriptionBytes, older.Quorum, want.Quorum = false, 0, 2, 2
	older.FollowStake, older.HolderVotes, older.MaxReasonBytes = false, false, 0
	c.MustDeliver(&types.MsgUpdateParams{Authority: treasury, Params: older})
	require.Equal(t, want.Values(), c.Params().Values())

	c.MustDeliver(change("require_holder_overrule=true", "tally_price=3"))
	c.MustDeliver(&types.MsgUpdateParams{Authority: treasury, Params: secondRelease})
	want = testchain.Params()
	want.RequireHolderOverrule, want.TallyPrice = true, 3
	require.Equal(t, want.Values(), c.Params().Values(), "a client of the second release sets those that it knows")

	want.RequireHolderOverrule = false
	c.MustDeliver(&types.MsgUpdateParams{Authority: treasury, Params: want})
	require.Equal(t, want.Values(), c.Params().Values(), "one that knows them sets them all")
}

func TestNoChangeOfParamsEndsGovernance(t *testing.T) {
	c := newChain(t)
	c.Fund(stranger, c.Coin(94))
	c.Fund(treasury, c.Coin(1000))
	for _, settings := range []string{
		"voting_period=5ms", "voting_period=15s objection_period=6s", "tally_window=1s", "start_window=1s", "grace_period=1s", "keygen_timeout=1s",
		"max_disclosure=blind tally_window=5m", "voting_delay=8761h", "voting_period=8761h", "timelock=8761h", "redelegation_period=8761h",
		"quorum=91", "deposit=101000000", "place_fee=91", "min_delegate_stake=101000000", "seat_price=100", "storage_fee=100",
	} {
		refused(t, c, change(strings.Fields(settings)...), types.ErrInvalidParams)
	}
	c.Fork(t).MustDeliver(change("quorum=90", "voting_period=10s", "timelock=8760h"))
	refused(t, c, change("blind_tally=false", "tally_window=59s"), types.ErrInvalidParams)

	// What a test chain starts with may stay, or get better.
	small := guarded(t, "voting_period=1s", "quorum=1000")
	small.MustDeliver(change("voting_period=2s", "quorum=999", "max_topics=1", "max_active_delegates=10"))
	small.BlockGas = types.BlindStepGas - 1
	small.MustDeliver(change("max_disclosure=outcome"))
	refused(t, small, change("max_disclosure=blind"), types.ErrInvalidParams)
}

func TestTheTallyWindowFitsTheLargestBlindElection(t *testing.T) {
	c := newChain(t)
	refused(t, c, change("tally_window=5h"), types.ErrInvalidParams)
	c.MustDeliver(change("tally_window=1m", "blind_tally=false"))
	refused(t, c, change("blind_tally=true"), types.ErrInvalidParams)
	c.MustDeliver(change("blind_tally=true", "tally_window=6h"))

	// A chain that has a short window keeps it, and its blind elections.
	short := restarted(t, guarded(t, "tally_window=1m", "quorum=1"))
	short.MustDeliver(change("max_topics=1", "tally_window=2m"))
	refused(t, short, change("tally_window=1m"), types.ErrInvalidParams)
	refused(t, short, change("max_disclosure=blind"), types.ErrInvalidParams)
	require.Equal(t, types.OUTCOME_NO_QUORUM, short.Tally(short.OpenElection(election{Disclosure: types.DISCLOSURE_BLIND})).Outcome)
	short.MustDeliver(change("max_disclosure=blind", "tally_window=1h"))
}

func TestAStartMustFitTheDelegatesWhoAreActive(t *testing.T) {
	slow(t)
	const active = 8000
	c := newChain(t, testchain.WithDelegates(slices.Repeat([]uint64{1}, active)...))
	c.MustDeliver(change("max_active_delegates=10", "max_anonymity_set=10"))
	const needed = 500_000 + active*types.GasPerSnapshotEntry
	require.NoError(t, c.Keeper.CheckBlockGas(c.Context(), int64(needed)))
	require.ErrorContains(t, c.Keeper.CheckBlockGas(c.Context(), int64(needed-1)), "8000 active delegates")

	c.BlockGas = needed - 1
	_, err := c.Import(c.Export(), "small")
	require.ErrorContains(t, err, "8000 active delegates")
}

func TestParamsBoundWhatAnElectionMayAskFor(t *testing.T) {
	create := func(c *testchain.Chain, e election) *election {
		e.Sender, e.Title = c.Account("creator", 10), "?"
		return &e
	}
	older := guarded(t, "blind_tally=false", "max_description_bytes=0")
	refused(t, older, create(older, election{Disclosure: types.DISCLOSURE_BLIND}), types.ErrDisclosureTooHigh)
	refused(t, older, create(older, election{Description: strings.Repeat("a", 16<<10+1)}), types.ErrInvalidText)
	older.CreateElection(election{Description: strings.Repeat("a", 16<<10)})

	c := guarded(t, "max_disclosure=outcome", "noise.interim_interval=1h", "noise.release_window=1h", "noise.sensitivity=1",
		"noise.milli_epsilon=1", "noise.budget_milli_epsilon=1")
	require.True(t, c.Election(c.CreateElection(election{})).Terms.InterimTallies)
	require.False(t, c.Election(c.CreateElection(election{Disclosure: types.DISCLOSURE_BLIND})).Terms.InterimTallies)

	c.MustDeliver(change("max_disclosure=blind", "require_private_ballots=true"))
	refused(t, c, create(c, election{PrivateBallots: true, Disclosure: types.DISCLOSURE_OUTCOME}), types.ErrDisclosureTooHigh)
	refused(t, c, create(c, election{}), types.ErrWrongBallotType)
	require.Equal(t, types.DISCLOSURE_BLIND, c.Election(c.CreateElection(election{PrivateBallots: true})).Disclosure)
}

func TestAPageOfTheLargestElectionsFitsInAReply(t *testing.T) {
	c := newChain(t)
	large := proposal(t, &banktypes.MsgSend{FromAddress: treasury, ToAddress: strings.Repeat("a", types.MaxProposalBytes-100)})
	large.Title, large.Description = strings.Repeat("a", types.MaxTitleLength), strings.Repeat("a", types.MaxDescriptionLength)
	for range 33 {
		c.CreateElection(large)
	}
	page, err := c.Query.Elections(t.Context(), &types.QueryElectionsRequest{})
	require.NoError(t, err)
	require.NotEmpty(t, page.Pagination.NextKey)
	require.Less(t, page.Size(), 4<<20)

	page, err = c.Query.Elections(t.Context(), &types.QueryElectionsRequest{OpenOnly: true, OmitDescriptions: true})
	require.NoError(t, err)
	require.Empty(t, page.Elections[0].Description)
}
