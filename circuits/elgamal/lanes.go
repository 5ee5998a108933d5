package elgamal

import (
	"math/big"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
)

// Decoding a point is two long exponentiations, whose steps are the same for every
// point. So a batch takes each step together, in the lanes of an fr.Vector, which
// multiplies eight elements at once on processors with AVX-512 IFMA. Others gain too,
// since no product waits for the one before it.

// A call to the vector unit has a fixed cost of about ten multiplications. A batch of
// laneBatch ciphertexts hardly feels that, and fewer than minLanes do better without it.
const (
	laneBatch = 64
	maxLanes  = 2 * laneBatch
	minLanes  = 32
)

// lanes is room for one field element of each point of a batch, on the stack.
type lanes [maxLanes]fr.Element

func (l *lanes) first(n int) fr.Vector { return l[:n] }

// mulEach sets products[i] to a[i]·b[i].
func mulEach(products, a, b fr.Vector) {
	if len(products) >= minLanes {
		products.Mul(a, b)
		return
	}
	for i := range products {
		products[i].Mul(&a[i], &b[i])
	}
}

// squareEach squares every element of v, so many times.
func squareEach(v fr.Vector, times int) {
	for range times {
		mulEach(v, v, v)
	}
}

// raiseEach sets powers[i] to bases[i]^exponent, by sliding windows. The exponent
// is public and positive.
func raiseEach(powers, bases fr.Vector, exponent *big.Int) {
	const window = 4
	var odd [1 << (window - 1)]lanes // odd[k] is bases^(2k+1)
	n := copy(odd[0][:], bases)
	mulEach(powers, bases, bases)
	for k := 1; k < len(odd); k++ {
		mulEach(odd[k].first(n), odd[k-1].first(n), powers)
	}

	for unread := exponent.BitLen(); unread > 0; {
		if exponent.Bit(unread-1) == 0 {
			squareEach(powers, 1)
			unread--
			continue
		}
		low := max(unread-window, 0)
		for exponent.Bit(low) == 0 {
			low++
		}
		var digit uint
		for bit := unread - 1; bit >= low; bit-- {
			digit = digit<<1 | exponent.Bit(bit)
		}
		if unread == exponent.BitLen() {
			copy(powers, odd[digit/2].first(n))
		} else {
			squareEach(powers, unread-low)
			mulEach(powers, powers, odd[digit/2].first(n))
		}
		unread = low
	}
}
