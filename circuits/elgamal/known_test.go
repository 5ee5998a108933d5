package elgamal_test

import (
	"encoding/json"
	"math/big"
	"os"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/internal/testdata"
)

type knownPoint struct{ X, Y fr.Element }

func (k knownPoint) parse(t *testing.T) elgamal.Point {
	t.Helper()
	p, err := elgamal.PointFromCoordinates(k.X, k.Y)
	require.NoError(t, err)
	return p
}

type knownVector []struct{ C1, C2 knownPoint }

func (k knownVector) parse(t *testing.T) elgamal.Vector {
	t.Helper()
	require.NotEmpty(t, k)
	v := make(elgamal.Vector, len(k))
	for i := range k {
		v[i] = elgamal.Ciphertext{C1: k[i].C1.parse(t), C2: k[i].C2.parse(t)}
	}
	return v
}

func decimalScalar(t *testing.T, decimal string) elgamal.Scalar {
	t.Helper()
	v, ok := new(big.Int).SetString(decimal, 10)
	require.True(t, ok)
	return elgamal.ScalarFromBigInt(v)
}

// The answers come from the prototype of the Kite paper's authors.
func TestKnownAnswers(t *testing.T) {
	var known struct {
		SecretKey  string     `json:"secret_key"`
		PublicKey  knownPoint `json:"public_key"`
		Delegation struct {
			Plaintexts []uint64
			Randomness []string
			Vector     knownVector
			Before     knownVector `json:"powers_before"`
			After      knownVector `json:"powers_after"`
		}
		Tally struct {
			Ciphertexts knownVector
			Totals      []uint64
		}
	}
	file, err := os.ReadFile(testdata.Path(t, "elgamal-vectors.json"))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(file, &known))
	secret, key := decimalScalar(t, known.SecretKey), known.PublicKey.parse(t)
	vector := known.Delegation.Vector.parse(t)

	decrypt := func(t *testing.T, v elgamal.Vector) []uint64 {
		t.Helper()
		points := make([]elgamal.Point, len(v))
		for i := range v {
			points[i] = v[i].Decrypt(secret)
		}
		plaintexts, err := elgamal.DiscreteLogs(t.Context(), points, 1<<20, nil)
		require.NoError(t, err)
		return plaintexts
	}

	t.Run("public key", func(t *testing.T) {
		require.True(t, elgamal.BaseMulSecret(secret).Equal(key))
		require.True(t, elgamal.BaseMulVarTime(secret).Equal(key))
	})
	t.Run("delegation vector", func(t *testing.T) {
		plain, randomness := make(elgamal.Vector, len(vector)), make([]elgamal.Scalar, len(vector))
		for i, m := range known.Delegation.Plaintexts {
			plain[i], randomness[i] = elgamal.Plain(m), decimalScalar(t, known.Delegation.Randomness[i])
			require.True(t, elgamal.Encrypt(key, m, randomness[i]).Equal(vector[i]), "entry %d", i)
		}
		require.Equal(t, vector.Bytes(), plain.Rerandomize(key, randomness).Bytes())
		require.Equal(t, known.Delegation.Plaintexts, decrypt(t, vector))
	})
	t.Run("powers", func(t *testing.T) {
		before, after := known.Delegation.Before.parse(t), known.Delegation.After.parse(t)
		for i := range vector {
			require.True(t, before[i].Add(vector[i]).Equal(after[i]), "delegating, entry %d", i)
			require.True(t, after[i].Sub(vector[i]).Equal(before[i]), "undelegating, entry %d", i)
		}
	})
	t.Run("tally", func(t *testing.T) {
		require.Equal(t, known.Tally.Totals, decrypt(t, known.Tally.Ciphertexts.parse(t)))
	})
}
