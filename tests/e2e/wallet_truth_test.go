package e2e

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

func TestAVestingWalletSeesWhatEachSnapshotCounted(t *testing.T) {
	s := siteWithFees(t)
	v := s.newStranger("ana", false)
	s.vest("permanent", v.Address)
	s.tx("user0", "create-election --title Early", "start-election 1")
	v.connect()
	v.open("/power")
	v.sees("Locked\n1,000 KITE")
	v.fill("delegate0", "delegate1", "amount0", "500")
	v.refusedAt("Review", "locked by vesting")
	s.sent("staking delegate validator0 1000kite --from ana")
	v.open("/power")
	require.True(t, get(v.browser, chromedp.Evaluate[bool](`document.querySelector("[name=staked]").checked`)), "a staker is offered its stake first")
	v.fill("delegate0", "delegate1", "amount0", "100")
	v.review("Review")
	v.sees("Your delegate could find out")
	v.send("1,000 KITE to delegate1")
	v.sees("Your power does not count in this election")

	s.tx("user0", "create-election --title Audit", "create-election --title Mural", "start-election 2", "start-election 3")
	s.vote(2, "delegate1", "yes", "delegate2", "no")
	move := func() {
		v.open("/power")
		v.fill("delegate0", "delegate2", "amount0", "100")
		v.review("Review")
	}
	move()
	v.sees(`In "Audit" (election 2), your power stays`)
	v.look("vote-first")
	v.press("Vote there first")
	v.choose("no")
	v.review("Review")
	v.send("You voted no yourself, with 1,000 KITE")
	move()
	require.NotContains(t, v.text(), "Mural")
	v.send("1,000 KITE to delegate2")

	s.awaitInDirectory(`"summary":"yes"`)
	for _, path := range []string{"/elections/2", "/power"} {
		v.open(path)
		v.sees("1,000 KITE with delegate1")
		require.Equal(t, "yes", v.script(`return document.querySelector("[data-counted] dd").textContent`), path)
	}
	v.look("counted")
	v.requireAccessible("what was counted")
	v.script(`localStorage.clear()`)
	v.open("/elections/2")
	v.sees("with whom is not known")
}
