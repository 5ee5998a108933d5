package noise

import (
	"bytes"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/circuittest"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/testutil/testkeys"
)

var (
	secret = elgamal.RandomScalar()
	three  = Statement{Context: transcript.Context{ChainID: "kite-1", Sender: "member"}, PublicKey: elgamal.BaseMulVarTime(secret), Cells: 3, Bound: 10}
)

func TestNoiseIsInRangeAndItsSendersOwn(t *testing.T) {
	proving, verifying := testkeys.Proving(t, circuits.Noise), testkeys.Verifying(t, circuits.Noise)
	vector, proof, err := Prove(proving, three, []int64{-10, 0, 10})
	require.NoError(t, err)
	cells, err := Verify(verifying, three, vector, proof)
	require.NoError(t, err)
	for i, shifted := range []uint64{0, 10, 20} {
		require.True(t, cells[i].Decrypt(secret).Equal(elgamal.Plain(shifted).C2))
	}
	copied, tighter := three, three
	copied.Context.Sender, tighter.Bound = "copier", 9
	for _, s := range []Statement{copied, tighter} {
		_, err = Verify(verifying, s, vector, proof)
		require.ErrorIs(t, err, circuits.ErrInvalidProof)
	}
	for _, value := range []int64{11, -11, math.MinInt64} {
		_, _, err = Prove(proving, three, []int64{0, value, 0})
		require.ErrorContains(t, err, "exceeds the bound")
	}
}

// forge encrypts any plaintexts, and claims any values.
func forge(plaintexts []int64, claimed ...int64) *relation.Noise {
	var values relation.Values
	for i, value := range claimed {
		values[i].SetInt64(value)
	}
	plain := make(elgamal.Vector, len(plaintexts))
	for i, m := range plaintexts {
		plain[i].C2 = elgamal.BaseMulVarTime(elgamal.ScalarFromBigInt(big.NewInt(m)))
	}
	_, inputs, _ := three.encrypt(plain, values)
	return inputs
}

func TestNoiseOutOfRangeHasNoProof(t *testing.T) {
	circuittest.BindsEveryInput(t, relation.NoiseCircuit, (*snark.Prover)(testkeys.Proving(t, circuits.Noise)),
		(*snark.Verifier)(testkeys.Verifying(t, circuits.Noise)), forge([]int64{0, 20, 3}, 0, 20, 3))
	padded := forge([]int64{0, 0, 0}, 0, 0, 0, 5)
	padded.Coefficients[3] = 0
	for name, assignment := range map[string]*relation.Noise{
		"above the bound":     forge([]int64{0, 21, 0}, 0, 21, 0),
		"below the bound":     forge([]int64{0, -1, 0}, 0, -1, 0),
		"other than claimed":  forge([]int64{0, 1000, 0}, 0, 10, 0),
		"a used padding cell": padded,
	} {
		t.Run(name, func(t *testing.T) { circuittest.Reject(t, relation.NoiseCircuit, assignment) })
	}
}

func TestSampleHasTheStatedDistribution(t *testing.T) {
	const draws = 20_000
	for _, law := range []struct{ numerator, denominator, bound uint64 }{{3, 1, 10}, {5, 7, 4}, {1000, 1, 10}} {
		random, counts := rand.NewChaCha8([32]byte{1}), map[int64]float64{}
		for range draws {
			value, err := Sample(random, law.numerator, law.denominator, law.bound)
			require.NoError(t, err)
			require.LessOrEqual(t, max(value, -value), int64(law.bound))
			counts[value]++
		}
		weight := func(x int64) float64 {
			return math.Exp(-math.Abs(float64(x)) * float64(law.denominator) / float64(law.numerator))
		}
		var mass, chiSquared float64
		for x := -int64(law.bound); x <= int64(law.bound); x++ {
			mass += weight(x)
		}
		for x := -int64(law.bound); x <= int64(law.bound); x++ {
			expected := draws * weight(x) / mass
			chiSquared += (counts[x] - expected) * (counts[x] - expected) / expected
		}
		// The 99.9th percentile, at the most degrees of freedom here, 20.
		require.Less(t, chiSquared, 45.3, "%+v", law)
	}
}

func TestSampleRefusesBadRandomness(t *testing.T) {
	_, err := Sample(bytes.NewReader(nil), 3, 1, 10)
	require.ErrorContains(t, err, "EOF")
	_, err = Sample(bytes.NewReader(make([]byte, 1<<20)), 3, 1, 10)
	require.ErrorContains(t, err, "stuck")
	_, err = Sample(bytes.NewReader(nil), 3, 0, 10)
	require.ErrorContains(t, err, "scale")
}
