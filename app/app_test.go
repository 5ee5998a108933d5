package app_test

import (
	"slices"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/internal/localnet"
	"github.com/kitevote/kite/internal/node"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

// A block gets here as a dishonest proposer would send it, past the mempool's checks.
func TestGasAndEscrowGuards(t *testing.T) {
	config := localnet.DefaultConfig()
	config.Home, config.TestKeys, config.BlockGas = t.TempDir(), testkeys.Pairs(t), 12_000_000
	config.Params.MaxAnonymitySet, config.Params.MaxActiveDelegates = 10, 10
	require.NoError(t, localnet.CreateNetwork(t.Context(), config, 1, 0))
	home := localnet.NodeHome(config.Home, 0)
	genesis, err := node.ReadGenesis(node.GenesisFile(home))
	require.NoError(t, err)
	chain, err := node.OpenApp(home, log.NewNopLogger())
	require.NoError(t, err)
	defer chain.Close()
	_, err = chain.InitChain(genesis.InitChainRequest())
	require.NoError(t, err)

	signed := func(user uint64, build func(sender sdk.AccAddress) []sdk.Msg) []byte {
		clientCtx, err := node.ClientContext(config.Home, localnet.User(int(user)))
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
	block, err := chain.FinalizeBlock(&abci.RequestFinalizeBlock{Height: 1, Time: genesis.GenesisTime, Txs: [][]byte{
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
