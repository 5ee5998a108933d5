package testchain

import (
	"errors"
	"fmt"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec/address"
	"github.com/cosmos/cosmos-sdk/crypto/keys/ed25519"
	"github.com/cosmos/cosmos-sdk/runtime"
	sdk "github.com/cosmos/cosmos-sdk/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (c *Chain) wireStaking() {
	config := sdk.GetConfig()
	c.Staking = stakingkeeper.NewKeeper(c.Codec, runtime.NewKVStoreService(stakingKey), c.accounts, c.Bank, Treasury(),
		address.NewBech32Codec(config.GetBech32ValidatorAddrPrefix()), address.NewBech32Codec(config.GetBech32ConsensusAddrPrefix()))
	c.Staking.SetHooks(stakingtypes.NewMultiStakingHooks(c.Keeper.FollowStake(c.Staking)))
	stakingtypes.RegisterMsgServer(c.router, stakingkeeper.NewMsgServerImpl(c.Staking))
}

// importStaking also makes the accounts, which an export leaves out and staking needs.
func (c *Chain) importStaking(ctx sdk.Context, genesis Genesis) {
	c.Staking.InitGenesis(ctx, genesis.Staking)
	var owners []string
	for _, balance := range genesis.Bank.Balances {
		owners = append(owners, balance.Address)
	}
	for _, delegation := range genesis.Staking.Delegations {
		owners = append(owners, delegation.DelegatorAddress)
	}
	for _, unbonding := range genesis.Staking.UnbondingDelegations {
		owners = append(owners, unbonding.DelegatorAddress)
	}
	for _, module := range []string{types.EscrowAccount, types.TreasuryAccount, govtypes.ModuleName} {
		c.accounts.GetModuleAccount(ctx, module)
	}
	for _, owner := range owners {
		if account := sdk.MustAccAddressFromBech32(owner); !c.accounts.HasAccount(ctx, account) {
			c.accounts.SetAccount(ctx, c.accounts.NewAccountWithAddress(ctx, account))
		}
	}
}

// Validator returns the operator address of a validator, from 0. Its account is "validator" and that number.
func Validator(i int) string {
	return sdk.ValAddress(sdk.MustAccAddressFromBech32(Address(fmt.Sprint("validator", i)))).String()
}

func (c *Chain) createValidators(n int) {
	for i := range n {
		name, none := fmt.Sprint("validator", i), math.LegacyZeroDec()
		c.Account(name, 100)
		c.MustDeliver(must(stakingtypes.NewMsgCreateValidator(Validator(i), ed25519.GenPrivKeyFromSecret([]byte(name)).PubKey(), c.Coin(100),
			stakingtypes.Description{Moniker: name}, stakingtypes.NewCommissionRates(none, none, none), math.OneInt()))(c))
	}
}

// Staker is [Chain.Account], with all of the tokens staked with validator 0.
func (c *Chain) Staker(name string, power uint64) string {
	c.t.Helper()
	c.MustDeliver(stakingtypes.NewMsgDelegate(c.Account(name, power), Validator(0), c.Coin(power)))
	return Address(name)
}

// Slash burns a part of a validator's stake, as at the start of a block, for a fault at that height.
func (c *Chain) Slash(validator int, percent, height int64) {
	c.t.Helper()
	record := c.ValidatorRecord(validator)
	must(c.Staking.Slash(c.Context(), must(record.GetConsAddr())(c), height, record.ConsensusPower(sdk.DefaultPowerReduction), math.LegacyNewDecWithPrec(percent, 2)))(c)
}

// ToggleJail jails a validator, or frees one that is jailed.
func (c *Chain) ToggleJail(validator int) {
	c.t.Helper()
	record, toggle := c.ValidatorRecord(validator), c.Staking.Jail
	if record.Jailed {
		toggle = c.Staking.Unjail
	}
	require.NoError(c.t, toggle(c.Context(), must(record.GetConsAddr())(c)))
}

// ValidatorRecord returns what x/staking knows of a validator.
func (c *Chain) ValidatorRecord(validator int) stakingtypes.Validator {
	c.t.Helper()
	return must(c.Staking.GetValidator(c.Context(), must(sdk.ValAddressFromBech32(Validator(validator)))(c)))(c)
}

// FollowMsg lends the sender's stake in parts, as its first delegation or else in place of one. Each choice's
// power is a number of parts.
func (c *Chain) FollowMsg(sender, topic string, set []uint32, choices ...Choice) sdk.Msg {
	c.t.Helper()
	m := c.RedelegateMsg(sender, topic, set, choices...)
	m.Parts, m.Amount = uint32(must(c.Params().Power(m.Amount))(c)), c.Coin(0)
	_, err := c.Query.Delegation(c.Context(), &types.QueryDelegationRequest{Address: sender})
	if topic == "" && errors.Is(err, types.ErrNoDelegation) {
		return &types.MsgDelegate{Sender: sender, Amount: m.Amount, Parts: m.Parts, AnonymitySet: m.AnonymitySet, Vector: m.Vector, Proof: m.Proof}
	}
	return m
}

// Follower returns the record of an account whose power follows its stake.
func (c *Chain) Follower(address string) types.Follower {
	c.t.Helper()
	follower := must(c.Query.Stake(c.Context(), &types.QueryStakeRequest{Address: address}))(c).Follower
	require.NotNil(c.t, follower, "%s does not follow its stake", address)
	return *follower
}
