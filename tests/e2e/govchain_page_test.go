package e2e

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/govchaind/host"
	"github.com/kitevote/kite/cmd/localnet"
)

func TestTheGovDemo(t *testing.T) {
	slow(t)
	require.Contains(t, developer(t).with(fmt.Sprint("KITED_PORT_BASE=", int(freePorts(t, 1)))).run("cmd/govchaind/demo.sh"), "PROPOSAL_STATUS_PASSED")
}

func TestAHolderOverrulesItsDelegateOnAProposalsPage(t *testing.T) {
	s := newPublicSite(t, func() chain {
		return newChain(t, func(config *localnet.Config) { config.Chain, config.MinGasPrices = host.Spec(), "0.01ukite" })
	})
	const pay = "--gas auto --gas-adjustment 1.5 --gas-prices 0.01ukite -y"
	ana := s.newVisitor("ana", true)
	s.run(`echo '{"title": "<b>Bold</b>", "summary": "<script>alert(1)</script>", "metadata": "none", "deposit": "1000000ukite"}' > proposal.json
		for staker in ana user1; do govchaind tx staking delegate validator0 50kite --from $staker %s; done
		govchaind tx kite delegate delegate2 100%% --staked --from user1 %[1]s
		govchaind tx gov submit-proposal proposal.json --from user0 %[1]s
		govchaind tx gov vote 1 no_with_veto --from delegate1 %[1]s`, pay)

	ana.connect()
	ana.open("/power")
	ana.sees("The prover is ready")
	ana.fill("delegate0", "delegate1", "amount0", "100")
	ana.review("Review")
	ana.sees("stops following your validators")
	ana.send("Delegated")

	ana.press("Proposals")
	ana.sees("1. <b>Bold</b>")
	ana.sees("<script>alert(1)</script>")
	ana.sees("Your present delegates\ndelegate1")
	ana.sees("no with veto")
	ana.requireAccessible("proposals")
	ana.fill("option", "1")
	ana.review("Review")
	ana.send("Voted yes on proposal 1")
	ana.sees("You voted yes")
	require.Contains(t, s.run("govchaind q gov tally 1"), `yes_count: "50000000"`)

	local := newBrowser(t)
	local.do(chromedp.Navigate(s.PageURL))
	local.become("user1", "Proposals")
	local.sees("no vote")
	local.fill("option", "3")
	local.sign("Review", "You voted no")
}
