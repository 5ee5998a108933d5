package blind

import (
	"crypto/rand"
	"fmt"
	"math/big"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// binding is a digest of a move's whole statement: where and by whom it is made,
// all that it builds on, and all that it posts. Every challenge starts from it.
type binding [32]byte

func bind(ctx transcript.Context, move Move) binding {
	return transcript.New("kite/blind/move/v1").Context(ctx).Bytes(move.Input).Uint64(uint64(move.Turn)).Bytes(move.Data).Sum()
}

func (b binding) challenge(label string, commitments elgamal.Vector) elgamal.Scalar {
	return elgamal.ScalarFromWide(transcript.New(label).Bytes(b[:]).Bytes(commitments.Bytes()).Wide())
}

// powers returns 1, β, …, β^n, for a β that the prover learns only once its move is fixed.
func (b binding) powers(n int) []elgamal.Scalar {
	beta := b.challenge("kite/blind/fold/v1", nil)
	powers := []elgamal.Scalar{elgamal.ScalarFromUint64(1)}
	for i := range n {
		powers = append(powers, powers[i].Mul(beta))
	}
	return powers
}

// choices claims that in each group, one ciphertext X is Enc(0; R). The proof is
// that of Cramer, Damgård and Schoenmakers: a challenge c and a response z for each
// ciphertext, whose commitment is Enc(0; z) − c·X. Each group's challenges must add
// up to the hash of all commitments, which leaves the prover free in all but one.
type choices struct {
	key    elgamal.Point
	groups []elgamal.Vector
}

// choice is the witness for one group.
type choice struct {
	index      int
	randomness elgamal.Scalar
}

const (
	choicesLabel = "kite/blind/choices/v1"
	branchSize   = 2 * elgamal.ScalarSize
)

func (c choices) branches() (n int) {
	for _, group := range c.groups {
		n += len(group)
	}
	return n
}

// prove simulates every branch, the true one too, and then mends that one. So its
// curve work is the same whichever is true.
func (c choices) prove(bound binding, witnesses []choice) []byte {
	challenges, responses := curvelist.RandomScalars(c.branches()), curvelist.RandomScalars(c.branches())
	total := bound.challenge(choicesLabel, c.commitments(challenges, responses))
	first := 0
	for i, group := range c.groups {
		gap, at := total.Sub(sumOf(challenges[first:][:len(group)])), first+witnesses[i].index
		challenges[at], responses[at] = challenges[at].Add(gap), responses[at].Add(gap.Mul(witnesses[i].randomness))
		first += len(group)
	}
	return curvelist.Bytes(slices.Concat(challenges, responses))
}

func (c choices) verify(bound binding, proof []byte) error {
	scalars, err := curvelist.ParseProof(proof, 2*c.branches())
	if err != nil {
		return err
	}
	challenges, responses := scalars[:len(scalars)/2], scalars[len(scalars)/2:]
	total := bound.challenge(choicesLabel, c.commitments(challenges, responses))
	for _, group := range c.groups {
		if !sumOf(challenges[:len(group)]).Equal(total) {
			return ErrProof
		}
		challenges = challenges[len(group):]
	}
	return nil
}

func (c choices) commitments(challenges, responses []elgamal.Scalar) elgamal.Vector {
	products := slices.Concat(c.groups...)
	for i := range products {
		products[i] = products[i : i+1].Fold([]elgamal.Scalar{challenges[i].Neg()})
	}
	return products.Rerandomize(c.key, responses)
}

// scaling claims that both points of each entry of out are those of in, times one
// factor. The proof is Chaum and Pedersen's: a challenge, and a response an entry.
type scaling struct {
	in, out elgamal.Vector
}

const scalingLabel = "kite/blind/scaling/v1"

func scalingSize(entries int) int { return (1 + entries) * elgamal.ScalarSize }

func (s scaling) prove(bound binding, factors []elgamal.Scalar) []byte {
	responses := curvelist.RandomScalars(len(s.in))
	challenge := s.challenge(bound, scale(s.in, responses))
	for i, factor := range factors {
		responses[i] = responses[i].Add(challenge.Mul(factor))
	}
	return append(challenge.Bytes(), curvelist.Bytes(responses)...)
}

func (s scaling) verify(bound binding, proof []byte) error {
	scalars, err := curvelist.ParseProof(proof, 1+len(s.in))
	if err != nil {
		return err
	}
	challenge, responses := scalars[0], scalars[1:]
	commitments := make(elgamal.Vector, len(s.in))
	for i := range commitments {
		commitments[i] = elgamal.Vector{s.in[i], s.out[i]}.Fold([]elgamal.Scalar{responses[i], challenge.Neg()})
	}
	if !s.challenge(bound, commitments).Equal(challenge) {
		return ErrProof
	}
	return nil
}

// challenge hashes the claim too, since a decryption share's has the member's public share, which the binding lacks.
func (s scaling) challenge(bound binding, commitments elgamal.Vector) elgamal.Scalar {
	return bound.challenge(scalingLabel, slices.Concat(s.in, s.out, commitments))
}

func scale(in elgamal.Vector, secrets []elgamal.Scalar) elgamal.Vector {
	out := make(elgamal.Vector, len(in))
	for i, c := range in {
		out[i] = elgamal.Ciphertext{C1: c.C1.MulSecret(secrets[i]), C2: c.C2.MulSecret(secrets[i])}
	}
	return out
}

// parsePosted decodes a member's ciphertexts. A first point at the identity is how a factor of zero, which forges a zero, would show.
func parsePosted(data []byte) (elgamal.Vector, error) {
	posted, err := elgamal.ParseVector(data, len(data)/elgamal.CiphertextSize)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(posted, func(c elgamal.Ciphertext) bool { return c.C1.IsIdentity() }); i >= 0 {
		return nil, fmt.Errorf("%w: ciphertext %d", ErrIdentity, i)
	}
	return posted, nil
}

func sumOf(scalars []elgamal.Scalar) (sum elgamal.Scalar) {
	for _, s := range scalars {
		sum = sum.Add(s)
	}
	return sum
}

// randomIndices returns n uniform numbers below limit.
func randomIndices(n, limit int) []int {
	indices := make([]int, n)
	for i := range indices {
		index, _ := rand.Int(rand.Reader, big.NewInt(int64(limit))) // ends the program rather than return an error
		indices[i] = int(index.Int64())
	}
	return indices
}
