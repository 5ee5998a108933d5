// Package elgamal is exponential ElGamal on Baby Jubjub, the twisted Edwards
// curve over the scalar field of BN254, in gnark-crypto's form
// −x² + y² = 1 + d·x²·y².
//
// Under a public key PK = s·G, a number m is encrypted as
//
//	Enc(m; r) = (r·G, r·PK + m·G)
//
// Adding ciphertexts adds their plaintexts, which is how a chain keeps voting
// power that it cannot read. Decryption gives m·G, and [DiscreteLogs] finds m
// from that as long as m is small.
//
// # Valid by construction
//
// The curve has 8·ℓ points, for a prime ℓ of 251 bits. A point outside the
// subgroup of order ℓ could hide a component that a random linear combination
// cancels one time in two, so a [Point] is opaque, and its parsers accept only
// the one canonical encoding of a subgroup element. The exceptions say so:
// [ParseTrustedPoint], [ParseTrustedVector] and [ParseExpandedVector] are for
// bytes that this package wrote or checked before. The zero value of every type
// is its neutral element.
//
// # Timing
//
// Methods named VarTime, [Vector.Fold] and [DiscreteLogs] take time that depends
// on their inputs. Methods named Secret blind the scalar and follow a fixed
// sequence of curve operations; they draw randomness, so consensus code never
// calls them. The arithmetic underneath, gnark-crypto's and math/big's, makes no
// promise of constant time: this is a mitigation, not a guarantee.
//
// Large inputs are spread over GOMAXPROCS threads. No result or error depends on
// their number.
package elgamal

import "errors"

// Sizes of the encodings, in bytes.
const (
	PointSize      = 32
	ScalarSize     = 32
	CiphertextSize = 2 * PointSize
	ExpandedSize   = 2 * CiphertextSize
)

// MaxPlaintextBits bounds voting power, so that a total can be decrypted in seconds.
const MaxPlaintextBits = 48

// Parsers wrap one of these errors.
var (
	ErrLength        = errors.New("wrong length")
	ErrNotOnCurve    = errors.New("point is not on the curve")
	ErrNotInSubgroup = errors.New("point is outside the prime-order subgroup")
	ErrNotCanonical  = errors.New("encoding is not canonical")
)
