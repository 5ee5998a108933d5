package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/internal/localnet"
	"github.com/kitevote/kite/internal/node"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

func startLocalnet(b *testing.B, edit func(*localnet.Config)) *localnet.Net {
	config := localnet.DefaultConfig()
	config.Home, config.Ports, config.TestKeys = b.TempDir(), must(node.FreePorts(1)), testkeys.Pairs(b)
	edit(&config)
	net := must(localnet.Start(b.Context(), config))
	b.Cleanup(func() { check(net.Stop()) })
	return net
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

// burst returns the transactions a second, from the first broadcast until the last one's block, and how many failed.
func burst(b *testing.B, net *localnet.Net, txs [][]byte) (rate float64, lost int) {
	clientCtx := must(net.Context(""))
	height, began := must(clientCtx.Client.Status(b.Context())).SyncInfo.LatestBlockHeight, time.Now()
	for _, encoded := range txs {
		require.Zero(b, must(clientCtx.BroadcastTxSync(encoded)).Code)
	}
	for lost = len(txs); lost > 0 && time.Since(began) < time.Minute; time.Sleep(10 * time.Millisecond) {
		next := height + 1
		if block, err := clientCtx.Client.BlockResults(b.Context(), &next); err == nil {
			height = next
			for _, result := range block.TxsResults {
				if result.IsOK() {
					lost--
				}
			}
		}
	}
	return float64(len(txs)) / time.Since(began).Seconds(), lost
}

func BenchmarkLoad(b *testing.B) {
	const holders, delegates = 300, 200
	section(fmt.Sprintf("A burst on a localnet with %d delegates", delegates))
	net := startLocalnet(b, func(c *localnet.Config) {
		c.Accounts, c.Delegates, c.NoTally, c.Params.VotingPeriod = holders, delegates, true, time.Hour
	})
	var delegations, ballots [][]byte
	for i := range holders {
		choice := client.Choice{Delegate: localnet.Delegate(i % delegates), Amount: sdk.NewCoin(app.Denom, math.NewInt(5_000_000))}
		delegations = append(delegations, signed(b, net, localnet.User(i), func(as *client.Client) (*client.Prepared, error) {
			return as.PrepareDelegation(b.Context(), client.DelegationRequest{Choices: []client.Choice{choice}})
		}))
	}
	delegationRate, delegationsLost := burst(b, net, delegations)

	user := client.New(must(net.Context(localnet.User(0))))
	must(user.Send(b.Context(), &types.MsgCreateElection{Sender: user.Address(), Title: "Load", PrivateBallots: true},
		&types.MsgStartElection{Sender: user.Address(), ElectionId: 1}))
	for i := range delegates {
		ballots = append(ballots, signed(b, net, localnet.Delegate(i), func(as *client.Client) (*client.Prepared, error) { return as.PrepareVote(b.Context(), 1, "yes") }))
	}
	ballotRate, ballotsLost := burst(b, net, ballots)

	require.Len(b, must(user.Ballots(b.Context(), 1)), delegates)
	require.EqualValues(b, delegates+5*holders, must(user.Query().Treasury(b.Context(), &types.QueryTreasuryRequest{})).TotalPower)
	record := must(user.Query().Delegation(b.Context(), &types.QueryDelegationRequest{Address: user.Address()})).Delegation
	figure(fmt.Sprintf("%d delegations, a second", holders), int(delegationRate))
	figure(fmt.Sprintf("%d private ballots, a second", delegates), int(ballotRate))
	figure("bytes of state for each delegation, with its key", record.Size()+len(record.Delegator)+2)
	target(b, "transactions lost", float64(delegationsLost+ballotsLost), "", "at most", 0)
}
