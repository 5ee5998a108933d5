package threshold

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// relation claims knowledge of secrets x that satisfy some linear equations
// between points. Every proof of this package is Schnorr's protocol for one:
//
//	commitments  R = Σ nonce·base, for each equation
//	challenge    c = H(transcript, equations, commitments)
//	responses    z = nonce + c·x, for each secret
//
// The proof is c and the responses. The verifier recovers R = Σ z·base − c·image
// and hashes again. A secret has one response however often it appears, which is
// what ties equations together.
type relation struct {
	// transcript holds the label, the context and the rest of the statement.
	// Proving and verifying append to it, so a relation is used once.
	transcript *transcript.Transcript
	secrets    int
	equations  []equation
}

// equation is image = Σ x[term.secret]·term.base.
type equation struct {
	image elgamal.Point
	terms []term
}

type term struct {
	secret int
	base   elgamal.Point
}

// discreteLog is the equation image = x[secret]·base.
func discreteLog(image elgamal.Point, secret int, base elgamal.Point) equation {
	return equation{image: image, terms: []term{{secret: secret, base: base}}}
}

func (r relation) prove(secrets ...elgamal.Scalar) []byte {
	nonces := curvelist.RandomScalars(r.secrets)
	commitments := make([]elgamal.Point, len(r.equations))
	for i, eq := range r.equations {
		for _, t := range eq.terms {
			commitments[i] = commitments[i].Add(t.base.MulSecret(nonces[t.secret]))
		}
	}
	challenge := r.challenge(commitments)
	proof := challenge.Bytes()
	for i, secret := range secrets {
		proof = append(proof, nonces[i].Add(challenge.Mul(secret)).Bytes()...)
	}
	return proof
}

func (r relation) verify(p sigmaProof) error {
	commitments := make([]elgamal.Point, len(r.equations))
	for i, eq := range r.equations {
		points, scalars := []elgamal.Point{eq.image.Neg()}, []elgamal.Scalar{p.challenge}
		for _, t := range eq.terms {
			points, scalars = append(points, t.base), append(scalars, p.responses[t.secret])
		}
		commitments[i] = elgamal.MultiMulVarTime(points, scalars)
	}
	if !r.challenge(commitments).Equal(p.challenge) {
		return ErrInvalidProof
	}
	return nil
}

func (r relation) challenge(commitments []elgamal.Point) elgamal.Scalar {
	for i, eq := range r.equations {
		r.transcript.Bytes(eq.image.Bytes()).Bytes(commitments[i].Bytes())
		for _, t := range eq.terms {
			r.transcript.Uint64(uint64(t.secret)).Bytes(t.base.Bytes())
		}
	}
	return elgamal.ScalarFromWide(r.transcript.Wide())
}

type sigmaProof struct {
	challenge elgamal.Scalar
	responses []elgamal.Scalar
}

// parseProof does no curve work, so verifiers call it first.
func parseProof(b []byte, secrets int) (sigmaProof, error) {
	scalars, err := curvelist.ParseProof(b, 1+secrets)
	if err != nil {
		return sigmaProof{}, err
	}
	return sigmaProof{challenge: scalars[0], responses: scalars[1:]}, nil
}

func checkLength(name string, b []byte, want int) error {
	if len(b) != want {
		return fmt.Errorf("%s: %w: %d bytes, want %d", name, elgamal.ErrLength, len(b), want)
	}
	return nil
}
