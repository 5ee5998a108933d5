package elgamal

import "math/big"

// digitCount is how many signed digits a number of the given length needs. One
// spare bit keeps the top digit from carrying.
func digitCount(bits, width int) int { return bits/width + 1 }

// signedDigits writes v ≥ 0 in base 2^width, lowest digit first, with digits in
// (−2^(width−1), 2^(width−1)]. Negating a point is free, so signed digits halve
// every table. The width is at most 14. With no spare bit, the top digit reaches 2^width.
func signedDigits(digits []int16, v *big.Int, width int) {
	var encoded [blindedBits/8 + 1]byte
	unread := v.FillBytes(encoded[:])
	var buffer, carry int32
	buffered := 0
	for i := range digits {
		for ; buffered < width && len(unread) > 0; buffered += 8 {
			buffer |= int32(unread[len(unread)-1]) << buffered
			unread = unread[:len(unread)-1]
		}
		digit := buffer&(1<<width-1) + carry
		buffer >>= width
		buffered -= width
		carry = (digit + 1<<(width-1) - 1) >> width
		digits[i] = int16(digit - carry<<width)
	}
	digits[len(digits)-1] += int16(carry << width)
}

// cheapestWidth returns the digit width at which a method costs least, given
// its cost for a number of digits and of table entries.
func cheapestWidth(bits int, costOf func(places, entries int) int) (width, cost int) {
	const widest = 12
	for w := 2; w <= widest; w++ {
		if c := costOf(digitCount(bits, w), 1<<(w-1)); width == 0 || c < cost {
			width, cost = w, c
		}
	}
	return width, cost
}

// Costs in field multiplications, for choosing methods and digit widths.
const (
	addendCost = 7
	addCost    = 10
	entryCost  = addCost + 7 // a table entry is also normalized and prepared
)
