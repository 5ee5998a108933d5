package e2e

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

func TestAThresholdAndASupermajorityOnARunningChain(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.Settings = []string{"supermajority=67%"} })
	c.fails("kited tx kite create-election --title T --threshold 100% --from user0 -y", "below 100%")
	c.fails("kited tx kite create-election --title T --threshold 60% --disclose percent --from user0 -y", "only a blind election")

	c.run("kited tx kite draft params supermajority=none > lift.json")
	c.tx("user0", "create-election --title Mural --threshold 60%", "create-election --title Lift --messages lift.json", "start-election 1", "start-election 2")
	for voter, option := range map[string]string{"delegate0": "yes", "delegate1": "yes", "delegate2": "no"} {
		c.tx(voter, "vote 1 "+option, "vote 2 "+option)
	}
	c.endVote(1, 2)
	require.Equal(t, "OUTCOME_PASSED", c.user.result(1).Outcome)
	require.Equal(t, "OUTCOME_REJECTED", c.user.result(2).Outcome)
	require.Contains(t, c.run("kited q kite result 2"), "To pass, yes needed more than 67% of the power that votes yes or no.")
	require.Contains(t, c.run("kited audit export 1 | kited audit verify -"), "threshold: 3/5")

	_, review := c.open("as/user0/elections/new", url.Values{"action": {"create"}, "title": {"Fence"}, "ballots": {"public"}, "disclose": {"percent"}, "share": {"2/3"}})
	require.Contains(t, review, "yes needs more than 2/3")
}
