// Package ifma takes sixteen elements of BN254's scalar field through a long chain of
// multiplications together, on processors with AVX-512 IFMA.
//
// gnark-crypto's fr.Vector uses the same instructions, but converts to their 52-bit limbs
// and back, and reduces fully, around every product. Here a chain does that once, which
// takes a third of the time. Every caller has another way, with equal results, and the
// build tag noavx leaves the assembly out.
package ifma

import (
	"encoding/binary"
	"math/big"
	"math/bits"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
)

// Lanes is the number of elements in a Vector.
const Lanes = 16

const (
	limbs    = 5
	limbBits = 52
	limbMask = 1<<limbBits - 1
)

// Vector holds each element x as some integer congruent to x·2²⁶⁰ modulo the field's size q.
// A row has one limb of every lane, and the lowest comes first.
//
// The integers must stay below 2²⁶⁰, which is over 84·q. Each method says how large its
// result can be. Products of values below 42·q are below 42·q again, so only sums need care.
type Vector [limbs][Lanes]uint64

// modulus is q in 64-bit words, the lowest first.
var modulus = func() (words [fr.Limbs]uint64) {
	encoded := fr.Modulus().FillBytes(make([]byte, fr.Bytes))
	for i := range words {
		words[i] = binary.BigEndian.Uint64(encoded[fr.Bytes-8*(i+1):])
	}
	return words
}()

// field is what the assembly reads: the limbs of q, and then −1/q modulo 2⁵².
var field = func() (constants [limbs + 1]uint64) {
	*(*[limbs]uint64)(constants[:]) = splitWords(modulus, 0)
	constants[limbs] = 1<<limbBits - new(big.Int).ModInverse(fr.Modulus(), big.NewInt(1<<limbBits)).Uint64()
	return constants
}()

// An fr.Element holds x·2²⁵⁶, so its integer is that of x/16 here.
var (
	sixteenth = Repeat(new(fr.Element).Inverse(new(fr.Element).SetUint64(16)))
	one       = Repeat(new(fr.Element).SetOne())
)

// Repeat returns x in every lane, below q.
func Repeat(x *fr.Element) (v Vector) {
	scaled := fr.NewElement(16)
	for limb, value := range splitWords(*scaled.Mul(&scaled, x), 0) {
		for lane := range Lanes {
			v[limb][lane] = value
		}
	}
	return v
}

// Load sets v to at most Lanes elements, and zeros after them. The result is below 16·q.
func (v *Vector) Load(elements []fr.Element) {
	*v = Vector{}
	for lane := range elements {
		for limb, value := range splitWords(elements[lane], 4) {
			v[limb][lane] = value
		}
	}
}

// Store sets at most Lanes elements from the first lanes of v.
func (v *Vector) Store(elements []fr.Element) {
	var w Vector
	w.Mul(v, &sixteenth)
	for lane := range elements {
		elements[lane] = belowModulus([fr.Limbs]uint64{
			w[0][lane] | w[1][lane]<<52,
			w[1][lane]>>12 | w[2][lane]<<40,
			w[2][lane]>>24 | w[3][lane]<<28,
			w[3][lane]>>36 | w[4][lane]<<16,
		})
	}
}

// Mul sets v to a·b. If those are below α·q and β·q, the result is below (α·β/84 + 1)·q.
func (v *Vector) Mul(a, b *Vector) { mul(v, a, b, &field) }

// Add sets v to a + b, and reduces nothing.
func (v *Vector) Add(a, b *Vector) { add(v, a, b) }

// Reduce brings v below 2·q.
func (v *Vector) Reduce() { v.Mul(v, &one) }

// splitWords returns the limbs of w·2^shift, for a shift of at most 4.
func splitWords(w [fr.Limbs]uint64, shift uint) [limbs]uint64 {
	return [limbs]uint64{
		w[0] << shift & limbMask,
		(w[0]>>(52-shift) | w[1]<<(12+shift)) & limbMask,
		(w[1]>>(40-shift) | w[2]<<(24+shift)) & limbMask,
		(w[2]>>(28-shift) | w[3]<<(36+shift)) & limbMask,
		w[3] >> (16 - shift),
	}
}

// belowModulus reduces an integer that is below 2·q.
func belowModulus(w [fr.Limbs]uint64) (less [fr.Limbs]uint64) {
	var borrow uint64
	for i := range w {
		less[i], borrow = bits.Sub64(w[i], modulus[i], borrow)
	}
	if borrow != 0 {
		return w
	}
	return less
}
