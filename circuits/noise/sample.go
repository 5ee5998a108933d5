package noise

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math/big"
)

// maxCoins ends a draw from a source that is not random. A sound source needs a
// few dozen coins, and as good as never this many.
const maxCoins = 1 << 16

// Sample draws from the discrete Laplace distribution, cut off at the bound:
//
//	P(x) ∝ exp(−|x|·scaleDenominator/scaleNumerator)  for |x| ≤ bound
//
// It follows the exact sampler of Canonne, Kamath and Steinke, in integers only,
// since the gaps between floating-point numbers would give the noise away. Its
// time depends on the value. Outside tests, random is crypto/rand.Reader.
func Sample(random io.Reader, scaleNumerator, scaleDenominator, bound uint64) (int64, error) {
	if scaleNumerator == 0 || scaleDenominator == 0 {
		return 0, errors.New("the noise scale must be a fraction of two positive numbers")
	}
	if bound > MaxBound {
		return 0, boundError(bound)
	}
	s := sampler{random: random}
	numerator, denominator := new(big.Int).SetUint64(scaleNumerator), new(big.Int).SetUint64(scaleDenominator)
	magnitudes := new(big.Int).SetUint64(bound + 1)
	for s.err == nil {
		// A geometric variable has no memory, so its remainder is distributed as
		// if it were redrawn until in range, however large the scale.
		magnitude := s.geometric(numerator)
		value := magnitude.Div(magnitude, denominator).Mod(magnitude, magnitudes).Int64()
		negative := s.coin(one, big.NewInt(2))
		switch {
		case s.err != nil:
		case !negative:
			return value, nil
		case value != 0: // −0 would make 0 twice as likely as it should be
			return -value, nil
		}
	}
	return 0, fmt.Errorf("drawing noise: %w", s.err)
}

var one = big.NewInt(1)

// sampler keeps the first error, after which every coin comes up false.
type sampler struct {
	random io.Reader
	coins  int
	err    error
}

// uniform returns an integer in [0, n).
func (s *sampler) uniform(n *big.Int) *big.Int {
	if s.coins++; s.err == nil && s.coins > maxCoins {
		s.err = errors.New("the source of randomness is stuck")
	}
	if s.err == nil {
		var v *big.Int
		if v, s.err = rand.Int(s.random, n); s.err == nil {
			return v
		}
	}
	return new(big.Int)
}

// coin is true with chance a/b.
func (s *sampler) coin(a, b *big.Int) bool { return s.uniform(b).Cmp(a) < 0 && s.err == nil }

// expCoin is true with chance exp(−a/b), for a ≤ b: that is how often a run of
// coins with chances a/b, a/2b, a/3b… first fails on an odd turn.
func (s *sampler) expCoin(a, b *big.Int) bool {
	odd := true
	for divisor := new(big.Int).Set(b); s.coin(a, divisor); divisor.Add(divisor, b) {
		odd = !odd
	}
	return odd && s.err == nil
}

// geometric returns x ≥ 0 with chance proportional to exp(−x/scale): first its
// remainder by the scale, then the quotient.
func (s *sampler) geometric(scale *big.Int) *big.Int {
	x := s.uniform(scale)
	for !s.expCoin(x, scale) && s.err == nil {
		x = s.uniform(scale)
	}
	for s.expCoin(one, one) {
		x.Add(x, scale)
	}
	return x
}
