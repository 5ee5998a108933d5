package testchain

import (
	"github.com/stretchr/testify/require"

	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Genesis is a chain's exported state.
type Genesis struct {
	Bank *banktypes.GenesisState
	Kite *types.GenesisState
	// Staking is read only by a chain made [WithValidators].
	Staking *stakingtypes.GenesisState
	// Gov is read only by a chain that has x/gov.
	Gov *govv1.GenesisState
}

// Export returns the state as it reads back from a genesis file, so a test may change it freely.
func (c *Chain) Export() Genesis {
	c.t.Helper()
	exported := must(c.Keeper.ExportGenesis(c.Context()))(c)
	var kite types.GenesisState
	require.NoError(c.t, types.UnmarshalFile(c.Codec, must(c.Codec.MarshalJSON(exported))(c), &kite))
	genesis := Genesis{Bank: c.Bank.ExportGenesis(c.Context()), Kite: &kite}
	if c.staked {
		genesis.Staking = c.Staking.ExportGenesis(c.Context())
	}
	if c.gov != noGov {
		genesis.Gov = new(govv1.GenesisState)
		c.Codec.MustUnmarshalJSON(c.govModule().ExportGenesis(c.Context(), c.Codec), genesis.Gov)
	}
	return genesis
}

// Import starts a new chain from genesis, at this chain's height and time. Its members keep their secrets.
func (c *Chain) Import(genesis Genesis, chainID string) (*Chain, error) {
	c.t.Helper()
	next := c.blank(c.t)
	next.ChainID = chainID
	ctx, commit := next.outsideBlock().CacheContext()
	next.Bank.InitGenesis(ctx, genesis.Bank)
	if next.staked {
		next.importStaking(ctx, genesis)
	}
	if next.gov != noGov {
		next.govModule().InitGenesis(ctx, next.Codec, next.Codec.MustMarshalJSON(genesis.Gov))
	}
	if err := next.Keeper.InitGenesis(ctx, genesis.Kite); err != nil {
		return nil, err
	}
	commit()
	return next, nil
}

// Restart returns the chain that this one's export starts, under chainID.
func (c *Chain) Restart(chainID string) *Chain {
	c.t.Helper()
	return must(c.Import(c.Export(), chainID))(c)
}
