package elgamal

import (
	"math/big"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
)

// The curve's group is cyclic of order 8·ℓ, and 8 divides p − 1. So the Tate pairing
// with a point T of order 8 is 1 on the subgroup and nowhere else. gnark-crypto's
// IsInSubGroup makes the same test for one point, with an inversion. This file makes
// it for each point of a batch, with none.
//
// The pairing is computed on the curve V² = U³ + 2(a+d)·U² + (a−d)²·U, to which
//
//	U = (a−d)·(1+y)/(1−y),  V = 2·U/x
//
// takes a point, and where 4·T is (0, 0). It is f^((p−1)/8), for Miller's function
//
//	f = (tangent at T)⁴ · (tangent at 2·T)² / ((U − U(2·T))⁴ · U)

var (
	aMinusD       = *new(fr.Element).Sub(&curve.A, &curve.D)
	eighthOfUnits = newExponent(new(big.Int).Rsh(fr.Modulus(), 3))
)

// tangent is the line V = slope·U + intercept.
type tangent struct{ slope, intercept fr.Element }

// millerLines are the constants of f.
type millerLines struct {
	atT, atTwiceT tangent
	uOfTwiceT     fr.Element
}

var torsionLines = sync.OnceValue(func() *millerLines {
	// u[k] and v[k] belong to 2^k·T.
	var u, v [3]fr.Element
	p := pointOfOrderEight()
	for k := range 2 {
		var below fr.Element
		u[k].Add(&one, &p.Y).Mul(&u[k], &aMinusD).Div(&u[k], below.Sub(&one, &p.Y))
		v[k].Double(&u[k]).Div(&v[k], &p.X)
		p.Double(&p)
	}
	// The tangent at a point meets the curve again at minus its double.
	tangentAt := func(k int) (t tangent) {
		var run, rise fr.Element
		t.slope.Div(rise.Add(&v[k], &v[k+1]), run.Sub(&u[k], &u[k+1]))
		t.intercept.Sub(&v[k], rise.Mul(&t.slope, &u[k]))
		return t
	}
	return &millerLines{atT: tangentAt(0), atTwiceT: tangentAt(1), uOfTwiceT: u[1]}
})

// pointOfOrderEight returns ℓ·P for the first curve point P that has the full order.
func pointOfOrderEight() twistededwards.PointAffine {
	for y := byte(2); ; y++ {
		p, err := ParseTrustedPoint((&[PointSize]byte{y})[:])
		if err != nil {
			continue
		}
		torsion := twistededwards.NewPointAffine(p.Coordinates())
		torsion.ScalarMultiplication(&torsion, &curve.Order)
		if fourfold := torsion; !fourfold.Double(&fourfold).Double(&fourfold).IsZero() {
			return torsion
		}
	}
}

// allInSubgroup reports whether every point (x[i], y[i]) lies in the subgroup. The
// points must be on the curve, and at most maxLanes.
func allInSubgroup(x, y fr.Vector) bool {
	var room [7]lanes
	n, lines := len(x), torsionLines()
	u, v, w, term := room[0].first(n), room[1].first(n), room[2].first(n), room[3].first(n)
	f, factor, pairing := room[4].first(n), room[5].first(n), room[6].first(n)

	// (U, V) = (u/w, v/w).
	for i := range n {
		v[i].Add(&one, &y[i])
		w[i].Sub(&one, &y[i])
	}
	v.ScalarMul(v, &aMinusD)
	u.Mul(v, x)
	v.Add(v, v)
	w.Mul(w, x)
	evaluate := func(line fr.Vector, t *tangent) {
		term.ScalarMul(u, &t.slope)
		line.Sub(v, term)
		term.ScalarMul(w, &t.intercept)
		line.Sub(line, term)
	}

	// An eighth power in f does not change the pairing, and one clears every divisor:
	// f becomes (tangent at T · (u − U(2·T)·w))⁴ · (tangent at 2·T)² · (u·w)⁷.
	evaluate(f, &lines.atT)
	term.ScalarMul(w, &lines.uOfTwiceT)
	factor.Sub(u, term)
	f.Mul(f, factor)
	evaluate(factor, &lines.atTwiceT)
	term.Mul(u, w)
	f.Mul(f, term)
	f.Mul(f, f)
	f.Mul(f, factor)
	f.Mul(f, term)
	f.Mul(f, f)
	f.Mul(f, term)

	// f is 0 only at points of small order, of which the identity alone is valid.
	eighthOfUnits.raiseEach(pairing, f)
	for i := range n {
		if !pairing[i].IsOne() && !y[i].IsOne() {
			return false
		}
	}
	return true
}
