package bench

import (
	"fmt"
	"io"
	"path/filepath"
	"testing"
	"time"

	"github.com/spf13/viper"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/commands"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

func startLocalnet(b *testing.B, edit func(*localnet.Config)) *localnet.Net {
	config := localnet.DefaultConfig()
	config.Home, config.Ports, config.TestKeys = b.TempDir(), must(localnet.FreePorts(1)), testkeys.Pairs(b)
	edit(&config)
	net := must(localnet.Start(b.Context(), config))
	b.Cleanup(func() { check(net.Stop()) })
	return net
}

// blockSeconds is the pause between blocks in the settings that `kited init` writes.
func blockSeconds(b *testing.B) float64 {
	home, root := b.TempDir(), commands.Root(chain.Kited())
	root.SetArgs([]string{"init", "bench", "--chain-id", "bench", "--home", home})
	root.SetOut(io.Discard)
	check(root.Execute())
	settings := viper.New()
	settings.SetConfigFile(filepath.Join(home, "config", "config.toml"))
	check(settings.ReadInConfig())
	return settings.GetDuration("consensus.timeout_commit").Seconds()
}

// signed makes a key's next transaction, ready to broadcast.
func signed(b *testing.B, net *localnet.Net, key string, prepare func(*client.Client) (*client.Prepared, error)) []byte {
	clientCtx := must(net.Context(key))
	as := client.New(clientCtx)
	builder := must(clientCtx.TxConfig.WrapTxBuilder(must(as.UnsignedTx(b.Context(), must(prepare(as)).Msg))))
	factory := tx.Factory{}.WithTxConfig(clientCtx.TxConfig).WithKeybase(clientCtx.Keyring).WithChainID(clientCtx.ChainID).WithAccountRetriever(clientCtx.AccountRetriever)
	check(tx.Sign(b.Context(), must(factory.Prepare(clientCtx)), key, builder, true))
	return must(clientCtx.TxConfig.TxEncoder()(builder.GetTx()))
}

// signedDelegations has each of the localnet's users delegate 5 KITE, in the client's default set.
func signedDelegations(b *testing.B, net *localnet.Net) (txs [][]byte) {
	for i := range net.Accounts {
		choice := client.Choice{Delegate: localnet.Delegate(i % net.Delegates), Amount: sdk.NewCoin(app.Denom, math.NewInt(5_000_000))}
		txs = append(txs, signed(b, net, localnet.User(i), func(as *client.Client) (*client.Prepared, error) {
			return as.PrepareDelegation(b.Context(), client.DelegationRequest{Choices: []client.Choice{choice}})
		}))
	}
	return txs
}

// burstResult is what became of transactions that were broadcast at once.
type burstResult struct {
	// rate is their number a second, from the first broadcast until the last one's block.
	rate float64
	// lost is how many failed, and fullest the most that succeeded in one block.
	lost, fullest int
	// estimated and used are the gas of the last one.
	estimated, used int64
}

func burst(b *testing.B, net *localnet.Net, txs [][]byte) (r burstResult) {
	clientCtx := must(net.Context(""))
	height, began := must(clientCtx.Client.Status(b.Context())).SyncInfo.LatestBlockHeight, time.Now()
	for _, encoded := range txs {
		require.Zero(b, must(clientCtx.BroadcastTxSync(encoded)).Code)
	}
	for r.lost = len(txs); r.lost > 0 && time.Since(began) < time.Minute; time.Sleep(10 * time.Millisecond) {
		next := height + 1
		block, err := clientCtx.Client.BlockResults(b.Context(), &next)
		if err != nil {
			continue
		}
		taken := 0
		for _, result := range block.TxsResults {
			if result.IsOK() {
				taken++
				r.estimated, r.used = result.GasWanted, result.GasUsed
			}
		}
		height, r.lost, r.fullest = next, r.lost-taken, max(r.fullest, taken)
	}
	r.rate = float64(len(txs)) / time.Since(began).Seconds()
	return r
}

func BenchmarkRealBlock(b *testing.B) {
	section("A node's block of delegations in a set of 1,024, at the client's estimates")
	// These are two blocks' worth, so one is full wherever the broadcasts fall between blocks.
	net := startLocalnet(b, func(c *localnet.Config) {
		c.Accounts, c.Delegates, c.NoTally, c.BlockTime = 60, 1024, true, 2*time.Second
	})
	sent := burst(b, net, signedDelegations(b, net))
	user := client.New(must(net.Context(localnet.User(0))))
	reply := must(user.Query().Delegation(b.Context(), &types.QueryDelegationRequest{Address: user.Address()}))
	require.Len(b, reply.Delegation.AnonymitySet, 1024)
	require.Zero(b, sent.lost)
	figure("gas estimated", sent.estimated)
	figure("gas used", sent.used)
	figure("bytes of state for each delegation", reply.Delegation.Size())
	target(b, "delegations in the block", float64(sent.fullest), "", "at least", 24)
}

func BenchmarkLoad(b *testing.B) {
	const holders, delegates = 300, 200
	section(fmt.Sprintf("A burst on a localnet with %d delegates", delegates))
	net := startLocalnet(b, func(c *localnet.Config) {
		c.Accounts, c.Delegates, c.NoTally, c.Params.VotingPeriod = holders, delegates, true, time.Hour
	})
	delegations := burst(b, net, signedDelegations(b, net))

	user := client.New(must(net.Context(localnet.User(0))))
	must(user.Send(b.Context(), &types.MsgCreateElection{Sender: user.Address(), Title: "Load", PrivateBallots: true},
		&types.MsgStartElection{Sender: user.Address(), ElectionId: 1}))
	var votes [][]byte
	for i := range delegates {
		votes = append(votes, signed(b, net, localnet.Delegate(i), func(as *client.Client) (*client.Prepared, error) { return as.PrepareVote(b.Context(), 1, "yes") }))
	}
	ballots := burst(b, net, votes)

	require.Len(b, must(user.Ballots(b.Context(), 1)), delegates)
	require.EqualValues(b, delegates+5*holders, must(user.Query().Treasury(b.Context(), &types.QueryTreasuryRequest{})).TotalPower)
	record := must(user.Query().Delegation(b.Context(), &types.QueryDelegationRequest{Address: user.Address()})).Delegation
	figure(fmt.Sprintf("%d delegations, a second", holders), int(delegations.rate))
	figure(fmt.Sprintf("%d private ballots, a second", delegates), int(ballots.rate))
	figure("bytes of state for each delegation, with its key", record.Size()+len(record.Delegator)+2)
	target(b, "transactions lost", float64(delegations.lost+ballots.lost), "", "at most", 0)
}
