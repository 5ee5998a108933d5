package relation

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/snark"
)

// Randomize encrypts each entry afresh, and returns the randomness that it used.
func Randomize(plain elgamal.Vector, publicKey elgamal.Point) (vector elgamal.Vector, randomness []elgamal.Scalar) {
	randomness = make([]elgamal.Scalar, len(plain))
	for i := range randomness {
		randomness[i] = elgamal.RandomScalar()
	}
	return plain.Rerandomize(publicKey, randomness), randomness
}

// FoldScalars returns Σ coefficients[i]·scalars[i], over all the scalars.
func FoldScalars(coefficients, scalars []elgamal.Scalar) (sum elgamal.Scalar) {
	for i, s := range scalars {
		sum = sum.Add(s.Mul(coefficients[i]))
	}
	return sum
}

// ParseVectorProof decodes the proof of a vector of n entries, for an n that the
// caller has bounded. It checks every length before it touches a point.
func ParseVectorProof(commitment, points, vector []byte, n int) (*snark.Proof, error) {
	if want := n * elgamal.CiphertextSize; len(vector) != want {
		return nil, fmt.Errorf("%w: a vector of %d entries has %d bytes, not %d", elgamal.ErrLength, n, want, len(vector))
	}
	return snark.ParseProof(commitment, points)
}
