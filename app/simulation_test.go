package app_test

import (
	"encoding/json"
	"flag"
	"io"
	"math/rand"
	"os"
	"path/filepath"
	"testing"
	"testing/cryptotest"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	"github.com/cosmos/cosmos-sdk/types/module"
	simtypes "github.com/cosmos/cosmos-sdk/types/simulation"
	"github.com/cosmos/cosmos-sdk/x/simulation"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/keeper"
	kitesim "github.com/kitevote/kite/x/kite/simulation"
	"github.com/kitevote/kite/x/kite/types"
)

const simChainID = "kite-simulation"

var (
	simSeed   = flag.Int64("seed", 1, "the simulation's seed")
	simBlocks = flag.Int("blocks", 40, "how many blocks to simulate")
)

func newApp(t *testing.T) *app.App {
	chain, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), viper.New(), baseapp.SetChainID(simChainID))
	require.NoError(t, err)
	return chain
}

// simulate returns the chain, and how often each of Kite's messages was delivered.
func simulate(t *testing.T) (*app.App, map[string]map[string]int) {
	chain := newApp(t)
	manager := module.NewSimulationManagerFromAppModules(chain.Modules.Modules, map[string]module.AppModuleSimulation{
		types.ModuleName: kitesim.Module{Keeper: chain.KiteKeeper, Accounts: chain.AccountKeeper, Bank: chain.BankKeeper, Keys: testkeys.Pairs(t)},
	})
	manager.RegisterStoreDecoders()
	cryptotest.SetGlobalRandom(t, uint64(*simSeed))
	cdc := chain.Encoding.Codec
	config := simtypes.Config{
		Seed: *simSeed, NumBlocks: *simBlocks, BlockSize: 50, InitialBlockHeight: 1, GenesisTime: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC).Unix(),
		ChainID: simChainID, Commit: true, Lean: true, BlockMaxGas: -1, ExportStatsPath: filepath.Join(t.TempDir(), "stats.json"),
	}
	// The simulator skips the test once its random faults have jailed every validator.
	config.ParamsFile = filepath.Join(t.TempDir(), "params.json")
	require.NoError(t, os.WriteFile(config.ParamsFile, []byte(`{"initially_bonded_validators": 60, "max_validators": 60, "signed_blocks_window": 10000}`), 0o600))
	t.Cleanup(func() { require.False(t, t.Skipped(), "the simulation stopped early") })
	operations := manager.WeightedOperations(module.SimulationState{AppParams: simtypes.AppParams{}, Cdc: cdc, TxConfig: chain.Encoding.TxConfig, BondDenom: app.Denom})
	fewAccounts := func(r *rand.Rand, _ int) []simtypes.Account { return simtypes.RandomAccounts(r, 80) }
	_, _, err := simulation.SimulateFromSeed(t, io.Discard, chain.BaseApp, simtestutil.AppStateFn(cdc, manager, app.DefaultGenesis()),
		fewAccounts, operations, chain.BankKeeper.GetBlockedAddresses(), config, cdc)
	require.NoError(t, err)

	text, err := os.ReadFile(config.ExportStatsPath)
	require.NoError(t, err)
	var stats map[string]map[string]map[string]int
	require.NoError(t, json.Unmarshal(text, &stats))
	// The simulator files a message under the second part of its type's name.
	return chain, stats["v1"]
}

// syncStakes lowers the followers whom the simulator has slashed, which an import would otherwise do.
func syncStakes(t *testing.T, chain *app.App) {
	last, err := chain.Export(0, false)
	require.NoError(t, err)
	ctx := chain.NewNextBlockContext(cmtproto.Header{Height: last.InitialHeight, Time: last.GenesisTime})
	state, err := chain.KiteKeeper.ExportGenesis(ctx)
	require.NoError(t, err)
	for _, follower := range state.Followers {
		_, err := keeper.NewMsgServer(chain.KiteKeeper).SyncStake(ctx, &types.MsgSyncStake{Sender: follower.Address})
		require.NoError(t, err)
	}
	_, err = chain.FinalizeBlock(&abci.RequestFinalizeBlock{Height: last.InitialHeight, Time: last.GenesisTime})
	require.NoError(t, err)
	_, err = chain.Commit()
	require.NoError(t, err)
}

func TestSimulation(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes half a minute")
	}
	chain, delivered := simulate(t)
	t.Log(delivered)
	for _, name := range []string{
		"Delegate", "Redelegate", "Undelegate", "Vote", "VotePrivately", "ReportResult", "SubmitBlindStep", "SyncStake", "VoteAsHolder", "ReadBallots", "Overrule", "AnswerReads",
	} {
		require.Positive(t, delivered["/kite.v1.Msg"+name]["ok"], name)
	}

	t.Run("is deterministic", func(t *testing.T) {
		again, _ := simulate(t)
		require.Equal(t, chain.LastCommitID(), again.LastCommitID())
	})

	t.Run("exports and imports", func(t *testing.T) {
		syncStakes(t, chain)
		for _, restartHeights := range []bool{false, true} {
			genesis, err := chain.Export(0, restartHeights)
			require.NoError(t, err)
			imported, params := newApp(t), genesis.Consensus.Params.ToProto()
			_, err = imported.InitChain(&abci.RequestInitChain{
				ChainId: simChainID, Time: genesis.GenesisTime, InitialHeight: genesis.InitialHeight, ConsensusParams: &params, AppStateBytes: genesis.AppState,
			})
			require.NoError(t, err)
			_, err = imported.FinalizeBlock(&abci.RequestFinalizeBlock{Height: genesis.InitialHeight, Time: genesis.GenesisTime})
			require.NoError(t, err)
			_, err = imported.Commit()
			require.NoError(t, err)

			kiteStore := func(a *app.App) storetypes.KVStore {
				stores, _ := a.CommitMultiStore().(*rootmulti.Store)
				return stores.GetKVStore(stores.StoreKeysByName()[types.StoreKey])
			}
			lost, gained := simtestutil.DiffKVStores(kiteStore(chain), kiteStore(imported), nil)
			require.Empty(t, append(lost, gained...))
		}
	})
}
