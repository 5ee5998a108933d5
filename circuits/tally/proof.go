package tally

import (
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/gadget"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
	"github.com/kitevote/kite/circuits/transcript"
)

// Statement is what the reporter and the verifier both know.
type Statement struct {
	Context     transcript.Context
	ReporterKey elgamal.Point
	// Cells are the totals, encrypted under ReporterKey.
	Cells elgamal.Vector
	Rules Rules
}

// Prove decides the election and proves the result. The totals are the plaintexts
// of the cells, as [elgamal.DiscreteLogs] finds them.
func Prove(key *circuits.ProvingKey, s Statement, reporterSecret elgamal.Scalar, totals []uint64) (Result, circuits.Proof, error) {
	if err := s.validate(); err != nil {
		return Result{}, circuits.Proof{}, err
	}
	result, err := Decide(s.Rules, totals)
	if err != nil {
		return Result{}, circuits.Proof{}, err
	}
	inputs, commitment := s.assignment(result, reporterSecret, s.Rules.values(totals))
	points, err := (*snark.Prover)(key).Prove(relation.TallyCircuit, inputs)
	if errors.Is(err, snark.ErrUnsatisfied) {
		err = fmt.Errorf("the secret is not the reporter key's, or the cells hold other totals: %w", err)
	}
	if err != nil {
		return Result{}, circuits.Proof{}, err
	}
	return result, circuits.Proof{Commitment: commitment.Marshal(), Groth16: points}, nil
}

// Verify checks that the result is the one that [Decide] gives for the plaintexts
// of the cells. Its errors wrap those of package circuits, unless the statement is
// at fault.
func Verify(key *circuits.VerifyingKey, s Statement, result Result, proof circuits.Proof) error {
	if err := s.validate(); err != nil {
		return err
	}
	parsed, err := snark.ParseProof(proof.Commitment, proof.Groth16)
	if err != nil {
		return err
	}
	if !s.Rules.fits(result) {
		return fmt.Errorf("%w: the result does not have the form that the election's rules give it", circuits.ErrInvalidProof)
	}
	return (*snark.Verifier)(key).Verify(relation.TallyCircuit, s.publicInputs(result, parsed.Commitment), parsed)
}

func (s Statement) validate() error {
	if err := s.Rules.Validate(); err != nil {
		return err
	}
	if len(s.Cells) != s.Rules.Cells() {
		return fmt.Errorf("%w: %d ciphertexts for an election of %d cells", elgamal.ErrLength, len(s.Cells), s.Rules.Cells())
	}
	return nil
}

// values puts the totals in the circuit's slots.
func (r Rules) values(totals []uint64) (values relation.Values) {
	for cell, total := range totals {
		values[r.slot(cell)].SetUint64(total)
	}
	return values
}

func (s Statement) assignment(result Result, secret elgamal.Scalar, totals relation.Values) (*relation.Tally, fr.Element) {
	salt := snark.NewSalt()
	commitment := relation.CommitToTotals(salt, totals)
	inputs := s.publicInputs(result, commitment)
	inputs.Salt, inputs.Secret, inputs.Totals = salt, secret.BigInt(), totals.Assign()
	return inputs, commitment
}

// seed hashes all that must be fixed before the coefficients are known.
func (s Statement) seed(result Result, commitment fr.Element) [32]byte {
	r := s.Rules
	t := transcript.New("kite/tally/v1").Context(s.Context).Bytes(s.ReporterKey.Bytes()).Bytes(s.Cells.Bytes()).
		Uint64(uint64(r.Kind)).Uint64(uint64(r.Options)).Uint64(uint64(r.Ranks)).
		Uint64(r.Quorum).Uint64(uint64(r.Disclosure)).Uint64(uint64(r.PercentDecimals)).
		Uint64(uint64(result.Outcome)).Uint64(uint64(result.Winner))
	t.Uint64(uint64(len(result.BasisPoints)))
	for _, points := range result.BasisPoints {
		t.Uint64(uint64(points))
	}
	t.Uint64(uint64(len(result.Totals)))
	for _, total := range result.Totals {
		t.Uint64(total)
	}
	return t.Bytes(commitment.Marshal()).Sum()
}

func (s Statement) publicInputs(result Result, commitment fr.Element) *relation.Tally {
	r := s.Rules
	rho := relation.NewCoefficients(s.seed(result, commitment))
	cellCoefficients := make([]elgamal.Scalar, len(s.Cells))
	for cell := range cellCoefficients {
		cellCoefficients[cell] = rho[r.slot(cell)]
	}
	folded := s.Cells.Fold(cellCoefficients)

	var scale uint32
	if r.Disclosure >= DisclosePercent {
		scale = wholeBasisPoints / r.step()
	}
	shares := make([]uint64, len(result.BasisPoints))
	for cell, points := range result.BasisPoints {
		shares[cell] = uint64(points / r.step())
	}
	return &relation.Tally{
		Commitment:   commitment,
		ReporterKey:  gadget.NewPoint(s.ReporterKey),
		Folded1:      gadget.NewBase(folded.C1),
		Folded2:      gadget.NewPoint(folded.C2),
		Coefficients: rho.Assign(),
		IsApproval:   flag(r.Kind == Approval),
		Options:      r.Options,
		Ranks:        r.rankCount(),
		Quorum:       r.Quorum,
		Scale:        scale,
		ShowsTotals:  flag(r.Disclosure == DiscloseTotals),
		Outcome:      uint8(result.Outcome),
		Winner:       result.Winner,
		Shares:       r.values(shares).Assign(),
		ShownTotals:  r.values(result.Totals).Assign(),
	}
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}
