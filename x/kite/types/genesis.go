package types

import (
	"crypto/sha256"
	"slices"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
)

// GenesisVersion is the format of GenesisState that this release writes. It reads every earlier one.
const GenesisVersion = 3

// DefaultGenesis has default params, and neither circuit keys nor a committee. A chain needs both
// before anyone can delegate: see SetKeys and SetCommittee.
func DefaultGenesis() *GenesisState {
	return &GenesisState{Version: GenesisVersion, Params: DefaultParams(sdk.DefaultBondDenom)}
}

// SetKeys puts key pairs in force. An empty ceremonyDigest marks them as test keys. Earlier verifying
// keys stay, since stored proofs name them.
func (g *GenesisState) SetKeys(pairs []circuits.KeyPair, ceremonyDigest []byte) {
	keys, chunks := NewCircuitKeys(pairs)
	g.KeyChunks = chunks
	slices.SortFunc(g.KeyChunks, func(a, b []byte) int {
		hashA, hashB := sha256.Sum256(a), sha256.Sum256(b)
		return slices.Compare(hashA[:], hashB[:])
	})
	g.CircuitKeys = append(g.CircuitKeys, CircuitKeys{
		Version:        uint64(len(g.CircuitKeys)) + 1,
		TestKeys:       len(ceremonyDigest) == 0,
		CeremonyDigest: ceremonyDigest,
		Keys:           keys,
	})
}

// SetCommittee has members make a new key when the chain starts. On an exported genesis that has a
// key already, it does what MsgReplaceKey does.
func (g *GenesisState) SetCommittee(threshold uint32, members []string) {
	keygen := NewKeygen(g.Keygen.GetRound()+1, KEYGEN_PURPOSE_NEW_KEY, threshold, members)
	g.Keygen, g.Deals = &keygen, nil
}

// AddDelegate registers a new delegate. The bank's genesis must give EscrowAddress the stake.
func (g *GenesisState) AddDelegate(address, name string, stake math.Int) {
	delegate := Delegate{Address: address, Name: name, Stake: stake, Active: true, SnapshotsCounted: g.Snapshots()}
	if n := len(g.Delegates); n > 0 {
		delegate.Slot = g.Delegates[n-1].Slot + 1
	}
	g.Delegates = append(g.Delegates, delegate)
}

// Snapshots is the number of elections that have a snapshot.
func (g *GenesisState) Snapshots() (n uint64) {
	for i := range g.Elections {
		if g.Elections[i].Snapshot != nil {
			n++
		}
	}
	return n
}

// Staked is the sum of the delegates' stakes and the general delegations, in a valid state.
func (g *GenesisState) Staked() math.Int {
	sum := math.ZeroInt()
	for _, delegate := range g.Delegates {
		sum = sum.Add(delegate.Stake)
	}
	for _, delegation := range g.Delegations {
		if delegation.Topic == "" {
			sum = sum.Add(delegation.Amount)
		}
	}
	return sum
}

// Locked is all that escrow owes in a valid state: what is staked, and the deposits and fees that it holds.
func (g *GenesisState) Locked() math.Int {
	sum := g.Staked()
	for i := range g.Elections {
		sum = sum.Add(g.Elections[i].escrowed())
	}
	for _, record := range g.Reads {
		sum = sum.Add(record.Read.Fee.Amount)
	}
	return sum
}
