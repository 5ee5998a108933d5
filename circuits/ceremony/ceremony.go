// Package ceremony makes Groth16 keys that are sound if each of two phases had one honest participant.
//
// A ceremony is a folder of numbered steps, each of which names the hash of the one before:
//
//	init → contribute… → finalize → contribute… → finalize → keys
//
// Phase 1 makes powers of a secret for all circuits, and phase 2 a secret for each. Participants take
// the folder in turn. Each mixes in randomness that never leaves memory, and keeps the digest of its step
// to look for in the finished transcript. A phase ends with a public beacon that nobody could know
// while contributing. Nothing in the folder is secret. The mathematics is gnark's mpcsetup.
//
// Whoever learns all the randomness of either phase can forge proofs, so an honest participant in
// one phase does nothing for the other.
package ceremony

import (
	"errors"
	"fmt"
	"os"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
)

// Ceremony is a transcript's folder.
type Ceremony struct {
	dir      string
	circuits []*snark.Circuit
	progress func(string)
}

// At names the ceremony in dir. Unless it is nil, progress hears of each slow step, from one goroutine.
func At(dir string, progress func(message string)) *Ceremony {
	if progress == nil {
		progress = func(string) {}
	}
	return &Ceremony{dir: dir, circuits: relation.All(), progress: progress}
}

// Report is what a transcript has been checked to hold.
type Report struct {
	Steps []Step
	// Keys is nil until both phases have ended.
	Keys []circuits.KeyPair
}

// Last is the latest step. Its digest stands for the whole transcript.
func (r *Report) Last() Step { return r.Steps[len(r.Steps)-1] }

// Contributors lists the name on each contribution to phase 1 or 2, in order. A name proves nothing,
// and one party may contribute many times: participants vouch for their steps by publishing the digests.
func (r *Report) Contributors(phase int) []string {
	var names []string
	for _, step := range r.Steps {
		if step.Kind == KindContribution && step.Phase == phase {
			names = append(names, step.Label)
		}
	}
	return names
}

// Init begins a ceremony for this release's circuits.
func (c *Ceremony) Init() (Step, error) {
	if err := os.MkdirAll(c.dir, 0o755); err != nil { //nolint:gosec // a transcript is public
		return Step{}, err
	}
	if entries, err := os.ReadDir(c.dir); err != nil || len(entries) > 0 {
		return Step{}, errors.Join(err, fmt.Errorf("%s is not empty: begin a ceremony in a new folder", c.dir))
	}
	return c.appendStep(nil, header{Kind: KindInit, Circuits: c.fingerprints()}, nil)
}

// Contribute adds fresh randomness to the phase that is open. It checks that the steps link up and that
// the step it builds on is well formed; whether earlier participants were correct is for Verify.
func (c *Ceremony) Contribute(name string) (Step, error) {
	if err := checkLabel("name", name); err != nil {
		return Step{}, err
	}
	steps, err := c.readOpenSteps()
	if err != nil {
		return Step{}, err
	}
	last := steps[len(steps)-1]
	c.progress(fmt.Sprintf("Contributing to phase %d", last.OpenPhase()))
	contribute := c.contributeToPowers
	if last.OpenPhase() == 2 {
		contribute = c.contributeToCircuits
	}
	body, err := contribute(last)
	if err != nil {
		return Step{}, last.fault(err)
	}
	return c.appendStep(steps, header{Kind: KindContribution, Name: name}, body)
}

// Finalize verifies the transcript and ends the open phase. After phase 2 the report has the keys.
func (c *Ceremony) Finalize(beacon string) (*Report, error) {
	if err := checkLabel("beacon", beacon); err != nil {
		return nil, err
	}
	steps, err := c.readOpenSteps()
	if err != nil {
		return nil, err
	}
	last := steps[len(steps)-1]
	if last.Kind != KindContribution {
		return nil, fmt.Errorf("nobody has contributed to phase %d, so anyone could forge proofs: contribute first", last.OpenPhase())
	}
	state, err := c.replay(steps)
	if err != nil {
		return nil, err
	}
	body, err := state.seal(beacon)
	if err != nil {
		return nil, err
	}
	step, err := c.appendStep(steps, header{Kind: KindFinalize, Beacon: beacon}, body)
	return &Report{Steps: append(steps, step), Keys: state.keys}, err
}

// Verify checks every step, and computes the keys again if the ceremony is over.
func (c *Ceremony) Verify() (*Report, error) {
	steps, err := c.readSteps()
	if err != nil {
		return nil, err
	}
	state, err := c.replay(steps)
	if err != nil {
		return nil, err
	}
	return &Report{Steps: steps, Keys: state.keys}, nil
}

func (c *Ceremony) readOpenSteps() ([]Step, error) {
	steps, err := c.readSteps()
	if err == nil && steps[len(steps)-1].OpenPhase() > phases {
		err = fmt.Errorf("the ceremony in %s is over; `ceremony verify` checks it and writes its keys again", c.dir)
	}
	return steps, err
}

func (c *Ceremony) fingerprints() map[string]string {
	fingerprints := map[string]string{}
	for _, circuit := range c.circuits {
		fingerprints[circuit.Name] = circuit.Fingerprint
	}
	return fingerprints
}
