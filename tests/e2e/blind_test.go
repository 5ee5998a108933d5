package e2e

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

func (c chain) blindSteps(id int) []types.BlindStep {
	response, err := c.reader.Query().BlindSteps(c.t.Context(), &types.QueryBlindStepsRequest{ElectionId: uint64(id)})
	require.NoError(c.t, err)
	return response.Steps
}

// After each step of one tally, two daemons are killed and the last two are started again. So the
// tally meets a kill at every step, every pair is away once, and no step has more than three members.
func TestFiveDaemonsFinishABlindTallyWithAnyTwoKilled(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.Threshold, config.Members, config.NoTally, config.Params.ReportTimeout = 3, 5, true, 4*time.Second
	})
	var (
		daemons [5]*process
		pairs   [][]int
	)
	for a := range daemons {
		daemons[a] = c.daemon(localnet.Member(a)).await("holding a share")
		for b := range a {
			pairs = append(pairs, []int{a, b})
		}
	}
	c.tx("user0", "delegate delegate1 7kite", "create-election --title Blind --disclose blind")
	c.decide(1, "user0", "delegate1")
	c.endVote(1)

	for round := 0; ; round++ {
		away := pairs[round%len(pairs)]
		for _, i := range away {
			if daemons[i] != nil {
				daemons[i].kill()
				daemons[i] = nil
			}
		}
		steps := len(c.blindSteps(1))
		for i := range daemons {
			if daemons[i] == nil && !slices.Contains(away, i) {
				daemons[i] = c.daemon(localnet.Member(i))
			}
		}
		if election, err := c.reader.Election(t.Context(), 1); err == nil && election.Result != nil {
			t.Logf("%d steps in %d rounds of kills", steps, round)
			break
		}
		require.Eventually(t, func() bool { return len(c.blindSteps(1)) > steps }, patience, 20*time.Millisecond, "with members %v away", away)
	}
	require.Equal(t, result{Outcome: "OUTCOME_PASSED", BasisPoints: []int{}, Totals: []string{}}, c.user.result(1))
	require.Contains(t, c.run("kited audit export 1 | kited audit verify -"), "Blind steps")
}

func TestTheTreasuryPaysABlindTallysFees(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.Threshold, config.Members, config.NoTally, config.MinGasPrices = 1, 1, true, "0.01ukite"
	})
	daemon := c.daemon("member0").await("able to pay")
	c.run("kited tx feegrant grant treasury member0 --generate-only > grant.json")
	c.tx("user0", "delegate delegate1 7kite", "create-election --title Grant --messages grant.json", "create-election --title Blind --disclose blind")
	c.decide(1, "user0", "delegate1")
	c.endTimelock(1)
	daemon.interrupt()
	c.run("kited tx bank send member0 user0 all -y")
	require.Contains(t, c.run("kited committee status --from member0"), "funds")
	c.daemon("member0").await("funds").interrupt()

	c.tx("user0", "execute 1")
	c.decide(2, "user0", "delegate1")
	c.endVote(2)
	var status struct {
		Tallies []struct{ Missing []string }
		Member  struct{ Warnings []string }
	}
	require.NoError(t, json.Unmarshal([]byte(c.eventually("kited committee status --from member0 -o json | grep '\"step\":\"mask\"'")), &status))
	require.Equal(t, []string{c.address("member0")}, status.Tallies[0].Missing)
	require.Contains(t, strings.Join(status.Member.Warnings, " "), "--fee-granter "+types.TreasuryAddress().String())

	before := c.run("kited q bank balances treasury")
	c.start("kited committee run --from member0 --poll-interval 100ms --fee-granter treasury").await("able to pay")
	require.Equal(t, "OUTCOME_PASSED", c.user.result(2).Outcome)
	require.NotEqual(t, before, c.run("kited q bank balances treasury"))
}

// With slow blocks, a daemon can be killed and be back while its transaction still waits.
func TestARestartedDaemonDoesNotPayTwice(t *testing.T) {
	// A daemon gets this long to notice a transaction that was pending when it started.
	const restartGrace = 300 * time.Millisecond
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.Threshold, config.Members, config.NoTally, config.BlockTime = 1, 1, true, 2*time.Second
	})
	c.tx("user0", "create-election --title Blind --disclose blind")
	c.decide(1, "user0", "delegate1")
	c.endVote(1)
	sequence := func() int {
		account, err := authtypes.NewQueryClient(c.reader.Conn()).AccountInfo(t.Context(), &authtypes.QueryAccountInfoRequest{Address: c.address("member0")})
		require.NoError(t, err)
		return int(account.Info.Sequence)
	}
	before, waited := sequence(), false
	// A busy machine may never start one in time, and then the tally just ends.
	for ended := false; !waited && !ended; {
		daemon := c.daemon("member0").await("holding a share")
		began := time.Now()
		require.Eventually(t, func() bool {
			pool, err := c.rpc.NumUnconfirmedTxs(t.Context())
			election, _ := c.reader.Election(t.Context(), 1)
			waited, ended = strings.Contains(daemon.text(), "last transaction to get into a block"), election.Result != nil
			return waited || ended || err == nil && pool.Total > 0 && time.Since(began) > restartGrace
		}, patience, 10*time.Millisecond)
		daemon.kill()
	}
	t.Logf("a daemon met its own pending transaction: %t", waited)
	daemon := c.daemon("member0")
	c.user.result(1)
	daemon.interrupt()
	require.Equal(t, len(c.blindSteps(1)), sequence()-before, "each transaction took a step")
}
