package node

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/gogoproto/proto"
	"github.com/google/renameio/v2/maybe"
	"github.com/spf13/viper"

	"cosmossdk.io/log/v2"
	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/x/kite/types"
)

// ErrNoValidators is Check's only complaint about a genesis that is sound so far.
var ErrNoValidators = errors.New("the genesis has no validator yet: see `kited genesis gentx` and `kited genesis collect-gentxs`")

// Genesis is a genesis file, open for editing.
type Genesis struct {
	*genutiltypes.AppGenesis
	spec    chain.Spec
	modules map[string]json.RawMessage
}

// GenesisFile is where a home keeps its genesis.
func GenesisFile(home string) string { return configFile(home, "genesis.json") }

// NewGenesis is the default genesis of a new chain.
func NewGenesis(spec chain.Spec, chainID string) *Genesis {
	document := genutiltypes.NewAppGenesisWithVersion(chainID, nil)
	document.Consensus.Params = app.DefaultConsensusParams()
	return &Genesis{AppGenesis: document, spec: spec, modules: spec.DefaultGenesis()}
}

// ReadGenesis opens a genesis file.
func ReadGenesis(spec chain.Spec, path string) (*Genesis, error) {
	document, err := genutiltypes.AppGenesisFromFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no %s: run `kited init` first, or correct the path", path)
	}
	if err != nil {
		return nil, err
	}
	g := &Genesis{AppGenesis: document, spec: spec}
	if err := json.Unmarshal(document.AppState, &g.modules); err != nil || len(g.modules) == 0 {
		return nil, fmt.Errorf("%s is not a genesis file: it has no app_state with a section for each module", path)
	}
	if amount := findNonDecimal(document.AppState); amount != "" {
		return nil, fmt.Errorf("%s has %s, which a node would not read as decimal: write plain digits, with no leading zero", path, amount)
	}
	return g, nil
}

// nonDecimal matches a value that the SDK reads as octal, hexadecimal or binary.
var nonDecimal = regexp.MustCompile(`^\s*:\s*"0\w+"`)

// findNonDecimal looks only at the amounts that people edit, since a name or a hash may start with a zero.
func findNonDecimal(state []byte) string {
	for _, key := range []string{`"amount"`, `"deposit"`, `"stake"`, `"power_unit"`, `"min_delegate_stake"`} {
		for _, rest := range bytes.Split(state, []byte(key))[1:] {
			if value := nonDecimal.Find(rest[:min(len(rest), 128)]); value != nil {
				return key + string(value)
			}
		}
	}
	return ""
}

// Get reads one module's section into state.
func (g *Genesis) Get(name string, state proto.Message) error {
	if err := types.UnmarshalFile(g.spec.Encoding.Codec, g.modules[name], state); err != nil {
		return fmt.Errorf("reading the %s section of the genesis: %w", name, err)
	}
	return nil
}

// Set replaces one module's section.
func (g *Genesis) Set(name string, state proto.Message) error {
	section, err := g.spec.Encoding.Codec.MarshalJSON(state)
	if err == nil {
		g.modules[name] = section
	}
	return err
}

// Balance is an amount of the chain's token at an address.
func Balance(address sdk.AccAddress, amount math.Int) banktypes.Balance {
	return banktypes.Balance{Address: address.String(), Coins: sdk.NewCoins(sdk.NewCoin(app.Denom, amount))}
}

// Mint adds new coins to balances, and to the supply.
func (g *Genesis) Mint(gifts ...banktypes.Balance) error {
	var bank banktypes.GenesisState
	if err := g.Get(banktypes.ModuleName, &bank); err != nil {
		return err
	}
	place := map[string]int{}
	for i, balance := range bank.Balances {
		place[balance.Address] = i
	}
	for _, gift := range gifts {
		if i, ok := place[gift.Address]; ok {
			bank.Balances[i].Coins = bank.Balances[i].Coins.Add(gift.Coins...)
		} else if !gift.Coins.IsZero() {
			place[gift.Address] = len(bank.Balances)
			bank.Balances = append(bank.Balances, gift)
		}
	}
	bank.Supply = sdk.NewCoins()
	for _, balance := range bank.Balances {
		bank.Supply = bank.Supply.Add(balance.Coins...)
	}
	return g.Set(banktypes.ModuleName, &bank)
}

func (g *Genesis) complete() (err error) {
	if g.AppState, err = json.Marshal(g.modules); err != nil {
		return err
	}
	return g.ValidateAndComplete()
}

// Write saves the file whole, or not at all. An unset genesis time becomes now.
func (g *Genesis) Write(path string) error {
	if err := g.complete(); err != nil {
		return err
	}
	text, err := json.MarshalIndent(g.AppGenesis, "", "  ")
	if err != nil {
		return err
	}
	return maybe.WriteFile(path, append(text, '\n'), 0o644)
}

// Check finds what would keep a node from starting. It imports the genesis in memory, since only that
// shows faults between modules, such as an escrow that the bank does not back.
func (g *Genesis) Check() error {
	if err := g.complete(); err != nil {
		return err
	}
	if g.Consensus.Params.Block.MaxGas <= 0 {
		return fmt.Errorf("a block of proofs needs a gas limit: set consensus.params.block.max_gas, for example to %d", app.DefaultBlockGas)
	}
	encoding := g.spec.Encoding
	for name, basic := range g.spec.Basics {
		if _, needed := basic.(module.HasGenesisBasics); needed && g.modules[name] == nil {
			return fmt.Errorf("app_state has no %s section", name)
		}
	}
	if err := g.spec.Basics.ValidateGenesis(encoding.Codec, encoding.TxConfig, g.modules); err != nil {
		return err
	}
	if err := g.checkLimits(); err != nil {
		return err
	}
	trial, err := g.spec.New(log.NewNopLogger(), dbm.NewMemDB(), viper.New(), baseapp.SetChainID(g.ChainID))
	if err != nil {
		return err
	}
	_, err = trial.InitChain(g.initChainRequest())
	if err != nil && strings.Contains(err.Error(), "validator set is empty") {
		err = ErrNoValidators
	}
	return errors.Join(err, trial.Close())
}

func (g *Genesis) checkLimits() error {
	var bank banktypes.GenesisState
	if err := g.Get(banktypes.ModuleName, &bank); err != nil {
		return err
	}
	var staking stakingtypes.GenesisState
	if err := g.Get(stakingtypes.ModuleName, &staking); err != nil {
		return err
	}
	return app.CheckGenesisLimits(g.Consensus.Params.ToProto(), staking.Params, bank.Balances)
}

// initChainRequest is what CometBFT makes of a genesis that is complete.
func (g *Genesis) initChainRequest() *abci.RequestInitChain {
	params := g.Consensus.Params.ToProto()
	request := &abci.RequestInitChain{
		Time: g.GenesisTime, ChainId: g.ChainID, InitialHeight: g.InitialHeight, ConsensusParams: &params, AppStateBytes: g.AppState,
	}
	for _, validator := range g.Consensus.Validators {
		request.Validators = append(request.Validators, cmttypes.TM2PB.NewValidatorUpdate(validator.PubKey, validator.Power))
	}
	return request
}
