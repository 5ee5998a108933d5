package ceremony

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/consensys/gnark-crypto/ecc"
	"github.com/consensys/gnark-crypto/ecc/bn254"
	updates "github.com/consensys/gnark-crypto/ecc/bn254/mpcsetup"
	"github.com/consensys/gnark/backend/groth16/bn254/mpcsetup"
	cs "github.com/consensys/gnark/constraint/bn254"
	gnarkio "github.com/consensys/gnark/io"
)

// gnark's decoders allocate from lengths in their input. Here every size comes from the circuits.

var errLeftOver = errors.New("bytes are left over after the points")

func damaged(err error) error { return fmt.Errorf("its points are damaged: %w", err) }

// checkChallenge refuses a contribution that does not name the state before it. gnark would fill the
// hash in as it verifies. That changes the step's own hash, on which the next participant has built,
// and so that participant would take the blame.
func checkChallenge(challenge []byte) error {
	if len(challenge) != sha256.Size {
		return errors.New("its challenge, the hash of the step before, is missing: remove this step and any after it, and contribute again")
	}
	return nil
}

// checkCircuitChallenges is for contributions: the step that opens phase 2 has no challenges.
func checkCircuitChallenges(states []*mpcsetup.Phase2) error {
	for _, state := range states {
		if err := checkChallenge(state.Challenge); err != nil {
			return err
		}
	}
	return nil
}

// checkEncoding gives each state one body. gnark reads a point in two forms, and pads a challenge
// that is cut short, so a file could differ from the bytes that gnark hashes for it.
func checkEncoding[State any](body []byte, state State, encode func(State) ([]byte, error)) error {
	canonical, err := encode(state)
	if err == nil && !bytes.Equal(body, canonical) {
		err = errors.New("its points are not encoded as `ceremony contribute` writes them")
	}
	return err
}

func domainSize(system *cs.R1CS) uint64 {
	return ecc.NextPowerOfTwo(uint64(system.GetNbConstraints()))
}

// systems compiles the circuits, and gives the number of powers that the largest needs.
func (c *Ceremony) systems() (systems []*cs.R1CS, powers uint64, err error) {
	for _, circuit := range c.circuits {
		system, err := circuit.System()
		if err != nil {
			return nil, 0, err
		}
		systems, powers = append(systems, system), max(powers, domainSize(system))
	}
	return systems, powers, nil
}

func encodePowers(state *mpcsetup.Phase1) ([]byte, error) {
	var body bytes.Buffer
	_, err := state.WriteTo(&body)
	return body.Bytes(), err
}

func decodePowers(body []byte, powers uint64) (*mpcsetup.Phase1, error) {
	// The number of powers follows the proofs for τ, α and β.
	head := bytes.NewReader(body)
	for range 3 {
		if _, err := new(updates.UpdateProof).ReadFrom(head); err != nil {
			return nil, damaged(err)
		}
	}
	var stated uint64
	if err := binary.Read(head, binary.BigEndian, &stated); err != nil || stated != powers {
		return nil, fmt.Errorf("it does not hold the %d powers that the circuits need", powers)
	}
	state, reader := new(mpcsetup.Phase1), bytes.NewReader(body)
	if _, err := state.ReadFrom(reader); err != nil {
		return nil, damaged(err)
	}
	if reader.Len() > 0 {
		return nil, errLeftOver
	}
	if err := checkChallenge(state.Challenge); err != nil {
		return nil, err
	}
	return state, checkEncoding(body, state, encodePowers)
}

// circuitPoints lists a circuit's phase 2 in the order of a step's file.
func circuitPoints(state *mpcsetup.Phase2) []any {
	p := &state.Parameters
	points := []any{&p.G1.Delta, &p.G2.Delta}
	for _, list := range [][]bn254.G1Affine{p.G1.PKK, p.G1.Z} {
		for i := range list {
			points = append(points, &list[i])
		}
	}
	return points
}

func encodeCircuits(states []*mpcsetup.Phase2) ([]byte, error) {
	var body bytes.Buffer
	// Uncompressed points spare each reader a square root.
	encoder := bn254.NewEncoder(&body, bn254.RawEncoding())
	for _, state := range states {
		for _, point := range circuitPoints(state) {
			if err := encoder.Encode(point); err != nil {
				return nil, err
			}
		}
		if _, err := state.Delta.WriteTo(&body); err != nil {
			return nil, err
		}
		if _, err := gnarkio.WriteBytesShort(state.Challenge, &body); err != nil {
			return nil, err
		}
	}
	return body.Bytes(), nil
}

func decodeCircuits(body []byte, systems []*cs.R1CS) ([]*mpcsetup.Phase2, error) {
	reader, states := bytes.NewReader(body), make([]*mpcsetup.Phase2, len(systems))
	for i, system := range systems {
		states[i] = new(mpcsetup.Phase2)
		if err := decodeCircuit(reader, system, states[i]); err != nil {
			return nil, damaged(err)
		}
	}
	if reader.Len() > 0 {
		return nil, errLeftOver
	}
	return states, checkEncoding(body, states, encodeCircuits)
}

func decodeCircuit(reader io.Reader, system *cs.R1CS, state *mpcsetup.Phase2) (err error) {
	state.Parameters.G1.PKK = make([]bn254.G1Affine, system.GetNbSecretVariables()+system.GetNbInternalVariables())
	state.Parameters.G1.Z = make([]bn254.G1Affine, domainSize(system)-1)
	decoder := bn254.NewDecoder(reader)
	for _, point := range circuitPoints(state) {
		if err := decoder.Decode(point); err != nil {
			return err
		}
	}
	if _, err := state.Delta.ReadFrom(reader); err != nil {
		return err
	}
	state.Challenge, _, err = gnarkio.ReadBytesShort(reader)
	return err
}
