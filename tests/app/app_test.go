package app_test

import (
	"encoding/json"
	"path/filepath"
	"slices"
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
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/tests/internal/testgenesis"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

// newChain has imported its genesis, and has small blocks.
func newChain(t *testing.T) (*app.App, localnet.Config, time.Time) {
	config := localnet.DefaultConfig()
	config.Home, config.TestKeys, config.BlockGas = t.TempDir(), testkeys.Pairs(t), 12_000_000
	config.Params.MaxAnonymitySet, config.Params.MaxActiveDelegates = 10, 10
	require.NoError(t, localnet.CreateNetwork(t.Context(), config, 1, 0))
	genesis := testgenesis.Read(t, testgenesis.File(localnet.NodeHome(config.Home, 0)))
	chain := open(t, config)
	_, err := chain.InitChain(genesis.InitChainRequest())
	require.NoError(t, err)
	return chain, config, genesis.GenesisTime
}

func open(t *testing.T, config localnet.Config) *app.App {
	home, options := localnet.NodeHome(config.Home, 0), viper.New()
	options.Set("home", home)
	db, err := dbm.NewDB("application", dbm.GoLevelDBBackend, filepath.Join(home, "data"))
	require.NoError(t, err)
	chain, err := app.New(log.NewNopLogger(), db, options, baseapp.SetChainID(config.ChainID))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, chain.Close()) })
	return chain
}

// A block gets here as a dishonest proposer would send it, past the mempool's checks.
func TestGasAndEscrowGuards(t *testing.T) {
	chain, config, now := newChain(t)
	signed := func(user uint64, build func(sender sdk.AccAddress) []sdk.Msg) []byte {
		clientCtx, err := config.Context(localnet.User(int(user)))
		require.NoError(t, err)
		factory := tx.Factory{}.WithTxConfig(clientCtx.TxConfig).WithKeybase(clientCtx.Keyring).WithChainID(config.ChainID).
			WithAccountNumber(user).WithGas(uint64(config.BlockGas))
		builder, err := factory.BuildUnsignedTx(build(clientCtx.FromAddress)...)
		require.NoError(t, err)
		require.NoError(t, tx.Sign(t.Context(), factory, clientCtx.FromName, builder, true))
		encoded, err := clientCtx.TxConfig.TxEncoder()(builder.GetTx())
		require.NoError(t, err)
		return encoded
	}
	// Each chunk takes two thirds of a block.
	upload := func(chunks int) func(sdk.AccAddress) []sdk.Msg {
		return func(sender sdk.AccAddress) []sdk.Msg {
			return slices.Repeat([]sdk.Msg{&types.MsgUploadKeyChunk{Sender: sender.String(), Data: make([]byte, 200_000)}}, chunks)
		}
	}
	pay := func(to sdk.AccAddress) func(sdk.AccAddress) []sdk.Msg {
		return func(sender sdk.AccAddress) []sdk.Msg {
			return []sdk.Msg{banktypes.NewMsgSend(sender, to, sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 1)))}
		}
	}
	block, err := chain.FinalizeBlock(&abci.RequestFinalizeBlock{Height: 1, Time: now, Txs: [][]byte{
		signed(0, pay(types.TreasuryAddress())), signed(1, pay(types.EscrowAddress())), signed(2, upload(1)), signed(3, upload(1)),
	}})
	require.NoError(t, err)
	for i, want := range []uint32{0, sdkerrors.ErrUnauthorized.ABCICode(), 0, sdkerrors.ErrOutOfGas.ABCICode()} {
		require.Equal(t, want, block.TxResults[i].Code, "transaction %d: %s", i, block.TxResults[i].Log)
	}
	_, err = chain.Commit()
	require.NoError(t, err)

	_, _, err = chain.Simulate(signed(4, upload(1)))
	require.NoError(t, err)
	_, _, err = chain.Simulate(signed(5, upload(2)))
	require.ErrorIs(t, err, sdkerrors.ErrOutOfGas, "a simulation is free, so it must not get more than a block")
}

func TestAPlannedUpgradeWaitsForTheNextRelease(t *testing.T) {
	chain, config, now := newChain(t)
	nextBlock := func() error {
		_, err := chain.FinalizeBlock(&abci.RequestFinalizeBlock{Height: chain.LastBlockHeight() + 1, Time: now})
		if err == nil {
			_, err = chain.Commit()
		}
		return err
	}
	require.NoError(t, nextBlock())
	ctx := sdk.NewContext(chain.CommitMultiStore(), cmtproto.Header{Height: 1}, false, log.NewNopLogger())
	require.NoError(t, chain.UpgradeKeeper.ScheduleUpgrade(ctx, upgradetypes.Plan{Name: "v2", Height: 3}))
	require.NoError(t, nextBlock())
	require.ErrorContains(t, nextBlock(), `UPGRADE "v2" NEEDED`)
	require.NoError(t, chain.Close())

	chain = open(t, config)
	chain.UpgradeKeeper.SetUpgradeHandler("v2", chain.Migrate)
	require.NoError(t, nextBlock())
	kiteState := func(height int64) string {
		exported, err := chain.Export(height, false)
		require.NoError(t, err)
		var modules map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(exported.AppState, &modules))
		return string(modules[types.ModuleName])
	}
	require.JSONEq(t, kiteState(2), kiteState(3))
	_, err := chain.Export(4, false)
	require.ErrorContains(t, err, "there is no block 4")
}
