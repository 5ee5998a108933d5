package keeper_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/keeper/internal/circuitkeys"
	"github.com/kitevote/kite/x/kite/keeper/internal/keygen"
	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/keeper/internal/roster"
	"github.com/kitevote/kite/x/kite/keeper/internal/stake"
	"github.com/kitevote/kite/x/kite/types"
)

// parts are the keeper's parts with no keeper around them, for tests of the invariants that their types state.
type parts struct {
	ctx       sdk.Context
	store     storetypes.KVStore
	params    types.Params
	snapshots uint64

	keys       *circuitkeys.Store
	committees *keygen.Machine
	roster     *roster.Roster
	followers  *stake.Followers
	ledger     *ledger.Ledger
}

func newParts(t *testing.T) *parts {
	t.Helper()
	key := storetypes.NewKVStoreKey(types.StoreKey)
	ctx := testutil.DefaultContext(key, storetypes.NewTransientStoreKey("transient")).
		WithChainID(testchain.DefaultChainID).WithBlockTime(time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC))
	p := &parts{ctx: ctx, store: ctx.MultiStore().GetKVStore(key), params: testchain.Params()}
	params := func(context.Context) (types.Params, error) { return p.params, nil }
	snapshots := func(context.Context) (uint64, error) { return p.snapshots, nil }

	b, cdc := collections.NewSchemaBuilder(runtime.NewKVStoreService(key)), codec.NewProtoCodec(codectypes.NewInterfaceRegistry())
	p.keys = circuitkeys.New(b, cdc, params)
	p.committees = keygen.New(b, cdc, params, func(address string) (string, error) { return address, nil })
	p.roster = roster.New(b, cdc, snapshots)
	p.followers = stake.NewFollowers(b, cdc)
	p.ledger = ledger.New(b, cdc, p.followers, params, snapshots)
	_, err := b.Build()
	require.NoError(t, err)
	return p
}

func (p *parts) wait(d time.Duration) { p.ctx = p.ctx.WithBlockTime(p.ctx.BlockTime().Add(d)) }

// stored is all that the store holds.
func (p *parts) stored() map[string]string {
	all := map[string]string{}
	iterator := p.store.Iterator(nil, nil)
	defer iterator.Close()
	for ; iterator.Valid(); iterator.Next() {
		all[string(iterator.Key())] = string(iterator.Value())
	}
	return all
}

// requireImportRebuilds checks that the sums and indexes are those that the exported records alone lead to.
func (p *parts) requireImportRebuilds(t *testing.T) {
	t.Helper()
	g, next := &types.GenesisState{}, newParts(t)
	require.NoError(t, p.keys.Export(p.ctx, g))
	require.NoError(t, p.roster.Export(p.ctx, g))
	require.NoError(t, p.followers.Export(p.ctx, g))
	require.NoError(t, p.ledger.Export(p.ctx, g))

	require.NoError(t, next.keys.Import(next.ctx, g))
	require.NoError(t, next.roster.Import(next.ctx, g))
	for _, follower := range g.Followers {
		require.NoError(t, next.followers.Add(next.ctx, follower))
	}
	require.NoError(t, next.ledger.Import(next.ctx, g))
	require.Equal(t, next.stored(), p.stored())
}
