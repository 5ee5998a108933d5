package types

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/threshold"
)

func TestTheShortestBlindWindowHoldsTheLargestTally(t *testing.T) {
	for _, e := range blindElections(DefaultParams("ukite").Strict()) {
		rounds := blind.Terms{Rules: e.Rules(), TotalPower: MaxTotalPower}.Batches() * (2*threshold.MaxMembers + 3)
		require.LessOrEqual(t, time.Duration(rounds)*shortestWindow, shortestBlindTally/2, "%d options, %d ranks", len(e.Options), e.Ranks)
	}
}

func TestAChangeThatIsRefusedBlamesTheParamThatChanged(t *testing.T) {
	strict := DefaultParams("ukite").Strict()
	for change, want := range map[ParamChange]string{
		{"voting_period", "5ms"}:     "^voting_period would be 5ms, too short",
		{"voting_period", "30h"}:     "^voting_period would be 30h0m0s; give it at least 48h",
		{"objection_period", "100h"}: "twice objection_period, 100h",
	} {
		next, err := strict.With(change)
		require.NoError(t, err)
		require.Regexp(t, want, strict.ValidateChange(next))
	}
}
