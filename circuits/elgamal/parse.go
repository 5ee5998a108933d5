package elgamal

import (
	"fmt"
	"sync"

	"github.com/kitevote/kite/internal/parallel"
)

// batchDecoder fills v from b, or says which entry is the first bad one, and why.
type batchDecoder func(v Vector, b []byte) (bad int, err error)

func parseEntries(b []byte, n, entrySize, batch int, decode batchDecoder) (Vector, error) {
	// Dividing cannot overflow, as n·entrySize could.
	if len(b)%entrySize != 0 || len(b)/entrySize != n {
		return nil, fmt.Errorf("%w: %d bytes are not %d ciphertexts of %d bytes", ErrLength, len(b), n, entrySize)
	}
	v := make(Vector, n)
	var failure firstFailure
	parallel.Batches(n, batch, func(from, to int) {
		if failure.precedes(from) {
			return
		}
		if bad, err := decode(v[from:to], b[from*entrySize:to*entrySize]); err != nil {
			failure.record(from+bad, err)
		}
	})
	if failure.err != nil {
		return nil, fmt.Errorf("ciphertext %d: %w", failure.index, failure.err)
	}
	return v, nil
}

// A batch in lanes can only tell that some point is bad. The parser of single points
// then finds it, so an error is the same whichever way it is reached.

func decodeChecked(v Vector, b []byte) (int, error) {
	var x, y lanes
	if n := 2 * len(v); !decompressEach(x[:n], y[:n], b) || !allInSubgroup(x[:n], y[:n]) {
		return decodeOneByOne(v, b, PointSize, ParsePoint)
	}
	v.setCoordinates(&x, &y)
	return 0, nil
}

func decodeTrusted(v Vector, b []byte) (int, error) {
	var x, y lanes
	if n := 2 * len(v); !decompressEach(x[:n], y[:n], b) {
		return decodeOneByOne(v, b, PointSize, ParseTrustedPoint)
	}
	v.setCoordinates(&x, &y)
	return 0, nil
}

func decodeExpanded(v Vector, b []byte) (int, error) {
	return decodeOneByOne(v, b, ExpandedSize/2, parseExpanded)
}

func decodeOneByOne(v Vector, b []byte, pointSize int, parse func([]byte) (Point, error)) (bad int, err error) {
	for i := range v {
		entry := b[2*i*pointSize:][:2*pointSize]
		if v[i].C1, err = parse(entry[:pointSize]); err == nil {
			v[i].C2, err = parse(entry[pointSize:])
		}
		if err != nil {
			return i, err
		}
	}
	return 0, nil
}

func (v Vector) setCoordinates(x, y *lanes) {
	for i := range v {
		v[i].C1.inner = fromAffine(&x[2*i], &y[2*i])
		v[i].C2.inner = fromAffine(&x[2*i+1], &y[2*i+1])
	}
}

// firstFailure keeps the error with the lowest index, in whatever order threads
// report them: validators must agree on the error too.
type firstFailure struct {
	mu    sync.Mutex
	index int
	err   error
}

func (f *firstFailure) precedes(index int) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.err != nil && f.index < index
}

func (f *firstFailure) record(index int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err == nil || index < f.index {
		f.index, f.err = index, err
	}
}
