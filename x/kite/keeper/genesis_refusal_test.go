package keeper_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

type (
	genesis = types.GenesisState
	// damages are keyed by a part of the error that each must get, since a later check would often refuse it too.
	damages = map[string]func(*genesis)
)

func requireRefusals(t *testing.T, c *testchain.Chain, all damages) {
	t.Helper()
	c.Restart(c.ChainID)
	for want, damage := range all {
		t.Run(want, func(t *testing.T) {
			fork := c.Fork(t)
			exported := fork.Export()
			damage(exported.Kite)
			_, err := fork.Import(exported, c.ChainID)
			require.ErrorIs(t, err, types.ErrInvalidGenesis)
			require.ErrorContains(t, err, want)
		})
	}
}

func TestGenesisWithBadDelegatesOrDelegationsIsRefused(t *testing.T) {
	slow(t)
	c := busyChain(t)
	requireRefusals(t, c, damages{
		"this release reads versions 1 to":        func(g *genesis) { g.Version++ },
		"delegate 2: its slot is out of order":    func(g *genesis) { g.Delegates[2].Address = g.Delegates[1].Address },
		"delegate 1: its slot is out of order":    func(g *genesis) { g.Delegates[0].Name, g.Delegates[1].Name = "a", "A" },
		"not a lower-case bech32 address":         func(g *genesis) { g.Delegates[0].Address = "alice" },
		"more elections than there were":          func(g *genesis) { g.Delegates[0].ElectionsVoted = 9 },
		"an inactive delegate's stake":            func(g *genesis) { g.Delegates[0].Active = false },
		"the bank gives the escrow account":       func(g *genesis) { g.Delegates[0].Stake = g.Delegates[0].Stake.MulRaw(2) },
		"slot 2: " + types.ErrUnknownSlot.Error(): func(g *genesis) { g.Delegates = g.Delegates[:2] },
		types.ErrRoleConflict.Error():             func(g *genesis) { g.Delegations[0].Delegator = delegates[0] },
		`": repeated`:                             func(g *genesis) { g.Delegations = slices.Insert(g.Delegations, 0, g.Delegations[0]) },
		"must come after a general one":           func(g *genesis) { g.Delegations = g.Delegations[1:] },
		"it has no amount":                        func(g *genesis) { g.Delegations[0].Amount = math.Int{} },
		"its id is not the hash":                  func(g *genesis) { g.Delegations[0].Id = g.Delegations[1].Id },
		"there is no committee key 7":             func(g *genesis) { g.Delegations[0].KeyId = 7 },
		"delegation 0":                            func(g *genesis) { g.Delegations = g.Delegations[:1]; g.Delegations[0].Amount = c.Coin(1).Amount },
		"there are 20001 active delegates": func(g *genesis) {
			for slot := uint32(3); slot <= 20_000; slot++ {
				g.Delegates = append(g.Delegates, types.Delegate{Slot: slot, Address: testchain.Address(fmt.Sprint(slot)), Active: true, Stake: c.Coin(1).Amount})
			}
		},
	})
}

func TestGenesisWithAPartLeftOutIsRefused(t *testing.T) {
	requireRefusals(t, busyChain(t), damages{
		"does not fit the present committee's":  func(g *genesis) { g.Committees = nil },
		"3 dealers have dealt, but there are 2": func(g *genesis) { g.Deals = g.Deals[1:] },
		"more elections than there were":        func(g *genesis) { g.Elections = g.Elections[1:] },
		"started, yet lacks": func(g *genesis) {
			g.Elections[1].Snapshot = nil
			// Otherwise the delegates' participation would give the loss away first.
			for i := range g.Delegates {
				g.Delegates[i].SnapshotsCounted, g.Delegates[i].ElectionsEligible, g.Delegates[i].ElectionsVoted = 0, 0, 0
			}
		},
	})
}

func TestGenesisWithBadKeysIsRefused(t *testing.T) {
	slow(t)
	requireRefusals(t, busyChain(t), damages{
		"no circuit keys of version 1":     func(g *genesis) { g.CircuitKeys = nil },
		"circuit keys 1: repeated":         func(g *genesis) { g.CircuitKeys = append(g.CircuitKeys, g.CircuitKeys[0]) },
		"stand where version 1 belongs":    func(g *genesis) { g.CircuitKeys[0].Version++ },
		"got 2 keys":                       func(g *genesis) { g.CircuitKeys[0].Keys = g.CircuitKeys[0].Keys[:2] },
		"no key for the fold circuit":      func(g *genesis) { g.CircuitKeys[0].Keys[0].Circuit = "other" },
		"a ceremony's keys need its":       func(g *genesis) { g.CircuitKeys[0].TestKeys = false },
		"needs a verifying key of at most": func(g *genesis) { g.CircuitKeys[0].Keys[0].ChunkHashes = nil },
		"has a hash that is not 32 bytes":  func(g *genesis) { g.CircuitKeys[0].Keys[0].ProvingKeyHash = nil },
		"the fold verifying key":           func(g *genesis) { g.CircuitKeys[0].Keys[0].VerifyingKey = nil },
		"is missing":                       func(g *genesis) { g.KeyChunks = g.KeyChunks[1:] },
		"is empty, too large or repeated":  func(g *genesis) { g.KeyChunks = append(g.KeyChunks, g.KeyChunks[0]) },
	})
}

func TestGenesisWithABadCommitteeIsRefused(t *testing.T) {
	c := busyChain(t)
	c.Reshare(1, members[4])
	c.MustDeliver(&types.MsgReshare{Authority: treasury, Threshold: 2, Members: members[:2]})
	c.FinishPhase()
	c.MustDeliver(c.DealMsg(members[4]))
	other := elgamal.Generator().Bytes()
	requireRefusals(t, c, damages{
		"committee 1: repeated":                     func(g *genesis) { g.Committees[1].Epoch = 1 },
		"does not follow the one before":            func(g *genesis) { g.Committees[1].Epoch++ },
		"changes the public key but not the key id": func(g *genesis) { g.Committees[1].PublicKey, g.Committees[1].Members[0].PublicShare = other, other },
		"its public key is not a valid point":       func(g *genesis) { g.Committees[0].PublicKey = elgamal.Point{}.Bytes() },
		"an index out of order":                     func(g *genesis) { g.Committees[0].Members[1].Index = 1 },
		"do not give its public key":                func(g *genesis) { g.Committees[0].Members[2].PublicShare = other },
		`committee 1: "alice"`:                      func(g *genesis) { g.Committees[0].Members[2].Address = "alice" },
		"but no round":                              func(g *genesis) { g.Keygen = nil },
		"does not fit the present committee's":      func(g *genesis) { g.Keygen.Round-- },
		"its purpose or phase":                      func(g *genesis) { g.Keygen.Purpose = 9 },
		"without having joined":                     func(g *genesis) { g.Keygen.Candidates[0].TransportKey = nil },
		"a transport key":                           func(g *genesis) { g.Keygen.Candidates[0].TransportKey = []byte{1} },
		"not those that its purpose calls for":      func(g *genesis) { g.Keygen.Dealers[0].Index++ },
		"but there are 0 deals":                     func(g *genesis) { g.Deals = nil },
		"not a dealer's":                            func(g *genesis) { g.Deals[0].Dealer = stranger },
		"deal 1: ":                                  func(g *genesis) { g.Deals[0].ChainId = "other" },
	})
}

func TestGenesisWithABadElectionIsRefused(t *testing.T) {
	c := busyChain(t)
	c.CreateElection(open)
	const ended, voting, pending = 0, 1, 2
	type record = types.ElectionRecord
	in := func(at int, damage func(*record)) func(*genesis) {
		return func(g *genesis) { damage(&g.Elections[at]) }
	}
	foreign := sdk.MustBech32ifyAddressBytes("other", make([]byte, 20))
	later := c.Fork(t)
	later.ReplaceKey(1, members[0])
	replaced := later.Export().Kite
	replaceKey := func(g *genesis) {
		g.Committees, g.Keygen, g.Deals = replaced.Committees, replaced.Keygen, replaced.Deals
	}
	requireRefusals(t, c, damages{
		"stands where election 3 belongs":          in(pending, func(r *record) { r.Election.Id++ }),
		"power of slot 1: no such delegate":        func(g *genesis) { g.Delegates[1].Address = stranger },
		foreign:                                    in(pending, func(r *record) { r.Election.Creator = foreign }),
		"the bank gives the escrow account":        in(pending, func(r *record) { r.Election.Deposit = c.Coin(11) }),
		"its deposit is not a valid amount":        in(pending, func(r *record) { r.Election.Deposit.Amount = math.NewInt(-1) }),
		"deposit: " + types.ErrWrongDenom.Error():  in(pending, func(r *record) { r.Election.Deposit.Denom = "uatom" }),
		"its options, ranks, kind and disclosure":  in(pending, func(r *record) { r.Election.Options = nil }),
		"election 3: election: its phase":          in(pending, func(r *record) { r.Election.Phase = types.PHASE_STARTING }),
		"election 1: election: its phase":          in(ended, func(r *record) { r.Election.Result = nil }),
		"its execution does not follow":            in(ended, func(r *record) { r.Election.Execution = new(types.Execution) }),
		"never started, yet has":                   in(pending, func(r *record) { r.Tally = new(types.Tally) }),
		"started, yet lacks":                       in(voting, func(r *record) { r.Snapshot.ElectionId = 1 }),
		"snapshot: there is no committee key":      in(ended, func(r *record) { r.Snapshot.KeyId++ }),
		"open under a key that has been replaced":  replaceKey,
		"its total power is 2^48 or more":          in(voting, func(r *record) { r.Snapshot.TotalPower = 1 << 48 }),
		"power of slot 0: repeated":                in(voting, func(r *record) { r.Powers[1] = r.Powers[0] }),
		"power of slot 2: ":                        in(voting, func(r *record) { r.Powers[2].Ciphertext = nil }),
		"it counts 2 ballots":                      in(voting, func(r *record) { r.Tally.Ballots++ }),
		"ballot of slot 0: repeated":               in(ended, func(r *record) { r.Ballots[1] = r.Ballots[0] }),
		"its voter is not in the snapshot":         in(voting, func(r *record) { r.Ballots[0].Slot = 7 }),
		"it is for another election":               in(ended, func(r *record) { r.Ballots[0].ElectionId = 2 }),
		"a public ballot has only choices":         in(ended, func(r *record) { r.Ballots[0].Vector = r.Tally.Cells }),
		"a private ballot has a vector":            in(voting, func(r *record) { r.Ballots[0].Proof = nil }),
		"a tallied result needs a proof":           in(ended, func(r *record) { r.Tally.Proof = nil }),
		"but no turn":                              in(ended, func(r *record) { r.Tally.Turn = nil }),
		"there is no committee of epoch 2":         in(ended, func(r *record) { r.Tally.Turn.Epoch++ }),
		"it is before the vote's end":              in(voting, func(r *record) { r.Tally.Turn = &types.Turn{Epoch: 1} }),
		"its reporter or cycle":                    in(ended, func(r *record) { r.Tally.Turn.Reporter = stranger }),
		"more than the threshold":                  in(ended, func(r *record) { r.Shares = append(r.Shares, r.Shares[0]) }),
		"not a member's, repeated or out of order": in(ended, func(r *record) { r.Shares[1] = r.Shares[0] }),
		"election 1: result: ":                     in(ended, func(r *record) { r.Election.Result.Totals[0]++ }),
		"there are 257 open elections": func(g *genesis) {
			for id := uint64(4); id <= 258; id++ {
				g.Elections = append(g.Elections, *edited(&g.Elections[pending], func(r *record) { r.Election.Id = id }))
			}
		},
	})
}

func TestGenesisWithBadNoisyFiguresIsRefused(t *testing.T) {
	slow(t)
	c := busyChain(t)
	for _, member := range members[:2] {
		c.MustDeliver(c.NoiseMsg(member, 1, rand.NewChaCha8([32]byte{})))
	}
	c.MustDeliver(c.ReleaseShareMsg(members[0], 1))
	requireRefusals(t, c, damages{
		"release 1: repeated":          func(g *genesis) { g.Releases = append(g.Releases, g.Releases[0]) },
		"no such committee":            func(g *genesis) { g.Releases[0].Release.Epoch++ },
		"name one started election":    func(g *genesis) { g.Releases[0].Release.ElectionId = 2 },
		"its law or total power":       func(g *genesis) { g.Releases[0].Release.Law.Draws-- },
		"its noise is from a stranger": func(g *genesis) { g.Releases[0].Release.NoiseFrom[0] = stranger },
		"came before all its noise":    func(g *genesis) { g.Releases[0].Release.NoiseFrom = members[:1] },
		"release 1: share 1: ":         func(g *genesis) { g.Releases[0].Shares[0].ChainId = "other" },
		"noisy power of slot 9":        func(g *genesis) { g.NoisyPowers = []types.NoisyPower{{Slot: 9}} },
		"interim tally of election 9":  func(g *genesis) { g.InterimTallies = []types.InterimTally{{ElectionId: 9, Totals: []int64{1}}} },
	})
}
