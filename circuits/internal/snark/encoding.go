package snark

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fp"
)

// keyFormat is the version of both key files.
const keyFormat = "v1"

var errTruncated = errors.New("the data ends early")

// header is the first line of a key file. The kind is "proving" or "verifying".
func (c *Circuit) header(kind string) []byte {
	return fmt.Appendf(nil, "kite %s-key %s %s %s\n", kind, keyFormat, c.Name, c.Fingerprint)
}

// cutHeader returns what follows the header, or says how the header differs.
func (c *Circuit) cutHeader(kind string, file []byte) ([]byte, error) {
	want := bytes.SplitAfter(c.header(kind), []byte(" "))
	faults := []string{
		"it is not a Kite key file",
		"it is another kind of key",
		"its format is not " + keyFormat + "; use the release of kited that the chain runs",
		"it is for another circuit",
		"it is for another version of the circuit; use the release of kited that the chain runs",
	}
	for i, field := range want {
		var found bool
		if file, found = bytes.CutPrefix(file, field); !found {
			return nil, errors.New(faults[i])
		}
	}
	return file, nil
}

// decoder reads values of fixed size, and keeps the first error.
type decoder struct {
	rest []byte
	err  error
}

// take returns the next n bytes, or nil after an error.
func (d *decoder) take(n int) []byte {
	if d.err == nil && len(d.rest) < n {
		d.err = errTruncated
	}
	if d.err != nil {
		return nil
	}
	b := d.rest[:n]
	d.rest = d.rest[n:]
	return b
}

func (d *decoder) finish() error {
	if d.err == nil && len(d.rest) > 0 {
		return fmt.Errorf("%d bytes are left over", len(d.rest))
	}
	return d.err
}

// compressed reads a curve point other than infinity, and makes no subgroup
// check. gnark-crypto refuses a coordinate that is not reduced and, given only
// these bytes, the longer form, so each point has one encoding.
func (d *decoder) compressed(p interface{ IsInfinity() bool }, size int) {
	b := d.take(size)
	if b == nil {
		return
	}
	if bn254.NewDecoder(bytes.NewReader(b), bn254.NoSubgroupChecks()).Decode(p) != nil || p.IsInfinity() {
		d.err = errors.New("a point is not the compressed form of a finite curve point")
	}
}

// g1 reads compressed points. G1 is its whole curve, so they are in the subgroup.
func (d *decoder) g1(points ...*bn254.G1Affine) {
	for _, p := range points {
		d.compressed(p, bn254.SizeOfG1AffineCompressed)
	}
}

// g2 reads compressed points, which may lie outside the subgroup.
func (d *decoder) g2(points ...*bn254.G2Affine) {
	for _, p := range points {
		d.compressed(p, bn254.SizeOfG2AffineCompressed)
	}
}

// coordinate reads a reduced field element.
func (d *decoder) coordinate(e *fp.Element) {
	if b := d.take(fp.Bytes); b != nil {
		*e, d.err = fp.BigEndian.Element((*[fp.Bytes]byte)(b))
	}
}

func appendG1(b []byte, points ...*bn254.G1Affine) []byte {
	for _, p := range points {
		compressed := p.Bytes()
		b = append(b, compressed[:]...)
	}
	return b
}

func appendG2(b []byte, points ...*bn254.G2Affine) []byte {
	for _, p := range points {
		compressed := p.Bytes()
		b = append(b, compressed[:]...)
	}
	return b
}

func pointers[T any](values []T) []*T {
	result := make([]*T, len(values))
	for i := range values {
		result[i] = &values[i]
	}
	return result
}
