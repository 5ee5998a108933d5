package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/tests/internal/release"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

// The elections of the upgrade test, named for where they stand at the upgrade, or for what they do after it.
const (
	executedElection = iota + 1
	queuedElection
	privateElection
	tallyingElection
	votingElection
	pendingElection
	upgradeElection
	cancelledUndecodable
	pendingUndecodable
	topicElection
	paramsElection
	blindElection
	holdersElection
)

// Later releases refuse the undecodable proposals. Their numbers go to elections that the first release could not hold.
const (
	halfCountedElection = cancelledUndecodable
	overruledElection   = pendingUndecodable
)

const planName = "any-name"

// eachRelease runs a test for each release, with a user who has today's kited and the same user with the release's.
func eachRelease(t *testing.T, test func(t *testing.T, r release.Release, today, released user)) {
	slow(t)
	t.Parallel()
	for _, r := range release.All() {
		t.Run(r.String(), func(t *testing.T) {
			t.Parallel()
			today := newUser(t, "KITED_HOME="+t.TempDir())
			test(t, r, today, today.with("PATH="+r.Bin(t)+string(os.PathListSeparator)+os.Getenv("PATH")))
		})
	}
}

// upgrade is a network that a release starts and today's kited takes over. It has two validators, so it
// makes a block only if both migrate to the same state.
type upgrade struct {
	t               *testing.T
	today, released user
	// first is whether the release is release.First.
	first bool
	clock
	home  string
	ports localnet.Ports
	nodes []*process
	// height is the first block that the release refuses. It can export the state at exportHeight.
	height, exportHeight int64
}

func TestAReleasedChainIsUpgraded(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release.Release, today, released user) {
		u := &upgrade{t: t, today: today, released: released, first: r == release.First, home: today.run(`echo "$KITED_HOME"`), ports: freePorts(t, 2)}
		u.launch()
		u.fill()
		u.passUpgrade()
		u.saveFiles()
		u.switchBinaries()
		u.openFiles()
		u.finishElections()
		u.turnOnWhatIsNew()

		u.stopNodes()
		today.run("kited export --home %s > today.json", localnet.NodeHome(u.home, 0))
		require.Contains(t, today.run("kited genesis validate today.json"), "is valid")
	})
}

func (u *upgrade) launch() {
	require.NoError(u.t, ceremony.WriteKeys(filepath.Join(u.today.dir, "keys"), testkeys.Pairs(u.t), make([]byte, 32)))
	// The delegates fill more than one page of powers.
	u.released.run(`kited testnet --validators 2 --delegates 70 --accounts 12 --keys keys --port-base %d --deposit 10kite --max-disclosure totals \
		--voting-period %s --timelock 10m --report-timeout 1m --keygen-timeout 1h`, u.ports, votingPeriod)
	u.clock = drive(u.t, u.ports, localnet.NodeHome(u.home, 0), localnet.NodeHome(u.home, 1))
	u.startNodes(u.released)
}

func (u *upgrade) startNodes(with user) {
	for i := range 2 {
		u.nodes = append(u.nodes, with.start("kited start --home %s --log_level 'state:info,*:warn'", localnet.NodeHome(u.home, i)))
	}
	for _, running := range u.nodes {
		running.await("committed state")
	}
	u.skip(time.Second)
}

func (u *upgrade) stopNodes() {
	for _, running := range u.nodes {
		running.kill()
	}
	u.nodes = nil
}

// fill leaves these powers, each with a delegate's own 1:
//
//	           delegate0  delegate1  delegate69
//	in general        31          8         121
//	on grants          1         58         101
func (u *upgrade) fill() {
	old := u.released
	daemons := []*process{old.daemon("member0"), old.daemon("member1"), old.daemon("member2")}
	old.eventually("kited q kite committee | grep 'Epoch 1'")
	old.tx("user0", "delegate delegate0 30kite delegate69 20kite", "redelegate delegate1 50kite --topic grants")
	old.tx("user1", "delegate delegate1 7kite --anonymity-set 5")
	old.tx("user2", "delegate delegate69 100kite")
	old.tx("user3", "register 4kite --name Robin --statement 'Audits first.'")
	old.tx("user8", "delegate Robin 3kite")
	old.tx("user4", "delegate delegate2 9kite")
	old.tx("delegate2", "unregister")

	old.tx("user9",
		"create-election --title Executed --disclose totals --spend user5:5kite --messages <(kited tx kite draft params max_open_elections=60)",
		"create-election --title Queued --disclose totals --spend user6:6kite",
		"create-election --title Private --disclose totals --options Oslo,Lima --ballots private --topic grants",
		"create-election --title Tallying --disclose totals",
		"create-election --title Voting --disclose totals --ballots private --topic grants",
		"create-election --title Pending --disclose totals")
	old.decide(executedElection, "user9", "delegate69")
	old.decide(queuedElection, "user9", "delegate0")
	old.tx("user9", fmt.Sprint("start-election ", privateElection))
	old.vote(privateElection, "delegate1", "Lima", "delegate69", "Oslo")
	u.endTimelock(executedElection, queuedElection)
	old.tx("user9", fmt.Sprint("execute ", executedElection))
	require.Equal(u.t, []string{"101", "58"}, old.result(privateElection).Totals)
	for _, daemon := range daemons {
		daemon.kill()
	}
}

// passUpgrade staggers three votes, so that the release stops with one being counted and one open.
func (u *upgrade) passUpgrade() {
	old := u.released
	// Blocks are slow or fast with the machine. The rest takes fewer than the work so far.
	u.height = 2*u.lastHeight() + 30
	old.run(`echo '{"@type": "/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade", "authority": "%s", "plan": {"name": "%s", "height": "%d"}}' > upgrade.json`,
		types.TreasuryAddress().String(), planName, u.height)
	reporter, other := old.daemon("member0"), old.daemon("member1")
	old.tx("user9", "create-election --title Upgrade --messages upgrade.json")
	old.decide(upgradeElection, "user9", "delegate69")
	u.skip(votingPeriod / 3)
	if !u.first {
		u.openLaterKinds()
	}
	u.skip(votingPeriod / 4)
	old.decide(tallyingElection, "user9", "delegate1")
	u.endTimelock(upgradeElection)
	other.kill()

	old.tx("user9", fmt.Sprint("start-election ", votingElection), fmt.Sprint("execute ", upgradeElection))
	old.vote(votingElection, "delegate1", "yes")
	if !u.first {
		reporter = u.leaveLaterKindsHalfDone(reporter)
	}
	u.endVote(tallyingElection)
	old.eventually("kited q kite tally %d | grep '1 of 2 decryption shares'", tallyingElection)
	reporter.kill()

	u.exportHeight = u.lastHeight()
	if u.first {
		u.storeUndecodableProposals()
	}
}

// openLaterKinds starts a blind vote, and lends delegate5 a stake of 1,000 and an escrow of 13.
func (u *upgrade) openLaterKinds() {
	old := u.released
	old.run("kited tx staking delegate %s 1000kite --from user10 -y", u.validator())
	old.tx("user10", "delegate delegate5 100% --staked")
	old.tx("user11", "delegate delegate5 13kite")
	old.tx("user9", "create-election --title HalfCounted --disclose blind", "create-election --title Overruled --disclose totals")
	old.decide(halfCountedElection, "user9", "delegate69")
	old.vote(halfCountedElection, "delegate0", "no")
}

// leaveLaterKindsHalfDone runs one daemon at a time, so the blind tally stops with its sum open and its list half
// stirred. It returns member0's new daemon.
func (u *upgrade) leaveLaterKindsHalfDone(member0 *process) *process {
	old := u.released
	old.tx("user9", fmt.Sprint("start-election ", overruledElection))
	old.vote(overruledElection, "delegate5", "yes", "user11", "abstain")

	u.endVote(halfCountedElection)
	u.awaitBlindStep(types.BLIND_STEP_KIND_MASK)
	member0.kill()
	member1 := old.daemon("member1")
	u.awaitBlindStep(types.BLIND_STEP_KIND_OPEN)
	member1.kill()
	member0 = old.daemon("member0")
	u.awaitBlindStep(types.BLIND_STEP_KIND_STIR)
	return member0
}

// awaitBlindStep returns once one member has taken that step.
func (u *upgrade) awaitBlindStep(step types.BlindStepKind) {
	require.Eventually(u.t, func() bool {
		reply, err := u.reader.Query().BlindTally(u.t.Context(), &types.QueryBlindTallyRequest{ElectionId: halfCountedElection})
		return err == nil && reply.Tally.GetStep() == step && len(reply.Tally.Acted) == 1
	}, patience, clockPoll, "%s", step)
}

func (u *upgrade) validator() string {
	return u.today.run("kited keys show validator0 --bech val --address")
}

func (u *upgrade) saveFiles() {
	u.released.run(`kited audit export %[1]d > record.json
		kited audit export %[2]d > proposal.json
		kited view export-receipt --from user0 > general.json
		kited view export-receipt --from user0 --topic grants > topic.json
		kited view export-receipt --from delegate1 --election %[1]d > ballot.json
		echo 'a long passphrase' > passphrase.txt
		kited committee backup member1.age --from member1 --backup-passphrase-file passphrase.txt
		rm -r "$KITED_HOME/committee/$(kited keys show member1 --address)"`, privateElection, executedElection)
}

func (u *upgrade) switchBinaries() {
	for _, running := range u.nodes {
		require.Eventually(u.t, func() bool { return strings.Contains(running.text(), "NEEDED at height") }, 2*patience, clockPoll)
	}
	require.Equal(u.t, u.height-1, u.lastHeight())
	paths := u.restPaths()
	before := u.answers(paths)
	u.stopNodes()
	u.released.run("kited export --height %d --home %s > released.json", u.exportHeight, localnet.NodeHome(u.home, 0))

	u.startNodes(u.today)
	require.Contains(u.t, u.get("/cosmos/upgrade/v1beta1/applied_plan/"+planName).body, fmt.Sprintf(`"%d"`, u.height))
	u.requireSameAnswers(before, u.answers(paths))
	// A second start finds the plan applied.
	u.stopNodes()
	u.startNodes(u.today)
}

func (u *upgrade) openFiles() {
	now := u.today
	require.Contains(u.t, now.run("kited audit verify record.json --voter delegate1"), "opens it to Lima")
	require.Contains(u.t, now.run("kited audit verify proposal.json"), "holds")
	for _, client := range []user{now, u.released} {
		require.Contains(u.t, client.run("kited audit export %d | kited audit verify -", privateElection), "holds")
	}
	for file, want := range map[string]string{"general.json": "20 KITE to delegate69", "topic.json": "50 KITE to delegate1", "ballot.json": "Lima"} {
		require.Contains(u.t, now.run("kited view check-receipt %s", file), want)
	}
	for _, client := range []user{now, u.released} {
		require.Contains(u.t, client.run("kited view --from user2"), "100 KITE to delegate69")
		require.Contains(u.t, client.run("kited q kite elections"), u.lastTitle())
	}
	now.run("kited committee restore member1.age --from member1 --backup-passphrase-file passphrase.txt")
	require.Contains(u.t, now.run("kited genesis validate released.json"), "is valid")
	requireImportKeepsAll(u.t, filepath.Join(now.dir, "released.json"))
}

// lastTitle is that of the last election that the release stored.
func (u *upgrade) lastTitle() string {
	if u.first {
		return "Undecodable"
	}
	return "Overruled"
}

// finishElections needs both daemons: the release's, and today's with the restored share.
func (u *upgrade) finishElections() {
	now, old := u.today, u.released
	old.daemon("member0")
	now.start("kited committee run --from member1 --poll-interval 300ms --passphrase-file passphrase.txt")
	require.Equal(u.t, []string{"8", "0", "0"}, old.result(tallyingElection).Totals)
	old.tx("user9", fmt.Sprint("execute ", queuedElection))
	u.requireBalance("user6", 6)

	now.tx("user2", "undelegate")
	now.tx("user4", "undelegate")
	old.tx("user1", "redelegate delegate69 7kite")
	now.tx("user5", "delegate delegate0 11kite")
	u.requireBalance("user2", 0)
	u.requireBalance("user4", 0)

	old.vote(votingElection, "delegate69", "no")
	old.tx("user9", fmt.Sprint("start-election ", pendingElection))
	if u.first {
		old.tx("user9", fmt.Sprint("cancel-election ", pendingUndecodable))
	} else {
		now.run("kited tx staking unbond %s 900kite --from user10 -y", u.validator())
		now.vote(overruledElection, "user10", "no")
	}
	// A wallet of the release's time signs params without the new ones.
	old.tx("user9", "create-election --title Topic --disclose totals --topic grants --sign-mode amino-json --messages <(kited tx kite draft params max_topics=7)",
		fmt.Sprint("start-election ", topicElection))
	now.vote(pendingElection, "delegate0", "yes", "delegate69", "no", "delegate1", "abstain")
	old.vote(topicElection, "delegate0", "yes", "delegate1", "no", "delegate69", "abstain")
	u.endVote(votingElection, pendingElection, topicElection)
	require.Equal(u.t, []string{"58", "101", "0"}, now.result(votingElection).Totals, "its snapshot is older than the changes")
	require.Equal(u.t, []string{"42", "28", "1"}, now.result(pendingElection).Totals)
	require.Equal(u.t, []string{"12", "51", "8"}, old.result(topicElection).Totals)
	require.Contains(u.t, now.run("kited audit export %d | kited audit verify -", votingElection), "holds")
	if !u.first {
		u.requireLaterKindsCounted()
	}

	old.tx("user0", "undelegate")
	u.requireBalance("user0", 0)
	u.requireBalance("user9", 0)
}

func (u *upgrade) requireLaterKindsCounted() {
	now := u.today
	require.Equal(u.t, "OUTCOME_PASSED", now.result(halfCountedElection).Outcome)
	require.Equal(u.t, []string{"1", "1000", "13"}, now.result(overruledElection).Totals, "an own vote moves what the release's snapshot counted")
	for _, id := range []int{halfCountedElection, overruledElection} {
		require.Contains(u.t, now.run("kited audit export %d | kited audit verify -", id), "holds")
		require.Contains(u.t, u.released.run("kited audit export %d > later.json && kited audit verify later.json", id), "holds")
		require.Contains(u.t, now.run("kited audit verify later.json"), "holds")
	}
}

func (u *upgrade) turnOnWhatIsNew() {
	now := u.today
	const createBlind = "create-election --title Blind --disclose blind"
	changes := "max_topics=9"
	if u.first {
		now.fails("kited tx kite "+createBlind+" --from user9 -y", "blind")
		changes += " blind_tally=true follow_stake=true holder_votes=true"
	}
	now.tx("user9",
		"create-election --title Params --disclose totals --messages <(kited tx kite draft params "+changes+")",
		fmt.Sprint("start-election ", paramsElection))
	now.vote(paramsElection, "delegate0", "yes", "delegate69", "no", "delegate1", "abstain")
	u.endTimelock(paramsElection)
	require.Equal(u.t, []string{"12", "8", "1"}, now.result(paramsElection).Totals)
	now.tx("user9", fmt.Sprint("execute ", paramsElection))
	require.Contains(u.t, u.get("/kite/v1/params").body, `"max_topics":9`)

	validator := u.validator()
	now.run("kited tx staking delegate %s 300kite --from user7 -y", validator)
	now.tx("user7", "delegate delegate1 100% --staked")
	now.run("kited tx staking unbond %s 150kite --from user7 -y", validator)

	// The first release's daemon cannot tally blind, and keeps running.
	now.daemon("member2")
	now.tx("user9", createBlind, "create-election --title Holders --disclose totals",
		fmt.Sprint("start-election ", blindElection), fmt.Sprint("start-election ", holdersElection))
	// user5 takes its 11 out of delegate0's 12, which would have won.
	now.vote(blindElection, "delegate0", "yes", "delegate69", "no", "user5", "no")
	// user8 lent its 3 to Robin, who is user3, under the release.
	now.vote(holdersElection, "user3", "yes", "user8", "no", "delegate1", "abstain")
	u.endVote(blindElection, holdersElection)
	require.Equal(u.t, []string{"4", "3", "151"}, now.result(holdersElection).Totals)
	require.Equal(u.t, result{Outcome: "OUTCOME_REJECTED", BasisPoints: []int{}, Totals: []string{}}, now.result(blindElection))
	require.Contains(u.t, now.run("kited audit export %d | kited audit verify -", blindElection), "holds")
	require.Contains(u.t, u.released.run("kited q kite elections"), "Blind")
}

// vote takes voters, each followed by its option.
func (u user) vote(id int, ballots ...string) {
	u.t.Helper()
	for i := 0; i < len(ballots); i += 2 {
		u.tx(ballots[i], fmt.Sprintf("vote %d %s", id, ballots[i+1]))
	}
}

// requireBalance takes what a key has gained since genesis, in KITE.
func (u *upgrade) requireBalance(key string, gained int64) {
	u.t.Helper()
	want := localnet.DefaultConfig().Balance.AddRaw(gained * 1_000_000)
	require.Contains(u.t, u.get("/cosmos/bank/v1beta1/balances/"+u.key(key).FromAddress.String()).body, `"`+want.String()+`"`, key)
}

func TestAReleasedLocalnetResumes(t *testing.T) {
	eachRelease(t, func(t *testing.T, _ release.Release, today, released user) {
		ports := freePorts(t, 1)
		net := released.start("kited localnet --port-base %d --delegates 3 --max-disclosure totals --voting-period %s", ports, votingPeriod).await("is running")
		released.tx("user0", "delegate delegate0 5kite delegate1 2kite", "create-election --title Before --disclose totals --ballots private")
		released.decide(1, "user0", "delegate0")
		net.interrupt()

		net = today.start("kited localnet").await("has resumed")
		require.Contains(t, today.run("kited view --from user0"), "5 KITE to delegate0")
		today.vote(1, "delegate1", "no")
		today.tx("user0", "redelegate delegate1 9kite", "create-election --title After --disclose totals")
		today.decide(2, "user0", "delegate1")
		net.interrupt()

		// Only this last run needs a clock, so the first saw the home just as the release left it.
		clock := drive(t, ports, today.run(`echo "$KITED_HOME"`))
		net = today.start("kited localnet").await("has resumed")
		clock.endVote(1, 2)
		require.Equal(t, []string{"6", "3", "0"}, today.result(1).Totals)
		require.Equal(t, []string{"10", "0", "0"}, today.result(2).Totals)
		today.tx("user0", "undelegate")
		require.Contains(t, today.run("kited q bank balances user0 -o json"), `"amount":"1000000000000"`)
		net.interrupt()
	})
}

func TestAReleasedCeremonyGoesOn(t *testing.T) {
	eachRelease(t, func(t *testing.T, _ release.Release, today, released user) {
		released.run("kited ceremony init transcript && kited ceremony contribute transcript --name ada")
		require.Regexp(t, `(?s)ada.*holds so far`, today.run("kited ceremony verify transcript"))
	})
}
