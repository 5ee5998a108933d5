package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

func TestAProposalCannotShutHoldersOut(t *testing.T) {
	c := guarded(t, "objection_period=1h")
	private := proposal(t, pay(c, treasury, 1))
	private.Sender, private.Title, private.PrivateBallots = c.Account("proposer", 30), "?", true
	earlier := c.CreateElection(private)

	c.MustDeliver(change("require_holder_overrule=true"))
	c = restarted(t, c)
	refused(t, c, &private, types.ErrNoOverrule)
	terms := c.Election(c.CreateElection(*edited(&private, func(m *election) { m.PrivateBallots = false }))).Terms
	require.True(t, terms.HolderVotes)
	require.NotNil(t, terms.ObjectionPeriod)
	c.CreateElection(election{PrivateBallots: true}) // A question runs nothing.
	c.StartElection(earlier)

	refused(t, c, change("holder_votes=false"), types.ErrInvalidParams)
	refused(t, c, change("require_private_ballots=true"), types.ErrInvalidParams)
	c.MustDeliver(change("require_private_ballots=true", "require_holder_overrule=false"))
	refused(t, c, change("require_holder_overrule=true"), types.ErrInvalidParams)
}
