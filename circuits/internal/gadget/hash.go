package gadget

import (
	"math/big"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	native "github.com/consensys/gnark-crypto/ecc/bn254/fr/poseidon2"
	"github.com/consensys/gnark/frontend"
	"github.com/consensys/gnark/std/permutation/poseidon2"
)

// gnark's default is 6 full and 50 partial rounds. A wider margin against
// algebraic attacks costs only 30 constraints a call.
const (
	hashWidth     = 2
	fullRounds    = 8
	partialRounds = 56
)

// CoefficientBits is the size of a folding coefficient, and so the security
// level of the folding.
const CoefficientBits = 128

// restBits is what a field element has above a coefficient, less its top bit.
const restBits = fr.Bits - CoefficientBits - 1

var permutation = sync.OnceValue(func() *native.Permutation {
	return native.NewPermutation(hashWidth, fullRounds, partialRounds)
})

// compress is Poseidon2's two-to-one function, as gnark's gadget computes it.
func compress(left, right fr.Element) fr.Element {
	state := [hashWidth]fr.Element{left, right}
	_ = permutation().Permutation(state[:]) // fails only for another width
	return *right.Add(&right, &state[1])
}

// Hasher computes Poseidon2 in a circuit.
type Hasher struct {
	api         frontend.API
	permutation *poseidon2.Permutation
}

// NewHasher returns a Hasher that adds its constraints to api.
func NewHasher(api frontend.API) (Hasher, error) {
	p, err := poseidon2.NewPoseidon2FromParameters(api, hashWidth, fullRounds, partialRounds)
	return Hasher{api: api, permutation: p}, err
}

// Layout lists the sizes, in bits, of the values under a commitment.
type Layout []int

// pack calls absorb for each run of values that fits one field element.
func (l Layout) pack(absorb func(from, to int)) {
	from, bits := 0, 0
	for i, size := range l {
		if bits+size >= fr.Bits {
			absorb(from, i)
			from, bits = i, 0
		}
		bits += size
	}
	absorb(from, len(l))
}

// Commit packs the values into field elements and hashes them onto the salt.
func Commit(layout Layout, salt fr.Element, values []fr.Element) fr.Element {
	state := salt
	layout.pack(func(from, to int) {
		var packed, shift fr.Element
		for i := from; i < to; i++ {
			shift.SetBigInt(PowerOfTwo(layout[i]))
			packed.Mul(&packed, &shift).Add(&packed, &values[i])
		}
		state = compress(state, packed)
	})
	return state
}

// Commit is the function Commit in a circuit. It also asserts that each value
// has the size that the layout gives it: only then is the packing one-to-one.
func (h Hasher) Commit(layout Layout, salt frontend.Variable, values []frontend.Variable) frontend.Variable {
	state := salt
	layout.pack(func(from, to int) {
		packed := frontend.Variable(0)
		for i := from; i < to; i++ {
			AssertBits(h.api, values[i], layout[i])
			packed = h.api.Add(h.api.Mul(packed, PowerOfTwo(layout[i])), values[i])
		}
		state = h.permutation.Compress(state, packed)
	})
	return state
}

// Coefficient returns the low 128 bits of Poseidon2(seed, index).
func Coefficient(seed fr.Element, index int) *big.Int {
	digest := compress(seed, fr.NewElement(uint64(index)))
	b := digest.Bytes()
	return new(big.Int).SetBytes(b[fr.Bytes-CoefficientBits/8:])
}

// Coefficient is the function Coefficient in a circuit.
//
// Plain bits could spell the digest plus the modulus p, and so give the prover a
// second coefficient. With M = ⌊p/2^128⌋, the digest is instead written as
//
//	low + 2^128·(rest + top·(M − 2^125)),  low < 2^128, rest < 2^125, top < 2
//
// which reaches every integer below M·2^128 ≤ p and no other, so low is unique.
// A digest from M·2^128 up has no proof; its chance is below 2^-125.
func (h Hasher) Coefficient(seed, index frontend.Variable) (frontend.Variable, error) {
	api := h.api
	digest := h.permutation.Compress(seed, index)
	parts, err := api.NewHint(SplitHint, 3, digest)
	if err != nil {
		return nil, err
	}
	low, rest, top := parts[0], parts[1], parts[2]
	AssertBits(api, low, CoefficientBits)
	AssertBits(api, rest, restBits)
	api.AssertIsBoolean(top)
	high := api.Add(rest, api.Mul(top, topWeight()))
	api.AssertIsEqual(api.Add(low, api.Mul(high, PowerOfTwo(CoefficientBits))), digest)
	return low, nil
}

// topWeight returns M − 2^125.
func topWeight() *big.Int {
	m := new(big.Int).Rsh(fr.Modulus(), CoefficientBits)
	return m.Sub(m, PowerOfTwo(restBits))
}

// SplitHint cuts a digest into the low, rest and top of [Hasher.Coefficient].
func SplitHint(_ *big.Int, in, out []*big.Int) error {
	low, rest, top := out[0], out[1], out[2]
	rest.DivMod(in[0], PowerOfTwo(CoefficientBits), low)
	top.SetUint64(0)
	if rest.BitLen() > restBits {
		top.SetUint64(1)
		rest.Sub(rest, topWeight())
	}
	return nil
}
