package ceremony

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/consensys/gnark/backend/groth16/bn254/mpcsetup"
	cs "github.com/consensys/gnark/constraint/bn254"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/internal/snark"
)

func (c *Ceremony) contributeToPowers(last Step) ([]byte, error) {
	_, powers, err := c.systems()
	if err != nil {
		return nil, err
	}
	state := mpcsetup.NewPhase1(powers)
	if last.Kind != KindInit {
		body, err := last.body()
		if err != nil {
			return nil, err
		}
		if state, err = decodePowers(body, powers); err != nil {
			return nil, err
		}
	}
	state.Contribute()
	return encodePowers(state)
}

func (c *Ceremony) contributeToCircuits(last Step) ([]byte, error) {
	systems, _, err := c.systems()
	if err != nil {
		return nil, err
	}
	body, err := last.body()
	if err != nil {
		return nil, err
	}
	states, err := decodeCircuits(body, systems)
	if err == nil && last.Kind == KindContribution {
		err = checkCircuitChallenges(states)
	}
	if err != nil {
		return nil, err
	}
	for _, state := range states {
		state.Contribute()
	}
	return encodeCircuits(states)
}

// verified is a ceremony's state after steps that have all been checked.
type verified struct {
	*Ceremony
	systems []*cs.R1CS
	size    uint64
	powers  *mpcsetup.Phase1
	// The rest is set when phase 1 ends, and has one entry for each circuit.
	commons     []mpcsetup.SrsCommons
	evaluations []mpcsetup.Phase2Evaluations
	states      []*mpcsetup.Phase2
	keys        []circuits.KeyPair
}

func (c *Ceremony) replay(steps []Step) (*verified, error) {
	systems, size, err := c.systems()
	if err != nil {
		return nil, err
	}
	v := &verified{Ceremony: c, systems: systems, size: size, powers: mpcsetup.NewPhase1(size)}
	for _, step := range steps[1:] {
		c.progress(fmt.Sprintf("Checking step %d of %d", step.Number, len(steps)-1))
		if err := v.apply(step); err != nil {
			return nil, step.fault(err)
		}
	}
	return v, nil
}

func (v *verified) apply(step Step) error {
	body, err := step.body()
	switch {
	case err != nil:
		return err
	case step.Kind == KindFinalize:
		want, err := v.seal(step.Label)
		if err == nil && !bytes.Equal(body, want) {
			err = errors.New("its points do not follow from the contributions and the beacon")
		}
		return err
	case step.Phase == 1:
		next, err := decodePowers(body, v.size)
		if err == nil {
			err, v.powers = v.powers.Verify(next), next
		}
		return err
	}
	next, err := decodeCircuits(body, v.systems)
	if err == nil {
		err = checkCircuitChallenges(next)
	}
	if err != nil {
		return err
	}
	for i, state := range v.states {
		if err := state.Verify(next[i]); err != nil {
			return fmt.Errorf("the %s circuit: %w", v.circuits[i].Name, err)
		}
	}
	v.states = next
	return nil
}

// seal ends the open phase, and returns the body of the step that says so.
func (v *verified) seal(beacon string) ([]byte, error) {
	if v.states != nil {
		return nil, v.makeKeys(beacon)
	}
	v.progress("Fitting the powers to each circuit, which takes minutes")
	all, count := v.powers.Seal([]byte(beacon)), len(v.systems)
	v.commons, v.evaluations, v.states = make([]mpcsetup.SrsCommons, count), make([]mpcsetup.Phase2Evaluations, count), make([]*mpcsetup.Phase2, count)
	var fitting sync.WaitGroup
	for i, system := range v.systems {
		v.commons[i], v.states[i] = firstPowers(all, domainSize(system)), new(mpcsetup.Phase2)
		fitting.Go(func() { v.evaluations[i] = v.states[i].Initialize(system, &v.commons[i]) })
	}
	fitting.Wait()
	return encodeCircuits(v.states)
}

// firstPowers is what a phase 1 of size n would have given, with the same secrets.
func firstPowers(all mpcsetup.SrsCommons, n uint64) mpcsetup.SrsCommons {
	all.G1.Tau, all.G2.Tau = all.G1.Tau[:2*n-1], all.G2.Tau[:n]
	all.G1.AlphaTau, all.G1.BetaTau = all.G1.AlphaTau[:n], all.G1.BetaTau[:n]
	return all
}

func (v *verified) makeKeys(beacon string) error {
	v.progress("Making the keys")
	for i, circuit := range v.circuits {
		proving, verifying := v.states[i].Seal(&v.commons[i], &v.evaluations[i], []byte(beacon))
		pk, isProving := proving.(*groth16.ProvingKey)
		vk, isVerifying := verifying.(*groth16.VerifyingKey)
		if !isProving || !isVerifying {
			return fmt.Errorf("gnark made a %T and a %T", proving, verifying)
		}
		pair := circuits.KeyPair{Name: circuits.Name(circuit.Name)}
		pair.ProvingKey, pair.VerifyingKey = snark.EncodeKeys(circuit, pk, vk)
		if err := snark.CheckPair(circuit, pair.ProvingKey, pair.VerifyingKey); err != nil {
			return err
		}
		v.keys = append(v.keys, pair)
	}
	return nil
}
