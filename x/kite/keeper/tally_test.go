package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// voted opens an election with totals of 3, 2 and 1.
func voted(c *testchain.Chain, e election) uint64 {
	id := c.OpenElection(e)
	c.Vote(delegates[2], id, yes)
	c.Vote(delegates[1], id, no)
	c.Vote(delegates[0], id, abstain)
	return id
}

func TestAResultDisclosesWhatItsElectionChose(t *testing.T) {
	slow(t)
	for name, test := range map[string]struct {
		disclosure types.Disclosure
		decimals   uint32
		quorum     uint64
		want       types.Result
	}{
		"outcome":      {types.DISCLOSURE_OUTCOME, 0, 4, types.Result{Outcome: types.OUTCOME_PASSED}},
		"default":      {0, 0, 0, types.Result{Outcome: types.OUTCOME_PASSED, BasisPoints: []uint32{5000, 3300, 1600}}},
		"basis points": {types.DISCLOSURE_PERCENT, 2, 0, types.Result{Outcome: types.OUTCOME_PASSED, BasisPoints: []uint32{5000, 3333, 1666}}},
		"totals":       {types.DISCLOSURE_TOTALS, 1, 0, types.Result{Outcome: types.OUTCOME_PASSED, BasisPoints: []uint32{5000, 3330, 1660}, Totals: []uint64{3, 2, 1}}},
		"no quorum":    {types.DISCLOSURE_TOTALS, 0, 5, types.Result{Outcome: types.OUTCOME_NO_QUORUM}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newChain(t, testchain.WithParams(func(p *types.Params) { p.PercentDecimals, p.Quorum = test.decimals, test.quorum }))
			id := voted(c, election{Disclosure: test.disclosure})
			_, err := c.Query.Result(t.Context(), &types.QueryResultRequest{ElectionId: id})
			require.ErrorIs(t, err, types.ErrNoResult)
			c.UpdateParams(func(p *types.Params) { p.PercentDecimals, p.Quorum = 1, 1 })
			result := c.Tally(id)
			test.want.EndedAt = c.Time
			require.Equal(t, test.want, result)
		})
	}
}

func TestNoVotesAndNoDelegatesAreOrdinaryResults(t *testing.T) {
	c := newChain(t, testchain.WithDelegates(), testchain.WithCommittee(1, 1))
	result := c.Tally(c.OpenElection(open))
	require.Equal(t, types.OUTCOME_REJECTED, result.Outcome)
	require.Equal(t, []uint32{0, 0, 0}, result.BasisPoints)
	require.Equal(t, types.OUTCOME_TIE, c.Tally(c.OpenElection(election{Options: []string{"a", "b"}})).Outcome)
}

func TestSharesAreCheckedAndNeverEarly(t *testing.T) {
	c := newChain(t)
	id, twin := voted(c, open), voted(c, open)
	early := c.Fork(t)
	c.CloseVoting(twin)
	claim := c.ClaimMsg(members[0], id)
	refused(t, early, claim, types.ErrTallyTooEarly)
	refused(t, c, c.ClaimMsg(stranger, id), types.ErrNotMember)
	refused(t, c, edited(claim, func(m *types.MsgClaimReport) { m.Sender = members[1] }), types.ErrInvalidProof)
	refused(t, c, edited(claim, func(m *types.MsgClaimReport) { m.Turn = 2 }), types.ErrWrongTurn)
	unclaimed := c.Fork(t)
	requireEvent(t, c.MustDeliver(claim), &types.EventReportClaimed{ElectionId: id, Turn: 1, Reporter: members[0]})
	c.MustDeliver(c.ClaimMsg(members[0], twin))

	share := c.ShareMsg(members[1], id)
	type msg = types.MsgSubmitShare
	refused(t, early, share, types.ErrTallyTooEarly)
	refused(t, unclaimed, share, types.ErrWrongTurn)
	refused(t, c, edited(share, func(m *msg) { m.Sender = stranger }), types.ErrNotMember)
	refused(t, c, edited(share, func(m *msg) { m.Sender = members[2] }), types.ErrInvalidShare)
	refused(t, c, edited(share, func(m *msg) { m.ElectionId = twin }), types.ErrInvalidShare)
	refused(t, c, edited(share, func(m *msg) { m.Vector = c.ShareMsg(members[2], id).Vector }), types.ErrInvalidShare)
	refused(t, c, edited(share, func(m *msg) { m.Vector = m.Vector[:64] }), types.ErrInvalidLength)
	for want, vector := range badPoints(share.Vector) {
		refused(t, c, edited(share, func(m *msg) { m.Vector = vector }), want)
	}
	requireEvent(t, c.MustDeliver(share), &types.EventShareSubmitted{ElectionId: id, Turn: 1, Member: members[1]})
	refused(t, c, share, types.ErrAlreadyContributed)
	oneShort := c.Fork(t)
	c.MustDeliver(c.ShareMsg(members[2], id))
	refused(t, c, c.ShareMsg(members[0], id), types.ErrEnoughShares)

	report := c.ReportMsg(id)
	refused(t, oneShort, report, types.ErrTooFewShares)
	for _, lie := range []func(*types.MsgReportResult){
		func(m *types.MsgReportResult) { m.Outcome = types.OUTCOME_REJECTED },
		func(m *types.MsgReportResult) { m.Outcome = types.OUTCOME_CANCELLED },
		func(m *types.MsgReportResult) { m.Winner = "yes" },
		func(m *types.MsgReportResult) { m.Totals = []uint64{6, 4, 2} },
		func(m *types.MsgReportResult) { m.Totals = nil },
		func(m *types.MsgReportResult) { m.BasisPoints = []uint32{5100, 3300, 1600} },
	} {
		refused(t, c, edited(report, lie), types.ErrFalseResult)
	}
	refused(t, c, edited(report, func(m *types.MsgReportResult) { m.Sender = members[1] }), types.ErrTurnTaken)
	require.Len(t, testchain.Events[*types.EventElectionEnded](t, c.MustDeliver(report)), 1)
	refused(t, c, report, types.ErrElectionEnded)
}

func TestTurnsCycleUntilSomeoneReports(t *testing.T) {
	c := newChain(t)
	id := voted(c, open)
	c.CloseVoting(id)
	timeout := c.Params().ReportTimeout
	c.MustDeliver(c.ClaimMsg(members[0], id))
	stale := c.ShareMsg(members[2], id)
	c.Time = c.Time.Add(10 * timeout)
	refused(t, c, c.ClaimMsg(members[1], id), types.ErrTurnTaken)
	c.MustDeliver(c.ShareMsg(members[0], id))
	c.MustDeliver(c.ShareMsg(members[1], id))
	refused(t, c, c.ClaimMsg(members[1], id), types.ErrTurnTaken)

	c.Time = c.Time.Add(timeout)
	refused(t, c, c.ClaimMsg(members[0], id), types.ErrTurnTaken)
	c.GatherShares(members[1], id)
	refused(t, c, stale, types.ErrWrongTurn)
	c.Time = c.Time.Add(2 * timeout)
	c.MustDeliver(c.ClaimMsg(members[0], id))
	refused(t, c, edited(stale, func(m *types.MsgSubmitShare) { m.Turn = 3 }), types.ErrInvalidShare)
	require.Equal(t, []uint64{3, 2, 1}, c.Tally(id).Totals)
}

func TestPublicDataDoesNotGiveTheTotals(t *testing.T) {
	c := newChain(t)
	c.Delegate(c.Account("holder", 50), to(2, 50))
	id := voted(c, election{Disclosure: types.DISCLOSURE_OUTCOME})
	require.Empty(t, c.Tally(id).Totals)
	sum, shares := c.TallyState(id)
	cells, err := types.Reencrypt(sum.Cells, shares)
	require.NoError(t, err)

	// Shares in the clear would combine to total·G. These do only with the reporter's secret.
	for cell, total := range []uint64{53, 2, 1} {
		want := elgamal.Plain(total).C2
		require.True(t, cells[cell].Decrypt(c.Secret(sum.Turn.ReporterKey)).Equal(want))
		for _, public := range []elgamal.Point{cells[cell].C2, cells[cell].C2.Sub(cells[cell].C1)} {
			_, err := elgamal.DiscreteLogs(t.Context(), []elgamal.Point{public}, c.TotalPower(), nil)
			require.ErrorIs(t, err, elgamal.ErrOutOfRange)
		}
	}

	other := voted(c, open)
	c.CloseVoting(other)
	key, proof := threshold.ProveKey(c.Prover(members[0]).Claim(other, 1, 1), elgamal.Scalar{})
	refused(t, c, &types.MsgClaimReport{Sender: members[0], ElectionId: other, Turn: 1, ReporterKey: key, KeyProof: proof}, types.ErrInvalidProof)
}
