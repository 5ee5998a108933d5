package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/cmd/govchaind/host"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/testutil/testkeys"
)

// govChain is two validators of the example host, with fees on. A block needs both.
type govChain struct {
	user
	clock
	config    localnet.Config
	nodes     []*process
	proposals int
}

func (c *govChain) send(from, format string, args ...any) {
	c.t.Helper()
	c.run("govchaind tx %s --from %s --gas auto --gas-adjustment 1.5 --gas-prices 0.01ukite -y", fmt.Sprintf(format, args...), from)
}

func (c *govChain) startNodes(program string) {
	c.nodes = nil
	for i := range 2 {
		c.nodes = append(c.nodes, c.start("%s start --home %s --log_level 'state:info,*:warn'", program, localnet.NodeHome(c.config.Home, i)))
	}
	for _, node := range c.nodes {
		node.await("committed state")
	}
}

// propose takes lists of messages, as `draft` prints them.
func (c *govChain) propose(expedited bool, drafts ...string) int {
	var messages []json.RawMessage
	for _, draft := range drafts {
		var more []json.RawMessage
		require.NoError(c.t, json.Unmarshal([]byte(draft), &more))
		messages = append(messages, more...)
	}
	c.proposals++
	text, err := json.Marshal(map[string]any{
		"messages": messages, "metadata": "none", "deposit": "2000000ukite", "title": fmt.Sprint("Number ", c.proposals), "summary": "A test", "expedited": expedited,
	})
	require.NoError(c.t, err)
	require.NoError(c.t, os.WriteFile(filepath.Join(c.dir, "proposal.json"), text, 0o600))
	c.send("user9", "gov submit-proposal proposal.json")
	return c.proposals
}

func (c *govChain) awaitStatus(id int, status string) {
	c.t.Helper()
	c.eventually("govchaind q gov proposal %d | grep -v STATUS_VOTING_PERIOD | grep status:", id)
	require.Contains(c.t, c.run("govchaind q gov proposal %d", id), "PROPOSAL_STATUS_"+status)
}

func (c *govChain) runCommittee(members ...string) (daemons []*process) {
	for _, member := range members {
		daemons = append(daemons, c.start("govchaind committee run --from %s --gas-prices 0.01ukite", member))
	}
	return daemons
}

func TestAChainWithGovTakesKite(t *testing.T) {
	slow(t)
	t.Parallel()
	config := localnet.DefaultConfig()
	config.Chain, config.Home, config.Ports, config.TestKeys = host.StockSpec(), t.TempDir(), freePorts(t, 2), testkeys.Pairs(t)
	config.Params.VotingPeriod, config.MinGasPrices = votingPeriod, "0.01ukite"
	require.NoError(t, localnet.CreateNetwork(t.Context(), config, 2, 0))
	c := &govChain{
		user: newUser(t, "KITED_HOME="+config.Home), config: config,
		clock: drive(t, config.Ports, localnet.NodeHome(config.Home, 0), localnet.NodeHome(config.Home, 1)),
	}
	c.startNodes("stockchaind")
	c.send("user0", "staking delegate validator0 250000kite")
	c.send("user0", "staking delegate validator1 250000kite")

	c.upgradeInAVote()
	daemons := c.startKite()
	c.overturnAProposal()
	c.holdAnElection()
	for _, daemon := range daemons {
		daemon.kill()
	}
	c.replaceTheDeadCommittee()

	for _, node := range c.nodes {
		require.NotContains(t, node.text(), "dropped a step")
		node.interrupt()
	}
	home := localnet.NodeHome(config.Home, 0)
	require.Contains(t, c.run("govchaind export --home %s > next.json; govchaind genesis validate next.json", home), "is valid")
}

func (c *govChain) upgradeInAVote() {
	// This leaves an ordinary account where Kite will want one of its own.
	c.send("user9", "bank send user9 %s 1kite", testchain.Treasury())
	open := c.propose(false)
	c.send("user0", "gov vote %d yes", open)
	info, err := c.rpc.ABCIInfo(c.t.Context())
	require.NoError(c.t, err)
	upgrade := c.propose(true, fmt.Sprintf(`[{"@type": "/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade", "authority": %q, "plan": {"name": %q, "height": "%d"}}]`,
		testchain.GovAuthority(), host.UpgradeName, info.Response.LastBlockHeight+60))
	c.send("user0", "gov vote %d yes", upgrade)
	c.skip(votingPeriod / 2)
	c.fails("govchaind q kite params", "")
	for _, node := range c.nodes {
		require.Eventually(c.t, func() bool { return strings.Contains(node.text(), "NEEDED") }, patience, clockPoll)
	}
	for _, node := range c.nodes {
		node.kill()
	}
	c.startNodes("govchaind")
	require.Contains(c.t, c.run("govchaind q gov proposal %d", open), "VOTING_PERIOD")
	c.skip(votingPeriod / 2)
	c.awaitStatus(open, "PASSED")
}

// startKite has user0 lend all of its stake to user1. user2 is the other delegate.
func (c *govChain) startKite() (daemons []*process) {
	require.NoError(c.t, ceremony.WriteKeys(filepath.Join(c.dir, "keys"), testkeys.Pairs(c.t), make([]byte, 32)))
	c.send("user9", "kite upload-keys keys")
	id := c.propose(false, c.run("govchaind tx kite draft circuit-keys keys"), c.run("govchaind tx kite draft replace-key 2 member0 member1 member2"))
	c.send("user0", "gov vote %d yes", id)
	daemons = c.runCommittee("member0", "member1", "member2")
	c.skip(votingPeriod)
	c.eventually("govchaind q kite gov-status | grep 'stake counts'")

	c.send("user1", "kite register 200kite --name alice")
	c.send("user2", "kite register 200kite --name bob")
	c.fails("govchaind tx kite delegate alice 5kite --from user0 --gas-prices 0.01ukite -y", "lend that stake")
	c.send("user0", "kite delegate alice 100%% --staked --short-signature")
	require.Contains(c.t, c.run("govchaind q kite gov-status"), "500,000 KITE is lent")
	return daemons
}

// overturnAProposal has both validators, and all stake that votes in public, vote no.
func (c *govChain) overturnAProposal() {
	developer(c.t).run("cp tests/e2e/testdata/cosmjs/* %q && cd %[1]q && npm install --prefer-offline --no-audit --no-fund", c.dir)
	var key struct{ Mnemonic string }
	require.NoError(c.t, json.Unmarshal([]byte(c.run("govchaind keys add wallet --output json 2>&1")), &key))
	c.send("user9", "bank send user9 wallet 100kite")
	c.send("wallet", "staking delegate validator1 7kite")
	wallet, cosmjs := c.with("MNEMONIC="+key.Mnemonic), "node wallet.js http://"+c.config.Ports.RPC()

	c.proposals++
	id := c.proposals
	require.Equal(c.t, fmt.Sprint(id), wallet.run("%s propose", cosmjs))
	wallet.run("%s vote %d VOTE_OPTION_NO", cosmjs, id)
	c.send("validator0", "gov vote %d no", id)
	c.send("validator1", "gov vote %d no", id)
	c.send("user2", "gov weighted-vote %d no=0.7,yes=0.3", id)
	c.send("user1", "authz grant user8 generic --msg-type /cosmos.gov.v1.MsgVote")
	c.run("govchaind tx gov vote %d yes --from user1 --generate-only > vote.json", id)
	c.send("user8", "authz exec vote.json")
	require.Regexp(c.t, fmt.Sprintf(`proposal %d, Fund the audit: open until .*\n +your present delegate alice .*: yes`, id), c.run("govchaind view --from user0"))

	c.skip(votingPeriod)
	c.awaitStatus(id, "PASSED")
	require.Equal(c.t, "PROPOSAL_STATUS_PASSED yes 0 no 2007000000", wallet.run("%s read %d", cosmjs, id))
	require.Contains(c.t, c.run("govchaind view --from user0"), "passed; the committee counted")
	require.Contains(c.t, c.run("govchaind audit export-proposal %d > record.json; govchaind audit verify-proposal record.json", id), "holds: passed")
	c.fails("sed s/GOV_VERDICT_PASSED/GOV_VERDICT_REJECTED/ record.json | govchaind audit verify-proposal -", "does not hold")
}

// holdAnElection is one of Kite's own, under the strict profile, which the host has too.
func (c *govChain) holdAnElection() {
	c.send("user9", "kite create-election --title Ours --threshold 2/3")
	c.endDelay(1)
	c.send("user9", "kite start-election 1")
	c.send("user1", "kite vote 1 yes")
	c.send("user2", "kite vote 1 no")
	c.endVote(1)
	require.Contains(c.t, c.eventually("govchaind q kite result 1 -o json"), "PASSED")
}

func (c *govChain) replaceTheDeadCommittee() {
	id := c.propose(false, c.run("govchaind tx kite draft replace-key 2 user5 user6 user7"))
	c.send("validator0", "gov vote %d yes", id)
	c.send("user1", "gov vote %d yes", id)
	c.send("user2", "gov vote %d no", id)
	c.skip(votingPeriod)
	require.Contains(c.t, c.eventually("govchaind q kite gov-count %d | grep 'Yet to act'", id), c.address("member0"))
	c.fails(fmt.Sprintf("govchaind tx gov vote %d no --from user0 --gas auto --gas-prices 0.01ukite -y", id), "being counted")

	c.runCommittee("user5", "user6", "user7")
	c.skip(time.Hour)
	c.awaitStatus(id, "PASSED")
	require.Contains(c.t, c.run("govchaind q kite gov-count %d", id), "the committee did not finish")
	c.eventually("govchaind q kite committee | grep -A3 'any 2 of' | grep %s", c.address("user5"))
}
