package e2e

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

// split holds an election, already created, in which the three delegates vote yes, no and abstain.
func (c chain) split(id int) []string {
	c.t.Helper()
	c.decide(id, "user0", "delegate0")
	c.tx("delegate1", fmt.Sprintf("vote %d no", id))
	c.tx("delegate2", fmt.Sprintf("vote %d abstain", id))
	return c.result(id).Totals
}

func TestPowerFollowsStakeThroughAMoveAnUnbondingAndASlash(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.01ukite" })
	// The second validator never runs, so the window in which it must sign decides when it is slashed.
	propose := func(window int) {
		c.run(`echo '{"@type": "/cosmos.slashing.v1beta1.MsgUpdateParams", "authority": "treasury", "params": {"signed_blocks_window": %d,
			"min_signed_per_window": "50%%", "downtime_jail_duration": "10m", "slash_fraction_double_sign": "10%%", "slash_fraction_downtime": "10%%"}}' > window.json`, window)
		c.tx("user0", "create-election --title Window --disclose totals --messages window.json")
	}
	execute := func(id int) {
		c.endTimelock(id)
		c.tx("user0", fmt.Sprint("execute ", id))
	}

	c.fails("kited tx kite delegate delegate0 100% --staked --from user0 -y", "stake")
	c.sent("staking delegate validator0 4000kite --from user0")
	c.fails("kited tx kite delegate delegate0 75% delegate1 20% --staked --from user0 -y", "100")
	c.tx("user0", "delegate delegate0 75% delegate1 25% --staked")

	c.run("kited keys add vera")
	c.sent("vesting create-vesting-account vera 300kite 400d --delayed --from user1")
	c.sent("bank send user1 vera 1kite")
	c.sent("staking delegate validator0 300kite --from vera")
	c.tx("vera", "delegate delegate2 100% --staked")

	propose(1_000_000)
	require.Equal(t, []string{"3001", "1001", "301"}, c.split(1))
	execute(1)

	key, _, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	c.run(`echo '{"moniker": "absent", "pubkey": {"@type": "/cosmos.crypto.ed25519.PubKey", "key": "%s"}, "amount": "10kite", "min-self-delegation": "1",
		"commission-rate": "5%%", "commission-max-rate": "5%%", "commission-max-change-rate": "1%%"}' > absent.json`, base64.StdEncoding.EncodeToString(key))
	c.sent("staking create-validator absent.json --from user7")
	c.sent("distribution withdraw-rewards validator0 --from user0")
	c.sent("staking redelegate validator0 user7 all --from user0")
	c.tx("user0", "create-election --title Moved --disclose totals")
	require.Equal(t, []string{"3001", "1001", "301"}, c.split(2))

	c.sent("staking unbond user7 2000kite --from user0")
	propose(4)
	require.Equal(t, []string{"1501", "501", "301"}, c.split(3))
	execute(3)

	c.eventually(`kited q staking validator user7 -o json | grep '"jailed":true'`)
	c.tx("user2", "sync-stake user0")
	c.sent("staking delegate validator0 1kite --from user1")
	c.fails("kited tx kite sync-stake user1 --from user2 -y", "has not delegated or registered with its stake")
	c.tx("user0", "create-election --title Slashed --disclose totals")
	require.Equal(t, []string{"1351", "451", "301"}, c.split(4))

	c.sent("staking delegate validator0 400kite --from user0")
	c.fails("kited tx kite sync-stake user0 --from user2 -y", "nothing to lower")
	c.tx("user0", "sync-stake", "create-election --title Raised --disclose totals")
	require.Equal(t, []string{"1651", "551", "301"}, c.split(5))
}

func TestHoldersOverruleTheirDelegates(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "delegate delegate0 6kite delegate1 4kite")
	c.tx("user1", "delegate delegate0 20kite")
	c.tx("user2", "delegate delegate0 5kite")
	c.tx("user9", "create-election --title Open --disclose totals", "create-election --title Blind --disclose blind", "create-election --title Secret --ballots private",
		"start-election 1", "start-election 2", "start-election 3")
	vote := func(voter, choice string) { c.tx(voter, "vote 1 "+choice, "vote 2 "+choice) }

	vote("user0", "abstain")
	vote("delegate0", "yes --reason 'It is cheap.'")
	require.Contains(t, c.run("kited q kite ballots 1"), "It is cheap.")
	vote("user1", "no")
	vote("delegate0", "no")
	vote("delegate1", "no")
	vote("user0", "yes --reason 'I disagree.'")
	c.tx("user1", "undelegate")
	vote("user1", "yes")

	c.fails("kited tx kite vote 3 yes --from user0 -y", "private ballots")
	c.fails("kited tx kite vote 3 yes --reason Why --from delegate0 -y", "reason")
	c.tx("user2", "redelegate delegate1 5kite")
	c.fails("kited tx kite vote 1 yes --from user2 -y", "after election 1 started")

	// The delegates alone would have rejected it, by 37 to none.
	require.Equal(t, result{Outcome: "OUTCOME_PASSED", BasisPoints: []int{8100, 1800, 0}, Totals: []string{"30", "7", "0"}}, c.result(1))
	require.Equal(t, result{Outcome: "OUTCOME_PASSED", BasisPoints: []int{}, Totals: []string{}}, c.result(2))
	for id := 1; id <= 2; id++ {
		require.Regexp(t, `(?s)Checking 4 ballots.*holds`, c.run("kited audit export %d | kited audit verify - 2>&1", id))
	}
}

// trace is all that the chain shows of a transaction, but for its sender and what is random.
type trace struct {
	Bytes              int
	GasWanted, GasUsed int64
	Events             []string
}

func (c chain) trace(from, command string) trace {
	c.t.Helper()
	var response struct{ TxHash string }
	require.NoError(c.t, json.Unmarshal([]byte(c.run("kited tx %s --from %s -y -o json", command, from)), &response))
	hash, err := hex.DecodeString(response.TxHash)
	require.NoError(c.t, err)
	included, err := c.rpc.Tx(c.t.Context(), hash, false)
	require.NoError(c.t, err)
	seen, sender := trace{Bytes: len(included.Tx), GasWanted: included.TxResult.GasWanted, GasUsed: included.TxResult.GasUsed}, c.address(from)
	for _, event := range included.TxResult.Events {
		for _, attribute := range event.Attributes {
			value := strings.ReplaceAll(attribute.Value, sender, "SENDER")
			if attribute.Key == "signature" || attribute.Key == "id" || attribute.Key == "completion_time" {
				value = ""
			}
			seen.Events = append(seen.Events, event.Type+"."+attribute.Key+"="+value)
		}
	}
	return seen
}

func TestStakedHoldersWhoChoseDifferentlyLookTheSame(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.BlockTime = 50 * time.Millisecond })
	// The first holder makes the records that the others only change, such as the powers and the unbonding queue.
	choices := map[string][2]string{"user1": {"delegate2 100%", "delegate2 100%"}, "user2": {"delegate0 100%", "delegate1 50% delegate2 50%"}, "user3": {"delegate1 30% delegate2 70%", "delegate0 100%"}}
	alike := func(command string) {
		t.Helper()
		var traces []trace
		for _, holder := range []string{"user1", "user2", "user3"} {
			traces = append(traces, c.trace(holder, strings.NewReplacer("GENERAL", choices[holder][0], "TOPIC", choices[holder][1]).Replace(command)))
		}
		if strings.Contains(command, "unbond") {
			// It stores times, whose nanoseconds take a byte more or less.
			require.InDelta(t, traces[1].GasUsed, traces[2].GasUsed, 200)
			require.InDelta(t, traces[1].GasWanted, traces[2].GasWanted, 260)
			traces[2].GasUsed, traces[2].GasWanted = traces[1].GasUsed, traces[1].GasWanted
		}
		require.Equal(t, traces[1], traces[2], command)
	}
	// This holder stays throughout, so that no sum that the others touch changes its number of digits.
	c.sent("staking delegate validator0 100000kite --from user4")
	c.tx("user4", "delegate delegate0 100% --staked", "redelegate delegate1 100% --staked --topic roofs")
	for _, holder := range []string{"user1", "user2", "user3"} {
		c.sent("staking delegate validator0 2000kite --from " + holder)
	}
	// From here on, a stored height takes two bytes.
	c.eventually("kited q block --type height 128")
	alike("kite delegate GENERAL --staked")
	alike("kite redelegate TOPIC --staked --topic roofs")
	c.tx("user0", "create-election --title Same")
	// One holder's delegate has voted, and the other's has not.
	c.decide(1, "user0", "delegate0")
	alike("kite vote 1 no")
	alike("kite vote 1 abstain")
	alike("staking unbond validator0 1000kite")
	alike("staking delegate validator0 500kite")
	alike("kite sync-stake")
	alike("kite redelegate TOPIC --staked")
	alike("kite undelegate")
}

func TestAFollowerUnbondsAtAWalletsGasAndStillVotesAllThatWasCounted(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	for _, follower := range []string{"user0", "user1"} {
		c.sent("staking delegate validator0 1000kite --from " + follower)
	}
	c.tx("user0", "delegate delegate0 100% --staked")
	c.tx("user1", "delegate delegate1 100% --staked")
	for range 3 {
		c.sent("staking unbond validator0 20kite --gas 250000 --from user1")
	}

	c.tx("user9", "create-election --title Overruled --disclose totals", "start-election 1")
	c.tx("delegate0", "vote 1 yes")
	c.sent("staking unbond validator0 900kite --from user0")
	c.tx("user0", "vote 1 no")
	c.tx("delegate1", "vote 1 abstain")
	result := c.result(1)
	require.Equal(t, "OUTCOME_REJECTED", result.Outcome)
	require.Equal(t, []string{"1", "1000", "941"}, result.Totals)
	require.Contains(t, c.run("kited audit export 1 | kited audit verify - 2>&1"), "holds")
}
