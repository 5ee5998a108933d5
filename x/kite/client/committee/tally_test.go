package committee

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

func (w *world) claimBy(a *actor, id uint64) {
	w.t.Helper()
	w.until(func() bool { return w.turn(id).GetReporter() == a.address }, a)
}

func TestNothingIsSentBeforeTheVoteEnds(t *testing.T) {
	w := newCommittee(t, 1, 1)
	a := w.members[0]
	before := len(a.sent)
	w.vote(types.DISCLOSURE_TOTALS)
	for range 3 {
		w.block(a)
	}
	require.Len(t, a.sent, before)
}

func TestLogsHoldNoSecretOrTotal(t *testing.T) {
	w := newCommittee(t, 2, 2)
	id := w.vote(types.DISCLOSURE_OUTCOME)
	w.CloseVoting(id)
	a := w.members[0]
	w.claimBy(a, id)
	secrets := a.held(vault.Share, vault.Transport, vault.Reporter)
	require.Len(t, secrets, 3)
	_, reused := a.held(vault.Transport).Find(vault.Transport, w.turn(id).ReporterKey)
	require.False(t, reused, "a complaint must not help to open a tally")

	w.until(func() bool { return w.Election(id).Result != nil }, w.members...)
	require.Equal(t, types.OUTCOME_PASSED, w.Election(id).Result.Outcome)
	logs := a.logs.String()
	require.Contains(t, logs, "reported the result")
	requireNoSecret(t, logs, secrets)
	for _, total := range []int{yesPower, noPower, yesPower + noPower} {
		require.NotContains(t, logs, fmt.Sprint(total))
	}
}

func TestTurnPassesOnlyWhenClaimable(t *testing.T) {
	w := newCommittee(t, 2, 3)
	id := w.endedVote()
	first, second := w.members[0], w.members[1]
	w.claimBy(first, id)
	first.lose(vault.Reporter)
	for range 3 {
		w.block(w.members...)
	}
	state, err := readView(t.Context(), first)
	require.NoError(t, err)
	require.Contains(t, state.status().text(), first.address+" must report by")

	w.EndBlockAt(*w.turn(id).Deadline)
	for range 3 {
		w.block(first)
	}
	require.Len(t, sentOf[*types.MsgClaimReport](first), 1, "it has had its turn in this cycle")
	require.Empty(t, sentOf[*types.MsgClaimReport](second))
	w.requireTallied(id, first, second)
	require.Equal(t, second.address, w.turn(id).Reporter)
}

func TestMembersDoNotAllRaceToClaim(t *testing.T) {
	w := newCommittee(t, 2, 3)
	id := w.endedVote()
	for _, a := range w.members {
		a.daemon.poll = time.Hour
	}
	// Turn 1 of election 1 starts from the third member.
	for range 3 {
		w.block(w.members[:2]...)
	}
	require.Nil(t, w.turn(id))
	w.block(w.members[2])
	require.Equal(t, w.members[2].address, w.turn(id).Reporter)

	members := w.Committee().Members
	for i, want := range []time.Duration{2 * time.Second, 0, time.Second} {
		require.Equal(t, want*staggerPolls, stagger(members, members[i].Address, 4, time.Second, time.Hour))
		require.Equal(t, want, stagger(members, members[i].Address, 4, time.Hour, 3*time.Second))
	}
}

func TestLostRaceIsOrdinaryAndAFailureBacksOff(t *testing.T) {
	w := newCommittee(t, 2, 3)
	id := w.endedVote()
	w.claimBy(w.members[0], id)
	broke, slow := w.members[1], w.members[2]

	broke.daemon.poll = time.Hour
	broke.intercept = func([]sdk.Msg, func() error) error { return errors.New("no funds") }
	w.block(broke, broke, broke)
	require.Len(t, sentOf[*types.MsgSubmitShare](broke), 1)
	require.Equal(t, 1, broke.logs.count("no funds"))

	broke.intercept = nil
	broke.restart()
	slow.intercept = func(_ []sdk.Msg, deliver func() error) error {
		broke.step()
		err := deliver()
		require.ErrorIs(t, err, types.ErrEnoughShares)
		return err
	}
	w.block(slow)
	require.Len(t, sentOf[*types.MsgSubmitShare](slow), 1)
	require.NotContains(t, slow.logs.String(), "WRN")
}

func TestLongSearchHoldsUpNothingAndOutlastsItsTurn(t *testing.T) {
	w := newCommittee(t, 2, 2)
	busy, other := w.members[0], w.members[1]
	finish := make(chan struct{})
	busy.daemon.searches.solve = func(ctx context.Context, targets []elgamal.Point, bound uint64, progress func(uint64, uint64)) ([]uint64, error) {
		<-finish
		if bound != yesPower+noPower {
			return nil, errors.New("the bound is not the snapshot's total power")
		}
		return elgamal.DiscreteLogs(ctx, targets, bound, progress)
	}
	long := w.endedVote()
	w.claimBy(busy, long)
	w.block(other)
	busy.daemon.reconcile(t.Context())

	// The other member claims both reports, and the busy one still gives its shares.
	next := w.endedVote()
	w.claimBy(other, next)
	require.Equal(t, other.address, w.turn(long).Reporter)
	busy.daemon.reconcile(t.Context())
	require.NotNil(t, w.turn(long).Deadline)
	require.NotNil(t, w.turn(next).Deadline)

	close(finish)
	other.lose(vault.Reporter)
	w.EndBlockAt(w.turn(long).Deadline.Add(w.Params().ReportTimeout))
	w.claimBy(busy, long)
	w.block(other)
	w.requireTallied(long, busy)
	require.EqualValues(t, 1, busy.logs.count(`decrypting task="election 1"`))
}

func TestProgressIsCoarseAndOnlyOfLongSearches(t *testing.T) {
	var logs logBuffer
	logger := log.NewLogger(&logs, log.ColorOption(false))
	logProgress(logger, time.Hour)(1, 2)
	require.Empty(t, logs.String())
	logProgress(logger, 0)(379, 1000)
	require.Contains(t, logs.String(), "percent=30")
}

func TestResharingInMidTally(t *testing.T) {
	for name, complete := range map[string]bool{"short of shares": false, "with its shares": true} {
		t.Run(name, func(t *testing.T) {
			w := newCommittee(t, 2, 2)
			old, fresh := w.members, w.actors("fresh", 2)
			id := w.endedVote()
			// The old members deal with their tally work held back.
			w.reshare(2, fresh...)
			for _, a := range old {
				a.intercept = func(msgs []sdk.Msg, deliver func() error) error {
					if _, dealing := msgs[0].(*types.MsgSubmitDeal); !dealing {
						return errKilled
					}
					return deliver()
				}
			}
			w.reach(types.KEYGEN_PHASE_CONFIRMING, slices.Concat(old, fresh)...)
			old[0].intercept, old[1].intercept = nil, nil
			w.claimBy(old[0], id)
			if complete {
				w.block(old[1])
			}
			w.finishRound(fresh...)

			w.requireTallied(id, slices.Concat(fresh, old)...)
			require.Equal(t, complete, w.turn(id).Reporter == old[0].address)
		})
	}
}

func TestReleaseSharesWaitForAllTheNoise(t *testing.T) {
	w := newCommittee(t, 2, 3, testchain.WithParams(func(p *types.Params) {
		p.Noise = types.NoiseParams{PowersInterval: time.Hour, ReleaseWindow: time.Hour, Sensitivity: 1000, MilliEpsilon: 1000, BudgetMilliEpsilon: 1000}
	}))
	first, outsider := w.members[0], w.actors("outsider", 1)[0]
	for range 3 {
		w.block(first, outsider)
	}
	require.Len(t, sentOf[*types.MsgAddNoise](first), 1)
	require.Empty(t, sentOf[*types.MsgSubmitReleaseShare](first))
	require.Empty(t, outsider.sent)

	law := w.Releases()[0].Release.Law
	w.until(func() bool { return len(w.Releases()) == 0 }, w.members...)
	published, err := w.Query.NoisyPowers(t.Context(), &types.QueryNoisyPowersRequest{})
	require.NoError(t, err)
	powers := published.NoisyPowers
	require.InDelta(t, yesPower, powers[0].Power, float64(law.Shift()))
	require.InDelta(t, noPower, powers[1].Power, float64(law.Shift()))
	// Both are exact once in some 60 million runs.
	require.False(t, powers[0].Power == yesPower && powers[1].Power == noPower, "no noise was added")
}
