package app_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite"
	"github.com/kitevote/kite/x/kite/types"
)

// These tests change only the stored version. internal/e2e upgrades a chain that the released binary made.

func (n *testNode) leaveAtVersion(version uint64, plan upgradetypes.Plan) {
	_, err := n.FinalizeBlock(n.nextBlock())
	require.NoError(n.t, err)
	require.NoError(n.t, n.UpgradeKeeper.SetModuleVersionMap(n.state(), module.VersionMap{types.ModuleName: version}))
	if plan.Name != "" {
		require.NoError(n.t, n.UpgradeKeeper.ScheduleUpgrade(n.state(), plan))
	}
	_, err = n.Commit()
	require.NoError(n.t, err)
	n.restart()
}

func (n *testNode) requireCurrentAcrossARestart() {
	n.block()
	n.restart()
	n.block()
	versions, err := n.UpgradeKeeper.GetModuleVersionMap(n.state())
	require.NoError(n.t, err)
	require.EqualValues(n.t, kite.ConsensusVersion, versions[types.ModuleName])
}

func TestThisReleaseTakesOverUnderAnyPlansName(t *testing.T) {
	n := newGenesis(t, 2).start()
	n.leaveAtVersion(1, upgradetypes.Plan{Name: "whatever the vote said", Height: 3})
	n.requireCurrentAcrossARestart()
}

func TestALoneValidatorNeedsNoPlan(t *testing.T) {
	n := newNode(t)
	n.leaveAtVersion(1, upgradetypes.Plan{})
	n.requireCurrentAcrossARestart()
}

func TestTheWrongReleaseStopsBeforeItForks(t *testing.T) {
	n := newGenesis(t, 2)
	for _, test := range []struct {
		version uint64
		plan    upgradetypes.Plan
		want    string
	}{
		{1, upgradetypes.Plan{}, "pass a MsgSoftwareUpgrade"},
		{1, upgradetypes.Plan{Name: "later", Height: 9}, "until it stops, at height 9"},
		{kite.ConsensusVersion + 1, upgradetypes.Plan{}, "run a newer kited"},
	} {
		n.start().leaveAtVersion(test.version, test.plan)
		_, err := n.tryBlock()
		require.ErrorContains(t, err, test.want)
	}
}
