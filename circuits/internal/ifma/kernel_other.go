//go:build !amd64 || purego || noavx

package ifma

// Available reports whether this processor can run Mul, Add, Reduce and Store.
func Available() bool { return false }

const unavailable = "ifma: the caller did not check Available"

func mul(_, _, _ *Vector, _ *[limbs + 1]uint64) { panic(unavailable) }

func add(_, _, _ *Vector) { panic(unavailable) }
