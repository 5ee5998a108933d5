package e2e

import (
	"fmt"
	"testing"
	"time"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

func TestFourValidatorsAgreeThroughFaults(t *testing.T) {
	slow(t)
	const validators, newcomer = 4, 4
	home, ports := t.TempDir(), freePorts(t, validators+1)
	u := newUser(t, "KITED_HOME="+home)
	u.run("kited testnet --validators 4 --full-nodes 1 --delegates 2 --port-base %d --block-time 400ms --voting-period %s --max-disclosure totals", ports, votingPeriod)
	start := func(i int, env ...string) *process {
		return u.with(env...).start("kited start --home %s --log_level warn", localnet.NodeHome(home, i))
	}
	rpcs, homes := make([]*rpchttp.HTTP, validators+1), make([]string, validators+1)
	for i := range rpcs {
		var err error
		homes[i] = localnet.NodeHome(home, i)
		rpcs[i], err = rpchttp.New(ports.Node(i).NodeURI(), "/websocket")
		require.NoError(t, err)
		editSettings(t, homes[i], func(c settings) { c.App.StateSync.SnapshotInterval, c.App.StateSync.SnapshotKeepRecent = 20, 10 })
	}
	clock := drive(t, ports, homes...)
	reach := func(i int, height int64) int64 {
		var latest int64
		require.Eventually(t, func() bool {
			if status, err := rpcs[i].Status(t.Context()); err == nil && !status.SyncInfo.CatchingUp {
				latest = status.SyncInfo.LatestBlockHeight
			}
			return latest >= height
		}, patience, 200*time.Millisecond, "node %d at height %d", i, height)
		return latest
	}

	start(0)
	start(1, "GOMAXPROCS=1")
	victim := start(2)
	start(3)
	for i := range 3 {
		u.daemon(localnet.Member(i))
	}
	u.eventually("kited q kite committee | grep 'Epoch 1'")
	u.tx("user0", "delegate delegate0 7kite", "create-election --title Agreed --ballots private --disclose totals")
	u.decide(1, "user0", "delegate0")
	victim.kill()
	u.tx("delegate1", "vote 1 no")
	start(2)

	trusted := reach(0, 25)
	block, err := rpcs[0].Block(t.Context(), &trusted)
	require.NoError(t, err)
	editSettings(t, homes[newcomer], func(c settings) {
		sync := c.Comet.StateSync
		sync.Enable, sync.RPCServers, sync.DiscoveryTime = true, []string{ports.NodeURI(), ports.Node(3).NodeURI()}, 5*time.Second
		sync.TrustHeight, sync.TrustHash = trusted, block.BlockID.Hash.String()
	})
	start(newcomer)
	// A light client refuses headers from the future, so the jump waits for the state sync.
	reach(newcomer, reach(0, 1))
	clock.endVote(1)
	require.Equal(t, []string{"8", "1", "0"}, u.result(1).Totals)

	reach(newcomer, reach(0, 1))
	_, notes, err := u.try(fmt.Sprintf("kited tx kite delegate delegate1 3kite --from user1 -y --home %s --keyring-dir %s --keyring-backend test --node %s",
		t.TempDir(), home, ports.Node(newcomer).NodeURI()))
	require.NoError(t, err, notes)
	require.Contains(t, notes, "Fetching the fold proving key")

	status, err := rpcs[newcomer].Status(t.Context())
	require.NoError(t, err)
	require.Greater(t, status.SyncInfo.EarliestBlockHeight, int64(20), "the newcomer must not have replayed the chain")
	last := reach(0, 1)
	for i, rpc := range rpcs {
		reach(i, last+1)
		first := int64(1)
		if i == newcomer {
			first = status.SyncInfo.EarliestBlockHeight
		}
		// These are each node's own results, where a header would be the proposer's.
		for height := first; height <= last; height++ {
			want, err := rpcs[0].BlockResults(t.Context(), &height)
			require.NoError(t, err)
			got, err := rpc.BlockResults(t.Context(), &height)
			require.NoError(t, err)
			require.NotEmpty(t, got.AppHash)
			require.Equal(t, want.AppHash, got.AppHash, "node %d at height %d", i, height)
		}
	}
}
