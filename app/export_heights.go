package app

import (
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// restartHeights rewrites all state that is compared with block heights. Kite needs nothing here:
// its deadlines are times.
func (a *App) restartHeights(ctx sdk.Context) error {
	staking := a.StakingKeeper.ExportGenesis(ctx)
	if len(staking.PendingConsensusKeyRotations) > 0 {
		return errors.New("a validator is changing its consensus key at this height; export a few blocks later")
	}
	if err := a.payRewards(ctx, staking); err != nil {
		return err
	}
	ctx = ctx.WithBlockHeight(0)
	if err := a.reopenRewards(ctx, staking); err != nil {
		return err
	}
	if err := a.restartStaking(ctx, staking); err != nil {
		return err
	}
	return a.restartSigningRecords(ctx)
}

// payRewards settles every reward, since what is owed depends on the heights of past slashes.
func (a *App) payRewards(ctx sdk.Context, staking *stakingtypes.GenesisState) error {
	distribution := a.DistributionKeeper
	err := eachDelegation(staking, func(delegator sdk.AccAddress, validator sdk.ValAddress) error {
		_, err := distribution.WithdrawDelegationRewards(ctx, delegator, validator)
		return err
	})
	if err != nil {
		return err
	}
	return eachValidator(staking, func(validator sdk.ValAddress) error {
		if _, err := distribution.WithdrawValidatorCommission(ctx, validator); err != nil && !errors.Is(err, distrtypes.ErrNoValidatorCommission) {
			return err
		}
		// Fractions of a coin cannot be paid, and go to the community pool.
		fractions, err := distribution.GetValidatorOutstandingRewardsCoins(ctx, validator)
		if err != nil {
			return err
		}
		pool, err := distribution.FeePool.Get(ctx)
		if err != nil {
			return err
		}
		pool.CommunityPool = pool.CommunityPool.Add(fractions...)
		return distribution.FeePool.Set(ctx, pool)
	})
}

// reopenRewards starts every reward record afresh, as if each validator and delegation were new.
func (a *App) reopenRewards(ctx sdk.Context, staking *stakingtypes.GenesisState) error {
	a.DistributionKeeper.DeleteAllValidatorSlashEvents(ctx)
	a.DistributionKeeper.DeleteAllValidatorHistoricalRewards(ctx)
	hooks := a.DistributionKeeper.Hooks()
	if err := eachValidator(staking, func(validator sdk.ValAddress) error { return hooks.AfterValidatorCreated(ctx, validator) }); err != nil {
		return err
	}
	return eachDelegation(staking, func(delegator sdk.AccAddress, validator sdk.ValAddress) error {
		if err := hooks.BeforeDelegationCreated(ctx, delegator, validator); err != nil {
			return err
		}
		return hooks.AfterDelegationModified(ctx, delegator, validator)
	})
}

func (a *App) restartStaking(ctx sdk.Context, staking *stakingtypes.GenesisState) (err error) {
	for _, validator := range staking.Validators {
		validator.UnbondingHeight = 0
		err = errors.Join(err, a.StakingKeeper.SetValidator(ctx, validator))
	}
	for _, unbonding := range staking.UnbondingDelegations {
		for i := range unbonding.Entries {
			unbonding.Entries[i].CreationHeight = 0
		}
		err = errors.Join(err, a.StakingKeeper.SetUnbondingDelegation(ctx, unbonding))
	}
	for _, redelegation := range staking.Redelegations {
		for i := range redelegation.Entries {
			redelegation.Entries[i].CreationHeight = 0
		}
		err = errors.Join(err, a.StakingKeeper.SetRedelegation(ctx, redelegation))
	}
	return err
}

func (a *App) restartSigningRecords(ctx sdk.Context) error {
	records := map[string]slashingtypes.ValidatorSigningInfo{}
	err := a.SlashingKeeper.IterateValidatorSigningInfos(ctx, func(validator sdk.ConsAddress, record slashingtypes.ValidatorSigningInfo) bool {
		records[string(validator)] = record
		return false
	})
	for validator, record := range records {
		record.StartHeight = 0
		err = errors.Join(err, a.SlashingKeeper.SetValidatorSigningInfo(ctx, sdk.ConsAddress(validator), record))
	}
	return err
}

func eachValidator(staking *stakingtypes.GenesisState, do func(sdk.ValAddress) error) error {
	for _, validator := range staking.Validators {
		operator, err := sdk.ValAddressFromBech32(validator.OperatorAddress)
		if err != nil {
			return err
		}
		if err := do(operator); err != nil {
			return err
		}
	}
	return nil
}

func eachDelegation(staking *stakingtypes.GenesisState, do func(sdk.AccAddress, sdk.ValAddress) error) error {
	for _, delegation := range staking.Delegations {
		delegator, err := sdk.AccAddressFromBech32(delegation.DelegatorAddress)
		if err != nil {
			return err
		}
		validator, err := sdk.ValAddressFromBech32(delegation.ValidatorAddress)
		if err != nil {
			return err
		}
		if err := do(delegator, validator); err != nil {
			return err
		}
	}
	return nil
}
