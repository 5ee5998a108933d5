package blind

import (
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
)

// rotation moves each of some lists by a secret multiple of stride. A stir has a
// stride of 1. A swap is a rotation of a match's two sides by the width of one.
type rotation struct {
	length, stride int
}

// draw picks how many strides each list moves by.
func (r rotation) draw(lists int) []int { return randomIndices(lists, r.length/r.stride) }

// apply returns out_i = in_(i+k) for each list, not yet re-randomised.
func (r rotation) apply(in elgamal.Vector, strides []int) (out elgamal.Vector) {
	for i, n := range strides {
		list, k := in[i*r.length:][:r.length], n*r.stride
		out = append(append(out, list[k:]...), list[:k]...)
	}
	return out
}

// groups returns, for each list, A − B_k for each k that it may have moved by, with
//
//	A = Σ β^i·out_i    B_k = Σ β^i·in_(i+k) = β·B_(k+1) + (1 − β^n)·in_k
//
// But for a chance of n²/order, one encrypts 0 only if out is that rotation of in.
func (r rotation) groups(bound binding, in, out elgamal.Vector) (groups []elgamal.Vector) {
	powers := bound.powers(r.length)
	weights, recurrence := powers[:r.length], []elgamal.Scalar{powers[1], powers[0].Sub(powers[r.length])}
	for list := range slices.Chunk(in, r.length) {
		a, b := out[len(groups)*r.length:][:r.length].Fold(weights), list.Fold(weights)
		group := make(elgamal.Vector, r.length/r.stride)
		group[0] = a.Sub(b)
		for k := r.length - 1; k >= r.stride; k-- {
			if b = (elgamal.Vector{b, list[k]}).Fold(recurrence); k%r.stride == 0 {
				group[k/r.stride] = a.Sub(b)
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// witnesses goes with groups, for lists that were re-randomised with noise.
func (r rotation) witnesses(bound binding, strides []int, noise []elgamal.Scalar) []choice {
	powers, witnesses := bound.powers(r.length), make([]choice, len(strides))
	for i, n := range strides {
		witnesses[i].index = n
		for j, randomness := range noise[i*r.length:][:r.length] {
			witnesses[i].randomness = witnesses[i].randomness.Add(powers[j].Mul(randomness))
		}
	}
	return witnesses
}
