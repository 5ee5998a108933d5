package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

// cluster is three validators in processes of their own. A block needs all three, so one that halts or forks stops the chain.
type cluster struct {
	user
	clock
	home  string
	ports localnet.Ports
	nodes []*process
}

const clusterSize = 3

// as reports failures to a subtest.
func (c cluster) as(t *testing.T) cluster {
	c.t, c.test = t, t
	return c
}

// set gives a line of a node's settings a new value.
func (c cluster) set(i int, file, line string) {
	path := filepath.Join(localnet.NodeHome(c.home, i), "config", file)
	text, err := os.ReadFile(path)
	require.NoError(c.t, err)
	old := regexp.MustCompile(`(?m)^` + regexp.MustCompile(`^\S+ = `).FindString(line) + `.*$`)
	require.Len(c.t, old.FindAll(text, -1), 1, line)
	require.NoError(c.t, os.WriteFile(path, old.ReplaceAllLiteral(text, []byte(line)), 0o600))
}

func (c cluster) startCommand(i int) string {
	return fmt.Sprintf("kited start --home %s --log_level 'state:info,*:warn'", localnet.NodeHome(c.home, i))
}

func (c cluster) startNodes(with user) {
	for i := range c.nodes {
		c.nodes[i] = with.start("%s", c.startCommand(i))
	}
	for _, running := range c.nodes {
		running.await("committed state")
	}
}

func (c cluster) rpcOf(i int) *rpchttp.HTTP {
	rpc, err := rpchttp.New(c.ports.Node(i).NodeURI(), "/websocket")
	require.NoError(c.t, err)
	return rpc
}

func (c cluster) height() int64 {
	info, err := c.rpc.ABCIInfo(c.t.Context())
	require.NoError(c.t, err)
	return info.Response.LastBlockHeight
}

func (c cluster) awaitBlocks(count int64) {
	c.t.Helper()
	want := c.height() + count
	require.Eventually(c.t, func() bool { return c.height() >= want }, patience, clockPoll, "the chain has halted")
}

// blockOf waits for a transaction, and returns its height.
func (c cluster) blockOf(sent cmttypes.Tx) (height int64) {
	c.t.Helper()
	require.Eventually(c.t, func() bool {
		found, err := c.rpc.Tx(c.t.Context(), sent.Hash(), false)
		if err == nil {
			height = found.Height
		}
		return err == nil
	}, patience, clockPoll)
	return height
}

func (c cluster) waiting() int {
	pool, err := c.rpc.NumUnconfirmedTxs(c.t.Context())
	require.NoError(c.t, err)
	return pool.Total
}

// sender signs one transaction after another for the first node, and waits for no block.
type sender struct {
	cluster
	context sdkclient.Context
	factory tx.Factory
}

func (c cluster) sender(key, price string) *sender {
	clientCtx := contextOf(c.t, c.home, key)
	factory, err := tx.Factory{}.WithTxConfig(clientCtx.TxConfig).WithKeybase(clientCtx.Keyring).WithChainID(clientCtx.ChainID).
		WithAccountRetriever(clientCtx.AccountRetriever).WithGasPrices(price).Prepare(clientCtx)
	require.NoError(c.t, err)
	return &sender{c, clientCtx, factory}
}

func (s *sender) payment() sdk.Msg {
	return banktypes.NewMsgSend(s.context.FromAddress, types.TreasuryAddress(), sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 1)))
}

func (s *sender) sign(gas uint64, msgs ...sdk.Msg) cmttypes.Tx {
	factory := s.factory.WithGas(gas)
	builder, err := factory.BuildUnsignedTx(msgs...)
	require.NoError(s.t, err)
	require.NoError(s.t, tx.Sign(s.t.Context(), factory, s.context.FromName, builder, true))
	encoded, err := s.context.TxConfig.TxEncoder()(builder.GetTx())
	require.NoError(s.t, err)
	return encoded
}

// offer returns the transaction, and the node's words if it refuses.
func (s *sender) offer(gas uint64, msgs ...sdk.Msg) (cmttypes.Tx, string) {
	signed := s.sign(gas, msgs...)
	reply, err := s.rpc.BroadcastTxSync(s.t.Context(), signed)
	if err != nil {
		return signed, err.Error()
	}
	if reply.Code != 0 {
		return signed, reply.Log
	}
	s.factory = s.factory.WithSequence(s.factory.Sequence() + 1)
	return signed, ""
}

func (s *sender) send(gas uint64, msgs ...sdk.Msg) cmttypes.Tx {
	s.t.Helper()
	signed, refusal := s.offer(gas, msgs...)
	require.Empty(s.t, refusal)
	return signed
}

// flood sends payments until the mempool takes no more, and returns the last that it took.
func (s *sender) flood(gas uint64) (last cmttypes.Tx) {
	s.t.Helper()
	for deadline := time.Now().Add(patience); ; {
		signed, refusal := s.offer(gas, s.payment())
		if refusal != "" {
			require.Contains(s.t, refusal, "mempool is full")
			return last
		}
		last = signed
		require.True(s.t, time.Now().Before(deadline), "the mempool does not fill")
	}
}
