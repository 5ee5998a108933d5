package app

import (
	"encoding/json"

	cmttypes "github.com/cometbft/cometbft/types"

	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

const (
	// DefaultBlockGas holds the costliest undelegation and the costliest start under Kite's default caps.
	DefaultBlockGas = 100_000_000
	// blockBytes is more than DefaultBlockGas pays for, at ten gas a byte.
	blockBytes = 16 << 20
)

// DefaultGenesis is each module's state on a new chain. It has no accounts, circuit keys or committee.
func DefaultGenesis() map[string]json.RawMessage {
	cdc := NewEncoding().Codec
	bank := banktypes.DefaultGenesisState()
	bank.DenomMetadata = []banktypes.Metadata{{
		Name:        "Kite",
		Symbol:      "KITE",
		Description: "The token that pays fees, secures the chain and votes.",
		Base:        Denom,
		Display:     DisplayDenom,
		DenomUnits:  []*banktypes.DenomUnit{{Denom: Denom}, {Denom: DisplayDenom, Exponent: Decimals}},
	}}
	state := Basics().DefaultGenesis(cdc)
	state[banktypes.ModuleName] = cdc.MustMarshalJSON(bank)
	return state
}

// DefaultConsensusParams are CometBFT's, with limits on a block's gas and size.
func DefaultConsensusParams() *cmttypes.ConsensusParams {
	params := cmttypes.DefaultConsensusParams()
	params.Block = cmttypes.BlockParams{MaxBytes: blockBytes, MaxGas: DefaultBlockGas}
	// Double signing can be punished for as long as the stake is still there.
	params.Evidence.MaxAgeDuration = stakingtypes.DefaultUnbondingTime
	return params
}
