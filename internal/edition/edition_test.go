package edition

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestANewSDKGetsAnEditionOrADecision(t *testing.T) {
	// A version goes beside its edition's others only if its release notes say that it breaks no state.
	sdks := map[uint64]string{1: `v0\.55\.0`}
	require.Contains(t, sdks, Current)
	requirements, err := os.ReadFile("../../go.mod")
	require.NoError(t, err)
	require.Regexp(t, `\tgithub.com/cosmos/cosmos-sdk (`+sdks[Current]+`)\n`, string(requirements), "raise Current, so that this release can apply an upgrade plan")
}
