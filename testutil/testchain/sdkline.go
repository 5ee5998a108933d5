package testchain

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/store/v2"
	"github.com/cosmos/cosmos-sdk/x/gov"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// This file is for SDK v0.55. scripts/sdk053 has the one that takes its place on v0.53.

const keyRotationPool = stakingtypes.KeyRotationFeePoolName

func newStore() store.CommitMultiStore {
	return store.NewCommitMultiStore(dbm.NewMemDB(), log.NewNopLogger())
}

func setStakingDenom(params *stakingtypes.Params, denom string) {
	params.BondDenom, params.KeyRotationFee.Denom = denom, denom
}

// newGovKeeper takes nil for the SDK's own tally function.
func (c *Chain) newGovKeeper(tally govkeeper.CalculateVoteResultsAndVotingPowerFn) *govkeeper.Keeper {
	if tally == nil {
		tally = govkeeper.NewDefaultCalculateVoteResultsAndVotingPower(c.Staking)
	}
	return govkeeper.NewKeeper(c.Codec, runtime.NewKVStoreService(govKey), c.accounts, c.Bank, nil, c.router, govtypes.DefaultConfig(), GovAuthority(), tally)
}

func (c *Chain) govModule() gov.AppModule {
	return gov.NewAppModule(c.Codec, c.Gov, c.accounts, c.Bank)
}
