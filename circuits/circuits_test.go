package circuits_test

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testkeys"
)

func parseProving(file []byte) (*circuits.ProvingKey, error) {
	digest := sha256.Sum256(file)
	return circuits.ParseProvingKey(circuits.Fold, file, digest[:])
}

func TestKeysAreCheckedBeforeUse(t *testing.T) {
	pairs := testkeys.Pairs(t)
	pair, digest := pairs[0], sha256.Sum256(pairs[0].ProvingKey)
	_, err := circuits.ParseProvingKey(circuits.Fold, pairs[1].ProvingKey, digest[:])
	require.ErrorIs(t, err, circuits.ErrKeyHash)

	body := bytes.IndexByte(pair.VerifyingKey, '\n') + 1
	gamma, delta := body+32+64, body+32+128
	for want, file := range map[string][]byte{
		"another circuit":      pairs[1].VerifyingKey,
		"another kind":         pair.ProvingKey,
		"another version":      bytes.Replace(pair.VerifyingKey, []byte(circuits.Fold.Fingerprint()), []byte("0"), 1),
		"its format is not v1": bytes.Replace(pair.VerifyingKey, []byte(" v1 "), []byte(" v2 "), 1),
		"ends early":           pair.VerifyingKey[:len(pair.VerifyingKey)-1],
		"left over":            append(slices.Clone(pair.VerifyingKey), 0),
		"finite curve point":   slices.Concat(pair.VerifyingKey[:len(pair.VerifyingKey)-32], []byte{0x40}, make([]byte, 31)),
		"anyone could forge":   slices.Concat(pair.VerifyingKey[:delta], pair.VerifyingKey[gamma:delta], pair.VerifyingKey[delta+64:]),
	} {
		_, err := circuits.ParseVerifyingKey(circuits.Fold, file)
		require.ErrorContains(t, err, want)
	}

	if testing.Short() {
		return // A second set-up takes seconds.
	}
	other, err := circuits.TestSetup(circuits.Fold)
	require.NoError(t, err)
	other.ProvingKey = pair.ProvingKey
	require.ErrorContains(t, other.Validate(), "different set-ups")
}

func TestDamagedProvingKeyReleasesNoProof(t *testing.T) {
	file := slices.Clone(testkeys.Pairs(t)[0].ProvingKey)
	file[len(file)*2/3] ^= 1
	key, err := parseProving(file)
	if err == nil {
		s := fold.Statement{PublicKey: elgamal.Generator(), Unit: elgamal.Plain(1), Weight: 1, Entries: 1}
		_, _, _, err = fold.Prove(key, s, []fold.Allocation{{Weight: 1}})
	}
	require.ErrorContains(t, err, "proving key")
}

// A proving key is too large to mutate whole, so the input replaces a part of one.
func FuzzKeys(f *testing.F) {
	pair := testkeys.Pairs(f)[0]
	f.Add(pair.VerifyingKey, uint16(0))
	f.Add([]byte{0xff}, uint16(2000))
	f.Fuzz(func(t *testing.T, data []byte, at uint16) {
		if _, err := circuits.ParseVerifyingKey(circuits.Fold, data); err == nil {
			require.Len(t, data, len(pair.VerifyingKey))
		}
		cut := slices.Clone(pair.ProvingKey[:1<<16])
		copy(cut[at:], data)
		_, err := parseProving(cut)
		require.Error(t, err)
	})
}

// BenchmarkParseProvingKey leaves out compiling the circuit, which a process does once.
func BenchmarkParseProvingKey(b *testing.B) {
	file := testkeys.Pairs(b)[0].ProvingKey
	for b.Loop() {
		_, err := parseProving(file)
		require.NoError(b, err)
	}
}
