package e2e

import (
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

var fullCeremony = flag.Bool("ceremony", false, "launch with the keys of a full three-party ceremony, which takes minutes")

func (u user) daemon(key string) *process {
	return u.start("kited committee run --from %s --poll-interval 300ms", key)
}

func TestThreeOfFiveDaemons(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.Threshold, config.Members, config.NoTally, config.Params.ReportTimeout = 3, 5, true, 4*time.Second
	})
	var daemons [5]*process
	for i := range daemons {
		daemons[i] = c.daemon(localnet.Member(i)).await("holding a share")
	}
	c.tx("user0", "delegate delegate1 7kite", "create-election --title First --disclose totals", "create-election --title Second --disclose totals")
	for _, daemon := range daemons[1:] {
		daemon.kill()
	}
	c.decide(1, "user0", "delegate1")
	c.endVote(1)
	daemons[0].await("claimed the report in turn 1").kill()

	// The reporter and one more stay away.
	for i := 1; i <= 3; i++ {
		daemons[i] = c.daemon(localnet.Member(i))
	}
	require.Equal(t, []string{"8", "0", "0"}, c.result(1).Totals)
	require.NotContains(t, c.run("kited q kite tally 1"), c.address("member0"))

	daemons[3].kill()
	c.decide(2, "user0", "delegate1")
	c.endVote(2)
	c.eventually("kited q kite tally 2 | grep '2 of 3 decryption shares'")
	c.tx("user0", "undelegate")
	c.tx("delegate1", "unregister")
	c.skip(3 * c.Params.ReportTimeout)
	c.fails("kited q kite result 2 -o json", "the committee is counting")
	require.Contains(t, c.run("kited committee status"), c.address("member4"))
	c.daemon("member4")
	require.Equal(t, []string{"8", "0", "0"}, c.result(2).Totals)
}

func TestProposalsGovernARunningChain(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "delegate delegate1 7kite")
	c.with("NEW_MEMBERS=user5 user6 user7 user8").follow("Governing")
	c.run("kited tx kite draft params quorum=5 timelock=1m30s noise.powers_interval=1h max_disclosure=TOTALS > params.json")
	c.run("kited tx bank send %s %s 3ukite --generate-only > send.json", types.TreasuryAddress().String(), c.address("user9"))
	c.run(`echo '{"@type": "/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade", "authority": "%s", "plan": {"name": "v2", "height": "99999"}}' > upgrade.json`, types.TreasuryAddress().String())
	c.tx("user0", "create-election --title Params --messages <(cat params.json send.json upgrade.json) --spend user9:2kite")
	require.Contains(t, c.run("kited q kite election 2"), "Pay 2 KITE from the treasury to "+c.address("user9"))
	for id := 1; id <= 2; id++ {
		c.decide(id, "user0", "delegate1")
	}
	c.endTimelock(1, 2)
	c.tx("user1", "execute 1", "execute 2")
	c.fails("kited tx kite execute 2 --from user1 -y", "runs only once")
	require.Contains(t, c.run("kited q bank balances user9"), "1000002000003")
	require.Contains(t, c.run("kited q upgrade plan"), "name: v2")
	require.Regexp(t, `"quorum":"5".*"timelock":"90s"`, c.run("kited q kite params -o json"))
	require.NotContains(t, c.eventually("kited q kite committee | grep -A4 'Epoch 2: any 2 of these 4'"), c.address("member0"))
	c.eventually("kited q kite delegates | grep 'power .* ±'")

	c.tx("user0", "create-election --title After --disclose totals")
	c.decide(3, "user0", "delegate1")
	require.Equal(t, []string{"8", "0", "0"}, c.result(3).Totals)
}

func TestRecoveryAsTheManualSays(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.NoTally = true })
	lose := func() { require.NoError(t, os.RemoveAll(filepath.Join(c.Home, "committee"))) }
	c.tx("user0", "delegate delegate1 7kite", "create-election --title Stuck", "create-election --title After --disclose totals")
	c.tx("user1", "delegate delegate1 100kite")
	c.decide(1, "user0", "delegate1")

	c.run("echo 'a long passphrase' > passphrase.txt")
	c.follow("A member's daemon")
	held := c.run("kited committee status --from member0 -o json | grep -o '\"share\":[^,]*'")
	lose()
	require.NotContains(t, c.run("kited committee status --from member0 -o json"), held)
	c.follow("With a backup")
	require.Contains(t, c.run("kited committee status --from member0 -o json"), held)

	lose()
	require.NoError(t, c.Stop())
	u := c.with("NEW_MEMBERS=user5 user6 user7")
	u.follow("With fewer than t shares left")
	u = u.with("KITED_CHAIN_ID=kite-2")
	clock := drive(t, c.Ports, c.Home)
	u.start("kited start")
	for _, member := range []string{"user5", "user6", "user7"} {
		u.daemon(member)
	}
	require.Equal(t, "OUTCOME_EXPIRED", u.result(1).Outcome)
	require.Contains(t, u.run("kited view --from user1"), "no longer counts")
	u.tx("user0", "redelegate delegate1 7kite")
	u.decide(2, "user0", "delegate1")
	clock.endVote(2)
	require.Equal(t, []string{"8", "0", "0"}, u.result(2).Totals)
	u.tx("user1", "undelegate")
	require.Contains(t, u.run("kited q bank balances user1"), `"1000000000000"`)
}

func TestLaunchAsTheManualSays(t *testing.T) {
	slow(t)
	t.Parallel()
	u := newUser(t, "KITED_KEYRING_BACKEND=test", "FIRST_BEACON=one", "SECOND_BEACON=two")
	if began := time.Now(); *fullCeremony {
		u.follow("The ceremony")
		t.Logf("the ceremony took %s", time.Since(began).Round(time.Second))
	} else {
		require.NoError(t, ceremony.WriteKeys(filepath.Join(u.dir, "transcript", "keys"), testkeys.Pairs(t), make([]byte, 32)))
	}
	require.Contains(t, u.follow("Launch"), "is valid")

	home, ports := filepath.Join(u.dir, ".kited"), freePorts(t, 1)
	editSettings(t, home, func(config settings) {
		config.listenOn(ports)
		config.Comet.Consensus.TimeoutCommit = 250 * time.Millisecond
	})

	u = u.with("KITED_NODE=" + ports.NodeURI())
	clock := drive(t, ports, home)
	u.start("kited start")
	for i := range 3 {
		u.daemon(localnet.Member(i))
	}
	u.eventually("kited q kite committee | grep 'Epoch 1'")
	require.NotContains(t, u.run("kited q kite params 2>&1"), "Warning", "no guard may be weak or off")

	// The holder's account is made after genesis, and it pays for everything.
	u.run("kited keys add holder && kited keys add payee && kited tx bank send operator holder 300000kite -y")
	u.fails("kited tx kite create-election --title Cheap --gas-prices 0.001ukite --from holder -y", "fee")
	u.tx("member0", "register 1000kite")
	_, warnings, err := u.try("kited tx kite delegate member0 200000kite --from holder -y")
	require.NoError(t, err, warnings)
	require.NotContains(t, warnings, "test keys")
	require.Regexp(t, `"amount":"9999\d{7}"`, u.run("kited q bank balances holder -o json"), "100,000 KITE less a fee")

	u.fails("kited tx kite create-election --title First --ballots private --spend payee:500kite --from holder -y", "ask for public or confidential ballots")
	u.tx("holder", "create-election --title First --spend payee:500kite")
	clock.endDelay(1)
	u.decide(1, "holder", "member0")
	clock.endTimelock(1)
	require.Equal(t, result{Outcome: "OUTCOME_PASSED", BasisPoints: []int{}, Totals: []string{}}, u.result(1))
	require.Contains(t, u.run("kited q kite election 1 -o json"), "DISCLOSURE_BLIND")
	u.tx("holder", "execute 1")
	require.Contains(t, u.run("kited q bank balances payee -o json"), `"amount":"500000000"`)

	if began := time.Now(); *fullCeremony {
		require.Contains(t, u.run("kited ceremony verify transcript --node $KITED_NODE"), "are its keys")
		t.Logf("verifying it took %s", time.Since(began).Round(time.Second))
		u.run("printf tampered | dd of=transcript/0008.step bs=1 seek=9 conv=notrunc")
		u.fails("kited ceremony verify transcript", "step 8")
	}
}
