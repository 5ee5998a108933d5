// Package transcript hashes a statement into a Fiat-Shamir challenge.
//
// A proof is only as good as its challenge: whatever the hash leaves out, a
// prover may change afterwards. A transcript therefore starts with a versioned
// label, takes the [Context] of the proof, and then every public value:
//
//	challenge := transcript.New("kite/example/v1").Context(ctx).Bytes(key).Bytes(commitment).Wide()
//
// Each item enters SHA-512 as one byte for its kind, its length as eight
// big-endian bytes, and its content, so two different sequences of items never
// hash the same bytes. A last byte tells [Transcript.Sum] from [Transcript.Wide].
package transcript

import (
	"crypto/sha512"
	"encoding/binary"
	"slices"
)

// These values are part of every challenge: changing one voids all proofs.
const (
	kindLabel   = 1
	kindContext = 2
	kindBytes   = 3
	kindString  = 4
	kindUint64  = 5
	kindSum     = 6
	kindWide    = 7
)

// Context binds a proof to one use, so that it cannot be replayed on another
// chain, by another account or for another end.
type Context struct {
	ChainID string
	Sender  string
	// Purpose names the use within the chain, such as an election and a turn.
	Purpose []byte
}

// Transcript is a sequence of items. Its methods append to it and return it.
type Transcript struct {
	items []byte
}

// New starts a transcript. The label names one kind of proof and its version,
// as in "kite/fold/v1".
func New(label string) *Transcript {
	return new(Transcript).item(kindLabel, []byte(label))
}

// Context appends every field of ctx.
func (t *Transcript) Context(ctx Context) *Transcript {
	return t.item(kindContext, nil).String(ctx.ChainID).String(ctx.Sender).Bytes(ctx.Purpose)
}

// Bytes appends b. A nil slice and an empty one are the same item.
func (t *Transcript) Bytes(b []byte) *Transcript {
	return t.item(kindBytes, b)
}

// String appends s.
func (t *Transcript) String(s string) *Transcript {
	return t.item(kindString, []byte(s))
}

// Uint64 appends v.
func (t *Transcript) Uint64(v uint64) *Transcript {
	return t.item(kindUint64, binary.BigEndian.AppendUint64(nil, v))
}

// Sum returns a digest of the items so far. More may be appended afterwards.
func (t *Transcript) Sum() [32]byte {
	digest := t.digest(kindSum)
	return [32]byte(digest[:32])
}

// Wide returns a digest that is independent of Sum's, and long enough to reduce
// to a scalar or a field element without measurable bias.
func (t *Transcript) Wide() [64]byte {
	return t.digest(kindWide)
}

func (t *Transcript) item(kind byte, content []byte) *Transcript {
	t.items = binary.BigEndian.AppendUint64(append(t.items, kind), uint64(len(content)))
	t.items = append(t.items, content...)
	return t
}

func (t *Transcript) digest(kind byte) [64]byte {
	return sha512.Sum512(append(slices.Clip(t.items), kind))
}
