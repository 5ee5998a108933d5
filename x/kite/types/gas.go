package types

import "github.com/kitevote/kite/circuits/fold"

// Gas for work that the store does not meter. It costs more than the SDK's 1,000 gas for a secp256k1
// signature check would suggest, so that a full block is quick; docs/performance.md has the calibration.
const (
	// GasPerProof pays for decoding and checking one Groth16 proof.
	GasPerProof uint64 = 40_000
	// GasPerCheckedPoint pays for a point from a message: decompression, the subgroup check, and its
	// part in the challenge and the fold.
	GasPerCheckedPoint uint64 = 250
	// GasHeldPerEntry is held while a vector's proof is checked, and kept if that fails. Without it, a
	// block could hold far more false vectors than true ones, which go on to pay more than this for storage.
	GasHeldPerEntry uint64 = 2_000
	// GasPerStoredPoint pays for decompressing a point from state.
	GasPerStoredPoint uint64 = 100
	// GasPerMultiplication pays for one scalar multiplication.
	GasPerMultiplication uint64 = 2_000
	// GasPerPowerPage pays for rewriting one page of encrypted powers, which holds PowersPerPage slots.
	// It replaces the store's price, which is for growth: that was paid for when each power was made.
	GasPerPowerPage uint64 = 2_340
	// GasPerPowerUpdate pays for changing one power in such a page.
	GasPerPowerUpdate uint64 = 60
	// GasPerPowerRecord pays, in its place, for a power that may be new to its page.
	GasPerPowerRecord uint64 = 1_200
	// GasPerMultiplierBit pays for multiplying one ciphertext by a number, for each bit of that number.
	GasPerMultiplierBit uint64 = 12
	// GasPerStakeCheck is the least that looking at a follower's stake counts for, in the bound on the end of a block.
	GasPerStakeCheck uint64 = 20_000
	// GasPerBallotLookup pays for looking for one slot's ballot, and taking a holder's part out of it.
	GasPerBallotLookup uint64 = 500
	// GasPerUnitCell pays for reading one cell of a confidential ballot's unit vector, and for its part in a weighted sum.
	GasPerUnitCell uint64 = 400
	// GasPerSnapshotEntry pays for reading, hashing and storing one delegate's power at a block's end.
	GasPerSnapshotEntry uint64 = 7_000
	// GasPerSettlement pays for the transfer of a deposit when its election ends.
	GasPerSettlement uint64 = 25_000
	// GasPerHook is the allowance of each Hooks call. An election's creator prepays it.
	GasPerHook uint64 = 1_000_000

	// ExitStepGas bounds, under any params, each step of leaving one topic at a time. A step reads all of
	// the holder's delegations, one of them twice, and takes two vectors through a power.
	ExitStepGas = baseGas + fold.MaxEntries*(topicsCeiling*readGasPerEntry+2*exitGasPerEntry)

	// readGasPerEntry bounds the store's price for reading a ciphertext and its slot.
	readGasPerEntry = 3 * (64 + 3)
	// exitGasPerEntry bounds the cost of taking one entry out of a power: reading it, decompressing
	// it and updating the power, which may be the only one that changes in its page.
	exitGasPerEntry = readGasPerEntry + 2*GasPerStoredPoint + GasPerPowerUpdate + GasPerPowerPage
	// baseGas bounds what any transaction costs beside its entries.
	baseGas = 500_000
)

// PowersPerPage is how many neighbouring slots share a record in the store. It is a stored format.
const PowersPerPage = 16

// FoldGas is the price of checking a vector of that many ciphertexts and its proof.
func FoldGas(entries uint64) uint64 { return GasPerProof + 2*entries*GasPerCheckedPoint }

// ExitGas bounds the gas of the costliest undelegation: the largest sets, in every topic allowed.
// Each topic's power loses the topic's vector and regains the general one.
func (p Params) ExitGas() uint64 {
	return baseGas + uint64(p.MaxAnonymitySet)*(1+2*uint64(p.MaxTopics))*exitGasPerEntry
}

// StartGas bounds the gas of starting an election with the most active delegates.
func (p Params) StartGas() uint64 { return baseGas + uint64(p.MaxActiveDelegates)*GasPerSnapshotEntry }
