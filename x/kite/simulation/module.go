// Package simulation lets the SDK's simulator exercise Kite, with real proofs.
//
// Give a [Module] to module.NewSimulationManagerFromAppModules as the override for "kite". Proofs draw from
// crypto/rand, so a run repeats only under testing/cryptotest.SetGlobalRandom.
package simulation

import (
	"math/rand"
	"time"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	simtypes "github.com/cosmos/cosmos-sdk/types/simulation"
	"github.com/cosmos/cosmos-sdk/x/simulation"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
)

// simulatedBlock is about how far the simulator moves the clock for each block.
const simulatedBlock = 2 * time.Hour

// Module is Kite's part in a simulation.
type Module struct {
	Keeper   *keeper.Keeper
	Accounts simulation.AccountKeeper
	Bank     simulation.BankKeeper
	// Keys go into the genesis, and make the proofs. See circuits.TestSetup.
	Keys []circuits.KeyPair
}

var _ module.AppModuleSimulation = Module{}

// GenerateGenesisState draws the params, and a committee that has yet to make its key.
func (m Module) GenerateGenesisState(state *module.SimulationState) {
	r, genesis := state.Rand, types.DefaultGenesis()
	p := types.DefaultParams(state.BondDenom)
	// A whole balance or stake is some thousands of units, which keeps the searches for totals short.
	p.PowerUnit = math.MaxInt(state.InitialStake.QuoRaw(10_000+r.Int63n(10_000)), math.OneInt())
	p.MinDelegateStake, p.Deposit, p.Quorum = p.PowerUnit, p.PowerUnit.MulRaw(r.Int63n(10)), uint64(r.Intn(200))
	p.VotingDelay, p.VotingPeriod, p.Timelock = time.Duration(r.Intn(2))*simulatedBlock, time.Duration(2+r.Intn(3))*simulatedBlock, simulatedBlock
	p.KeygenTimeout, p.MaxDisclosure, p.PercentDecimals = 100*simulatedBlock, types.Disclosure(1+r.Intn(3)), uint32(r.Intn(3))
	p.PlaceFee, p.SeatPrice, p.StorageFee, p.SpareMembers = uint64(r.Intn(3)), uint64(r.Intn(3)), uint64(r.Intn(3)), uint32(r.Intn(2))
	p.QuorumBasisPoints, p.RequireTopicGrants, p.MaxActiveDelegates = uint32(r.Intn(500)), r.Intn(2) == 0, 8
	p.ObjectionPeriod, p.IdlePeriod = new(time.Duration(r.Intn(2))*simulatedBlock), new(time.Duration(r.Intn(4))*simulatedBlock)
	p.TallyPrice, p.RequireHolderOverrule = uint64(r.Intn(3))*25, r.Intn(2) == 0
	p.LeastReadingPower = uint64(r.Intn(20))
	p.Guardian = state.Accounts[0].Address.String()
	genesis.Params = p
	genesis.SetKeys(m.Keys, nil)

	var members []string
	for _, account := range state.Accounts[:min(len(state.Accounts), 1+r.Intn(4))] {
		members = append(members, account.Address.String())
	}
	genesis.SetCommittee(uint32(1+r.Intn(len(members))), members)
	state.GenState[types.ModuleName] = state.Cdc.MustMarshalJSON(genesis)
}

// RegisterStoreDecoder lets the simulator print a difference between two stores.
func (m Module) RegisterStoreDecoder(decoders simtypes.StoreDecoderRegistry) {
	decoders[types.StoreKey] = simtypes.NewStoreDecoderFuncFromCollectionsSchema(m.Keeper.Schema())
}

// WeightedOperations send only what the chain should accept, so any refusal fails the run.
func (m Module) WeightedOperations(state module.SimulationState) []simtypes.WeightedOperation {
	var operations []simtypes.WeightedOperation
	for _, op := range []struct {
		name   string
		weight int
		play   func(*turn)
	}{
		{"register", 60, (*turn).register}, {"stake", 20, (*turn).changeStake}, {"unregister", 5, (*turn).unregister},
		{"delegate", 25, (*turn).delegate}, {"undelegate", 30, (*turn).undelegate},
		{"create", 25, (*turn).create}, {"advance", 80, (*turn).advance}, {"vote", 150, (*turn).vote}, {"committee", 100, (*turn).serve},
		{"follow", 30, (*turn).follow}, {"holder_vote", 60, (*turn).voteAsHolder}, {"evict", 5, (*turn).evict}, {"veto", 5, (*turn).veto},
		{"read", 60, (*turn).read}, {"overrule", 60, (*turn).overrule},
	} {
		weight := op.weight
		state.AppParams.GetOrGenerate("op_weight_kite_"+op.name, &weight, nil, func(*rand.Rand) {})
		operations = append(operations, simulation.NewWeightedOperation(weight,
			func(r *rand.Rand, app *baseapp.BaseApp, ctx sdk.Context, accounts []simtypes.Account, _ string) (simtypes.OperationMsg, []simtypes.FutureOperation, error) {
				t := &turn{
					Module: m, query: keeper.NewQueryServer(m.Keeper), accounts: accounts,
					OperationInput: simulation.OperationInput{
						R: r, App: app, TxGen: state.TxConfig, Context: ctx, AccountKeeper: m.Accounts, Bankkeeper: m.Bank, ModuleName: types.ModuleName,
					},
					outcome: simtypes.NoOpMsg(types.ModuleName, op.name, "nothing to do"),
				}
				err := t.run(op.play)
				return t.outcome, nil, err
			}))
	}
	return operations
}
