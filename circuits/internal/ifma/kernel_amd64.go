//go:build !purego && !noavx

package ifma

import "github.com/consensys/gnark-crypto/utils/cpu"

// Available reports whether this processor can run Mul, Add, Reduce and Store.
func Available() bool { return cpu.SupportAVX512IFMA }

//go:noescape
func mul(product, a, b *Vector, field *[limbs + 1]uint64)

//go:noescape
func add(sum, a, b *Vector)
