package ceremony

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark/frontend"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/internal/snark"
	"github.com/kitevote/kite/testutil/testkeys"
)

// squares proves knowledge of a 2^n-th root. `make ceremony` runs the real circuits.
type squares struct {
	Power frontend.Variable `gnark:",public"`
	Root  frontend.Variable
	n     int
}

func (c *squares) Define(api frontend.API) error {
	x := c.Root
	for range c.n {
		x = api.Mul(x, x)
	}
	api.AssertIsEqual(x, c.Power)
	return nil
}

// newCircuit gives a test's circuit the fingerprint that it compiles to.
func newCircuit(name string, blank func() frontend.Circuit) *snark.Circuit {
	system, err := snark.Compile(blank())
	if err != nil {
		panic(err)
	}
	return snark.NewCircuit(name, snark.Fingerprint(system), blank)
}

// Two sizes, so that one circuit takes only the first of the powers.
var small = []*snark.Circuit{
	newCircuit("short", func() frontend.Circuit { return &squares{n: 2} }),
	newCircuit("long", func() frontend.Circuit { return &squares{n: 5} }),
}

func smallCeremony(t testing.TB) *Ceremony {
	c := At(t.TempDir(), nil)
	c.circuits = small
	_, err := c.Init()
	require.NoError(t, err)
	return c
}

// finished has steps 1 to 3 and 5 to 7 for contributions, and 4 and 8 for the ends of the phases.
func finished(t testing.TB) (*Ceremony, *Report) {
	c := smallCeremony(t)
	var report *Report
	for phase := range phases {
		for party := range 3 {
			_, err := c.Contribute(fmt.Sprint("party", party))
			require.NoError(t, err)
		}
		var err error
		report, err = c.Finalize(fmt.Sprint("beacon", phase))
		require.NoError(t, err)
	}
	return c, report
}

// rewrite edits one step and links the later ones to it again, as a forger would.
func rewrite(t *testing.T, from *Ceremony, number int, edit func(h *header, body []byte) []byte) *Ceremony {
	steps, err := from.readSteps()
	require.NoError(t, err)
	forged := &Ceremony{dir: t.TempDir(), circuits: small, progress: from.progress}
	var written []Step
	for _, step := range steps {
		file, err := os.ReadFile(step.path)
		require.NoError(t, err)
		h, err := parseHeader(file)
		require.NoError(t, err)
		_, body, _ := bytes.Cut(file, []byte("\n"))
		if step.Number == number {
			body = edit(&h, body)
		}
		step, err = forged.appendStep(written, h, body)
		require.NoError(t, err)
		written = append(written, step)
	}
	return forged
}

func TestThreePartiesMakeWorkingKeysThatAnyoneCanRecompute(t *testing.T) {
	c, report := finished(t)
	again, err := c.Verify()
	require.NoError(t, err)
	require.Equal(t, report, again)

	for i, power := range []uint64{1 << 4, 1 << 32} {
		prover, err := snark.ParseProver(small[i], report.Keys[i].ProvingKey)
		require.NoError(t, err)
		verifier, err := snark.ParseVerifier(small[i], report.Keys[i].VerifyingKey)
		require.NoError(t, err)
		points, err := prover.Prove(small[i], &squares{Power: power, Root: 2})
		require.NoError(t, err)
		proof, err := snark.ParseProof(make([]byte, snark.CommitmentSize), points)
		require.NoError(t, err)
		require.NoError(t, verifier.Verify(small[i], &squares{Power: power}, proof))
		require.ErrorIs(t, verifier.Verify(small[i], &squares{Power: power + 1}, proof), snark.ErrInvalidProof)
	}
	_, other := finished(t)
	require.NotEqual(t, report.Keys, other.Keys, "the keys must depend on the contributions, not only the beacons")
}

func TestTamperedTranscriptIsRefused(t *testing.T) {
	c, report := finished(t)
	_, _, generator, _ := bn254.Generators()
	compressed, raw := generator.Bytes(), generator.RawBytes()
	bodyOf := func(number int) func(*header, []byte) []byte {
		return func(*header, []byte) []byte {
			body, err := report.Steps[number].body()
			require.NoError(t, err)
			return body
		}
	}
	const sizeAt = 3 * (bn254.SizeOfG1AffineCompressed + bn254.SizeOfG2AffineCompressed)
	for name, test := range map[string]struct {
		step int
		edit func(*header, []byte) []byte
	}{
		"a power replaced":       {3, func(_ *header, b []byte) []byte { copy(b[sizeAt+8+64+32:], compressed[:]); return b }},
		"a huge size":            {2, func(_ *header, b []byte) []byte { binary.BigEndian.PutUint64(b[sizeAt:], 1<<40); return b }},
		"a contribution undone":  {3, bodyOf(1)},
		"powers left over":       {1, func(_ *header, b []byte) []byte { return append(b, 0) }},
		"another beacon":         {4, func(h *header, b []byte) []byte { h.Beacon = "chosen"; return b }},
		"a key point replaced":   {7, func(_ *header, b []byte) []byte { copy(b[64+128:], raw[:]); return b }},
		"phase 2 started afresh": {7, bodyOf(5)},
		"key points left over":   {6, func(_ *header, b []byte) []byte { return append(b, 0) }},
		"cut short":              {6, func(_ *header, b []byte) []byte { return b[:len(b)/2] }},
		"other circuits":         {0, func(h *header, b []byte) []byte { h.Circuits["long"] = "3"; return b }},
		"an empty phase":         {5, func(h *header, _ []byte) []byte { *h = header{Kind: KindFinalize, Beacon: "b"}; return nil }},
		"a second init":          {2, func(h *header, _ []byte) []byte { *h = header{Kind: KindInit, Circuits: c.fingerprints()}; return nil }},
		"an escape in a name":    {1, func(h *header, b []byte) []byte { h.Name = "\x1b[2J"; return b }},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := rewrite(t, c, test.step, test.edit).Verify()
			require.ErrorContains(t, err, fmt.Sprintf("step %d (", test.step))
		})
	}

	t.Run("a name changed in place", func(t *testing.T) {
		forged := rewrite(t, c, -1, nil)
		path := filepath.Join(forged.dir, "0002.step")
		file, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, bytes.Replace(file, []byte("party1"), []byte("party9"), 1), 0o600))
		_, err = forged.Verify()
		require.ErrorContains(t, err, "does not follow the step before")
		require.NoError(t, os.Remove(path))
		_, err = forged.Verify()
		require.ErrorContains(t, err, "it is missing")
	})
}

func TestStepsKeepTheirOrder(t *testing.T) {
	c := smallCeremony(t)
	_, err := c.Init()
	require.ErrorContains(t, err, "not empty")
	_, err = c.Finalize("beacon")
	require.ErrorContains(t, err, "nobody has contributed to phase 1")
	_, err = c.Contribute("")
	require.ErrorContains(t, err, "the name must be")
	_, err = At(t.TempDir(), nil).Verify()
	require.ErrorContains(t, err, "there is no ceremony")
	c, _ = finished(t)
	_, err = c.Contribute("late")
	require.ErrorContains(t, err, "is over")
}

func TestKeysFolderReadsBackOnlyIfWhole(t *testing.T) {
	dir, pairs, digest := t.TempDir(), testkeys.Pairs(t), bytes.Repeat([]byte{7}, 32)
	require.NoError(t, WriteKeys(dir, pairs, digest))
	read, readDigest, err := ReadKeys(dir)
	require.NoError(t, err)
	require.Equal(t, digest, readDigest)
	require.Equal(t, pairs, read)

	require.NoError(t, os.WriteFile(filepath.Join(dir, "tally.vk"), pairs[0].VerifyingKey, 0o600))
	_, _, err = ReadKeys(dir)
	require.ErrorContains(t, err, "tally.vk does not match its hash")
}

func FuzzStep(f *testing.F) {
	c, report := finished(f)
	for _, step := range report.Steps[3:6] {
		file, err := os.ReadFile(step.path)
		require.NoError(f, err)
		f.Add(file)
	}
	systems, powers, err := c.systems()
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, file []byte) {
		if h, err := parseHeader(file); err == nil {
			require.Equal(t, stepVersion, h.Version)
		}
		_, body, _ := bytes.Cut(file, []byte("\n"))
		_, powersErr := decodePowers(body, powers)
		_, circuitsErr := decodeCircuits(body, systems)
		require.False(t, powersErr == nil && circuitsErr == nil, "one body cannot be of both phases")
	})
}
