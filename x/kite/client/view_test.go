package client

import (
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func TestOnlyElectionsThatADelegationCountsInAreMissed(t *testing.T) {
	ended := func(topic string, ballots ...types.Ballot) startedElection {
		return startedElection{types.Election{Topic: topic, Phase: types.PHASE_ENDED}, []types.EncryptedPower{{}}, ballots}
	}
	// Latest first: the delegate skips general elections, and votes on art only.
	state := &viewState{recent: []startedElection{ended(""), ended("art", types.Ballot{}), ended(""), ended("roads")}}
	for topic, want := range map[string]int{"art": 0, "": 2, "roads": 1} {
		shown := new(Client).viewDelegate(state, types.Delegate{}, sdk.Coin{}, func(other string) bool { return other == topic })
		require.Equal(t, want, shown.Missed, topic)
	}
}

func TestATypedNameNeverSelectsItsLookAlike(t *testing.T) {
	delegates := []types.Delegate{{Name: "Parks", Address: "first"}, {Name: "Parks\u00a0", Address: "second"}, {Name: "P\u0430rks", Address: "third"}}
	for _, want := range delegates {
		found, err := new(Client).FindDelegate(delegates, " "+want.Name)
		require.NoError(t, err)
		require.Equal(t, want.Address, found.Address)

		require.Contains(t, twinWarnings(delegates, []types.Delegate{found})[0], "looks like that of another delegate")
	}
	for _, typed := range []string{"Parks\u00a0", "P\u0430rks"} {
		_, err := new(Client).FindDelegate(delegates[:1], typed)
		require.ErrorIs(t, err, types.ErrNotDelegate)
	}
}
