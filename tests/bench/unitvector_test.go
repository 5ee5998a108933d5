package bench

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

// unitVector is the proof of Zhang, Oliynykov and Balogun (NDSS 2019) that 2^m ciphertexts hold one 1, and zeros.
//
// The prover commits to each bit b_l of the position, and answers a challenge x with z_l = b_l·x + β_l. For an
// entry j, take z_l where j has a 1 and x − z_l where it has a 0: the product p_j(x) has degree m at the position
// alone. An earlier challenge y folds the entries, and the prover encrypts the lower coefficients of
//
//	P(x) = Σ y^j·p_j(x) = Π ((x − z_l) + y^(2^l)·z_l)
//
// It has every saving that we know of which keeps the protocol: that product in place of a sum over the entries,
// one multi-scalar multiplication for all the bits, and Kite's own batched parsing, folding and encryption.
type unitVector struct {
	context   transcript.Context
	publicKey elgamal.Point
	m         int
}

func newUnitVector(entries int) unitVector {
	return unitVector{transcript.Context{ChainID: "kite-1", Sender: "holder"}, committeeKey, bits.Len(uint(entries)) - 1}
}

var (
	scalarOne = elgamal.ScalarFromUint64(1)

	errFalseBits   = errors.New("the position is not made of bits")
	errFalseVector = errors.New("the vector is not the position's")
)

// pedersenBase is hashed to the curve, so that nobody knows its logarithm.
var pedersenBase = func() elgamal.Point {
	for attempt := uint64(0); ; attempt++ {
		digest := transcript.New("kite/bench/pedersen/v1").Uint64(attempt).Sum()
		if p, err := elgamal.ParsePoint(digest[:]); err == nil {
			return p
		}
	}
}()

func pedersen(value, blinding elgamal.Scalar) elgamal.Point {
	return elgamal.MultiMulVarTime([]elgamal.Point{elgamal.Generator(), pedersenBase}, []elgamal.Scalar{value, blinding})
}

func randomScalars(n int) []elgamal.Scalar {
	scalars := make([]elgamal.Scalar, n)
	for i := range scalars {
		scalars[i] = elgamal.RandomScalar()
	}
	return scalars
}

// geometric returns first·ratio^i for each i below n.
func geometric(first, ratio elgamal.Scalar, n int) []elgamal.Scalar {
	terms := make([]elgamal.Scalar, n)
	for i := range terms {
		terms[i], first = first, first.Mul(ratio)
	}
	return terms
}

// begin hashes the statement on its own, since each challenge hashes its whole transcript again.
func (u unitVector) begin(vector []byte) *transcript.Transcript {
	statement := transcript.New("kite/bench/unit-vector/statement/v1").Context(u.context).Bytes(u.publicKey.Bytes()).Bytes(vector).Sum()
	return transcript.New("kite/bench/unit-vector/v1").Bytes(statement[:])
}

func challengeAfter(t *transcript.Transcript, message []byte) elgamal.Scalar {
	return elgamal.ScalarFromWide(t.Bytes(message).Wide())
}

// coefficients weigh the entries and then the encrypted lower coefficients of P.
func (u unitVector) coefficients(x, y elgamal.Scalar) []elgamal.Scalar {
	powers := geometric(scalarOne, x, u.m+1)
	return append(geometric(powers[u.m], y, 1<<u.m), powers[:u.m]...)
}

func (u unitVector) prove(position int) (vector, proof []byte) {
	plain, digits := make(elgamal.Vector, 1<<u.m), make([]elgamal.Scalar, u.m)
	plain[position] = elgamal.Plain(1)
	for l := range digits {
		digits[l] = elgamal.ScalarFromUint64(uint64(position >> l & 1))
	}
	return u.proveClaim(plain, digits)
}

// proveClaim follows the protocol whether or not the digits are bits, and the plaintexts theirs. A proof is
// 3·m commitments, m ciphertexts, and 3·m + 1 scalars.
func (u unitVector) proveClaim(plain elgamal.Vector, digits []elgamal.Scalar) (vector, proof []byte) {
	randomness := randomScalars(len(plain) + u.m)
	vector = plain.Rerandomize(u.publicKey, randomness[:len(plain)]).Bytes()
	alpha, beta, gamma, delta := randomScalars(u.m), randomScalars(u.m), randomScalars(u.m), randomScalars(u.m)
	for l, b := range digits {
		proof = slices.Concat(proof, pedersen(b, alpha[l]).Bytes(), pedersen(beta[l], gamma[l]).Bytes(), pedersen(b.Mul(beta[l]), delta[l]).Bytes())
	}
	t := u.begin(vector)
	y := challengeAfter(t, proof)

	// Each factor of P is x + (y^(2^l) − 1)·z_l.
	polynomial, power := []elgamal.Scalar{scalarOne}, y
	for l, b := range digits {
		scale := power.Sub(scalarOne)
		constant, slope := scale.Mul(beta[l]), scale.Mul(b).Add(scalarOne)
		next := make([]elgamal.Scalar, len(polynomial)+1)
		for k, c := range polynomial {
			next[k], next[k+1] = next[k].Add(c.Mul(constant)), c.Mul(slope)
		}
		polynomial, power = next, power.Mul(power)
	}
	lower := make(elgamal.Vector, u.m)
	for k := range lower {
		lower[k].C2 = elgamal.BaseMulVarTime(polynomial[k])
	}
	encrypted := lower.Rerandomize(u.publicKey, randomness[len(plain):]).Bytes()
	proof = append(proof, encrypted...)
	x := challengeAfter(t, encrypted)

	for l, b := range digits {
		z := b.Mul(x).Add(beta[l])
		proof = slices.Concat(proof, z.Bytes(), alpha[l].Mul(x).Add(gamma[l]).Bytes(), alpha[l].Mul(x.Sub(z)).Add(delta[l]).Bytes())
	}
	var folded elgamal.Scalar
	for i, c := range u.coefficients(x, y) {
		folded = folded.Add(c.Mul(randomness[i]))
	}
	return vector, append(proof, folded.Bytes()...)
}

// verify starts from bytes and checks every point, as fold.Verify does.
func (u unitVector) verify(vector, proof []byte) error {
	if len(vector) != elgamal.CiphertextSize<<u.m || len(proof) != 5*u.m*elgamal.PointSize+(3*u.m+1)*elgamal.ScalarSize {
		return elgamal.ErrLength
	}
	committed, encrypted, answers := proof[:3*u.m*elgamal.PointSize], proof[3*u.m*elgamal.PointSize:5*u.m*elgamal.PointSize], proof[5*u.m*elgamal.PointSize:]
	entries, entriesErr := elgamal.ParseVector(slices.Concat(vector, encrypted), 1<<u.m+u.m)
	commitments, commitmentsErr := parsePoints(committed)
	responses, responsesErr := parseScalars(answers)
	if err := errors.Join(entriesErr, commitmentsErr, responsesErr); err != nil {
		return err
	}
	t := u.begin(vector)
	y := challengeAfter(t, committed)
	x := challengeAfter(t, encrypted)
	if !u.areBits(commitments, responses, x, challengeAfter(t, answers)) {
		return errFalseBits
	}

	value, power, randomness := scalarOne, y, responses[3*u.m]
	for l := range u.m {
		value, power = value.Mul(x.Add(power.Sub(scalarOne).Mul(responses[3*l]))), power.Mul(power)
	}
	want := elgamal.Ciphertext{C1: elgamal.BaseMulVarTime(randomness), C2: u.publicKey.MulVarTime(randomness).Add(elgamal.BaseMulVarTime(value))}
	if !entries.Fold(u.coefficients(x, y)).Equal(want) {
		return errFalseVector
	}
	return nil
}

// areBits checks x·I + B = Com(z; w) and (x − z)·I + A = Com(0; v) for every bit, in one sum weighted by powers of mixer.
func (u unitVector) areBits(commitments []elgamal.Point, responses []elgamal.Scalar, x, mixer elgamal.Scalar) bool {
	var (
		scalars         []elgamal.Scalar
		value, blinding elgamal.Scalar
	)
	weights := geometric(scalarOne, mixer, 2*u.m)
	for l := range u.m {
		z, w, v, first, second := responses[3*l], responses[3*l+1], responses[3*l+2], weights[2*l], weights[2*l+1]
		scalars = append(scalars, first.Mul(x).Add(second.Mul(x.Sub(z))), first, second)
		value, blinding = value.Sub(first.Mul(z)), blinding.Sub(first.Mul(w)).Sub(second.Mul(v))
	}
	return elgamal.MultiMulVarTime(append(commitments, elgamal.Generator(), pedersenBase), append(scalars, value, blinding)).IsIdentity()
}

// parsePoints reads points in pairs, since a vector is parsed faster than its points one by one.
func parsePoints(b []byte) (points []elgamal.Point, err error) {
	n := len(b) / elgamal.PointSize
	if n%2 != 0 {
		b = slices.Concat(b, elgamal.Point{}.Bytes())
	}
	pairs, err := elgamal.ParseVector(b, (n+1)/2)
	if err != nil {
		return nil, err
	}
	for _, pair := range pairs {
		points = append(points, pair.C1, pair.C2)
	}
	return points[:n], nil
}

func parseScalars(b []byte) (scalars []elgamal.Scalar, err error) {
	for encoded := range slices.Chunk(b, elgamal.ScalarSize) {
		s, err := elgamal.ParseScalar(encoded)
		if err != nil {
			return nil, err
		}
		scalars = append(scalars, s)
	}
	return scalars, nil
}
