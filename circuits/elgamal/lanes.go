package elgamal

import "github.com/consensys/gnark-crypto/ecc/bn254/fr"

// Decoding a point is two long exponentiations, whose steps are the same for every
// point. So a batch takes each step together, in the lanes of an fr.Vector, which
// gnark-crypto multiplies eight at once on processors with AVX-512 IFMA. Others gain too,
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
