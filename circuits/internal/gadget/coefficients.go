package gadget

import (
	"math/big"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	native "github.com/consensys/gnark-crypto/ecc/bn254/fr/poseidon2"

	"github.com/kitevote/kite/circuits/internal/ifma"
)

var roundKeys = sync.OnceValue(func() (rounds [][]ifma.Vector) {
	for _, keys := range native.NewParameters(hashWidth, fullRounds, partialRounds).RoundKeys {
		round := make([]ifma.Vector, len(keys))
		for i := range keys {
			round[i] = ifma.Repeat(&keys[i])
		}
		rounds = append(rounds, round)
	}
	return rounds
})

// Coefficients returns [Coefficient] for each index in [from, to). Where the
// processor can, it takes many hashes through each round together.
func Coefficients(seed fr.Element, from, to int) []*big.Int {
	coefficients := make([]*big.Int, 0, to-from)
	if !ifma.Available() {
		for index := from; index < to; index++ {
			coefficients = append(coefficients, Coefficient(seed, index))
		}
		return coefficients
	}
	for seeds := ifma.Repeat(&seed); from < to; from += ifma.Lanes {
		var room [2][ifma.Lanes]fr.Element
		n := min(ifma.Lanes, to-from)
		indices, outputs := room[0][:n], room[1][:n]
		for i := range indices {
			indices[i].SetUint64(uint64(from + i))
		}
		s := states{left: seeds}
		s.right.Load(indices)
		s.permute()
		s.right.Store(outputs)
		for i := range outputs {
			coefficients = append(coefficients, lowBits(*outputs[i].Add(&outputs[i], &indices[i])))
		}
	}
	return coefficients
}

// states are those of many Poseidon2 permutations of width 2.
type states struct{ left, right, spare ifma.Vector }

// permute follows gnark-crypto's Permutation, whose partial rounds have one key.
//
// Each side enters a mix below 2·q, so it leaves below 8·q, and is below 9·q with its key.
// Its square is then below 2·q, and so is its fifth power: far from the limit of 84·q.
func (s *states) permute() {
	s.right.Reduce()
	s.mixFull()
	for _, keys := range roundKeys() {
		s.substitute(&s.left, &keys[0])
		if len(keys) == hashWidth {
			s.substitute(&s.right, &keys[1])
			s.mixFull()
		} else {
			s.right.Reduce()
			s.mixPartial()
		}
	}
}

// substitute sets x to (x + key)⁵.
func (s *states) substitute(x, key *ifma.Vector) {
	x.Add(x, key)
	s.spare.Mul(x, x)
	s.spare.Mul(&s.spare, &s.spare)
	x.Mul(x, &s.spare)
}

// mixFull multiplies by the matrix [2 1; 1 2].
func (s *states) mixFull() {
	s.spare.Add(&s.left, &s.right)
	s.left.Add(&s.left, &s.spare)
	s.right.Add(&s.right, &s.spare)
}

// mixPartial multiplies by the matrix [2 1; 1 3].
func (s *states) mixPartial() {
	s.spare.Add(&s.left, &s.right)
	s.left.Add(&s.left, &s.spare)
	s.right.Add(&s.right, &s.right)
	s.right.Add(&s.right, &s.spare)
}
