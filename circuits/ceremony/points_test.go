package ceremony

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/stretchr/testify/require"
)

// withoutChallenge empties a contribution's challenge: in phase 2, that of one circuit.
func withoutChallenge(t *testing.T, c *Ceremony, phase, circuit int) func(*header, []byte) []byte {
	return func(_ *header, body []byte) []byte {
		if phase == 1 {
			return append(body[:len(body)-1-32], 0)
		}
		systems, _, err := c.systems()
		require.NoError(t, err)
		states, err := decodeCircuits(body, systems)
		require.NoError(t, err)
		states[circuit].Challenge = nil
		body, err = encodeCircuits(states)
		require.NoError(t, err)
		return body
	}
}

// cutAfter removes the steps that follow one.
func cutAfter(t *testing.T, c *Ceremony, number int) {
	steps, err := c.readSteps()
	require.NoError(t, err)
	for _, step := range steps[number+1:] {
		require.NoError(t, os.Remove(step.path))
	}
}

func TestStepWithoutChallengeTakesTheBlame(t *testing.T) {
	c, _ := finished(t)
	for _, test := range []struct{ step, phase, circuit int }{{1, 1, 0}, {3, 1, 0}, {5, 2, 0}, {6, 2, 1}, {7, 2, 1}} {
		requireBlamed := func(_ any, err error) {
			t.Helper()
			require.ErrorContains(t, err, fmt.Sprintf("step %d (", test.step))
			require.ErrorContains(t, err, "its challenge")
		}
		forged := rewrite(t, c, test.step, withoutChallenge(t, c, test.phase, test.circuit))
		requireBlamed(forged.Verify())

		cutAfter(t, forged, test.step)
		requireBlamed(forged.Verify())
		requireBlamed(forged.Contribute("honest"))
		requireBlamed(forged.Finalize("beacon"))
	}
}

func TestStepHasOneEncoding(t *testing.T) {
	c, _ := finished(t)
	// Each body begins with a point of G1, compressed in phase 1 and not in phase 2.
	inOtherForm := func(_ *header, body []byte) []byte {
		var p bn254.G1Affine
		size, err := p.SetBytes(body)
		require.NoError(t, err)
		if compressed := p.Bytes(); size != len(compressed) {
			return slices.Concat(compressed[:], body[size:])
		}
		return slices.Concat(p.Marshal(), body[size:])
	}
	for _, step := range []int{2, 6} {
		_, err := rewrite(t, c, step, inOtherForm).Verify()
		require.ErrorContains(t, err, fmt.Sprintf("step %d (", step))
		require.ErrorContains(t, err, "not encoded as")

		forged := rewrite(t, c, step, func(_ *header, body []byte) []byte { return body[:len(body)-1] })
		cutAfter(t, forged, step)
		_, err = forged.Contribute("honest")
		require.ErrorContains(t, err, "not encoded as", "a challenge that is cut short")
	}
}

// Verifying must leave a state as its file has it, or the next step's challenge would not match.
func TestVerifyingChangesNoState(t *testing.T) {
	c, report := finished(t)
	for _, step := range report.Steps {
		if step.Kind != KindContribution {
			continue
		}
		state, err := c.replay(report.Steps[:step.Number+1])
		require.NoError(t, err)
		after, err := encodePowers(state.powers)
		if step.Phase == 2 {
			after, err = encodeCircuits(state.states)
		}
		require.NoError(t, err)
		body, err := step.body()
		require.NoError(t, err)
		require.True(t, bytes.Equal(body, after), "step %d", step.Number)
	}
}

func TestContributorsAreListedByPhase(t *testing.T) {
	c := smallCeremony(t)
	for _, names := range [][]string{{"ann", "bo"}, {"cy"}} {
		for _, name := range names {
			_, err := c.Contribute(name)
			require.NoError(t, err)
		}
		_, err := c.Finalize("beacon")
		require.NoError(t, err)
	}
	report, err := c.Verify()
	require.NoError(t, err)
	require.Equal(t, []string{"ann", "bo"}, report.Contributors(1))
	require.Equal(t, []string{"cy"}, report.Contributors(2))
}
