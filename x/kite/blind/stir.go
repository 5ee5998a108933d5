package blind

import (
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// stirSecrets are one member's, for one attempt at the step Stir. The factors hide
// every entry but a zero, and the offsets hide where in its list that was.
type stirSecrets struct {
	factors, noise []elgamal.Scalar
	offsets        []int
}

func (s shape) spin() rotation { return rotation{length: s.listLength(), stride: 1} }

func (d decoded) drawStir() stirSecrets {
	return stirSecrets{factors: curvelist.RandomScalars(len(d.work)), noise: curvelist.RandomScalars(len(d.work)), offsets: d.spin().draw(d.size)}
}

// stirred returns the scaled lists and then the rotated ones, as a member posts them.
func (d decoded) stirred(secrets stirSecrets) elgamal.Vector {
	scaled := scale(d.work, secrets.factors)
	return slices.Concat(scaled, d.spin().apply(scaled, secrets.offsets).Rerandomize(d.Key, secrets.noise))
}

func (d decoded) stir(ctx transcript.Context, secrets stirSecrets) Move {
	out, move := d.stirred(secrets), d.newMove()
	move.Data = out.Bytes()
	move.Proof = d.proveStir(bind(ctx, move), out, secrets)
	return move
}

func (d decoded) proveStir(bound binding, out elgamal.Vector, secrets stirSecrets) []byte {
	scaled, rotated := d.stirClaims(bound, out)
	return append(scaled.prove(bound, secrets.factors), rotated.prove(bound, d.spin().witnesses(bound, secrets.offsets, secrets.noise))...)
}

func (d decoded) verifyStir(bound binding, move Move) error {
	out, err := parsePosted(move.Data)
	if err != nil {
		return err
	}
	scaled, rotated := d.stirClaims(bound, out)
	split := scalingSize(len(d.work))
	if err := scaled.verify(bound, move.Proof[:split]); err != nil {
		return err
	}
	return rotated.verify(bound, move.Proof[split:])
}

func (d decoded) stirClaims(bound binding, out elgamal.Vector) (scaling, choices) {
	scaled, rotated := out[:len(d.work)], out[len(d.work):]
	return scaling{in: d.work, out: scaled}, choices{key: d.Key, groups: d.spin().groups(bound, scaled, rotated)}
}
