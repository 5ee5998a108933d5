package app

import (
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// staked includes what is not bonded, since that can become so with no transaction.
func (a *App) staked(ctx sdk.Context, denom string) math.Int {
	bonded := a.BankKeeper.GetBalance(ctx, authtypes.NewModuleAddress(stakingtypes.BondedPoolName), denom)
	return bonded.Add(a.BankKeeper.GetBalance(ctx, authtypes.NewModuleAddress(stakingtypes.NotBondedPoolName), denom)).Amount
}

// checkStake protects a chain that was started with a larger supply.
func checkStake(before, after settings) error {
	if after.staked.GT(math.MaxInt(before.staked, mostStake)) {
		return sdkerrors.ErrInvalidRequest.Wrapf("the validators can hold %s base units in all, and hold %s; stake less", mostStake, before.staked)
	}
	return nil
}
