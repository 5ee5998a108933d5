package blind

import (
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

// This is the comparison of Damgård, Geisler and Krøigaard. For a value v and a
// mask r, the committee opens z = v + 2^ℓ + r. Bit ℓ of v + 2^ℓ says whether v ≥ 0,
// and it is z_ℓ xor r_ℓ xor the borrow from the ℓ low bits of z − r. The list has a
// zero exactly when r_ℓ equals that borrow, so it tells their xor and neither.

// maskedSums returns Enc(v + 2^ℓ + r) for each comparison.
func (d decoded) maskedSums() elgamal.Vector {
	sums, offset := make(elgamal.Vector, d.size), elgamal.Plain(1<<d.valueBits)
	for i := range sums {
		var mask elgamal.Ciphertext
		for _, bit := range slices.Backward(d.work[i*d.maskBits:][:d.maskBits]) {
			mask = mask.Add(mask).Add(bit)
		}
		sums[i] = d.value(i).Add(offset).Add(mask)
	}
	return sums
}

// MaskedSums returns, in step Solve, each masked sum times the generator, and a
// bound on the sums. [elgamal.WideDiscreteLogs] finds them.
func (t Tally) MaskedSums() (points []elgamal.Point, bound uint64, err error) {
	d, err := t.load(elgamal.ParseTrustedVector)
	if err != nil {
		return nil, 0, err
	}
	if t.Step != Solve {
		return nil, 0, fmt.Errorf("%w: there are no sums to solve in step %s", ErrEarly, t.Step)
	}
	points, err = d.combineShares()
	return points, 1<<d.maskBits + 2<<d.valueBits, err
}

// Solution returns the move that posts the masked sums.
func (t Tally) Solution(sums []uint64) Move {
	move := t.newMove()
	move.Sums = sums
	return move
}

func (d decoded) verifySums(sums []uint64) error {
	opened, err := d.combineShares()
	if err != nil {
		return err
	}
	for i, sum := range sums {
		if !elgamal.Plain(sum).C2.Equal(opened[i]) {
			return fmt.Errorf("%w: comparison %d does not open to %d", ErrSum, i, sum)
		}
	}
	return nil
}

// lists returns, for each comparison, with s = 1 − 2·r_ℓ and d_i = Σ (r_j xor z_j) over i < j < ℓ,
//
//	c_i = s + r_i − z_i + 3·d_i  for i from ℓ − 1 down to 0,  and  c_−1 = s − 1 + 3·d_−1
//
// Each gets randomness that hashes the finished masks. Without it, the last member
// to flip could make a first point the identity, and no stir would then be accepted.
func (d decoded) lists(sums []uint64) elgamal.Vector {
	h := elgamal.ScalarFromWide(transcript.New("kite/blind/list/v1").Bytes(d.digest()).Wide())
	zero := elgamal.Ciphertext{C1: elgamal.BaseMulVarTime(h), C2: d.Key.MulVarTime(h)}
	lists := make(elgamal.Vector, 0, d.size*d.listLength())
	for i, sum := range sums {
		mask := d.work[i*d.maskBits:][:d.maskBits]
		// base is s + 3·d_i.
		base := zero.Add(one).Sub(mask[d.valueBits]).Sub(mask[d.valueBits])
		for place, bit := range slices.Backward(mask[:d.valueBits]) {
			difference, differs := bit, bit
			if sum>>place&1 == 1 {
				difference, differs = bit.Sub(one), one.Sub(bit)
			}
			lists = append(lists, base.Add(difference))
			base = base.Add(differs).Add(differs).Add(differs)
		}
		lists = append(lists, base.Sub(one))
	}
	return lists
}

// answer reports whether the value is 0 or more, from its masked sum and its opened list.
func (s shape) answer(sum uint64, list []elgamal.Point) bool {
	return (sum>>s.valueBits&1 == 1) == slices.ContainsFunc(list, elgamal.Point.IsIdentity)
}
