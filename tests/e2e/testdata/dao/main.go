// Command dao runs one election on the app of docs/integration.md, with a node and a member in this process.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	cmtconfig "github.com/cometbft/cometbft/config"
	cmtlog "github.com/cometbft/cometbft/libs/log"
	"github.com/cometbft/cometbft/node"
	"github.com/cometbft/cometbft/p2p"
	"github.com/cometbft/cometbft/proxy"
	"github.com/cometbft/cometbft/rpc/client/local"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/committee"
	"github.com/kitevote/kite/x/kite/keeper"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

const chainID = "dao-1"

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func stake(tokens int64) sdk.Coin { return sdk.NewInt64Coin("stake", tokens*1_000_000) }

func main() {
	var (
		builder  *runtime.AppBuilder
		cdc      codec.Codec
		txConfig sdkclient.TxConfig
		kite     *keeper.Keeper
	)
	check(depinject.Inject(depinject.Configs(appConfig, depinject.Supply(log.NewNopLogger())), &builder, &cdc, &txConfig, &kite))
	kite.AddHooks(announcer{})
	app := builder.Build(dbm.NewMemDB(), baseapp.SetChainID(chainID), baseapp.EnableBlockGasMeter())
	check(app.Load(true))

	base := sdkclient.Context{}.WithCodec(cdc).WithInterfaceRegistry(cdc.InterfaceRegistry()).WithTxConfig(txConfig).
		WithKeyring(keyring.NewInMemory(cdc)).WithHomeDir("home")
	var (
		people   []sdkclient.Context
		accounts []authtypes.GenesisAccount
		balances []banktypes.Balance
	)
	for _, name := range []string{"member", "delegate", "holder"} {
		record, _, err := base.Keyring.NewMnemonic(name, keyring.English, sdk.FullFundraiserPath, "", hd.Secp256k1)
		address := must(must(record, err).GetAddress())
		people = append(people, base.WithFromName(name).WithFromAddress(address))
		accounts = append(accounts, authtypes.NewBaseAccountWithAddress(address))
		balances = append(balances, banktypes.Balance{Address: address.String(), Coins: sdk.NewCoins(stake(1_000_000))})
	}
	var keys []circuits.KeyPair
	for _, name := range circuits.Names() {
		keys = append(keys, must(circuits.TestSetup(name)))
	}
	genesis := kiteGenesis(keys, nil, 1, []string{people[0].FromAddress.String()})
	genesis.Params.VotingDelay, genesis.Params.VotingPeriod = 0, 8*time.Second

	validator := cmttypes.NewMockPV()
	validators := cmttypes.NewValidatorSet([]*cmttypes.Validator{validator.ExtractIntoValidator(1)})
	state := must(sims.GenesisStateWithValSet(cdc, app.DefaultGenesis(), validators, accounts, balances...))
	state[kitetypes.ModuleName] = cdc.MustMarshalJSON(genesis)
	rpc := local.New(start(app, validator, state))
	elect(people[0].WithClient(rpc), client.New(people[1].WithClient(rpc)), client.New(people[2].WithClient(rpc)))
}

func start(app servertypes.ABCI, validator cmttypes.PrivValidator, state map[string]json.RawMessage) *node.Node {
	config := cmtconfig.DefaultConfig().SetRoot("home")
	cmtconfig.EnsureRoot(config.RootDir)
	config.P2P.ListenAddress, config.RPC.ListenAddress, config.Consensus.TimeoutCommit = "tcp://"+os.Args[1], "", 200*time.Millisecond
	document := &cmttypes.GenesisDoc{ChainID: chainID, ConsensusParams: cmttypes.DefaultConsensusParams(), AppState: must(json.Marshal(state))}
	document.ConsensusParams.Block.MaxGas = 100_000_000
	comet := must(node.NewNode(config, validator, must(p2p.LoadOrGenNodeKey(config.NodeKeyFile())),
		proxy.NewLocalClientCreator(server.NewCometABCIWrapper(app)),
		func() (*cmttypes.GenesisDoc, error) { return document, document.ValidateAndComplete() },
		cmtconfig.DefaultDBProvider, node.DefaultMetricsProvider(config.Instrumentation), cmtlog.NewNopLogger()))
	check(comet.Start())
	return comet
}

func elect(member sdkclient.Context, delegate, holder *client.Client) {
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	defer cancel()
	go func() {
		check(committee.Run(ctx, committee.Config{Context: member, PollInterval: 200 * time.Millisecond}))
	}()
	for state := new(kitetypes.QueryCommitteeResponse); state.GetCommittee() == nil; time.Sleep(200 * time.Millisecond) {
		state, _ = holder.Query().Committee(ctx, &kitetypes.QueryCommitteeRequest{})
		check(ctx.Err())
	}
	must(delegate.Send(ctx, &kitetypes.MsgRegister{Sender: delegate.Address(), Stake: stake(100)}))
	// Only with this does the election reach the default quorum.
	choice := client.Choice{Delegate: delegate.Address(), Amount: stake(200_000)}
	must(holder.Send(ctx, must(holder.PrepareDelegation(ctx, client.DelegationRequest{Choices: []client.Choice{choice}})).Msg))
	must(holder.Send(ctx, &kitetypes.MsgCreateElection{Sender: holder.Address(), Title: "Adopt Kite"}, &kitetypes.MsgStartElection{Sender: holder.Address(), ElectionId: 1}))
	must(delegate.Send(ctx, must(delegate.PrepareVote(ctx, 1, "yes")).Msg))
	fmt.Println(must(holder.AwaitResult(ctx, 1)).BasisPoints)
}
