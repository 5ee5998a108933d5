// Package snark is Groth16 on BN254 for a given circuit: set-up, key files,
// proving and verifying.
//
// gnark's own decoders allocate from lengths in their input, so none is used.
// The formats here hold no length at all: every size follows from the circuit,
// which each process compiles for itself.
package snark

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"reflect"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/constraint"
	cs "github.com/consensys/gnark/constraint/bn254"
	"github.com/consensys/gnark/frontend"
	"github.com/consensys/gnark/frontend/cs/r1cs"
	"github.com/consensys/gnark/frontend/schema"
	"github.com/consensys/gnark/logger"
)

// gnark logs to stdout, which belongs to a command's result.
func init() { logger.Disable() }

// usualConstraints is room that spares the compiler from growing its tables.
const usualConstraints = 1 << 13

// Circuit is a named relation. It is compiled at most once, and only to prove or
// to make keys: a verifier never pays for that.
type Circuit struct {
	Name string
	// Fingerprint is what the function Fingerprint gives for the compiled system.
	// Key files carry it, so that a key for other constraints is refused by name.
	Fingerprint string
	// System returns the constraints, which the caller must not change. It fails
	// if they do not have the fingerprint.
	System func() (*cs.R1CS, error)

	publicInputs func() (int, error)
}

// NewCircuit describes the circuit whose empty value blank returns.
func NewCircuit(name, fingerprint string, blank func() frontend.Circuit) *Circuit {
	return &Circuit{
		Name:        name,
		Fingerprint: fingerprint,
		System:      sync.OnceValues(func() (*cs.R1CS, error) { return compileAs(name, fingerprint, blank()) }),
		publicInputs: sync.OnceValues(func() (int, error) {
			count, err := schema.Walk(fr.Modulus(), blank(), reflect.TypeFor[frontend.Variable](), nil)
			return count.Public, err
		}),
	}
}

// compileAs catches a build whose gnark compiles a circuit differently, as a program
// that imports Kite may choose another version. Its keys would carry a false name.
func compileAs(name, fingerprint string, circuit frontend.Circuit) (*cs.R1CS, error) {
	system, err := Compile(circuit)
	if err != nil {
		return nil, err
	}
	if got := Fingerprint(system); got != fingerprint {
		return nil, fmt.Errorf("this build compiles the %s circuit to the fingerprint %s, not %s, so no deployed key fits it: "+
			"build with the versions of gnark and gnark-crypto in Kite's go.mod", name, got, fingerprint)
	}
	return system, nil
}

// Compile turns a circuit into constraints.
func Compile(circuit frontend.Circuit) (*cs.R1CS, error) {
	compiled, err := frontend.Compile(fr.Modulus(), r1cs.NewBuilder, circuit, frontend.WithCapacity(usualConstraints))
	if err != nil {
		return nil, fmt.Errorf("compiling the circuit: %w", err)
	}
	system, ok := compiled.(*cs.R1CS)
	if !ok {
		return nil, fmt.Errorf("the circuit compiled to a %T", compiled)
	}
	return system, nil
}

// Fingerprint hashes all that a key depends on: the numbers of wires and every
// term of every constraint.
func Fingerprint(system *cs.R1CS) string {
	// Every prover runs this as it starts, so each coefficient is encoded only once.
	coefficients := make([][fr.Bytes]byte, len(system.Coefficients))
	for i := range coefficients {
		coefficients[i] = system.Coefficients[i].Bytes()
	}
	var b []byte
	count := func(n int) { b = binary.BigEndian.AppendUint64(b, uint64(n)) }
	count(system.GetNbPublicVariables())
	count(wireCount(system))
	digest, constraints := sha256.New(), system.GetR1CIterator()
	for c := constraints.Next(); c != nil; c = constraints.Next() {
		for _, side := range []constraint.LinearExpression{c.L, c.R, c.O} {
			count(len(side))
			for _, term := range side {
				count(term.WireID())
				b = append(b, coefficients[term.CoeffID()][:]...)
			}
		}
		digest.Write(b)
		b = b[:0]
	}
	return hex.EncodeToString(digest.Sum(nil))
}

func wireCount(system *cs.R1CS) int {
	return system.GetNbPublicVariables() + system.GetNbSecretVariables() + system.GetNbInternalVariables()
}
