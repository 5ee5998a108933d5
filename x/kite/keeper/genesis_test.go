package keeper_test

import (
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestExportAndImportInEveryPhase(t *testing.T) {
	slow(t)
	const id = 1
	holder, random := testchain.Address("holder"), rand.NewChaCha8([32]byte{})
	steps := []func(*testchain.Chain){
		func(c *testchain.Chain) { c.MustDeliver(c.JoinMsg(members[0])) },
		func(c *testchain.Chain) { c.FinishPhase(); c.MustDeliver(c.BadDealMsg(members[2], members[1])) },
		func(c *testchain.Chain) { c.FinishPhase(); c.MustDeliver(c.ComplainMsg(members[1], members[2])) },
		func(c *testchain.Chain) { c.FinishKeygen() },
		func(c *testchain.Chain) {
			c.Fund(treasury, c.Coin(9))
			c.Delegate(c.Account("holder", 10), to(0, 10))
			c.Redelegate(holder, "grants", to(1, 6), to(2, 4))
			e := proposal(t, pay(c, treasury, 4))
			e.Topic, e.PrivateBallots, e.Disclosure = "grants", true, types.DISCLOSURE_TOTALS
			c.CreateElection(e)
		},
		func(c *testchain.Chain) { c.StartElection(id); c.Vote(delegates[1], id, no) },
		func(c *testchain.Chain) {
			c.Vote(delegates[1], id, yes)
			c.Vote(delegates[2], id, no)
			c.MustDeliver(&types.MsgUnregister{Sender: delegates[2]})
			c.UpdateParams(noisy(time.Hour, 0))
			c.EndBlock()
			c.MustDeliver(c.NoiseMsg(members[0], 1, random))
		},
		func(c *testchain.Chain) { c.FinishRelease(1, random); c.CloseVoting(id) },
		func(c *testchain.Chain) {
			c.MustDeliver(c.ClaimMsg(members[0], id))
			c.MustDeliver(c.ShareMsg(members[1], id))
		},
		func(c *testchain.Chain) { c.MustDeliver(c.ShareMsg(members[0], id)) },
		func(c *testchain.Chain) { c.MustDeliver(c.ReportMsg(id)) },
		func(c *testchain.Chain) {
			c.EndBlockAt(c.Election(id).Execution.ExecuteAfter)
			c.MustDeliver(&types.MsgExecute{Sender: stranger, ElectionId: id})
			c.MustDeliver(&types.MsgUndelegate{Sender: holder})
		},
	}
	c := newChain(t, testchain.BeforeKeygen())
	for i, step := range steps {
		step(c)
		next := c.Restart(c.ChainID + "x")
		require.Equal(t, c.Hash(), next.Hash(), "after step %d", i)
		c = next
	}
	require.Equal(t, []uint64{8, 7, 0}, c.Election(id).Result.Totals)
	for address, want := range map[string]uint64{holder: 10, stranger: 4, treasury: 5, testchain.Escrow(): 3, testchain.Address("creator"): 10} {
		requireBalance(t, c, address, want)
	}
}

// busyChain has something of every kind in its state.
func busyChain(tb testing.TB) *testchain.Chain {
	c := testchain.New(tb, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3))
	c.Delegate(c.Account("holder", 10), to(0, 10))
	c.Redelegate(testchain.Address("holder"), "grants", to(1, 10))
	c.Tally(voted(c, open))
	c.Vote(delegates[0], c.OpenElection(election{PrivateBallots: true}), yes)
	c.UpdateParams(noisy(time.Hour, 0))
	c.EndBlock()
	return c
}

// Every later release must import this file, which is an export of busyChain, and let its holder leave.
func TestFormat1StillImports(t *testing.T) {
	file, err := os.ReadFile("testdata/genesis-v1.json")
	require.NoError(t, err)
	c := newChain(t)
	genesis := testchain.Genesis{Bank: banktypes.DefaultGenesisState(), Kite: new(types.GenesisState)}
	require.NoError(t, c.Codec.UnmarshalJSON(file, genesis.Kite))
	genesis.Bank.Balances = []banktypes.Balance{{Address: testchain.Escrow(), Coins: sdk.NewCoins(c.Coin(26))}}
	imported, err := c.Import(genesis, "later")
	require.NoError(t, err)
	require.Equal(t, []uint64{3, 2, 11}, imported.Election(1).Result.Totals)
	imported.MustDeliver(&types.MsgUndelegate{Sender: testchain.Address("holder")})
	requireBalance(t, imported, testchain.Address("holder"), 10)
}

func FuzzGenesis(f *testing.F) { fuzzGenesis(f, busyChain(f)) }

func fuzzGenesis(f *testing.F, c *testchain.Chain) {
	genesis := c.Export()
	f.Add(c.Codec.MustMarshal(genesis.Kite))
	f.Add(c.Codec.MustMarshal(types.DefaultGenesis()))
	f.Fuzz(func(t *testing.T, encoded []byte) {
		var state types.GenesisState
		if state.Unmarshal(encoded) != nil {
			return
		}
		if imported, err := c.Fork(t).Import(testchain.Genesis{Bank: genesis.Bank, Kite: &state}, c.ChainID); err == nil {
			imported.EndBlock()
			require.NoError(t, imported.Export().Kite.Validate())
		}
	})
}

// FuzzMessage fails on any panic in a handler, and on any change that a refused message leaves.
func FuzzMessage(f *testing.F) {
	c := busyChain(f)
	closed := voted(c, open)
	c.CloseVoting(closed)
	c.MustDeliver(c.ClaimMsg(members[0], closed))
	c.MustDeliver(&types.MsgReshare{Authority: treasury, Threshold: 2, Members: members})
	c.FinishPhase()
	voting := c.OpenElection(election{PrivateBallots: true})
	fuzzMessages(f, c,
		c.DelegateMsg(c.Account("other", 5), nil, to(0, 5)), c.VoteMsg(delegates[0], voting, yes), c.ShareMsg(members[0], closed), c.DealMsg(members[0]),
		&types.MsgUndelegate{Sender: testchain.Address("holder")}, &types.MsgRegister{Sender: c.Account("new", 5), Stake: c.Coin(5), Name: "new"},
		&election{Sender: c.Account("creator", 10), Title: "?", Options: []string{"a", "b"}, Ranks: 2},
		&types.MsgUpdateParams{Authority: treasury, Params: c.Params()},
	)
}

func fuzzMessages(f *testing.F, c *testchain.Chain, seeds ...sdk.Msg) {
	for _, msg := range seeds {
		encoded, err := c.Codec.MarshalInterface(msg)
		require.NoError(f, err)
		f.Add(encoded)
	}
	before := c.Hash()
	f.Fuzz(func(t *testing.T, encoded []byte) {
		var msg sdk.Msg
		if c.Codec.UnmarshalInterface(encoded, &msg) != nil || msg == nil {
			return
		}
		fork := c.Fork(t)
		if _, err := fork.Deliver(msg); err != nil {
			require.Equal(t, before, fork.Hash())
		}
		fork.EndBlock()
	})
}
