package relation

import (
	"math/big"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark/frontend"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/gadget"
	"github.com/kitevote/kite/circuits/transcript"
)

// Cells is the number of values in a tally or a noise vector, padding included.
const (
	Cells    = 1 << cellBits
	cellBits = 5
)

// Coefficients fold a vector of cells. No position is hidden there, so the
// verifier derives them, and the circuit takes them as public inputs. They are
// also what ties a proof to its statement.
type Coefficients [Cells]elgamal.Scalar

// NewCoefficients derives the coefficients from the hash of a whole statement.
func NewCoefficients(seed [32]byte) (coefficients Coefficients) {
	const size = gadget.CoefficientBits / 8
	var block [64]byte
	for i := range coefficients {
		offset := i * size % len(block)
		if offset == 0 {
			block = transcript.New("kite/coefficients/v1").Bytes(seed[:]).Uint64(uint64(i)).Wide()
		}
		coefficients[i] = elgamal.ScalarFromBigInt(new(big.Int).SetBytes(block[offset:][:size]))
	}
	return coefficients
}

// Assign returns the coefficients as inputs of a circuit.
func (c Coefficients) Assign() (inputs [Cells]frontend.Variable) {
	for i := range c {
		inputs[i] = c[i].BigInt()
	}
	return inputs
}

// Values are the hidden contents of the cells.
type Values [Cells]fr.Element

// Assign returns the values as inputs of a circuit.
func (v Values) Assign() (inputs [Cells]frontend.Variable) {
	for i := range v {
		inputs[i] = v[i]
	}
	return inputs
}

func cellLayout(bits int) gadget.Layout { return slices.Repeat(gadget.Layout{bits}, Cells) }

// foldCells returns Σ coefficients[i]·values[i], for values below 2^bits.
func foldCells(api frontend.API, coefficients, values [Cells]frontend.Variable, bits int) (gadget.Scalar, error) {
	sum := gadget.InnerProduct(api, coefficients[:], values[:])
	return gadget.NewScalar(api, sum, bits+gadget.CoefficientBits+cellBits)
}
