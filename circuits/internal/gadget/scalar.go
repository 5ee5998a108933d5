package gadget

import (
	"math/big"

	"github.com/consensys/gnark/frontend"
)

// ScalarBits is the size of the subgroup's order.
const ScalarBits = 251

// digitBits is the width of a window. Two bits need more additions, and four
// need lookups that cost more than they save.
const digitBits = 3

// digit is (1 − 2·negative)·(1 + 2·low + 4·high), one of ±1, ±3, ±5 and ±7.
// Odd signed digits halve a window's table, as negating a point is nearly free.
type digit struct {
	low, high, negative frontend.Variable
}

// Scalar is an integer k, held as the base-8 digits of 2k + 1, lowest first.
type Scalar []digit

// NewScalar recodes k, which an honest prover keeps in [0, 2^bits), for bits up
// to ScalarBits.
//
// The digits spell an integer of less than 2^252 in magnitude, and no two of
// those agree modulo the field's size. So if k is known to be in range, the
// Scalar is k. If not, it is still one integer, the same wherever it is used.
func NewScalar(api frontend.API, k frontend.Variable, bits int) (Scalar, error) {
	s := make(Scalar, bits/digitBits+1)
	hinted, err := api.NewHint(RecodeHint, len(s)*digitBits, k)
	if err != nil {
		return nil, err
	}
	for _, bit := range hinted {
		api.AssertIsBoolean(bit)
	}
	terms := make([]frontend.Variable, len(s))
	for i := range s {
		d := digit{low: hinted[digitBits*i], high: hinted[digitBits*i+1], negative: hinted[digitBits*i+2]}
		magnitude := api.Add(1, api.Mul(d.low, 2), api.Mul(d.high, 4))
		s[i], terms[i] = d, api.Mul(d.sign(api), magnitude, PowerOfTwo(digitBits*i))
	}
	api.AssertIsEqual(Sum(api, terms), api.Add(k, k, 1))
	return s, nil
}

func (d digit) sign(api frontend.API) frontend.Variable { return api.Sub(1, d.negative, d.negative) }

// RecodeHint gives low, high and negative for each digit of 2k + 1.
func RecodeHint(_ *big.Int, in, out []*big.Int) error {
	// With each bit b read as 2b − 1, the n bits of k + 2^(n−1) add up to 2k + 1.
	shifted := new(big.Int).Add(in[0], PowerOfTwo(len(out)-1))
	for i := 0; i < len(out); i += digitBits {
		negative := 1 - shifted.Bit(i+2)
		out[i].SetUint64(uint64(shifted.Bit(i) ^ negative))
		out[i+1].SetUint64(uint64(shifted.Bit(i+1) ^ negative))
		out[i+2].SetUint64(uint64(negative))
	}
	return nil
}
