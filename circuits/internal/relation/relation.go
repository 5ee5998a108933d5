// Package relation defines Kite's three circuits. Each struct lists the public
// and the private inputs, and its Define method the constraints between them.
//
// The circuits trust the form of their public inputs: that points lie in the
// subgroup, that a base holds the right multiples, and that counts and flags are
// in range. Packages fold, tally and noise build those inputs, and nothing else
// may verify a proof.
//
// Any change to the constraints voids every deployed key.
package relation

import (
	"errors"

	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/internal/gadget"
	"github.com/kitevote/kite/circuits/internal/snark"
)

// The circuits, each with the fingerprint that its key files carry.
var (
	FoldCircuit  = snark.NewCircuit("fold", "b361430536d6f2535fd166962d338730c5924cbdd0ba0a4d2d8518d3bb649ccc", func() frontend.Circuit { return new(Fold) })
	TallyCircuit = snark.NewCircuit("tally", "fcaf76c8e17a5b265b4a51117785d0a40bf26f5ab695a9b54925538c076c7743", func() frontend.Circuit { return new(Tally) })
	NoiseCircuit = snark.NewCircuit("noise", "07b87c9736151b1ee909161fc060dd4f18429de6073c11197080956f4d80d48f", func() frontend.Circuit { return new(Noise) })
)

// All returns the circuits that a chain needs keys for.
func All() []*snark.Circuit { return []*snark.Circuit{FoldCircuit, TallyCircuit, NoiseCircuit} }

func newGadgets(api frontend.API) (gadget.Hasher, gadget.Curve, error) {
	hasher, hasherErr := gadget.NewHasher(api)
	curve, curveErr := gadget.NewCurve(api)
	return hasher, curve, errors.Join(hasherErr, curveErr)
}
