// Package testgenesis edits a genesis file as an operator's script would, and hands it to an app.
package testgenesis

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/app"
)

// Genesis is a genesis file of kited's. Its methods fail the test on an error.
type Genesis struct {
	*genutiltypes.AppGenesis
	tb      testing.TB
	modules map[string]json.RawMessage
}

// File is where a home keeps its genesis.
func File(home string) string { return filepath.Join(home, "config", "genesis.json") }

// Read opens a genesis file.
func Read(tb testing.TB, path string) *Genesis {
	document, err := genutiltypes.AppGenesisFromFile(path)
	require.NoError(tb, err)
	g := &Genesis{AppGenesis: document, tb: tb}
	require.NoError(tb, json.Unmarshal(document.AppState, &g.modules))
	return g
}

// Get reads one module's section into state.
func (g *Genesis) Get(name string, state proto.Message) {
	require.NoError(g.tb, app.NewEncoding().Codec.UnmarshalJSON(g.modules[name], state))
}

// Set replaces one module's section.
func (g *Genesis) Set(name string, state proto.Message) {
	g.modules[name] = app.NewEncoding().Codec.MustMarshalJSON(state)
	var err error
	g.AppState, err = json.Marshal(g.modules)
	require.NoError(g.tb, err)
}

// Mint adds to the balance of an account that has one.
func (g *Genesis) Mint(address string, amount math.Int) {
	var bank banktypes.GenesisState
	g.Get(banktypes.ModuleName, &bank)
	gift := sdk.NewCoin(app.Denom, amount)
	balance := &bank.Balances[slices.IndexFunc(bank.Balances, func(b banktypes.Balance) bool { return b.Address == address })]
	balance.Coins, bank.Supply = balance.Coins.Add(gift), bank.Supply.Add(gift)
	g.Set(banktypes.ModuleName, &bank)
}

// InitChainRequest is what CometBFT makes of the genesis.
func (g *Genesis) InitChainRequest() *abci.RequestInitChain {
	request := &abci.RequestInitChain{
		Time: g.GenesisTime, ChainId: g.ChainID, InitialHeight: g.InitialHeight, ConsensusParams: new(g.Consensus.Params.ToProto()), AppStateBytes: g.AppState,
	}
	for _, validator := range g.Consensus.Validators {
		request.Validators = append(request.Validators, cmttypes.TM2PB.NewValidatorUpdate(validator.PubKey, validator.Power))
	}
	return request
}
