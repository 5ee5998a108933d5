package types

import (
	"time"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/circuits/tally"
)

const (
	// tailScales is where the noise is cut off, in multiples of its scale. The part cut off, about
	// e^-32, is the δ of the privacy guarantee for each figure that a choice touches.
	tailScales = 32
	// maxMilliEpsilon is an ε of 1,000, far past any that protects.
	maxMilliEpsilon = 1_000_000
)

func (p NoiseParams) validate() error {
	if p.PowersInterval == 0 && p.InterimInterval == 0 {
		return nil
	}
	if err := validateDurations([]namedDuration{
		{"noise.powers_interval", p.PowersInterval, 0},
		{"noise.interim_interval", p.InterimInterval, 0},
		{"noise.release_window", p.ReleaseWindow, time.Millisecond},
	}); err != nil {
		return err
	}
	if p.MilliEpsilon == 0 || p.MilliEpsilon > min(p.BudgetMilliEpsilon, maxMilliEpsilon) {
		return ErrInvalidParams.Wrapf("noise.milli_epsilon must be from 1 to %d, and within noise.budget_milli_epsilon", maxMilliEpsilon)
	}
	if p.Sensitivity == 0 || p.Sensitivity > noise.MaxBound || p.Law(tally.MaxRanks, 1).Bound > noise.MaxBound {
		return ErrInvalidParams.Wrap("noise.sensitivity must be positive, and small enough beside epsilon that noise stays below 2^40")
	}
	return nil
}

// Law is the noise that valid params give a release in which a holder's power appears in that many
// columns: one, or a ranked election's ranks. Another choice takes the power from one figure in each
// column and gives it to another, so the figures move by 2·sensitivity·columns in all, and the scale
// is that over ε.
func (p NoiseParams) Law(columns, draws uint32) NoiseLaw {
	numerator := 2 * p.Sensitivity * uint64(columns) * 1000
	return NoiseLaw{
		ScaleNumerator:   numerator,
		ScaleDenominator: p.MilliEpsilon,
		Bound:            (tailScales*numerator+p.MilliEpsilon-1)/p.MilliEpsilon + p.Sensitivity,
		Draws:            draws,
	}
}

// Shift is what the draws add to a figure beside the noise itself, to keep plaintexts from going negative.
func (l NoiseLaw) Shift() uint64 { return uint64(l.Draws) * l.Bound }

// Figures is the number of cells.
func (r Release) Figures() int { return len(r.Cells) / elgamal.CiphertextSize }

// HasNoise reports whether all noise is in, so that shares may be given.
func (r Release) HasNoise() bool { return len(r.NoiseFrom) >= int(r.Law.Draws) }

// MaxPlaintext bounds each cell's plaintext once all noise is in.
func (r Release) MaxPlaintext() uint64 { return r.TotalPower + 2*r.Law.Shift() }
