package govcount_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/core/address"

	addresscodec "github.com/cosmos/cosmos-sdk/codec/address"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/gov"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/govcount"
	"github.com/kitevote/kite/x/kite/types"
)

// addresses is as much of x/auth as it takes to make x/gov's keeper.
type addresses struct{ govtypes.AccountKeeper }

func (addresses) GetModuleAddress(name string) sdk.AccAddress {
	return authtypes.NewModuleAddress(name)
}
func (addresses) AddressCodec() address.Codec {
	return addresscodec.NewBech32Codec(sdk.Bech32MainPrefix)
}

func manager(endBlockers ...string) *module.Manager {
	return &module.Manager{Modules: map[string]any{"gov": gov.AppModule{}}, OrderEndBlockers: endBlockers}
}

func TestAWronglyWiredHostIsTold(t *testing.T) {
	origin := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithValidators(1), testchain.WithStockGov())
	attach := func(c *testchain.Chain, staking *stakingkeeper.Keeper, hooks bool) {
		count := govcount.New(c.Keeper, staking)
		keeper := govkeeper.NewKeeper(c.Codec, runtime.NewKVStoreService(storetypes.NewKVStoreKey("gov")), addresses{}, c.Bank, nil, nil,
			govtypes.DefaultConfig(), testchain.GovAuthority(), count.Tally)
		if hooks {
			keeper.SetHooks(count.Hooks())
		}
		require.NoError(t, count.Attach(manager("gov", "kite"), keeper))
	}
	on := origin.Fork(t)
	attach(on, on.Staking, true)
	on.UpdateParams(func(p *types.Params) { p.CountForGov = true })

	for advice, wire := range map[string]func(*testchain.Chain){
		"govcount.New":            func(*testchain.Chain) {},
		"call the count's Attach": func(c *testchain.Chain) { govcount.New(c.Keeper, c.Staking) },
		"another tally function": func(c *testchain.Chain) {
			require.NoError(t, govcount.New(c.Keeper, c.Staking).Attach(manager("gov", "kite"), c.Gov))
		},
		"x/gov lacks":     func(c *testchain.Chain) { attach(c, c.Staking, false) },
		"x/staking lacks": func(c *testchain.Chain) { attach(c, new(stakingkeeper.Keeper), true) },
	} {
		t.Run(advice, func(t *testing.T) {
			c := origin.Fork(t)
			wire(c)
			c.EndBlock()
			turnOn := &types.MsgChangeParams{Authority: testchain.Treasury(), Changes: []types.ParamChange{{Name: "count_for_gov", Value: "true"}}}
			refused(t, c, turnOn, types.ErrGovWiring)

			// A release that breaks the wiring of a chain that counts stops at its first block.
			broken := on.Fork(t)
			wire(broken)
			require.ErrorContains(t, broken.Keeper.EndBlock(broken.Context()), advice)
		})
	}
}

func TestAttachNeedsTheStockModuleAndBothEndBlockers(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithValidators(1), testchain.WithStockGov(), testchain.BeforeKeygen())
	count, attached := govcount.New(c.Keeper, c.Staking), manager("gov", "kite")
	require.ErrorContains(t, count.Attach(manager("gov"), c.Gov), `add "kite"`)
	require.ErrorContains(t, count.Attach(manager("kite"), c.Gov), `add "gov"`)
	require.ErrorIs(t, count.Attach(attached, nil), types.ErrGovWiring)
	require.NoError(t, count.Attach(attached, c.Gov))
	require.ErrorContains(t, count.Attach(attached, c.Gov), "call it once")
}
