package elgamal

import "github.com/consensys/gnark-crypto/ecc/bn254/fr"

// progression lists the y coordinates of P, P + S, P + 2·S, … at five and a half
// field multiplications each. It works in blocks around a centre C, because
//
//	y(C ± Q) = (yC·yQ ± xC·xQ) / (1 ∓ d·xC·yC·xQ·yQ)
//
// gives two points for three products, and a block shares one inversion.
type progression struct {
	step    Point
	offsets []extended // (i+1)·S, affine, with T scaled by d
	leap    Point      // from one centre to the next
}

// maxRadius keeps a block within the processor's second-level cache.
const maxRadius = 512

// newProgression prepares for walks of about count points in all.
func newProgression(step Point, count uint64) *progression {
	radius := min(count/16+1, maxRadius)
	offsets := make([]extended, radius)
	fillMultiples(offsets, step.extended())
	normalize(offsets)
	for i := range offsets {
		offsets[i].T.Mul(&offsets[i].T, &curve.D)
	}
	return &progression{step: step, offsets: offsets, leap: step.MulVarTime(ScalarFromUint64(2*radius + 1))}
}

// walk visits origin + i·S for i in [from, to), a block at a time: ys[k] belongs
// to i = first + k. It stops early if visit returns false.
func (p *progression) walk(origin Point, from, to uint64, visit func(first uint64, ys []fr.Element) bool) {
	radius := len(p.offsets)
	size := uint64(2*radius + 1)
	ys, denominators := make([]fr.Element, size), make([]fr.Element, size)
	centre := origin.Add(p.step.MulVarTime(ScalarFromUint64(from + uint64(radius))))
	for first := from; first < to; first += size {
		x, y := centre.Coordinates()
		var xy, xx, yy, cross fr.Element
		xy.Mul(&x, &y)
		ys[radius], denominators[radius] = y, one
		for i := range p.offsets {
			offset, above, below := &p.offsets[i], radius+1+i, radius-1-i
			xx.Mul(&x, &offset.X)
			yy.Mul(&y, &offset.Y)
			cross.Mul(&xy, &offset.T)
			ys[above].Add(&yy, &xx)
			ys[below].Sub(&yy, &xx)
			denominators[above].Sub(&one, &cross)
			denominators[below].Add(&one, &cross)
		}
		divideAll(ys, denominators)
		if !visit(first, ys[:min(size, to-first)]) {
			return
		}
		centre = centre.Add(p.leap)
	}
}

// divideAll divides each numerator by its denominator, in place, with one
// inversion. Unlike fr.BatchInvert it allocates nothing.
func divideAll(numerators, denominators []fr.Element) {
	product := one
	for i := range numerators {
		numerators[i].Mul(&numerators[i], &product)
		product.Mul(&product, &denominators[i])
	}
	product.Inverse(&product)
	for i := len(numerators) - 1; i >= 0; i-- {
		numerators[i].Mul(&numerators[i], &product)
		product.Mul(&product, &denominators[i])
	}
}
