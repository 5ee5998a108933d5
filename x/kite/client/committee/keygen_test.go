package committee

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

var errKilled = errors.New("killed")

// requireStoredFirst checks that every message finds the secret that it depends on already on disk.
func (a *actor) requireStoredFirst(msgs []sdk.Msg) {
	var held bool
	switch msg := msgs[0].(type) {
	case *types.MsgJoinKeygen:
		_, held = a.held(vault.Transport).Find(vault.Transport, msg.TransportKey)
	case *types.MsgClaimReport:
		_, held = a.held(vault.Reporter).Find(vault.Reporter, msg.ReporterKey)
	case *types.MsgConfirmShare:
		round := a.w.Keygen()
		polynomial, err := round.Commitments(a.w.Deals())
		require.NoError(a.w.t, err)
		_, index := round.Candidate(a.address)
		_, held = a.held(vault.Share).Find(vault.Share, polynomial.PublicShare(index).Bytes())
	default:
		return
	}
	require.True(a.w.t, held, "%T was sent before its secret was stored", msgs[0])
}

func TestDaemonKilledAroundEveryTransaction(t *testing.T) {
	w := newWorld(t, 2, 2)
	for _, a := range w.members {
		// Each transaction is lost once, and then arrives with its sender none the wiser.
		lose := false
		a.intercept = func(msgs []sdk.Msg, deliver func() error) error {
			a.requireStoredFirst(msgs)
			if lose = !lose; !lose {
				require.NoError(t, deliver())
			}
			a.restart()
			return errKilled
		}
	}
	w.finishRound(w.members...)
	joins := sentOf[*types.MsgJoinKeygen](w.members[0])
	require.Len(t, joins, 2)
	require.Equal(t, joins[0].TransportKey, joins[1].TransportKey, "the lost transaction might still have arrived")

	w.reshare(2, w.members...)
	w.finishRound(w.members...)
	w.requireTallied(w.endedVote(), w.members...)
}

func TestNoConfirmationIfTheShareCannotBeStored(t *testing.T) {
	w := newWorld(t, 1, 1)
	a := w.members[0]
	w.reach(types.KEYGEN_PHASE_CONFIRMING, a)
	polynomial, err := w.Keygen().Commitments(w.Deals())
	require.NoError(t, err)
	obstacle := filepath.Join(a.daemon.vault.Dir(), vault.FileName(vault.Share, polynomial.PublicShare(1).Bytes()))
	require.NoError(t, os.Mkdir(obstacle, 0o700))

	w.block(a)
	require.Empty(t, sentOf[*types.MsgConfirmShare](a))
	require.Contains(t, a.logs.String(), "failed, and will try again")
	require.NoError(t, os.Remove(obstacle))
	w.finishRound(a)
}

func TestComplaintMakesEveryoneStoreAndConfirmAgain(t *testing.T) {
	w := newWorld(t, 2, 3)
	early, victim, cheat := w.members[0], w.members[1], w.members[2]
	early.intercept = func(msgs []sdk.Msg, deliver func() error) error {
		early.requireStoredFirst(msgs)
		return deliver()
	}
	w.reach(types.KEYGEN_PHASE_DEALING, w.members...)
	w.MustDeliver(w.BadDealMsg(cheat.address, victim.address))
	w.finishRound(w.members...)

	require.Equal(t, types.EXCLUSION_BAD_SHARE, w.Keygen().Dealer(cheat.address).Exclusion)
	require.Len(t, w.Committee().Members, 2)
	require.Len(t, sentOf[*types.MsgComplain](victim), 1)
	require.Empty(t, sentOf[*types.MsgComplain](early))
	require.Len(t, sentOf[*types.MsgConfirmShare](early), 2)
	require.Contains(t, cheat.logs.String(), "out of the round")
	w.requireTallied(w.endedVote(), early, victim)
}

func TestLostTransportSecretIsNoCauseToComplain(t *testing.T) {
	w := newWorld(t, 1, 2)
	a := w.members[0]
	w.reach(types.KEYGEN_PHASE_CONFIRMING, w.members...)
	a.lose(vault.Transport)
	before := len(a.sent)
	w.block(a)
	require.Len(t, a.sent, before)
	require.Contains(t, a.logs.String(), "put its file back before the deadline")
}

func TestMissingShare(t *testing.T) {
	w := newCommittee(t, 2, 3)
	a, others := w.members[0], w.members[1:]
	require.Equal(t, shareGood, a.shareState())
	file := filepath.Join(a.daemon.vault.Dir(), a.held(vault.Share)[0].FileName())

	for _, damage := range []func() error{
		func() error { return os.Remove(file) },
		func() error { return os.WriteFile(file, []byte("{"), 0o600) },
	} {
		require.NoError(t, damage())
		require.Equal(t, shareComputable, a.shareState())
		w.block(a)
		require.Equal(t, shareGood, a.shareState())
	}

	// The next round clears the deals, but a resharing gives the member a new share.
	w.reshare(2, w.members...)
	w.reach(types.KEYGEN_PHASE_DEALING, w.members...)
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	require.Equal(t, shareUnreadable, a.shareState())
	require.NoError(t, os.Remove(file))
	require.Equal(t, shareMissing, a.shareState())
	for range 3 {
		w.block(w.members...)
	}
	require.Equal(t, 1, a.logs.count("committee restore"))
	require.Equal(t, 1, a.logs.count("cannot deal without"))
	w.EndBlockAt(*w.Keygen().Deadline)
	w.finishRound(w.members...)
	w.requireTallied(w.endedVote(), a, others[0])
}

func TestRoundSurvivesARenamedChain(t *testing.T) {
	w := newWorld(t, 2, 2)
	w.reach(types.KEYGEN_PHASE_DEALING, w.members...)
	w.block(w.members[0])
	w.Chain = w.Restart("renamed")

	w.block(w.members...)
	require.Len(t, w.Deals(), 1, "a daemon serves only the chain that it was started for")
	require.Contains(t, w.members[1].logs.String(), "the new --chain-id")
	for _, a := range w.members {
		a.restart()
	}
	w.finishRound(w.members...)
	w.requireTallied(w.endedVote(), w.members...)
}

func TestWaitsAreLoggedOncePerChange(t *testing.T) {
	w := newWorld(t, 2, 3)
	a := w.members[0]
	idle := func() {
		for range 4 {
			w.block(a)
		}
	}
	for _, fault := range []func(*head) error{
		func(*head) error { return errors.New("connection refused") },
		func(h *head) error { h.catchingUp = true; return nil },
	} {
		a.headFault = fault
		idle()
	}
	require.Empty(t, a.sent)
	require.Equal(t, 1, a.logs.count("connection refused"))
	require.Equal(t, 1, a.logs.count("catching up"))

	a.headFault = nil
	idle()
	require.Equal(t, 1, a.logs.count("waiting for other members"))
	w.block(w.members[1])
	idle()
	require.Equal(t, 2, a.logs.count("waiting for other members"))
	require.Equal(t, 1, a.logs.count("missing="+w.members[2].address))

	state, err := readView(t.Context(), a)
	require.NoError(t, err)
	report := state.status()
	require.Nil(t, report.Committee)
	require.Equal(t, []string{w.members[2].address}, report.Round.Missing)
	for _, part := range []string{"new key: joining", formatTime(w.Keygen().Deadline), w.members[2].address} {
		require.Contains(t, report.text(), part)
	}
}
