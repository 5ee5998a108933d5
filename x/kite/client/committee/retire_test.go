package committee

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

// age lets actors see the chain now, and again after that long.
func (w *world) age(by time.Duration, actors ...*actor) {
	w.block(actors...)
	w.EndBlockAt(w.Time.Add(by))
	w.block(actors...)
}

func (a *actor) rounds(kind vault.Kind) []uint64 {
	var rounds []uint64
	for _, secret := range a.held(kind) {
		rounds = append(rounds, secret.Round)
	}
	slices.Sort(rounds)
	return rounds
}

func TestRetiredSecretsAreErasedAfterTheGracePeriod(t *testing.T) {
	w := newCommittee(t, 2, 2)
	stays, leaves := w.members[0], w.members[1]
	w.age(10*defaultKeepRetired, stays, leaves)
	require.Equal(t, []uint64{1}, leaves.rounds(vault.Share))
	require.Equal(t, []uint64{1}, leaves.rounds(vault.Transport))

	w.reshare(1, stays)
	w.finishRound(stays, leaves)
	w.age(defaultKeepRetired-time.Minute, stays, leaves)
	require.Equal(t, []uint64{1, 2}, stays.rounds(vault.Share))

	stays.restart()
	w.age(time.Minute, stays, leaves)
	require.Equal(t, []uint64{2}, stays.rounds(vault.Share))
	require.Equal(t, []uint64{2}, stays.rounds(vault.Transport))
	require.Empty(t, leaves.held(vault.Share, vault.Transport))
	w.requireTallied(w.endedVote(), stays)
}

func TestFailedResharingErasesOnlyItsOwnSecrets(t *testing.T) {
	w := newCommittee(t, 2, 2, testchain.WithParams(func(p *types.Params) { p.KeygenTimeout = 10 * defaultKeepRetired }))
	a := w.members[0]
	w.reshare(2, w.members...)
	w.reach(types.KEYGEN_PHASE_CONFIRMING, w.members...)
	w.age(2*defaultKeepRetired, a)
	w.age(2*defaultKeepRetired, a)
	require.Equal(t, []uint64{1, 2}, a.rounds(vault.Share), "the round is still open")

	w.EndBlockAt(*w.Keygen().Deadline)
	require.Equal(t, types.KEYGEN_PHASE_FAILED, w.Keygen().Phase)
	w.age(defaultKeepRetired, a)
	require.Equal(t, []uint64{1}, a.rounds(vault.Share))
	w.requireTallied(w.endedVote(), w.members...)
}

func TestChainRestartedFromBeforeAResharingCostsNoShare(t *testing.T) {
	w := newCommittee(t, 2, 2)
	a, earlier := w.members[0], w.Fork(t)
	w.reshare(2, w.members...)
	w.finishRound(w.members...)
	w.block(a)

	w.Chain = earlier
	w.age(2*defaultKeepRetired, a)
	require.Equal(t, []uint64{1, 2}, a.rounds(vault.Share), "a node that is behind says nothing of later rounds")
	for _, secret := range a.held(vault.Share) {
		require.Zero(t, secret.RetiredAt)
	}
}

func TestAnotherChainCostsNoShare(t *testing.T) {
	w := newCommittee(t, 1, 1)
	a := w.members[0]
	w.Chain = testchain.New(t, testchain.WithShortProvingKeys()).Restart("another")
	w.Reshare(1, testchain.Address("stranger"))
	a.restart()
	w.age(2*defaultKeepRetired, a)
	require.Len(t, a.held(vault.Share, vault.Transport), 2)
	require.Contains(t, a.logs.String(), "another chain id")
}

func TestShareFollowsARenamedChainIntoRetirement(t *testing.T) {
	w := newCommittee(t, 1, 1)
	a := w.members[0]
	w.Chain = w.Restart("renamed")
	a.restart()
	w.block(a)
	w.reshare(1, a)
	w.finishRound(a)
	w.age(defaultKeepRetired, a)
	require.Equal(t, []uint64{2}, a.rounds(vault.Share))
}

func TestReporterSecretLastsExactlyAsLongAsItsTurn(t *testing.T) {
	w := newCommittee(t, 2, 2)
	first, second := w.members[0], w.members[1]
	before := w.Fork(t)
	id := w.endedVote()

	var pending func() error
	first.intercept = func(_ []sdk.Msg, deliver func() error) error {
		pending = deliver
		return errKilled
	}
	w.until(func() bool { return pending != nil }, first)
	w.block(first, first)
	require.Len(t, first.held(vault.Reporter), 1, "its claim may still arrive")
	require.NoError(t, pending())
	first.intercept = nil

	present := w.Chain
	w.Chain = before
	w.block(first)
	require.Len(t, first.held(vault.Reporter), 1, "a node that is behind does not know the election")
	w.Chain = present

	w.block(second)
	w.EndBlockAt(*w.turn(id).Deadline)
	w.claimBy(second, id)
	w.block(first)
	require.Empty(t, first.held(vault.Reporter))
	w.requireTallied(id, second)
	w.block(second)
	require.Empty(t, second.held(vault.Reporter))
}
