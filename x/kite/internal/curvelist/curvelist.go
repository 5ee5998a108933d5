// Package curvelist draws, encodes and decodes the lists of scalars and points in the committee's proofs.
package curvelist

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
)

// RandomScalars draws n scalars from crypto/rand.
func RandomScalars(n int) []elgamal.Scalar {
	scalars := make([]elgamal.Scalar, n)
	for i := range scalars {
		scalars[i] = elgamal.RandomScalar()
	}
	return scalars
}

// Bytes returns the encodings of the scalars or points, in order.
func Bytes[T interface{ Bytes() []byte }](list []T) []byte {
	b := make([]byte, 0, len(list)*elgamal.PointSize)
	for _, item := range list {
		b = append(b, item.Bytes()...)
	}
	return b
}

// ParseProof decodes exactly n scalars: one spare challenge would forge a proof of choices.
func ParseProof(b []byte, n int) ([]elgamal.Scalar, error) {
	if want := n * elgamal.ScalarSize; len(b) != want {
		return nil, fmt.Errorf("proof: %w: %d bytes, want %d", elgamal.ErrLength, len(b), want)
	}
	scalars := make([]elgamal.Scalar, n)
	for i := range scalars {
		var err error
		if scalars[i], err = elgamal.ParseScalar(b[i*elgamal.ScalarSize:][:elgamal.ScalarSize]); err != nil {
			return nil, fmt.Errorf("proof: %w", err)
		}
	}
	return scalars, nil
}

// ParsePoints decodes exactly n points with parse. Its errors call each by that name.
func ParsePoints(name string, b []byte, n int, parse func([]byte) (elgamal.Point, error)) ([]elgamal.Point, error) {
	if len(b) != n*elgamal.PointSize {
		return nil, fmt.Errorf("%w: %d bytes are not %d %ss", elgamal.ErrLength, len(b), n, name)
	}
	points := make([]elgamal.Point, n)
	for i := range points {
		var err error
		if points[i], err = parse(b[i*elgamal.PointSize:][:elgamal.PointSize]); err != nil {
			return nil, fmt.Errorf("%s %d: %w", name, i, err)
		}
	}
	return points, nil
}
