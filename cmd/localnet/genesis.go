package localnet

import (
	"context"
	"errors"
	"slices"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

// validatorStake is large beside the default balance, so that no test account can halt the chain by staking.
// With x/gov it is small, or no test account's vote would matter.
func (c Config) validatorStake() math.Int {
	if c.hasGov() {
		return math.NewInt(1_000 * token)
	}
	return math.NewInt(1_000_000_000 * token)
}

// cast is everyone who has a key at genesis.
type cast struct {
	keys                                  testKeyring
	users, delegates, members, validators []sdk.AccAddress
}

func (c Config) newCast(validators int) (cast, error) {
	everyone := cast{keys: newTestKeyring(c.Chain.Encoding.Codec)}
	var errs [4]error
	everyone.users, errs[0] = everyone.keys.add(c.Accounts, User)
	everyone.delegates, errs[1] = everyone.keys.add(c.Delegates, Delegate)
	everyone.members, errs[2] = everyone.keys.add(c.Members, Member)
	everyone.validators, errs[3] = everyone.keys.add(validators, Validator)
	return everyone, errors.Join(errs[:]...)
}

// newGenesis makes a chain with these validators, and writes its keyring in home.
func (c Config) newGenesis(ctx context.Context, home string, validators []node.Identity) (*node.Genesis, error) {
	everyone, err := c.newCast(len(validators))
	if err != nil {
		return nil, err
	}
	kite, err := c.kiteGenesis(ctx, everyone)
	if err != nil {
		return nil, err
	}
	genesis := node.NewGenesis(c.Chain, c.ChainID)
	genesis.Consensus.Params.Block.MaxGas = c.BlockGas
	if err := genesis.Set(types.ModuleName, kite); err != nil {
		return nil, err
	}
	if c.hasGov() {
		if err := genesis.Set(govtypes.ModuleName, govGenesis(kite.Params)); err != nil {
			return nil, err
		}
	}
	if err := c.fund(genesis, everyone, kite.Locked()); err != nil {
		return nil, err
	}
	if err := c.addValidators(ctx, genesis, everyone, validators); err != nil {
		return nil, err
	}
	return genesis, everyone.keys.write(home)
}

func (c Config) kiteGenesis(ctx context.Context, everyone cast) (kite *types.GenesisState, err error) {
	kite = types.DefaultGenesis()
	testKey := func(typed string) (sdk.AccAddress, error) { return input.KeyOrAddress(everyone.keys, typed) }
	if kite.Params, err = c.genesisParams(testKey); err != nil {
		return nil, err
	}
	for i, address := range everyone.delegates {
		kite.AddDelegate(address.String(), Delegate(i), kite.Params.MinDelegateStake)
	}
	var members []string
	for _, address := range everyone.members {
		members = append(members, address.String())
	}
	kite.SetCommittee(uint32(c.Threshold), members)

	pairs, ceremonyDigest, err := c.circuitKeys(ctx)
	if err != nil {
		return nil, err
	}
	kite.SetKeys(pairs, ceremonyDigest)
	return kite, kite.Validate()
}

func (c Config) hasGov() bool { return c.Chain.Basics[govtypes.ModuleName] != nil }

// govGenesis gives x/gov the voting period of Kite's elections, and a deposit of one token.
func govGenesis(kite types.Params) *govv1.GenesisState {
	gov := govv1.DefaultGenesisState()
	gov.Params.VotingPeriod, gov.Params.ExpeditedVotingPeriod = new(kite.VotingPeriod), new(kite.VotingPeriod/2)
	gov.Params.MinDeposit, gov.Params.ExpeditedMinDeposit = sdk.Coins{sdk.NewInt64Coin(app.Denom, token)}, sdk.Coins{sdk.NewInt64Coin(app.Denom, 2*token)}
	return gov
}

func (c Config) circuitKeys(ctx context.Context) (pairs []circuits.KeyPair, ceremonyDigest []byte, err error) {
	switch {
	case c.KeysDir != "":
		return ceremony.ReadKeys(c.KeysDir)
	case c.TestKeys != nil:
		return c.TestKeys, nil, nil
	}
	c.progress("Making circuit keys for testing")
	pairs, err = node.NewTestKeys(ctx)
	return pairs, nil, err
}

func (c Config) fund(genesis *node.Genesis, everyone cast, escrow math.Int) error {
	balances := []banktypes.Balance{node.Balance(types.TreasuryAddress(), c.Treasury), node.Balance(types.EscrowAddress(), escrow)}
	var accounts authtypes.GenesisAccounts
	for i, address := range slices.Concat(everyone.users, everyone.delegates, everyone.members, everyone.validators) {
		accounts = append(accounts, authtypes.NewBaseAccount(address, nil, uint64(i), 0))
		balances = append(balances, node.Balance(address, c.Balance))
	}
	for _, address := range everyone.validators {
		balances = append(balances, node.Balance(address, c.validatorStake()))
	}
	if err := genesis.Set(authtypes.ModuleName, authtypes.NewGenesisState(authtypes.DefaultParams(), accounts)); err != nil {
		return err
	}
	return genesis.Mint(balances...)
}

// addValidators signs each validator's genesis transaction, as `kited genesis gentx` would.
func (c Config) addValidators(ctx context.Context, genesis *node.Genesis, everyone cast, validators []node.Identity) error {
	txConfig := c.Chain.Encoding.TxConfig
	factory := tx.Factory{}.WithChainID(genesis.ChainID).WithKeybase(everyone.keys).WithTxConfig(txConfig).WithGas(flags.DefaultGasLimit)
	rate := math.LegacyNewDecWithPrec(1, 1)
	var signed []sdk.Tx
	for i, validator := range validators {
		msg, err := stakingtypes.NewMsgCreateValidator(sdk.ValAddress(everyone.validators[i]).String(), validator.ConsensusKey,
			sdk.NewCoin(app.Denom, c.validatorStake()), stakingtypes.Description{Moniker: Validator(i)},
			stakingtypes.NewCommissionRates(rate, math.LegacyOneDec(), rate), math.OneInt())
		if err != nil {
			return err
		}
		builder, err := factory.BuildUnsignedTx(msg)
		if err != nil {
			return err
		}
		if err := tx.Sign(ctx, factory, Validator(i), builder, true); err != nil {
			return err
		}
		signed = append(signed, builder.GetTx())
	}
	return genesis.Set(genutiltypes.ModuleName, genutiltypes.NewGenesisStateFromTx(txConfig.TxJSONEncoder(), signed))
}
