// Package testchain runs Kite in memory, for tests that need the real state machine but no node.
//
// A [Chain] has an IAVL store, the auth, bank and kite keepers, staking and x/gov if asked for, and the SDK's routers. It has no
// consensus, signatures or fees: whoever a message names as its signer has sent it. It also plays honest
// users and committee members, with real proofs. A method whose name ends in Msg returns the message
// without sending it, so that a test can tamper with it first; the others send, and fail the test if the
// chain refuses.
//
// A proof takes about a tenth of a second. Prepare a state once, and give each test a [Chain.Fork].
package testchain

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/address"
	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/std"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/gov"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// DefaultChainID names a new chain.
	DefaultChainID = "kite-test"
	// DefaultBlockGas is a new chain's block gas limit, and the most that one message may use.
	DefaultBlockGas = 100_000_000

	faucetAccount = "faucet"
)

// T is the part of a test that a Chain reports to. *testing.T, *testing.B and *rapid.T all have it.
type T interface {
	require.TestingT
	Helper()
}

// Chain is one chain, in the middle of a block. It is not safe for concurrent use, but its forks are
// independent, and it may be forked from several goroutines while nothing changes it.
type Chain struct {
	// ChainID, Height, Time and BlockGas describe the present block. A test may set them.
	ChainID  string
	Height   int64
	Time     time.Time
	BlockGas uint64

	Codec  codec.Codec
	Keeper *keeper.Keeper
	Bank   bankkeeper.BaseKeeper
	// Staking is nil unless the chain was made [WithValidators].
	Staking *stakingkeeper.Keeper
	// Gov is nil unless the chain was made [WithGov] or [WithStockGov].
	Gov *govkeeper.Keeper
	// Query sends requests and responses through their wire encoding.
	Query types.QueryClient

	t      T
	actors *actors
	staked bool
	gov    govKind
	// modules has x/gov's module alone.
	modules  *module.Manager
	accounts authkeeper.AccountKeeper
	store    storetypes.CommitMultiStore
	router   *baseapp.MsgServiceRouter
}

// New starts a chain with [Params], test keys and a committee of 2 of 3 whose key is ready.
func New(tb testing.TB, options ...Option) *Chain {
	tb.Helper()
	s := settings{genesis: types.DefaultGenesis(), pairs: testkeys.Pairs(tb), threshold: 2, members: Members(3)}
	s.genesis.Params = Params()
	for _, option := range options {
		option(&s)
	}
	players := &actors{provingKeys: map[circuits.Name]*circuits.ProvingKey{}}
	for _, name := range circuits.Names() {
		players.provingKeys[name] = testkeys.Proving(tb, name)
	}
	origin := Chain{
		ChainID: DefaultChainID, Height: 1, Time: time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC),
		BlockGas: DefaultBlockGas, t: tb, actors: players, staked: s.validators > 0, gov: s.gov,
	}
	c, err := origin.Import(s.build(), DefaultChainID)
	require.NoError(tb, err)
	c.createValidators(s.validators)
	if !s.skipKeygen {
		c.FinishKeygen()
	}
	return c
}

// Fork returns a copy of the chain that reports to t. Hooks and send restrictions are not copied.
func (c *Chain) Fork(t T) *Chain {
	t.Helper()
	fork, source := c.blank(t), *c
	source.t = t
	for _, key := range storeKeys {
		target := fork.store.GetKVStore(key)
		for _, entry := range source.Entries(key.Name()) {
			target.Set(entry.Key, entry.Value)
		}
	}
	return fork
}

// Address returns the account address that belongs to a name, the same in every run.
func Address(name string) string {
	hash := sha256.Sum256([]byte(name))
	return sdk.AccAddress(hash[:20]).String()
}

// Members returns the addresses of "member0" and those after it.
func Members(n int) []string { return Addresses("member", n) }

// Addresses returns the addresses of n names: the prefix followed by 0, 1 and so on.
func Addresses(prefix string, n int) []string {
	addresses := make([]string, n)
	for i := range addresses {
		addresses[i] = Address(fmt.Sprint(prefix, i))
	}
	return addresses
}

// Treasury returns the treasury's address. It is also the chain's authority.
func Treasury() string { return types.TreasuryAddress().String() }

// Escrow returns the escrow account's address.
func Escrow() string { return types.EscrowAddress().String() }

var (
	authKey    = storetypes.NewKVStoreKey(authtypes.StoreKey)
	bankKey    = storetypes.NewKVStoreKey(banktypes.StoreKey)
	kiteKey    = storetypes.NewKVStoreKey(types.StoreKey)
	stakingKey = storetypes.NewKVStoreKey(stakingtypes.StoreKey)
	govKey     = storetypes.NewKVStoreKey(govtypes.StoreKey)
	storeKeys  = []*storetypes.KVStoreKey{authKey, bankKey, kiteKey, stakingKey, govKey}
)

// The SDK's modules print addresses with the process's prefix, so the chain uses that too.
func addressPrefix() string { return sdk.GetConfig().GetBech32AccountAddrPrefix() }

var sharedCodec = sync.OnceValue(func() codec.Codec {
	cdc := codectestutil.CodecOptions{AccAddressPrefix: addressPrefix(), ValAddressPrefix: sdk.GetConfig().GetBech32ValidatorAddrPrefix()}.NewCodec()
	std.RegisterInterfaces(cdc.InterfaceRegistry())
	authtypes.RegisterInterfaces(cdc.InterfaceRegistry())
	banktypes.RegisterInterfaces(cdc.InterfaceRegistry())
	stakingtypes.RegisterInterfaces(cdc.InterfaceRegistry())
	gov.AppModuleBasic{}.RegisterInterfaces(cdc.InterfaceRegistry())
	types.RegisterInterfaces(cdc.InterfaceRegistry())
	return cdc
})

// blank returns a chain at the same block, with new keepers and an empty store.
func (c *Chain) blank(t T) *Chain {
	t.Helper()
	cdc := sharedCodec()
	next := &Chain{
		ChainID: c.ChainID, Height: c.Height, Time: c.Time, BlockGas: c.BlockGas, Codec: cdc,
		t: t, actors: c.actors, staked: c.staked, gov: c.gov, store: newStore(), router: baseapp.NewMsgServiceRouter(),
	}
	// IAVL's fast index sorts every uncommitted write for each iterator, and this store is seldom committed.
	next.store.SetIAVLDisableFastNode(true)
	for _, key := range storeKeys {
		next.store.MountStoreWithDB(key, storetypes.StoreTypeIAVL, nil)
	}
	require.NoError(t, next.store.LoadLatestVersion())

	permissions := map[string][]string{types.EscrowAccount: nil, types.TreasuryAccount: nil, faucetAccount: {authtypes.Minter}}
	for _, pool := range []string{stakingtypes.BondedPoolName, stakingtypes.NotBondedPoolName, keyRotationPool, govtypes.ModuleName} {
		permissions[pool] = []string{authtypes.Burner, authtypes.Staking}
	}
	accounts := authkeeper.NewAccountKeeper(cdc, runtime.NewKVStoreService(authKey), authtypes.ProtoBaseAccount,
		permissions, address.NewBech32Codec(addressPrefix()), addressPrefix(), Treasury())
	next.Bank = bankkeeper.NewBaseKeeper(cdc, runtime.NewKVStoreService(bankKey), accounts,
		map[string]bool{Escrow(): true}, Treasury(), log.NewNopLogger())
	next.Keeper = keeper.NewKeeper(cdc, runtime.NewKVStoreService(kiteKey), accounts, next.Bank, next.router, Treasury())
	next.Keeper.SetHost(host{next})

	next.router.SetInterfaceRegistry(cdc.InterfaceRegistry())
	banktypes.RegisterMsgServer(next.router, bankkeeper.NewMsgServerImpl(next.Bank))
	types.RegisterMsgServer(next.router, keeper.NewMsgServer(next.Keeper))
	if next.accounts = accounts; next.staked {
		next.wireStaking()
	}
	queries := baseapp.NewGRPCQueryRouter()
	queries.SetInterfaceRegistry(cdc.InterfaceRegistry())
	if next.gov != noGov {
		next.wireGov(queries)
	}
	types.RegisterQueryServer(queries, keeper.NewQueryServer(next.Keeper))
	next.Query = types.NewQueryClient(connection{next, queries})
	return next
}

// Entry is a key in a store, with its value. Neither may be changed.
type Entry struct{ Key, Value []byte }

// Entries lists, in order, all that a store holds: "acc", "bank", "gov", "kite" or "staking".
func (c *Chain) Entries(storeName string) []Entry {
	c.t.Helper()
	at := slices.IndexFunc(storeKeys, func(key *storetypes.KVStoreKey) bool { return key.Name() == storeName })
	require.NotEqual(c.t, -1, at, "there is no store %q", storeName)
	var entries []Entry
	iterator := c.store.GetKVStore(storeKeys[at]).Iterator(nil, nil)
	for ; iterator.Valid(); iterator.Next() {
		entries = append(entries, Entry{iterator.Key(), iterator.Value()})
	}
	require.NoError(c.t, iterator.Close())
	return entries
}

// Hash is a digest of all that the kite and bank stores hold, whatever the order it was written in.
func (c *Chain) Hash() [sha256.Size]byte {
	hash := sha256.New()
	for _, entry := range slices.Concat(c.Entries(types.StoreKey), c.Entries(banktypes.StoreKey)) {
		hash.Write(fmt.Appendf(nil, "%d,%d:", len(entry.Key), len(entry.Value)))
		hash.Write(entry.Key)
		hash.Write(entry.Value)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

// Put writes straight to the kite store, past every check.
func (c *Chain) Put(key, value []byte) { c.store.GetKVStore(kiteKey).Set(key, value) }

// Delete removes a key straight from the kite store.
func (c *Chain) Delete(key []byte) { c.store.GetKVStore(kiteKey).Delete(key) }

// Commit saves the IAVL trees, as a node does after each block. Only a benchmark needs it.
func (c *Chain) Commit() { c.store.Commit() }

// Reopen commits, and loads the store as a node does by default: with IAVL's fast index, so that a read walks no tree.
func (c *Chain) Reopen() {
	c.t.Helper()
	c.Commit()
	c.store.SetIAVLDisableFastNode(false)
	require.NoError(c.t, c.store.LoadLatestVersion())
}

// must unwraps a call that honest play never makes fail, as in must(f())(c).
func must[V any](value V, err error) func(*Chain) V {
	return func(c *Chain) V {
		c.t.Helper()
		require.NoError(c.t, err)
		return value
	}
}
