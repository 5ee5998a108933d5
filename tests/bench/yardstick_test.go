package bench

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testkeys"
)

func BenchmarkUnitVector(b *testing.B) {
	for _, n := range []int{32, 1024} {
		section(fmt.Sprintf("Kite and the unit-vector proof, %d entries", n))
		yardstick, statement, key := newUnitVector(n), delegationIn(n), testkeys.Verifying(b, circuits.Fold)
		vector, proof, _, err := fold.Prove(testkeys.Proving(b, circuits.Fold), statement, oneChoice)
		check(err)
		unit, unitProof := yardstick.prove(1)

		proving := medians(15, whole(proveDelegation(b, n)), whole(func() { yardstick.prove(1) }))
		figure("proving, Kite", proving[0])
		figure("proving, unit vector", proving[1])
		figure("  Kite over unit vector", multiple(ratio(proving[0], proving[1])))
		size := len(proof.Commitment) + len(proof.Groth16)
		figure("bytes of a proof, Kite", size)
		figure("bytes of a proof, unit vector", len(unitProof))
		figure("  unit vector over Kite", multiple(float64(len(unitProof))/float64(size)))

		kite, other := whole(func() { must(fold.Verify(key, statement, vector, proof)) }), whole(func() { check(yardstick.verify(unit, unitProof)) })
		verifying := medians(101, kite, other)
		figure("verifying, Kite", verifying[0])
		figure("verifying, unit vector", verifying[1])
		if n == 1024 {
			target(b, "  Kite over unit vector", ratio(verifying[0], verifying[1]), "×", "at most", 1.1)
		} else {
			figure("  Kite over unit vector", multiple(ratio(verifying[0], verifying[1])))
		}
		threads := runtime.GOMAXPROCS(1)
		alone := medians(101, kite, other)
		runtime.GOMAXPROCS(threads)
		figure("verifying on one core, Kite", alone[0])
		figure("verifying on one core, unit vector", alone[1])
		figure("  Kite over unit vector", multiple(ratio(alone[0], alone[1])))
	}
}

func TestUnitVectorProvesEveryPosition(t *testing.T) {
	secret := elgamal.RandomScalar()
	for entries, positions := range map[int][]int{2: {0, 1}, 8: {0, 1, 2, 3, 4, 5, 6, 7}, 1024: {681}} {
		u := newUnitVector(entries)
		u.publicKey = elgamal.BaseMulVarTime(secret)
		for _, position := range positions {
			vector, proof := u.prove(position)
			require.NoError(t, u.verify(vector, proof))
			require.Len(t, proof, 32*(8*u.m+1))
			require.True(t, must(elgamal.ParseVector(vector, entries))[position].Decrypt(secret).Equal(elgamal.Generator()))
		}
	}
}

func TestUnitVectorRefusesFalseClaims(t *testing.T) {
	u := newUnitVector(4)
	signed := func(v int) elgamal.Scalar {
		return elgamal.ScalarFromUint64(uint64(max(v, 0))).Sub(elgamal.ScalarFromUint64(uint64(max(-v, 0))))
	}
	for name, test := range map[string]struct {
		plaintexts [4]int
		digits     [2]int
		want       error
	}{
		"the truth":        {[4]int{0, 1, 0, 0}, [2]int{1, 0}, nil},
		"another position": {[4]int{0, 0, 1, 0}, [2]int{1, 0}, errFalseVector},
		"no vote":          {[4]int{}, [2]int{1, 0}, errFalseVector},
		"two votes":        {[4]int{0, 1, 0, 1}, [2]int{1, 0}, errFalseVector},
		"a double vote":    {[4]int{0, 2, 0, 0}, [2]int{1, 0}, errFalseVector},
		"+1 and -1":        {[4]int{0, 1, 1, -1}, [2]int{1, 0}, errFalseVector},
		// This vector is the one that the digits describe, so only the check of the bits can refuse it.
		"a digit of 2": {[4]int{-1, 2, 0, 0}, [2]int{2, 0}, errFalseBits},
	} {
		plain := make(elgamal.Vector, 4)
		for i, m := range test.plaintexts {
			plain[i].C2 = elgamal.BaseMulVarTime(signed(m))
		}
		require.ErrorIs(t, u.verify(u.proveClaim(plain, []elgamal.Scalar{signed(test.digits[0]), signed(test.digits[1])})), test.want, name)
	}
}

func TestUnitVectorProofIsBoundToEveryPart(t *testing.T) {
	u := newUnitVector(8)
	vector, proof := u.prove(5)
	otherVector, otherProof := u.prove(5)
	spliced := func(b, other []byte, at int) []byte { return slices.Concat(b[:at], other[at:at+32], b[at+32:]) }
	for at := 0; at < len(proof); at += 32 {
		require.Error(t, u.verify(vector, spliced(proof, otherProof, at)), "proof byte %d", at)
	}
	for at := 0; at < len(vector); at += 32 {
		require.Error(t, u.verify(spliced(vector, otherVector, at), proof), "vector byte %d", at)
	}
	require.ErrorIs(t, u.verify(vector, proof[1:]), elgamal.ErrLength)
	u.context.Sender = "thief"
	require.Error(t, u.verify(vector, proof))
}
