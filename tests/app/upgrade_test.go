package app_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite"
	"github.com/kitevote/kite/x/kite/types"
)

// These tests change only the stored version. tests/e2e upgrades a chain that the released binary made.

func (n *testNode) leaveAtVersion(name string, version uint64, plan upgradetypes.Plan) {
	_, err := n.FinalizeBlock(n.nextBlock())
	require.NoError(n.t, err)
	require.NoError(n.t, n.UpgradeKeeper.SetModuleVersionMap(n.state(), module.VersionMap{name: version}))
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
	require.NotZero(n.t, versions["kited"])
}

func TestThisReleaseTakesOverUnderAnyPlansName(t *testing.T) {
	n := newGenesis(t, 2)
	// A release may change Kite, only a module of the SDK's, or no module at all.
	for name, version := range map[string]uint64{types.ModuleName: 1, "evidence": 0, "kited": 0} {
		n.start().leaveAtVersion(name, version, upgradetypes.Plan{Name: "whatever the vote said", Height: 3})
		n.requireCurrentAcrossARestart()

		// The next plan is not this release's, however often it is started.
		require.NoError(t, n.UpgradeKeeper.ScheduleUpgrade(n.state(), upgradetypes.Plan{Name: "next", Height: 6}))
		n.block()
		n.options.Set("home", t.TempDir())
		for range 2 {
			n.restart()
			_, err := n.tryBlock()
			require.ErrorContains(t, err, `UPGRADE "next" NEEDED`, name)
		}
	}
}

func TestALocalnetWithOneValidatorNeedsNoPlan(t *testing.T) {
	n := newNode(t)
	n.leaveAtVersion("kited", 0, upgradetypes.Plan{})
	n.AllowUnplannedUpgrade()
	require.NoError(t, n.CheckRelease())
	n.requireCurrentAcrossARestart()

	n = newGenesis(t, 2).start()
	n.leaveAtVersion("kited", 0, upgradetypes.Plan{})
	n.AllowUnplannedUpgrade()
	require.ErrorContains(t, n.CheckRelease(), "pass a MsgSoftwareUpgrade")
}

func TestTheWrongReleaseStopsBeforeItForks(t *testing.T) {
	n := newGenesis(t, 1)
	for _, test := range []struct {
		name    string
		version uint64
		plan    upgradetypes.Plan
		want    string
	}{
		{types.ModuleName, 1, upgradetypes.Plan{}, "pass a MsgSoftwareUpgrade"},
		{"kited", 0, upgradetypes.Plan{}, "pass a MsgSoftwareUpgrade"},
		{types.ModuleName, 1, upgradetypes.Plan{Name: "later", Height: 9}, "until it stops, at height 9"},
		{types.ModuleName, kite.ConsensusVersion + 1, upgradetypes.Plan{}, "run a newer kited"},
		{"staking", 99, upgradetypes.Plan{}, "run a newer kited"},
		{"kited", 99, upgradetypes.Plan{}, "run a newer kited"},
	} {
		n.start().leaveAtVersion(test.name, test.version, test.plan)
		assert.ErrorContains(t, n.CheckRelease(), test.want, test.name)
		_, err := n.tryBlock()
		assert.ErrorContains(t, err, test.want, test.name)
	}
}
