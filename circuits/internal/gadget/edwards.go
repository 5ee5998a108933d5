package gadget

import (
	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/consensys/gnark/frontend"
)

// These are the affine formulas for −x² + y² = 1 + d·x²·y². As d is not a square, they are complete: no
// divisor is 0 for points on the curve. gnark has them too, in a package whose start-up, for four other
// curves, would add a tenth to the time of every command.

// Point is a curve point in a circuit.
type Point struct{ X, Y frontend.Variable }

var edwardsD = twistededwards.GetEdwardsCurve().D

// add returns ((x₁y₂ + x₂y₁)/(1 + t), (x₁x₂ + y₁y₂)/(1 − t)) for t = d·x₁x₂y₁y₂, in six constraints.
func add(api frontend.API, p, q Point) Point {
	left, right := api.Mul(p.X, q.Y), api.Mul(q.X, p.Y)
	cross, t := api.Add(left, right), api.Mul(left, right, edwardsD)
	straight := api.Sub(api.Mul(api.Add(p.X, p.Y), api.Add(q.X, q.Y)), cross)
	return Point{X: api.DivUnchecked(cross, api.Add(1, t)), Y: api.DivUnchecked(straight, api.Sub(1, t))}
}

// double is add(p, p) in five constraints, since on the curve 1 + t = y² − x².
func double(api frontend.API, p Point) Point {
	xx, yy := api.Mul(p.X, p.X), api.Mul(p.Y, p.Y)
	return Point{X: api.DivUnchecked(api.Mul(p.X, p.Y, 2), api.Sub(yy, xx)), Y: api.DivUnchecked(api.Add(xx, yy), api.Sub(api.Add(2, xx), yy))}
}
