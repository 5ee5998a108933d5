package blind

import (
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// maskSecrets are one member's, for one attempt at the step Mask.
type maskSecrets struct {
	// swaps has a 0 or 1 for each match, and flips for each bit.
	swaps, flips []int
	// noise re-randomises the sides, and then the bits.
	noise []elgamal.Scalar
}

func (s shape) swap() rotation { return rotation{length: 2 * s.sideWidth, stride: s.sideWidth} }

func (d decoded) drawMask() maskSecrets {
	secrets := maskSecrets{flips: randomIndices(len(d.work), 2), noise: curvelist.RandomScalars(len(d.sides) + len(d.work))}
	if d.sideWidth > 0 {
		secrets.swaps = d.swap().draw(d.size)
	}
	return secrets
}

// masked returns the sides and then the bits, as a member posts them.
func (d decoded) masked(secrets maskSecrets) elgamal.Vector {
	out := d.swap().apply(d.sides, secrets.swaps)
	for i, bit := range d.work {
		out = append(out, elgamal.Vector{bit, one.Sub(bit)}[secrets.flips[i]])
	}
	return out.Rerandomize(d.Key, secrets.noise)
}

func (d decoded) mask(ctx transcript.Context, secrets maskSecrets) Move {
	out, move := d.masked(secrets), d.newMove()
	move.Data = out.Bytes()
	move.Proof = d.proveMask(bind(ctx, move), out, secrets)
	return move
}

func (d decoded) proveMask(bound binding, out elgamal.Vector, secrets maskSecrets) []byte {
	witnesses := d.swap().witnesses(bound, secrets.swaps, secrets.noise)
	for i, flip := range secrets.flips {
		witnesses = append(witnesses, choice{index: flip, randomness: secrets.noise[len(d.sides)+i]})
	}
	return d.maskClaim(bound, out).prove(bound, witnesses)
}

func (d decoded) verifyMask(bound binding, move Move) error {
	out, err := parsePosted(move.Data)
	if err != nil {
		return err
	}
	return d.maskClaim(bound, out).verify(bound, move.Proof)
}

// maskClaim says that each match was kept or swapped, and that each bit b became b or 1 − b.
func (d decoded) maskClaim(bound binding, out elgamal.Vector) choices {
	var swaps []elgamal.Vector
	if d.sideWidth > 0 {
		swaps = d.swap().groups(bound, d.sides, out)
	}
	flips := make([]elgamal.Vector, len(d.work))
	for i, bit := range out[len(d.sides):] {
		flips[i] = elgamal.Vector{bit.Sub(d.work[i]), bit.Add(d.work[i]).Sub(one)}
	}
	return choices{key: d.Key, groups: slices.Concat(swaps, flips)}
}
