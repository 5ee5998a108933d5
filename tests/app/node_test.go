package app_test

import (
	"io"
	"path/filepath"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/commands"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/tests/internal/testgenesis"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

var treasury = types.TreasuryAddress().String()

// testNode is the app as CometBFT drives it: from a genesis file, through InitChain, with signed transactions.
type testNode struct {
	*app.App
	t       *testing.T
	db      dbm.DB
	config  localnet.Config
	genesis *testgenesis.Genesis
	now     time.Time
	options *viper.Viper
}

// newGenesis has two delegates, and the default block gas limit.
func newGenesis(t *testing.T, validators int) *testNode {
	n := &testNode{t: t, config: localnet.DefaultConfig(), options: viper.New()}
	n.config.Home, n.config.Delegates, n.config.TestKeys = t.TempDir(), 2, shortKeys(t)
	require.NoError(t, localnet.CreateNetwork(t.Context(), n.config, validators, 0))
	n.genesis = testgenesis.Read(t, testgenesis.File(localnet.NodeHome(n.config.Home, 0)))
	return n
}

// checkGenesis runs `kited genesis validate`.
func (n *testNode) checkGenesis() error {
	file := filepath.Join(n.t.TempDir(), "genesis.json")
	require.NoError(n.t, n.genesis.SaveAs(file))
	kited := commands.Root(chain.Kited())
	kited.SetArgs([]string{"genesis", "validate", file, "--home", n.config.Home})
	kited.SetOut(io.Discard)
	kited.SetErr(io.Discard)
	return kited.Execute()
}

// shortKeys spare each genesis the megabytes of proving keys, which the chain never reads.
func shortKeys(t *testing.T) (pairs []circuits.KeyPair) {
	for _, pair := range testkeys.Pairs(t) {
		pair.ProvingKey = pair.ProvingKey[:256]
		pairs = append(pairs, pair)
	}
	return pairs
}

func newNode(t *testing.T) *testNode { return newGenesis(t, 1).start() }

func (n *testNode) initChain() error {
	n.db, n.now = dbm.NewMemDB(), n.genesis.GenesisTime
	n.restart()
	_, err := n.InitChain(n.genesis.InitChainRequest())
	return err
}

func (n *testNode) start() *testNode {
	require.NoError(n.t, n.initChain())
	n.block()
	return n
}

func (n *testNode) restart() {
	var err error
	n.App, err = app.New(log.NewNopLogger(), n.db, n.options, baseapp.SetChainID(n.config.ChainID))
	require.NoError(n.t, err)
}

// state reads and writes the last block's state, past every check.
func (n *testNode) state() sdk.Context {
	header := cmtproto.Header{ChainID: n.config.ChainID, Height: n.LastBlockHeight(), Time: n.now}
	return sdk.NewContext(n.CommitMultiStore(), header, false, log.NewNopLogger())
}

func (n *testNode) nextBlock(txs ...[]byte) *abci.RequestFinalizeBlock {
	n.now = n.now.Add(time.Second)
	return &abci.RequestFinalizeBlock{Height: n.LastBlockHeight() + 1, Time: n.now, Txs: txs}
}

func (n *testNode) tryBlock(txs ...[]byte) ([]*abci.ExecTxResult, error) {
	block, err := n.FinalizeBlock(n.nextBlock(txs...))
	if err == nil {
		_, err = n.Commit()
	}
	return block.GetTxResults(), err
}

func (n *testNode) block(txs ...[]byte) []*abci.ExecTxResult {
	results, err := n.tryBlock(txs...)
	require.NoError(n.t, err)
	return results
}

func (n *testNode) address(key string) sdk.AccAddress {
	clientCtx, err := n.config.Context(key)
	require.NoError(n.t, err)
	return clientCtx.FromAddress
}

// sign makes a key's next transaction. fee is in base units.
func (n *testNode) sign(key string, gas uint64, fee int64, msgs ...sdk.Msg) []byte {
	return n.signWith(func(factory tx.Factory) tx.Factory { return factory }, key, gas, fee, msgs...)
}

func (n *testNode) signWith(edit func(tx.Factory) tx.Factory, key string, gas uint64, fee int64, msgs ...sdk.Msg) []byte {
	clientCtx, err := n.config.Context(key)
	require.NoError(n.t, err)
	account := n.AccountKeeper.GetAccount(n.state(), clientCtx.FromAddress)
	factory := tx.Factory{}.WithTxConfig(clientCtx.TxConfig).WithKeybase(clientCtx.Keyring).WithChainID(n.config.ChainID).
		WithAccountNumber(account.GetAccountNumber()).WithSequence(account.GetSequence()).
		WithGas(gas).WithFees(sdk.NewInt64Coin(app.Denom, fee).String())
	factory = edit(factory)
	builder, err := factory.BuildUnsignedTx(msgs...)
	require.NoError(n.t, err)
	require.NoError(n.t, tx.Sign(n.t.Context(), factory, key, builder, true))
	encoded, err := clientCtx.TxConfig.TxEncoder()(builder.GetTx())
	require.NoError(n.t, err)
	return encoded
}

// dryRun returns why a proposal would fail, as the node's query says it.
func (n *testNode) dryRun(msgs ...sdk.Msg) string {
	packed, err := txtypes.SetMsgs(msgs)
	require.NoError(n.t, err)
	reply, err := n.Query(n.t.Context(), &abci.RequestQuery{
		Path: "/kite.v1.Query/DryRun", Data: n.Encoding.Codec.MustMarshal(&types.QueryDryRunRequest{Messages: packed}),
	})
	require.NoError(n.t, err)
	require.Zero(n.t, reply.Code, reply.Log)
	var response types.QueryDryRunResponse
	require.NoError(n.t, response.Unmarshal(reply.Value))
	return response.Failure
}
