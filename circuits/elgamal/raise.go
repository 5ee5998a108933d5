package elgamal

import (
	"math/big"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
)

const (
	windowBits = 4
	oddPowers  = 1 << (windowBits - 1)
)

// exponent is a public, positive exponent, cut into sliding windows from the top.
type exponent struct {
	first   uint // the top window is 2·first + 1
	windows []window
	zeros   int // after the last window
}

// window stands for so many squarings, and then a product with the base to the power 2·half + 1.
type window struct {
	squarings int
	half      uint
}

func newExponent(e *big.Int) exponent {
	var windows []window
	read := e.BitLen()
	for top := read - 1; top >= 0; top-- {
		if e.Bit(top) == 0 {
			continue
		}
		low := max(top+1-windowBits, 0)
		for e.Bit(low) == 0 {
			low++
		}
		var digit uint
		for bit := top; bit >= low; bit-- {
			digit = digit<<1 | e.Bit(bit)
		}
		windows = append(windows, window{squarings: read - low, half: digit / 2})
		top, read = low, low
	}
	return exponent{first: windows[0].half, windows: windows[1:], zeros: read}
}

// raiseEach sets powers[i] to bases[i]^e, for at most maxLanes bases.
func (e exponent) raiseEach(powers, bases fr.Vector) {
	var odd [oddPowers]lanes
	n := copy(odd[0][:], bases)
	mulEach(powers, bases, bases)
	for k := 1; k < len(odd); k++ {
		mulEach(odd[k].first(n), odd[k-1].first(n), powers)
	}
	copy(powers, odd[e.first].first(n))
	for _, w := range e.windows {
		squareEach(powers, w.squarings)
		mulEach(powers, powers, odd[w.half].first(n))
	}
	squareEach(powers, e.zeros)
}
