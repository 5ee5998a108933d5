package gadget

import (
	"math/big"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	native "github.com/consensys/gnark-crypto/ecc/bn254/fr/poseidon2"
)

// hashesAtOnce spreads the fixed cost of a call to the vector unit, and fits the first-level cache.
const hashesAtOnce = 256

var roundKeys = sync.OnceValue(func() [][]fr.Element {
	return native.NewParameters(hashWidth, fullRounds, partialRounds).RoundKeys
})

// Coefficients returns [Coefficient] for each index in [from, to). It takes many
// hashes through each round together, since an fr.Vector adds with no branches, and
// multiplies eight elements at once on processors with AVX-512 IFMA.
func Coefficients(seed fr.Element, from, to int) []*big.Int {
	coefficients := make([]*big.Int, 0, to-from)
	for ; from < to; from += hashesAtOnce {
		var room [4][hashesAtOnce]fr.Element
		n := min(hashesAtOnce, to-from)
		indices := fr.Vector(room[0][:n])
		s := states{left: room[1][:n], right: room[2][:n], spare: room[3][:n]}
		for i := range n {
			indices[i].SetUint64(uint64(from + i))
			s.left[i], s.right[i] = seed, indices[i]
		}
		s.permute()
		s.right.Add(s.right, indices)
		for _, digest := range s.right {
			coefficients = append(coefficients, lowBits(digest))
		}
	}
	return coefficients
}

// states are those of many Poseidon2 permutations of width 2.
type states struct{ left, right, spare fr.Vector }

// permute follows gnark-crypto's Permutation, whose partial rounds have one key.
func (s states) permute() {
	s.mixFull()
	for _, keys := range roundKeys() {
		s.substitute(s.left, &keys[0])
		if len(keys) == hashWidth {
			s.substitute(s.right, &keys[1])
			s.mixFull()
		} else {
			s.mixPartial()
		}
	}
}

// substitute sets x to (x + key)⁵.
func (s states) substitute(x fr.Vector, key *fr.Element) {
	for i := range s.spare {
		s.spare[i] = *key
	}
	x.Add(x, s.spare)
	s.spare.Mul(x, x)
	s.spare.Mul(s.spare, s.spare)
	x.Mul(x, s.spare)
}

// mixFull multiplies by the matrix [2 1; 1 2].
func (s states) mixFull() {
	s.spare.Add(s.left, s.right)
	s.left.Add(s.left, s.spare)
	s.right.Add(s.right, s.spare)
}

// mixPartial multiplies by the matrix [2 1; 1 3].
func (s states) mixPartial() {
	s.spare.Add(s.left, s.right)
	s.left.Add(s.left, s.spare)
	s.right.Add(s.right, s.right)
	s.right.Add(s.right, s.spare)
}
