package app

import (
	"fmt"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// mostStake is the most power that CometBFT counts, in base units. Beyond it, every node stops for good.
var mostStake = sdk.TokensFromConsensusPower(cmttypes.MaxTotalVotingPower, sdk.DefaultPowerReduction)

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

// CheckGenesisLimits finds what each module accepts in a genesis, and what would stop CometBFT later.
func CheckGenesisLimits(consensus cmtproto.ConsensusParams, staking stakingtypes.Params, balances []banktypes.Balance) error {
	supply := math.ZeroInt()
	for _, balance := range balances {
		var err error
		if supply, err = supply.SafeAdd(balance.Coins.AmountOf(staking.BondDenom)); err != nil || supply.GT(mostStake) {
			return fmt.Errorf("the supply of %s is above the limit of %s base units (about 1.15 × 10^24), which is the most stake that CometBFT can count: issue fewer tokens, or give them fewer decimals",
				staking.BondDenom, mostStake)
		}
	}
	if room := (settings{consensus: consensus, staking: staking}).txRoom(); room <= 0 {
		return fmt.Errorf("a block must hold its evidence and each validator's signature, and then transactions: raise max_bytes to at least %d",
			consensus.Block.GetMaxBytes()+leastTxRoom-room)
	}
	return nil
}
