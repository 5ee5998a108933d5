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
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/internal/snark"
)

// The circuits, each with the fingerprint that its key files carry.
var (
	FoldCircuit  = snark.NewCircuit("fold", "bd115ce6fe8efc6bd95c57cbbf57aeb8eb4742907e37becda385a634129b0d16", func() frontend.Circuit { return new(Fold) })
	TallyCircuit = snark.NewCircuit("tally", "7a632aa538017b92177b82ee2b55ca6aa030998800922d5e47ae4f65d9c5cc42", func() frontend.Circuit { return new(Tally) })
	NoiseCircuit = snark.NewCircuit("noise", "842e14d50d0d0ff8b96650408b3f5249a9b172afc7183be34433e1a8ddba92cb", func() frontend.Circuit { return new(Noise) })
)

// All returns the circuits that a chain needs keys for.
func All() []*snark.Circuit { return []*snark.Circuit{FoldCircuit, TallyCircuit, NoiseCircuit} }
