package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/tests/internal/testgenesis"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	leastPrice  = "0.025ukite"
	betterPrice = "0.05ukite"
	// copycat is the node with other chains' settings.
	copycat = 2
)

var copiedSettings = []struct {
	file, line string
	overridden bool
}{
	{"app.toml", "max-txs = 5000", true},
	{"app.toml", `block-executor = "block-stm"`, true},
	{"app.toml", "swagger = true", true},
	{"app.toml", "inter-block-cache = false", false},
	{"app.toml", "iavl-disable-fastnode = true", false},
	{"app.toml", "iavl-cache-size = 0", false},
	{"app.toml", `app-db-backend = "pebbledb"`, false},
	{"app.toml", `index-events = ["tx.height"]`, false},
	{"config.toml", "recheck = false", true},
	{"config.toml", "create_empty_blocks = false", true},
	{"config.toml", `indexer = "null"`, false},
	{"config.toml", "discard_abci_responses = true", false},
}

func newCluster(t *testing.T) cluster {
	config := localnet.DefaultConfig()
	config.Home, config.Ports, config.TestKeys = t.TempDir(), freePorts(t, clusterSize), testkeys.Pairs(t)
	config.Delegates, config.Threshold, config.Members, config.Settings = 3, 1, 1, []string{"guardian=user9"}
	config.MinGasPrices, config.BlockTime, config.Params.VotingPeriod = leastPrice, 300*time.Millisecond, votingPeriod
	require.NoError(t, localnet.CreateNetwork(t.Context(), config, clusterSize, 0))
	c := cluster{user: newUser(t, "KITED_HOME="+config.Home), home: config.Home, ports: config.Ports, nodes: make([]*process, clusterSize)}

	// With this grant, an upgrade needs no vote.
	grant, err := codectypes.NewAnyWithValue(authz.NewGenericAuthorization(sdk.MsgTypeURL(&upgradetypes.MsgSoftwareUpgrade{})))
	require.NoError(t, err)
	genesis := testgenesis.Read(t, testgenesis.File(localnet.NodeHome(c.home, 0)))
	genesis.Set(authz.ModuleName, authz.NewGenesisState([]authz.GrantAuthorization{
		{Granter: types.TreasuryAddress().String(), Grantee: c.address("user8"), Authorization: grant},
	}))
	// A release took this supply, which is more than CometBFT can count as stake.
	genesis.Mint(c.address("user3"), math.NewIntWithDecimal(900_000_000, 18))
	homes := make([]string, clusterSize)
	for i := range homes {
		homes[i] = localnet.NodeHome(c.home, i)
		require.NoError(t, genesis.SaveAs(testgenesis.File(homes[i])))
		c.set(i, "config.toml", "size = 400")
	}
	c.clock = drive(t, c.ports, homes...)
	for _, setting := range copiedSettings {
		c.set(copycat, setting.file, setting.line)
	}
	c.startNodes(c.user)
	return c
}

func TestANetworkStaysUp(t *testing.T) {
	slow(t)
	c := newCluster(t)
	for _, test := range []struct {
		name string
		run  func(cluster)
	}{
		{"check_tx only checks", cluster.checkTxOnlyChecks},
		{"whole blocks fill no mempool", cluster.wholeBlocksFillNoMempool},
		{"lanes pass a full mempool", cluster.lanesPassAFullMempool},
		{"a node keeps no results", cluster.aNodeKeepsNoResults},
		{"a fee grant falls short", cluster.aFeeGrantFallsShort},
		{"copied settings halt nothing", cluster.copiedSettingsHaltNothing},
		{"too much stake halts nothing", cluster.tooMuchStakeHaltsNothing},
		{"a release changes no module", cluster.aReleaseChangesNoModule},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(c.as(t)) })
	}
}

func (c cluster) checkTxOnlyChecks() {
	payer := c.sender("user0", leastPrice)
	checked := payer.sign(200_001, payer.payment())
	for range 2 * clusterSize {
		reply, err := c.rpc.CheckTx(c.t.Context(), checked)
		require.NoError(c.t, err)
		require.Zero(c.t, reply.Code, reply.Log)
		c.awaitBlocks(1)
	}
	reply, err := c.rpc.CheckTx(c.t.Context(), checked)
	require.NoError(c.t, err)
	require.Zero(c.t, reply.Code, reply.Log)
	c.blockOf(payer.send(200_000, payer.payment()))

	reply, err = c.rpc.CheckTx(c.t.Context(), checked)
	require.NoError(c.t, err)
	require.Contains(c.t, reply.Log, "sequence mismatch")
	_, err = c.rpc.Tx(c.t.Context(), checked.Hash(), false)
	require.ErrorContains(c.t, err, "not found")
}

func (c cluster) wholeBlocksFillNoMempool() {
	jammer, better, payer := c.sender("user1", leastPrice), c.sender("user2", betterPrice), c.sender("user3", leastPrice)
	last := jammer.flood(app.DefaultBlockGas)
	for range 10 {
		payer.send(200_000, payer.payment())
	}
	// A better-paid payment for each block keeps the others out, so they have to leave.
	for start := c.height(); ; time.Sleep(clockPoll) {
		better.send(200_000, better.payment())
		pool, err := c.rpc.UnconfirmedTxs(c.t.Context(), new(100))
		require.NoError(c.t, err)
		if cmttypes.Txs(pool.Txs).Index(last) < 0 {
			break
		}
		require.Less(c.t, c.height(), start+30)
	}
	require.Eventually(c.t, func() bool { return c.waiting() == 0 }, patience, clockPoll)
	c.blockOf(payer.send(app.DefaultBlockGas, payer.payment()))
}

func (c cluster) lanesPassAFullMempool() {
	daemon := c.start("kited committee run --from member0 --poll-interval 300ms --node %s", c.ports.Node(copycat).NodeURI())
	c.eventually("kited q kite committee | grep 'Epoch 1'")
	c.tx("user4", "delegate delegate0 5kite")
	c.tx("user5", "delegate delegate0 5kite")
	c.run("kited tx authz grant %s generic --msg-type /kite.v1.MsgVote --from delegate1 -y", c.address("user6"))
	// Both elections are as large as one can be.
	creator := c.sender("user0", leastPrice)
	address, description := creator.context.FromAddress.String(), strings.Repeat("a", types.MaxDescriptionLength)
	plan, err := codectypes.NewAnyWithValue(&upgradetypes.MsgSoftwareUpgrade{
		Authority: types.TreasuryAddress().String(), Plan: upgradetypes.Plan{Name: "never", Height: 1e9, Info: description[:types.MaxProposalBytes-200]},
	})
	require.NoError(c.t, err)
	create := &types.MsgCreateElection{Sender: address, Title: "Long", Description: description, Messages: []*codectypes.Any{plan}}
	c.blockOf(creator.send(20_000_000, create, create))
	c.decide(1, "user0", "delegate0")
	c.endTimelock(1)
	c.tx("user0", "start-election 2")
	daemon.kill()
	assert.NotContains(c.t, daemon.text(), "failed")

	vote := func(key string) sdk.Msg {
		prepared, err := client.New(c.sender(key, leastPrice).context).PrepareVote(c.t.Context(), 2, "yes")
		require.NoError(c.t, err)
		return prepared.Msg
	}
	guardian, bot := c.sender("user9", leastPrice), c.sender("user6", leastPrice)
	urgent := []struct {
		name   string
		sender *sender
		msg    sdk.Msg
		gas    uint64
		sent   cmttypes.Tx
	}{
		{name: "a holder's ballot", sender: c.sender("user4", leastPrice), msg: vote("user4")},
		{name: "a granted ballot", sender: bot, msg: new(authz.NewMsgExec(bot.context.FromAddress, []sdk.Msg{vote("delegate1")}))},
		{name: "a veto", sender: guardian, msg: &types.MsgVeto{Sender: guardian.context.FromAddress.String(), ElectionId: 1}},
		{name: "a ballot", sender: c.sender("delegate2", leastPrice), msg: vote("delegate2")},
	}
	for i, u := range urgent {
		fee, err := client.New(u.sender.context).Estimate(c.t.Context(), u.msg)
		require.NoError(c.t, err)
		urgent[i].gas = fee.Gas
		c.t.Logf("%s declares %d gas", u.name, fee.Gas)
	}

	// Ten of these fill a block exactly.
	const tenth = app.DefaultBlockGas / 10
	hog, hogged, jammer := c.sender("user5", "0.1ukite"), vote("user5"), c.sender("user7", betterPrice)
	for range 20 {
		hog.send(tenth, hogged)
	}
	for i, u := range urgent {
		jammer.flood(tenth)
		before := c.height()
		if sent, refusal := u.sender.offer(u.gas, u.msg); assert.Empty(c.t, refusal, u.name) {
			urgent[i].sent = sent
			assert.Less(c.t, c.blockOf(sent), before+10, u.name)
		}
	}
	require.Eventually(c.t, func() bool { return c.waiting() == 0 }, patience, clockPoll)
	for _, u := range urgent {
		found, err := c.rpc.Tx(c.t.Context(), u.sent.Hash(), false)
		require.NoError(c.t, err, u.name)
		require.Zero(c.t, found.TxResult.Code, found.TxResult.Log)
	}
}

func (c cluster) aNodeKeepsNoResults() {
	for _, command := range []string{"bank send user0 user1 1kite", "kite create-election --title Unseen --from user0"} {
		stdout, stderr, err := c.try(fmt.Sprintf("timeout 60 kited tx %s -y --node %s", command, c.ports.Node(copycat).NodeURI()))
		require.NoError(c.t, err, stderr)
		require.Regexp(c.t, `(?i)warning: .*is in block \d+, and this node keeps no results`, stderr)
		require.Contains(c.t, stdout, "txhash")
		require.NotContains(c.t, stdout, "Created", "nobody knows that it succeeded")
	}
	payer := c.sender("user0", leastPrice)
	response, err := client.New(payer.context.WithClient(c.rpcOf(copycat))).Send(c.t.Context(), payer.payment())
	require.ErrorIs(c.t, err, client.ErrResultDiscarded)
	require.ErrorIs(c.t, err, client.ErrUnconfirmed, "an older program must not send it again")
	require.Positive(c.t, response.Height)
}

func (c cluster) aFeeGrantFallsShort() {
	for granter, grant := range map[string]struct{ flags, want string }{
		"user0": {"--spend-limit 0.001kite", "has only 1000ukite left"},
		"user1": {"--allowed-messages /kite.v1.MsgSubmitShare", "does not cover /kite.v1.MsgClaimReport"},
	} {
		c.run("kited tx feegrant grant %s member0 %s -y", granter, grant.flags)
		want := fmt.Sprintf("the fee grant from %s %s", c.address(granter), grant.want)
		require.Contains(c.t, c.run("kited committee status --from member0"), want)
		daemon := c.start("kited committee run --from member0 --fee-granter %s", granter).await(want)
		daemon.kill()
		require.NotContains(c.t, daemon.text(), "able to pay")
	}
}

func (c cluster) copiedSettingsHaltNothing() {
	require.NotContains(c.t, c.nodes[0].text(), "Warning")
	for _, setting := range copiedSettings {
		if name, _, _ := strings.Cut(setting.line, " "); setting.overridden {
			assert.Regexp(c.t, `Warning: \S*`+name+` `, c.nodes[copycat].text()[:min(4000, len(c.nodes[copycat].text()))])
		}
	}
	payer := c.sender("user0", leastPrice)
	for range clusterSize {
		payer.factory = payer.factory.WithTimeoutHeight(uint64(c.height()))
		_, refusal := payer.offer(200_000, payer.payment())
		assert.Contains(c.t, refusal, "timeout height")
		c.awaitBlocks(1)
	}
	// Only the copycat gets this one.
	payer = c.sender("user0", leastPrice)
	reply, err := c.rpcOf(copycat).BroadcastTxSync(c.t.Context(), payer.sign(200_000, payer.payment()))
	require.NoError(c.t, err)
	require.Zero(c.t, reply.Code, reply.Log)
	c.blockOf(payer.sign(200_000, payer.payment()))
}

func (c cluster) tooMuchStakeHaltsNothing() {
	const limit = "1152921504606846975000000"
	c.fails("kited genesis validate "+testgenesis.File(localnet.NodeHome(c.home, 0)), limit)
	whale := c.sender("user3", leastPrice)
	validator := c.run("kited keys show validator0 --bech val --address")
	sent := whale.send(300_000, stakingtypes.NewMsgDelegate(whale.context.FromAddress.String(), validator, sdk.NewCoin(app.Denom, math.NewIntWithDecimal(2_000_000, 18))))
	c.blockOf(sent)
	found, err := c.rpc.Tx(c.t.Context(), sent.Hash(), false)
	require.NoError(c.t, err)
	require.Contains(c.t, found.TxResult.Log, limit)
	c.awaitBlocks(2)
}

func (c cluster) aReleaseChangesNoModule() {
	planner, next := c.sender("user8", leastPrice), c.with(nextEdition+"=1")
	height := c.height() + 15
	plan := &upgradetypes.MsgSoftwareUpgrade{Authority: types.TreasuryAddress().String(), Plan: upgradetypes.Plan{Name: "sdk", Height: height}}
	c.blockOf(planner.send(300_000, new(authz.NewMsgExec(planner.context.FromAddress, []sdk.Msg{plan}))))
	for _, running := range c.nodes {
		running.await("NEEDED at height")
	}
	for _, running := range c.nodes {
		running.kill()
	}
	c.fails(c.startCommand(0), `UPGRADE "sdk" NEEDED`)

	c.startNodes(next)
	c.awaitBlocks(2 * clusterSize)
	require.Contains(c.t, c.run("kited q upgrade applied sdk"), fmt.Sprint(height))
	c.nodes[0].kill()
	c.fails(c.startCommand(0), "run a newer kited")
}

func TestOnlyALocalnetNeedsNoPlan(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.Threshold, config.Members = 1, 1 })
	require.NoError(t, c.Stop())
	next, manifest := c.with(nextEdition+"=1"), filepath.Join(c.Home, "localnet.json")
	c.run("mv %s .", manifest)
	next.fails("timeout 60 kited start", "pass a MsgSoftwareUpgrade")
	c.run("mv localnet.json %s", manifest)
	next.start("kited localnet").await("has resumed").interrupt()
}
